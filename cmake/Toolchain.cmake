# Compiler settings, and the helper that defines one layer of the program.
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
# The numerical layers ask for -O3 themselves. Elsewhere it only slows the build.
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
# A project that names no build type would get a sampler that is many times too slow.
add_compile_options("$<$<CONFIG:>:-O2;-DNDEBUG>")
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers -fno-math-errno)

if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    add_compile_options(-Wno-subobject-linkage)  # it takes the files of a unit for headers
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    add_compile_options(-Wno-restrict)  # GCC bug 105329: false alarms inside std::string
endif()

set(BSPS_SANITIZE "" CACHE STRING "Sanitizers, as for -fsanitize")
if(BSPS_SANITIZE)
    add_compile_options(-g1 -fsanitize=${BSPS_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
    add_link_options(-fsanitize=${BSPS_SANITIZE})
    add_compile_definitions(BSPS_SANITIZED)
endif()
if(BSPS_SANITIZE STREQUAL "thread")
    add_compile_definitions(BSPS_PLAIN_THREADS)
elseif(BSPS_SANITIZE)
    add_compile_options(-O1 -D_GLIBCXX_ASSERTIONS)
endif()

find_program(CCACHE ccache)
if(CCACHE)
    set(CMAKE_CXX_COMPILER_LAUNCHER "${CMAKE_COMMAND}" -E env "CCACHE_BASEDIR=${PROJECT_SOURCE_DIR}"
        CCACHE_SLOPPINESS=pch_defines,time_macros,include_file_mtime,include_file_ctime "${CCACHE}")
endif()
find_program(MOLD mold)
if(MOLD AND NOT WIN32)
    add_link_options(-fuse-ld=mold)
endif()
if(WIN32)
    include("${CMAKE_CURRENT_LIST_DIR}/Windows.cmake")
endif()

# Compiles each folder of a target as one unit, which parses the headers and instantiates the templates once. So two files
# of one folder cannot give different things the same name, even in unnamed namespaces. A file that Highway includes in
# itself, or that includes windows.h, stays apart.
function(bsps_unite target)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
    get_target_property(sources ${target} SOURCES)
    list(FILTER sources INCLUDE REGEX "\\.cpp$")
    foreach(source IN LISTS sources)
        file(STRINGS "${source}" apart REGEX "^#include <(hwy/foreach_target|windows)\\.h>")
        cmake_path(GET source PARENT_PATH folder)
        cmake_path(GET folder FILENAME group)
        if(NOT apart)
            set_source_files_properties("${source}" PROPERTIES UNITY_GROUP "${group}")
        endif()
    endforeach()
endfunction()

# bsps_layer(NAME [FAST] [USES layers...] [PRIVATE libraries...]) builds the folder NAME as the library bsps_NAME.
function(bsps_layer name)
    cmake_parse_arguments(LAYER "FAST" "" "USES;PRIVATE" ${ARGN})
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS "${name}/*.cpp" "${name}/*.h")
    add_library(bsps_${name} STATIC ${sources})
    bsps_unite(bsps_${name})
    list(TRANSFORM LAYER_USES PREPEND bsps_)
    target_link_libraries(bsps_${name} PUBLIC ${LAYER_USES} PRIVATE ${LAYER_PRIVATE})
    if(LAYER_FAST)
        target_compile_options(bsps_${name} PRIVATE $<$<CONFIG:Release>:-O3>)
    endif()
endfunction()
