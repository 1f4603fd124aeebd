pkg_check_modules(BENCH_JANSSON REQUIRED IMPORTED_TARGET jansson)

# weft-bench links no GraphBLAS library. It starts each contender as a process, from its own folder.
file(GLOB driver CONFIGURE_DEPENDS driver/*.c)
add_executable(weft-bench ${driver})
target_include_directories(weft-bench PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(weft-bench PRIVATE PkgConfig::BENCH_JANSSON m)
configure_file(sparse_peer.py ${PROJECT_BINARY_DIR}/weft-bench-peer.py COPYONLY)

add_library(weft_bench_support STATIC worker/support.c)
target_include_directories(weft_bench_support PUBLIC ${PROJECT_SOURCE_DIR})

# MKL is loaded at run time, if at all. The plain counters get all that the building machine has.
foreach(peer mkl plain)
  add_executable(weft-bench-${peer} peers/${peer}.c peers/peer.c)
  target_link_libraries(weft-bench-${peer} PRIVATE weft_bench_support OpenMP::OpenMP_C ${CMAKE_DL_LIBS} m)
  add_dependencies(weft-bench weft-bench-${peer})
endforeach()
include(CheckCCompilerFlag)
check_c_compiler_flag(-march=native WEFT_HAS_MARCH_NATIVE)
if(WEFT_HAS_MARCH_NATIVE AND NOT CMAKE_CROSSCOMPILING)
  target_compile_options(weft-bench-plain PRIVATE -march=native)
endif()
target_compile_options(weft-bench-plain PRIVATE $<$<CONFIG:Release>:-O3>)

# Compiled once and linked against each library: both have the standard's ABI.
add_library(weft_bench_shared OBJECT worker/measure.c worker/answers.c worker/operations.c
            programs/run.c programs/applications.c programs/transformations.c programs/small_calls.c)
target_include_directories(weft_bench_shared PUBLIC ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(weft_bench_shared PUBLIC weft_bench_support)

add_executable(weft-bench-weft worker/on_weft.c worker/inputs.c worker/machine.c worker/copies.c worker/textbook.c
               worker/documents.c)
target_link_libraries(weft-bench-weft PRIVATE weft_bench_shared ${WEFT_LIBRARY} OpenMP::OpenMP_C ${CMAKE_DL_LIBS} m)
add_dependencies(weft-bench weft-bench-weft)

find_library(WEFT_BENCH_SUITESPARSE graphblas DOC "The SuiteSparse:GraphBLAS library that weft-bench times")
if(WEFT_BENCH_SUITESPARSE)
  add_executable(weft-bench-suitesparse worker/on_suitesparse.c)
  target_link_libraries(weft-bench-suitesparse PRIVATE weft_bench_shared ${WEFT_BENCH_SUITESPARSE}
                        ${CMAKE_DL_LIBS} m)
  add_dependencies(weft-bench weft-bench-suitesparse)
else()
  message(STATUS "SuiteSparse:GraphBLAS was not found: weft-bench will skip it")
endif()
