# Installs the library, for find_package(bsps).
include(CMakePackageConfigHelpers)
set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/bsps")

install(TARGETS bsps_core EXPORT bsps)
install(FILES core/api/bsps.h TYPE INCLUDE)
install(EXPORT bsps NAMESPACE bsps:: FILE bspsConfig.cmake DESTINATION "${package_folder}")
# Every release keeps what the earlier ones offered, so it serves a program that asks for any of them.
write_basic_package_version_file("${PROJECT_BINARY_DIR}/bspsConfigVersion.cmake" COMPATIBILITY AnyNewerVersion)
install(FILES "${PROJECT_BINARY_DIR}/bspsConfigVersion.cmake" DESTINATION "${package_folder}")
