cmake_minimum_required(VERSION 3.18)
project(Weft VERSION 0.2.0 DESCRIPTION "The GraphBLAS C API for GPUs and CPUs" LANGUAGES C)
# The option structs may grow with each minor version, so programs must be linked again.
set(WEFT_SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

set(WEFT_TOP_LEVEL OFF)
if(CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  set(WEFT_TOP_LEVEL ON)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()

option(WEFT_BUILD_TESTS "Build the tests (needs CMocka)" ${WEFT_TOP_LEVEL})
option(WEFT_BUILD_PROGRAMS "Build the commands, the benchmark and the examples" ${WEFT_TOP_LEVEL})
option(WEFT_WERROR "Treat compiler warnings as errors" OFF)
set(WEFT_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined or thread")

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

include(GNUInstallDirs)
find_package(OpenMP REQUIRED COMPONENTS C)
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)

add_compile_definitions(_GNU_SOURCE)
# Without contraction, every instruction set rounds a product and a sum the same way.
# A short loop that straddles two cache lines runs at half speed, so loops are aligned.
add_compile_options(-falign-loops=32)
add_compile_options(-Wall -Wextra -ffp-contract=off -fno-math-errno -fno-semantic-interposition
                    $<$<C_COMPILER_ID:GNU>:-fvect-cost-model=dynamic> -ftree-vectorize
                    $<$<BOOL:${WEFT_WERROR}>:-Werror>)
if(CMAKE_C_COMPILER_ID STREQUAL "GNU" AND CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$")
  # gcc would clear structs with `rep stos`, whose start-up is much of a tiny call.
  add_compile_options(-mstringop-strategy=libcall)
endif()
if(WEFT_SANITIZE)
  add_compile_options(-fsanitize=${WEFT_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer -g1 -O1)
  add_link_options(-fsanitize=${WEFT_SANITIZE})
endif()

include(cmake/Library.cmake)

function(weft_add_folders)
  foreach(folder ${ARGN})
    if(EXISTS ${PROJECT_SOURCE_DIR}/${folder}/CMakeLists.txt)
      add_subdirectory(${folder})
    endif()
  endforeach()
endfunction()

weft_add_folders(base semiring device matrix backends chunking validation operations algorithms io distributed)
if(WEFT_BUILD_PROGRAMS)
  weft_add_folders(cli bench examples)
endif()
if(WEFT_BUILD_TESTS)
  enable_testing()
  weft_add_folders(tests)
endif()
include(cmake/Install.cmake OPTIONAL)
