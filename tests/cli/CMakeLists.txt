if(NOT TARGET weft)
  return()
endif()

add_library(cli_harness STATIC harness.c)
target_include_directories(cli_harness PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(cli_harness PUBLIC PkgConfig::CMOCKA PkgConfig::JANSSON)
target_compile_definitions(cli_harness PUBLIC WEFT_COMMAND="$<TARGET_FILE:weft>"
                           WEFT_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
add_dependencies(cli_harness weft)

foreach(suite usage commands studies cases endings answers budget)
  weft_add_test(cli_${suite} ${suite}.c)
  target_link_libraries(cli_${suite} PRIVATE cli_harness)
endforeach()

# PoCL has a cache of its own, and is slow to give binaries to Weft's.
foreach(backend suitesparse opencl)
  add_test(NAME cli_answers_${backend} COMMAND cli_answers ${backend})
  set_tests_properties(cli_answers_${backend} PROPERTIES SKIP_RETURN_CODE 77
                       ENVIRONMENT "OMP_WAIT_POLICY=passive;WEFT_CACHE_DIR=off")
endforeach()

weft_add_test(cli_large large.c)
target_link_libraries(cli_large PRIVATE cli_harness)
set_tests_properties(cli_large cli_answers_opencl PROPERTIES LABELS slow)
