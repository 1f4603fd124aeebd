# The generator of random cases, which the tests of other back ends link too.
add_library(weft_differential STATIC run.c algebra.c user.c shapes.c objects.c verify.c call.c products.c
            searches.c streams.c entrywise.c indexing.c editing.c extensions.c interchange.c)
target_link_libraries(weft_differential PUBLIC weft_model weft_static m)
set_target_properties(weft_differential PROPERTIES ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)

weft_add_test(test_differential test_differential.c)
weft_add_test(test_suitesparse test_suitesparse.c)
weft_add_test(test_validation test_validation.c faults.c)
weft_add_test(test_replay test_replay.c faults.c)
weft_add_test(test_planners test_planners.c faults.c)
foreach(test test_differential test_suitesparse test_validation test_replay test_planners)
  target_link_libraries(${test} PRIVATE weft_differential)
endforeach()

# faults.c stands between the library's own files, so the library needs no hook for tests.
foreach(test test_validation test_replay test_planners)
  target_link_options(${test} PRIVATE
                      LINKER:--wrap=wf_run_on,--wrap=wf_object_write,--wrap=wf_run_search,--wrap=wf_validate_stream_begin,--wrap=wf_cpu_kernels_in_use)
endforeach()

target_link_options(test_validation PRIVATE LINKER:--wrap=wf_join_by_intersection,--wrap=wf_join_count_cliques
                    LINKER:--wrap=wf_store_build,--wrap=wf_store_transposed_thinly)
target_link_options(test_planners PRIVATE LINKER:--wrap=wf_choose_variant)
set_tests_properties(test_differential PROPERTIES LABELS threads)

add_test(NAME test_differential_slow COMMAND test_differential "*against_the_model*")
set_tests_properties(test_differential_slow PROPERTIES LABELS slow
                     ENVIRONMENT "OMP_WAIT_POLICY=passive;WEFT_TEST_CASES=2000")
