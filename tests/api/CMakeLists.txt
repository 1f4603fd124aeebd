add_library(api_support OBJECT support.c world.c)
target_include_directories(api_support PRIVATE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(api_support PRIVATE PkgConfig::CMOCKA)

weft_add_test(test_api main.c arrays.c cases.c extensions.c methods.c ports.c scenarios.c semantics.c serialize.c
              $<TARGET_OBJECTS:api_support>)
target_include_directories(test_api SYSTEM PRIVATE ${XXHASH_INCLUDE_DIRS})
add_test(NAME test_api_slow COMMAND ${CMAKE_COMMAND} -E env WEFT_TEST_SLOW=1 $<TARGET_FILE:test_api>)
set_tests_properties(test_api_slow PROPERTIES LABELS slow ENVIRONMENT OMP_WAIT_POLICY=passive)

weft_add_test(test_api_threads threads.c $<TARGET_OBJECTS:api_support>)
set_tests_properties(test_api_threads PROPERTIES LABELS threads)

weft_add_test(test_api_exports exports.c)
target_compile_definitions(test_api_exports PRIVATE WEFT_SHARED_LIBRARY="$<TARGET_FILE:weft_shared>")
add_dependencies(test_api_exports weft_shared)

# A sanitizer's runtime may not suit the C++ compiler, and this test has nothing to gain from one.
include(CheckLanguage)
check_language(CXX)
if(CMAKE_CXX_COMPILER AND NOT WEFT_SANITIZE)
  enable_language(CXX)
  set_property(DIRECTORY PROPERTY COMPILE_OPTIONS -Wall -Wextra -Wpedantic $<$<BOOL:${WEFT_WERROR}>:-Werror>)
  add_executable(test_api_cxx from_cxx.cpp)
  set_target_properties(test_api_cxx PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  target_link_libraries(test_api_cxx PRIVATE weft_shared)
  add_test(NAME test_api_cxx COMMAND test_api_cxx)
else()
  message(STATUS "The headers are not tested as C++ in this build")
endif()
