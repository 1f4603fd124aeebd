weft_library_sources(closure ewise index join spgemm spmv stream)
target_sources(weft_objects PRIVATE ${CMAKE_CURRENT_SOURCE_DIR}/simd/choose.c)
weft_library_sources_by_isa(simd avx2 avx512)
