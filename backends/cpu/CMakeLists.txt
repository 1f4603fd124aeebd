weft_library_sources()
target_sources(weft_objects PRIVATE ${CMAKE_CURRENT_SOURCE_DIR}/kernels/choose.c)
weft_library_sources_by_isa(kernels avx2 avx512)
