# The QGIS plug-in: in the folder where a QGIS of the same prefix finds it, and as a zip for any other.
# QGIS's directory of plug-ins asks for these addresses. Whoever publishes it sets the one variable.
if(NOT "$ENV{BSPS_REPOSITORY}" STREQUAL "")
    set(addresses "repository=$ENV{BSPS_REPOSITORY}\nhomepage=$ENV{BSPS_REPOSITORY}\ntracker=$ENV{BSPS_REPOSITORY}/issues\n")
endif()
configure_file(metadata.txt.in metadata.txt @ONLY)

file(GLOB sources CONFIGURE_DEPENDS bsps_studio/*.py)
list(APPEND sources "${CMAKE_CURRENT_BINARY_DIR}/metadata.txt" "${PROJECT_SOURCE_DIR}/LICENSE" "${PROJECT_SOURCE_DIR}/resources/icons/bsps-studio.svg")
set(zip "${PROJECT_BINARY_DIR}/share/bsps-studio/bsps-studio-qgis.zip")
add_custom_command(OUTPUT "${zip}" DEPENDS ${sources} VERBATIM
                   COMMAND "${CMAKE_COMMAND}" -E rm -rf bsps_studio
                   COMMAND "${CMAKE_COMMAND}" -E make_directory bsps_studio
                   COMMAND "${CMAKE_COMMAND}" -E copy ${sources} bsps_studio
                   COMMAND "${CMAKE_COMMAND}" -E tar cf "${zip}" --format=zip bsps_studio)
add_custom_target(bsps_qgis ALL DEPENDS "${zip}")
add_dependencies(bsps bsps_qgis)

install(FILES ${sources} DESTINATION "${CMAKE_INSTALL_DATADIR}/qgis/python/plugins/bsps_studio")
install(FILES "${zip}" DESTINATION "${CMAKE_INSTALL_DATADIR}/bsps-studio")
