find_package(CLI11 REQUIRED)

add_executable(bsps cli/arguments.cpp cli/commands.cpp cli/main.cpp cli/terminal.cpp)
target_link_libraries(bsps PRIVATE bsps_study bsps_ui CLI11::CLI11)

add_executable(bsps-studio studio/main.cpp)
target_link_libraries(bsps-studio PRIVATE bsps_ui)
