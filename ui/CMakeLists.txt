find_package(Qt6 6.4 REQUIRED GLOBAL COMPONENTS Network Widgets Svg PrintSupport)
find_package(QCustomPlotQt6 REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp *.h)
add_library(bsps_ui STATIC ${sources})
bsps_unite(bsps_ui)
set_target_properties(bsps_ui PROPERTIES AUTOMOC ON)
target_link_libraries(bsps_ui PUBLIC bsps_narrative Qt6::Network Qt6::Widgets Qt6::Svg Qt6::PrintSupport QCustomPlotQt6::QCustomPlotQt6)
target_compile_definitions(bsps_ui PUBLIC QT_NO_EMIT QCUSTOMPLOT_USE_LIBRARY)
target_precompile_headers(bsps_ui PRIVATE <QtWidgets> <qcustomplot.h> <filesystem> <fstream> <thread> <fmt/core.h>)

# Compiled in, so that the command has them before there is an application to say where it lies.
find_path(LEAFLET leaflet.min.js PATHS /usr/share/javascript/leaflet REQUIRED)
set(own "${PROJECT_SOURCE_DIR}/resources")
set(embedded "${LEAFLET}/leaflet.min.js" "${LEAFLET}/leaflet.css" "${own}/report/report.js" "${own}/report/report.css"
    "${own}/report/licences.txt" "${own}/report/slide_theme.xml")
find_program(MSGFMT msgfmt REQUIRED)
foreach(code es ja)
    set(compiled "${CMAKE_CURRENT_BINARY_DIR}/${code}.mo")
    add_custom_command(OUTPUT "${compiled}" DEPENDS "${own}/languages/${code}.po"
                       COMMAND "${MSGFMT}" --check-format --output-file "${compiled}" "${own}/languages/${code}.po")
    list(APPEND embedded "${compiled}")
endforeach()
foreach(path IN LISTS embedded)
    cmake_path(GET path FILENAME name)
    set_source_files_properties("${path}" PROPERTIES QT_RESOURCE_ALIAS "${name}")
endforeach()
qt_add_resources(bsps_ui embedded PREFIX /bsps FILES ${embedded})
