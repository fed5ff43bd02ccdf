find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

# Apart, so that tests can parse a command without running it.
add_library(bsps_arguments STATIC cli/arguments.cpp cli/description.cpp cli/option_groups.cpp)
target_link_libraries(bsps_arguments PUBLIC bsps_study PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json)

add_executable(bsps cli/commands.cpp cli/exporting.cpp cli/figures.cpp cli/fitting.cpp cli/main.cpp cli/outputs.cpp
               cli/telling.cpp cli/terminal.cpp ${BSPS_PROGRAM_RESOURCES})
bsps_unite(bsps)
target_link_libraries(bsps PRIVATE bsps_arguments bsps_ui nlohmann_json::nlohmann_json)

add_executable(bsps-studio WIN32 studio/main.cpp ${BSPS_PROGRAM_RESOURCES})
target_link_libraries(bsps-studio PRIVATE bsps_ui)

add_subdirectory(qgis)
