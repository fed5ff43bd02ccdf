find_package(Qt6 6.4 REQUIRED COMPONENTS Widgets Svg PrintSupport)
find_package(QCustomPlotQt6 REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp *.h)
add_library(bsps_ui STATIC ${sources})
set_target_properties(bsps_ui PROPERTIES AUTOMOC ON)
target_link_libraries(bsps_ui PUBLIC bsps_narrative Qt6::Widgets Qt6::Svg Qt6::PrintSupport QCustomPlotQt6::QCustomPlotQt6)
target_compile_definitions(bsps_ui PUBLIC QT_NO_EMIT QCUSTOMPLOT_USE_LIBRARY)
target_precompile_headers(bsps_ui PRIVATE <QtWidgets> <qcustomplot.h> <filesystem> <fstream> <thread> <fmt/core.h>)
