# Installs the library, for find_package(bsps).
include(CMakePackageConfigHelpers)
set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/bsps")

install(TARGETS bsps_core EXPORT bsps)
install(FILES core/api/bsps.h TYPE INCLUDE)
install(EXPORT bsps NAMESPACE bsps:: FILE bspsConfig.cmake DESTINATION "${package_folder}")
write_basic_package_version_file("${PROJECT_BINARY_DIR}/bspsConfigVersion.cmake" COMPATIBILITY SameMajorVersion)
install(FILES "${PROJECT_BINARY_DIR}/bspsConfigVersion.cmake" DESTINATION "${package_folder}")
