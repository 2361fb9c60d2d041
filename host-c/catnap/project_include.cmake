# ESP-IDF reads this file before any component's CMakeLists.txt.

# `idf.py -DCATNAP_BOARD=NAME` comes before menuconfig's choice. CMake remembers it, hence the message.
foreach(what BOARD POLICY KEY)
    if("${CATNAP_${what}}" STREQUAL "")
        idf_build_set_property(CATNAP_${what} "${CONFIG_CATNAP_${what}}")
    else()
        message(STATUS "CATNAP_${what} is ${CATNAP_${what}}; -DCATNAP_${what}= returns to menuconfig")
        idf_build_set_property(CATNAP_${what} "${CATNAP_${what}}")
    endif()
endforeach()

# catnap_embed([BOARD board] [POLICY policy] [KEY file])
#
# Chooses what goes into the firmware, in place of any other choice. A board or policy is a shipped
# one's name, or a path from the calling CMakeLists.txt. Call it after idf_component_register().
function(catnap_embed)
    cmake_parse_arguments(PARSE_ARGV 0 given "" "BOARD;POLICY;KEY" "")
    if(given_UNPARSED_ARGUMENTS OR given_KEYWORDS_MISSING_VALUES)
        message(FATAL_ERROR "catnap_embed takes BOARD, POLICY and KEY, each with one value, "
                            "and was given: ${ARGN}")
    endif()
    foreach(what BOARD POLICY KEY)
        if(DEFINED given_${what})
            set(value "${given_${what}}")
            # A shipped name has no dot or slash.
            if(value MATCHES "[./\\\\]" OR what STREQUAL "KEY")
                get_filename_component(value "${value}" ABSOLUTE)
            endif()
            idf_build_set_property(CATNAP_${what} "${value}")
        endif()
    endforeach()
endfunction()

# Sets `result` to the command line that runs `catnap`: from the package that holds this component,
# or, if the component was copied out of it, from the one installed in the project. Sets
# `package_result` to that package's folder.
function(catnap_find_command result package_result)
    find_program(CATNAP_NODE node)
    if(NOT CATNAP_NODE)
        message(FATAL_ERROR "catnap compiles policies with Node.js 20 or later, and `node` is not "
                            "on the PATH. Install it, or pass -DCATNAP_NODE=<its path>.")
    endif()

    idf_build_get_property(project_dir PROJECT_DIR)
    get_filename_component(own "${CMAKE_CURRENT_FUNCTION_LIST_DIR}" REALPATH)
    get_filename_component(own "${own}/../.." ABSOLUTE)
    foreach(package "${own}" "${project_dir}/node_modules/catnap-esp32")
        set(${package_result} "${package}" PARENT_SCOPE)
        set(tsx "${package}/node_modules/tsx/dist/cli.mjs")
        if(EXISTS "${package}/tools/cli/embed.ts" AND EXISTS "${tsx}")
            set(${result} "${CATNAP_NODE}" "${tsx}" "${package}/tools/cli/main.ts" PARENT_SCOPE)
            return()
        elseif(EXISTS "${package}/dist/cli/embed.js")
            set(${result} "${CATNAP_NODE}" "${package}/dist/cli/main.js" PARENT_SCOPE)
            return()
        endif()
    endforeach()
    message(FATAL_ERROR "catnap's tools are not installed. Run `npm ci` in the catnap checkout, "
                        "or install its package in ${project_dir}.")
endfunction()
