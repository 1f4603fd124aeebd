# The stand-in for NVIDIA's libraries, under their names, in build/tests/standin. It is never installed.
# A test gets it by linking weft_standin; any other program, by LD_LIBRARY_PATH.
find_program(WEFT_STANDIN_CXX NAMES g++ clang++ c++)
if(NOT WEFT_STANDIN_CXX OR CMAKE_CROSSCOMPILING)
  message(STATUS "No C++ compiler for the host: the tests on the CUDA stand-in are skipped")
  add_test(NAME cuda_standin COMMAND sh -c "echo 'needs a C++ compiler'; exit 77")
  set_tests_properties(cuda_standin PROPERTIES SKIP_RETURN_CODE 77)
  return()
endif()

function(weft_standin_library target name version)
  add_library(${target} SHARED ${ARGN})
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name} PREFIX lib SUFFIX .so.${version}
                        LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
  # Sanitizers cannot follow the fibers' stacks.
  target_compile_options(${target} PRIVATE -fno-sanitize=all)
  target_link_options(${target} PRIVATE LINKER:-Bsymbolic)
  set_target_properties(${target} PROPERTIES BUILD_RPATH_USE_ORIGIN ON)
endfunction()

weft_standin_library(standin_cuda cuda 1 driver.c memory.c streams.c modules.c fibers.c model.c)
target_link_libraries(standin_cuda PRIVATE Threads::Threads ${CMAKE_DL_LIBS})
foreach(major 12 13)
  weft_standin_library(standin_nvrtc${major} nvrtc ${major} nvrtc.c)
  target_compile_definitions(standin_nvrtc${major} PRIVATE STANDIN_NVRTC=${major} STANDIN_CXX="${WEFT_STANDIN_CXX}"
                             STANDIN_HEADER="${CMAKE_CURRENT_SOURCE_DIR}/host_cuda.hpp")
  target_link_libraries(standin_nvrtc${major} PRIVATE standin_cuda)
endforeach()
weft_standin_library(standin_cusparse cusparse 12 cusparse.c cusparse_spgemm.c)
target_link_libraries(standin_cusparse PRIVATE standin_cuda)

# Loaded at start-up, these are what dlopen then finds under those names.
add_library(weft_standin INTERFACE)
target_link_libraries(weft_standin INTERFACE -Wl,--push-state,--no-as-needed standin_nvrtc12 standin_nvrtc13
                      standin_cusparse standin_cuda -Wl,--pop-state)

# weft_add_standin_test(NAME SOURCE...) is weft_add_test on the stand-in, with a kernel cache in the build folder.
function(weft_add_standin_test name)
  weft_add_test(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE weft_standin weft_device_support)
  set_property(TEST ${name} APPEND PROPERTY ENVIRONMENT WEFT_CACHE_DIR=${CMAKE_CURRENT_BINARY_DIR}/cache)
endfunction()

weft_add_standin_test(device_cuda ../device/layer.c ../device/kernels.c)
weft_add_standin_test(device_cuda_cache ../device/cache.c)
foreach(test device_cuda device_cuda_cache)
  target_compile_definitions(${test} PRIVATE TEST_API=WF_API_CUDA)
endforeach()
set_tests_properties(device_cuda PROPERTIES LABELS threads)

weft_add_standin_test(cuda_driver test_driver.c)

foreach(name cusparse failures gate balance)
  weft_add_standin_test(cuda_${name} test_${name}.c ../gpu/support.c)
  target_link_libraries(cuda_${name} PRIVATE weft_differential)
endforeach()
set_tests_properties(cuda_failures cuda_gate cuda_balance PROPERTIES LABELS slow)

# The GPU back end's own tests. The self-test saves its programs, which the real NVRTC then compiles.
set(sources ${CMAKE_CURRENT_BINARY_DIR}/sources)
set(environment LD_LIBRARY_PATH=${CMAKE_CURRENT_BINARY_DIR} WEFT_CACHE_DIR=${CMAKE_CURRENT_BINARY_DIR}/cache
    WEFT_TEST_GPU=cuda STANDIN_DEVICES=2 OMP_WAIT_POLICY=passive)
add_test(NAME cuda_backend COMMAND test_gpu)
add_test(NAME cuda_kernels COMMAND test_gpu kernels)
add_test(NAME cuda_selftest COMMAND sh -c [[rm -rf "$0" && mkdir "$0" && STANDIN_SOURCES=$0 STANDIN_DEVICES=1 "$1" selftest]]
         ${sources} $<TARGET_FILE:test_gpu>)
add_test(NAME cuda_nvrtc_kernels COMMAND device_nvrtc ${sources})
set_tests_properties(cuda_backend cuda_kernels cuda_selftest PROPERTIES ENVIRONMENT "${environment}")
set_property(TEST cuda_kernels APPEND PROPERTY ENVIRONMENT WEFT_EXACT_BUFFERS=1)
set_tests_properties(cuda_kernels cuda_selftest cuda_nvrtc_kernels PROPERTIES LABELS slow)
set_tests_properties(cuda_selftest PROPERTIES FIXTURES_SETUP cuda_sources)
set_tests_properties(cuda_nvrtc_kernels PROPERTIES FIXTURES_REQUIRED cuda_sources SKIP_RETURN_CODE 77)
