cmake_minimum_required(VERSION 3.22)

set(EXTRA_COMPONENT_DIRS ../../host-c/catnap ../../host-c/wasm3)
set(COMPONENTS main)

include("$ENV{IDF_PATH}/tools/cmake/project.cmake")
project(night_light)
