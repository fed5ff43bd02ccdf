# The programs look for these in ../share/bsps-studio, in the build folder as when installed.
set(bundle "${PROJECT_BINARY_DIR}/share/bsps-studio")
file(MAKE_DIRECTORY "${bundle}")
foreach(name context examples icons/bsps-studio.svg)
    cmake_path(GET name FILENAME link)
    file(CREATE_LINK "${CMAKE_CURRENT_SOURCE_DIR}/${name}" "${bundle}/${link}" SYMBOLIC)
endforeach()
file(CREATE_LINK "${PROJECT_SOURCE_DIR}/docs" "${bundle}/manual" SYMBOLIC)
