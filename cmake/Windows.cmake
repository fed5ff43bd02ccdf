# Settings for Windows, and BSPS_PROGRAM_RESOURCES, which each program needs among its sources.
add_compile_definitions(NOMINMAX WIN32_LEAN_AND_MEAN)
add_compile_options(-Wa,-mbig-obj)  # a folder compiled as one unit has too many sections for plain COFF
add_link_options(LINKER:--stack,8388608)  # as on Linux

set(folder "${PROJECT_BINARY_DIR}/windows")
file(MAKE_DIRECTORY "${folder}")
set(sizes 16 32 48 256)
foreach(size IN LISTS sizes)
    execute_process(COMMAND rsvg-convert -w ${size} -o "${folder}/${size}" "${PROJECT_SOURCE_DIR}/resources/icons/bsps-studio.svg"
                    COMMAND_ERROR_IS_FATAL ANY)
endforeach()
execute_process(COMMAND icotool --create -o program.ico ${sizes} WORKING_DIRECTORY "${folder}" COMMAND_ERROR_IS_FATAL ANY)
set(BSPS_PROGRAM_RESOURCES "${folder}/program.rc")
configure_file("${PROJECT_SOURCE_DIR}/packaging/windows/program.manifest" "${folder}/program.manifest" @ONLY)
configure_file("${PROJECT_SOURCE_DIR}/packaging/windows/program.rc" "${BSPS_PROGRAM_RESOURCES}")
