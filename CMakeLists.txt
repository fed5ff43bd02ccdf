cmake_minimum_required(VERSION 3.25)
# The version is set here alone. scripts/version copies it to the files that must spell it out.
project(bsps VERSION 3.0.0 LANGUAGES C CXX DESCRIPTION "Bayesian Spatial Predictive Synthesis")

include(cmake/Toolchain.cmake)
option(BSPS_PROGRAMS "Build the window and the command, which need Qt, and not only the library" ${PROJECT_IS_TOP_LEVEL})
include(GNUInstallDirs)

add_subdirectory(core)
if(NOT BSPS_PROGRAMS)
    include(cmake/Library.cmake)
    return()
endif()

option(BUILD_TESTING "Build the tests and benchmarks" ON)
enable_testing()
add_subdirectory(ui)
add_subdirectory(app)
add_subdirectory(resources)
if(BUILD_TESTING)
    add_subdirectory(tests)
endif()
include(cmake/Library.cmake)
include(packaging/Packaging.cmake)
