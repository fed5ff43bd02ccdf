find_package(GTest QUIET)
find_package(rapidcheck QUIET)
if(NOT TARGET GTest::gmock OR NOT rapidcheck_FOUND)
    message(STATUS "GoogleTest or RapidCheck is missing, so the tests are left out")
    return()
endif()
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(GDAL REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(HDF5 REQUIRED IMPORTED_TARGET hdf5)
pkg_check_modules(HWY REQUIRED IMPORTED_TARGET libhwy)
include(GoogleTest)

# Tests wait for the library, not for their own code, and compile twice as fast like this.
add_compile_options($<$<CONFIG:Release>:-O1>)

add_library(test_support STATIC support/any_settings.cpp support/dated_design.cpp support/known_errors.cpp
            support/known_weights.cpp support/random_design.cpp support/simulated_site.cpp support/support.cpp)
bsps_unite(test_support)
target_link_libraries(test_support PUBLIC bsps_study GTest::gmock GTest::gtest rapidcheck PRIVATE Eigen3::Eigen)
target_compile_definitions(test_support PRIVATE BSPS_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                           BSPS_BINARY_DIR="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")

file(GLOB_RECURSE sources CONFIGURE_DEPENDS core/*.cpp app/*.cpp)
if(WIN32)
    list(FILTER sources EXCLUDE REGEX "/tests/app/")  # they try signals, limits and locales
endif()
add_executable(core_tests ${sources} ${BSPS_PROGRAM_RESOURCES})
bsps_unite(core_tests)
target_link_libraries(core_tests PRIVATE bsps_core bsps_arguments test_support GTest::gtest_main Eigen3::Eigen PkgConfig::HWY
                      nlohmann_json::nlohmann_json GDAL::GDAL PkgConfig::HDF5)
target_precompile_headers(core_tests PRIVATE <gmock/gmock.h> <filesystem> <fmt/core.h>)
add_dependencies(core_tests bsps)
if(WIN32)
    # These run under Wine. Their shell commands go to Linux, where this stands for the program.
    file(CONFIGURE OUTPUT "${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/bsps" CONTENT "#!/bin/sh\nexec wine \"$0.exe\" \"$@\"\n" @ONLY)
    file(CHMOD "${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/bsps" PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE)
    target_link_libraries(core_tests PRIVATE ws2_32 mswsock)
    gtest_discover_tests(core_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES PROPERTIES TIMEOUT 1200)
    return()
endif()

add_library(failing_files MODULE faults/failing_files.cpp)
target_link_libraries(failing_files PRIVATE ${CMAKE_DL_LIBS})
# It is preloaded into the program's children too, which have no sanitizer.
target_compile_options(failing_files PRIVATE -fno-sanitize=all)
target_link_options(failing_files PRIVATE -fno-sanitize=all)
set_target_properties(failing_files PROPERTIES LIBRARY_OUTPUT_DIRECTORY "${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
add_dependencies(core_tests failing_files)

find_package(Qt6 REQUIRED COMPONENTS Network Test Widgets)
add_library(test_driver STATIC ui/driver.cpp ui/jobs.cpp)
target_link_libraries(test_driver PUBLIC bsps_ui Qt6::Test)

file(GLOB sources CONFIGURE_DEPENDS ui/*_test.cpp)
add_executable(ui_tests ui/main.cpp ui/tile_server.cpp ${sources})
bsps_unite(ui_tests)
target_link_libraries(ui_tests PRIVATE test_driver test_support Qt6::Network)

set(suppressions "LSAN_OPTIONS=suppressions='${CMAKE_CURRENT_SOURCE_DIR}/sanitizers/leaks.supp'")
if(BSPS_SANITIZE STREQUAL "thread")
    set(suppressions "TSAN_OPTIONS=suppressions='${CMAKE_CURRENT_SOURCE_DIR}/sanitizers/threads.supp'")
endif()
foreach(tests core_tests ui_tests)
    gtest_discover_tests(${tests} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES
                         PROPERTIES TIMEOUT 1200 ENVIRONMENT "${suppressions}")
endforeach()

# Debian's modules, QGIS's among them, belong to the system's Python, which need not be the first on the path.
find_program(BSPS_PYTHON python3 HINTS /usr/bin)
add_test(NAME Qgis COMMAND "${BSPS_PYTHON}" -B "${CMAKE_CURRENT_SOURCE_DIR}/qgis/test_plugin.py" "${PROJECT_BINARY_DIR}")
set(pytest "${BSPS_PYTHON}" -B -m pytest -q -p no:cacheprovider)
add_test(NAME PythonPackage COMMAND ${pytest} "${CMAKE_CURRENT_SOURCE_DIR}/python")
add_test(NAME RPackage COMMAND Rscript "${CMAKE_CURRENT_SOURCE_DIR}/r/check.R" "${PROJECT_SOURCE_DIR}/app/r")
add_test(NAME Manual COMMAND ${pytest} "${CMAKE_CURRENT_SOURCE_DIR}/manual")
set_tests_properties(Qgis PythonPackage RPackage Manual PROPERTIES TIMEOUT 1500 COST 100
                     ENVIRONMENT "${suppressions};BSPS_PROGRAM=$<TARGET_FILE:bsps>")

add_executable(bsps-tour bench/tour.cpp)
target_link_libraries(bsps-tour PRIVATE test_driver)
add_executable(bsps-window-bench bench/window_bench.cpp)
target_link_libraries(bsps-window-bench PRIVATE test_driver)
add_executable(bsps-engine-bench bench/engine_bench.cpp)
target_link_libraries(bsps-engine-bench PRIVATE bsps_analysis Eigen3::Eigen)
add_executable(bsps-splits bench/splits.cpp)
target_link_libraries(bsps-splits PRIVATE bsps_analysis)
add_subdirectory(fuzz)
