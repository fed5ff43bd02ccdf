# The QGIS plug-in: in the folder where a QGIS of the same prefix finds it, and as a zip for any other.
file(GLOB sources CONFIGURE_DEPENDS bsps_studio/*.py bsps_studio/metadata.txt)
list(APPEND sources "${PROJECT_SOURCE_DIR}/LICENSE" "${PROJECT_SOURCE_DIR}/resources/icons/bsps-studio.svg")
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
