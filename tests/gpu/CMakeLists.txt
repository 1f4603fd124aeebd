file(GLOB sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/*.c)
weft_add_test(test_gpu ${sources})
target_link_libraries(test_gpu PRIVATE weft_differential Threads::Threads)

# weft_add_gpu_test(NAME COMMAND...) registers a slow run of that program.
function(weft_add_gpu_test name)
  add_test(NAME ${name} COMMAND ${ARGN})
  set_tests_properties(${name} PROPERTIES LABELS slow ENVIRONMENT OMP_WAIT_POLICY=passive)
endfunction()

weft_add_gpu_test(gpu_kernels test_gpu kernels)
set_tests_properties(gpu_kernels PROPERTIES SKIP_RETURN_CODE 77)

# The same on NVIDIA's own driver. They are skipped where there is none.
weft_add_gpu_test(gpu_cuda_real ${CMAKE_COMMAND} -E env WEFT_TEST_GPU=cuda $<TARGET_FILE:test_gpu>)
weft_add_gpu_test(gpu_cuda_real_kernels ${CMAKE_COMMAND} -E env WEFT_TEST_GPU=cuda $<TARGET_FILE:test_gpu> kernels)
set_tests_properties(gpu_cuda_real gpu_cuda_real_kernels PROPERTIES SKIP_REGULAR_EXPRESSION "^skipped: ")

# Weft opens the OpenCL loader itself, so Oclgrind has to be its only driver. It reports on standard error and
# leaves the exit status alone.
find_library(WEFT_OCLGRIND_ICD oclgrind-rt-icd PATH_SUFFIXES oclgrind)
if(WEFT_OCLGRIND_ICD AND NOT WEFT_SANITIZE)
  weft_add_gpu_test(gpu_oclgrind ${CMAKE_COMMAND} -E env OCL_ICD_VENDORS=${WEFT_OCLGRIND_ICD} OCLGRIND_DATA_RACES=1
                    OCLGRIND_CHECK_API=1 WEFT_CACHE_DIR=off $<TARGET_FILE:test_gpu> selftest)
  set_tests_properties(gpu_oclgrind PROPERTIES
                       FAIL_REGULAR_EXPRESSION "Kernel: |Oclgrind - |OCLGRIND FATAL")
else()
  message(STATUS "Oclgrind is missing, or this is a sanitizer build: the kernels are not checked for races")
endif()

# A device's first use would run the self-test, again and again where a test has no cache. So CTest turns that off
# for all tests, and those of the gate itself turn it back on.
file(GENERATE OUTPUT ${CMAKE_CURRENT_BINARY_DIR}/no_gate.cmake CONTENT "set(ENV{WEFT_SELFTEST} off)\n")
set_property(DIRECTORY APPEND PROPERTY TEST_INCLUDE_FILES ${CMAKE_CURRENT_BINARY_DIR}/no_gate.cmake)
