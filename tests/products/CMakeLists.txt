weft_add_test(test_products main.c arrays.c filters.c weights.c ../core/support.c)
target_link_options(test_products PRIVATE LINKER:--wrap=wf_run_stream LINKER:--wrap=wf_pruned_row)

# PoCL has a cache of its own, and is slow to give binaries to Weft's.
foreach(backend suitesparse opencl)
  add_test(NAME test_products_${backend} COMMAND test_products ${backend})
  set_tests_properties(test_products_${backend} PROPERTIES SKIP_RETURN_CODE 77
                       ENVIRONMENT "OMP_WAIT_POLICY=passive;WEFT_CACHE_DIR=off")
endforeach()
set_tests_properties(test_products_opencl PROPERTIES LABELS slow)

if(TARGET cli_harness)
  weft_add_test(cli_products commands.c)
  target_link_libraries(cli_products PRIVATE cli_harness)
endif()
