add_library(weft_device_support STATIC support.c child.c)
target_include_directories(weft_device_support PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(weft_device_support PUBLIC weft_static PkgConfig::CMOCKA)
weft_embed_text(weft_device_support test_text_ probe.cl)

# tests/standin builds these two again, for CUDA.
weft_add_test(device_opencl layer.c kernels.c)
weft_add_test(device_opencl_cache cache.c)
foreach(test device_opencl device_opencl_cache)
  target_compile_definitions(${test} PRIVATE TEST_API=WF_API_OPENCL)
  target_link_libraries(${test} PRIVATE weft_device_support)
endforeach()

weft_add_test(device_nvrtc real_nvrtc.c)
target_link_libraries(device_nvrtc PRIVATE weft_device_support)

function(weft_add_header_test name header)
  if(EXISTS "${header}")
    weft_add_test(${name} vendor_headers.c)
    target_compile_options(${name} PRIVATE ${ARGN})
  else()
    add_test(NAME ${name} COMMAND sh -c "echo 'skipped: the headers are not installed'; exit 77")
    set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77)
  endif()
endfunction()

find_path(WEFT_CUDA_HEADERS cusparse.h HINTS ENV CUDA_HOME ENV CUDA_PATH PATHS /usr/local/cuda /opt/cuda
          PATH_SUFFIXES include)
find_path(WEFT_OPENCL_HEADERS CL/cl.h)
weft_add_header_test(device_cuda_headers ${WEFT_CUDA_HEADERS}/cusparse.h -DWITH_CUDA -idirafter ${WEFT_CUDA_HEADERS})
weft_add_header_test(device_opencl_headers ${WEFT_OPENCL_HEADERS}/CL/cl.h -idirafter ${WEFT_OPENCL_HEADERS})

# The layer's contract on NVIDIA's own driver. It is skipped where there is none.
weft_add_test(device_cuda_real layer.c kernels.c)
target_compile_definitions(device_cuda_real PRIVATE TEST_API=WF_API_CUDA)
target_link_libraries(device_cuda_real PRIVATE weft_device_support)
