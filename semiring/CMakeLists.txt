weft_library_sources()
weft_library_sources_by_isa(loops avx2)
