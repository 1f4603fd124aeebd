weft_add_test(semiring_loops loops.c)
weft_add_test(semiring_objects objects.c)
weft_add_test(semiring_functions functions.c)
weft_add_test(semiring_generic generic.c)
target_compile_options(semiring_generic PRIVATE -pedantic)

find_program(WEFT_CXX NAMES c++ g++ clang++)
if(WEFT_CXX)
  add_test(NAME header_as_cxx COMMAND ${WEFT_CXX} -std=c++11 -pedantic -Wall -Wextra -Werror -fsyntax-only
           -x c++ ${PROJECT_SOURCE_DIR}/include/weft.h)
else()
  add_test(NAME header_as_cxx COMMAND sh -c "echo 'no C++ compiler'; exit 77")
  set_tests_properties(header_as_cxx PROPERTIES SKIP_RETURN_CODE 77)
endif()
