weft_add_test(test_core main.c support.c banded.c base.c complete.c kernels.c levels.c lopsided.c overwrite.c rows.c searches.c
              sets.c short_rows.c streams.c tasks.c vectors.c)

set_tests_properties(test_core PROPERTIES LABELS threads)

# A sanitizer's runtime neither loads late nor fits a limited address space.
if(NOT WEFT_SANITIZE)
  weft_add_test(test_embedding embedding.c)
  target_compile_definitions(test_embedding PRIVATE WEFT_SHARED_LIBRARY="$<TARGET_FILE:weft_shared>")
  add_dependencies(test_embedding weft_shared)
endif()

weft_add_test(test_avx512_emulated avx512_emulated.c support.c)

if(CMAKE_OBJDUMP AND CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64|aarch64|arm64)$")
  add_test(NAME core_prefetches COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/prefetches.sh ${CMAKE_OBJDUMP}
                                        $<TARGET_FILE:weft_shared>)
  set_tests_properties(core_prefetches PROPERTIES SKIP_RETURN_CODE 77)
else()
  message(STATUS "The kernels' prefetches are not checked in this build")
endif()
