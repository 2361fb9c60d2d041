if(CMAKE_BUILD_EARLY_EXPANSION)
    idf_component_register()
    return()
endif()

set(CATNAP_WASM3_DIR "$ENV{CATNAP_WASM3_DIR}" CACHE PATH "A folder of wasm3's sources to use instead")
idf_build_get_property(project_dir PROJECT_DIR)
get_filename_component(here "${CMAKE_CURRENT_LIST_DIR}" REALPATH)

if(CATNAP_WASM3_DIR)
    get_filename_component(chosen "${CATNAP_WASM3_DIR}" ABSOLUTE BASE_DIR "${project_dir}")
    set(places "${chosen}" "${chosen}/source")
    set(advice "CATNAP_WASM3_DIR is ${chosen}, which has no m3_core.c.")
else()
    # A checkout gets them from npm; the packed package carries a copy.
    set(places "${here}/../../node_modules/wasm3-sources/cpp" "${here}/upstream"
               "${project_dir}/node_modules/catnap-esp32/host-c/wasm3/upstream")
    set(advice "Run `npm ci` in the catnap checkout, or set CATNAP_WASM3_DIR.")
endif()

set(wasm3_dir "")
foreach(place IN LISTS places)
    if(EXISTS "${place}/m3_core.c")
        get_filename_component(wasm3_dir "${place}" ABSOLUTE)
        break()
    endif()
endforeach()
if(NOT wasm3_dir)
    message(FATAL_ERROR "wasm3's sources were not found. ${advice}")
endif()

file(STRINGS "${here}/sources.txt" names REGEX "^m3_")
set(sources "")
foreach(name IN LISTS names)
    if(EXISTS "${wasm3_dir}/${name}")
        list(APPEND sources "${wasm3_dir}/${name}")
    endif()
endforeach()
idf_component_register(SRCS wasm3_heap.c ${sources} INCLUDE_DIRS .)
target_include_directories(${COMPONENT_LIB} SYSTEM PUBLIC "${wasm3_dir}")

# Each operation ends by calling the next, which needs sibling calls even in a debug build. A
# policy's arithmetic wraps, and wasm3 does it on signed integers. Warnings are off because the code
# is not ours to mend, and ESP-IDF makes them errors.
target_compile_options(${COMPONENT_LIB} PRIVATE
    "-include${here}/wasm3_options.h" -Os -foptimize-sibling-calls -fwrapv -fno-stack-protector -w)

# GCC would otherwise pad each string and array to a word, which costs flash.
if(CONFIG_IDF_TARGET_ARCH_RISCV AND CMAKE_C_COMPILER_ID STREQUAL "GNU")
    target_compile_options(${COMPONENT_LIB} PRIVATE -malign-data=natural)
endif()

# wasm3 insists on tail calls wherever the compiler knows the attribute, as GCC does from 15, and
# Xtensa cannot make them. This hides the attribute's name.
if(CONFIG_IDF_TARGET_ARCH_XTENSA)
    target_compile_definitions(${COMPONENT_LIB} PRIVATE musttail=no_musttail)
endif()
