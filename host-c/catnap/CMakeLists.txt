set(folders src src/base src/drivers src/runtime)
if(CONFIG_CATNAP_RADIO)
    list(APPEND folders src/drivers/radio)
endif()
if(CONFIG_CATNAP_UPDATES)
    list(APPEND folders src/update)
endif()

idf_component_register(
    SRC_DIRS ${folders}
    INCLUDE_DIRS include
    PRIV_INCLUDE_DIRS src
    PRIV_REQUIRES esp_adc esp_driver_gpio esp_driver_ledc esp_driver_rmt esp_driver_usb_serial_jtag
                  esp_event esp_partition esp_pm esp_timer esp_wifi mbedtls nvs_flash wasm3)

# The stack that a policy needs is worked out from the frames of optimised code.
target_compile_options(${COMPONENT_LIB} PRIVATE -Os)

# By default GCC for RISC-V pads every string to a whole word.
if(CONFIG_IDF_TARGET_ARCH_RISCV AND CMAKE_C_COMPILER_ID STREQUAL "GNU")
    target_compile_options(${COMPONENT_LIB} PRIVATE -malign-data=natural)
endif()

# src/drivers/crash.c cuts the outputs on the way to a reset. With -u, the link fails if a later ESP-IDF
# drops either function, instead of leaving the outputs unprotected.
target_link_libraries(${COMPONENT_LIB} INTERFACE
    "-Wl,--wrap=esp_panic_handler_disable_timg_wdts" "-u __wrap_esp_panic_handler_disable_timg_wdts"
    "-Wl,--wrap=esp_restart_noos" "-u __wrap_esp_restart_noos")

catnap_find_command(catnap package)
# base/abi.h and base/chip.h are generated. A copy of this component from git takes the package's.
target_include_directories(${COMPONENT_LIB} PRIVATE "${package}/host-c/catnap/src")

idf_build_get_property(project_dir PROJECT_DIR)
# Read when the build is generated, so catnap_embed() may come before or after this file.
idf_build_get_property(board CATNAP_BOARD GENERATOR_EXPRESSION)
idf_build_get_property(policy CATNAP_POLICY GENERATOR_EXPRESSION)
idf_build_get_property(key CATNAP_KEY GENERATOR_EXPRESSION)

# The policy's heap is measured on the wasm3 that the firmware gets.
if(CATNAP_WASM3_DIR)
    list(PREPEND catnap "${CMAKE_COMMAND}" -E env "CATNAP_WASM3_DIR=${CATNAP_WASM3_DIR}")
endif()

# It runs at every build, since only the compiler knows which files a policy imports. The file is
# rewritten only when it would differ.
set(embedded "${CMAKE_CURRENT_BINARY_DIR}/embedded.c")
add_custom_target(catnap_embedded
    COMMAND ${catnap} embed "--chip=${IDF_TARGET}" "--board=${board}" "--policy=${policy}"
            "--key=${key}" "--output=${embedded}"
    BYPRODUCTS "${embedded}"
    WORKING_DIRECTORY "${project_dir}"
    COMMENT "Embedding the board and its policy"
    VERBATIM)
add_dependencies(${COMPONENT_LIB} catnap_embedded)
target_sources(${COMPONENT_LIB} PRIVATE "${embedded}")
