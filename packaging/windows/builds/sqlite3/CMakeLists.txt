# SQLite's makefile joins its sources into one, which is all that there is to compile.
cmake_minimum_required(VERSION 3.25)
project(sqlite3 C)
execute_process(COMMAND make -s -f "${PROJECT_SOURCE_DIR}/Makefile.linux-gcc" "TOP=${PROJECT_SOURCE_DIR}" sqlite3.c
                WORKING_DIRECTORY "${PROJECT_BINARY_DIR}" COMMAND_ERROR_IS_FATAL ANY)
add_library(sqlite3 "${PROJECT_BINARY_DIR}/sqlite3.c")
target_compile_definitions(sqlite3 PRIVATE SQLITE_ENABLE_RTREE SQLITE_ENABLE_COLUMN_METADATA)
file(STRINGS VERSION version)
file(WRITE "${PROJECT_BINARY_DIR}/sqlite3.pc" "Name: SQLite\nDescription:\nVersion: ${version}\n"
     "Libs: -L${CMAKE_INSTALL_PREFIX}/lib -lsqlite3\nCflags: -I${CMAKE_INSTALL_PREFIX}/include\n")
install(TARGETS sqlite3)
install(FILES "${PROJECT_BINARY_DIR}/sqlite3.h" src/sqlite3ext.h TYPE INCLUDE)
install(FILES "${PROJECT_BINARY_DIR}/sqlite3.pc" DESTINATION lib/pkgconfig)
