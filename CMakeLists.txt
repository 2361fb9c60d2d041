cmake_minimum_required(VERSION 3.22)

if(NOT DEFINED ENV{IDF_PATH})
    message(FATAL_ERROR "This is an ESP-IDF project: load ESP-IDF's environment, then run idf.py.")
endif()

set(EXTRA_COMPONENT_DIRS host-c/catnap host-c/wasm3 host-c/main)
set(COMPONENTS main)

include("$ENV{IDF_PATH}/tools/cmake/project.cmake")
project(catnap)
