# Each folder calls only those before it, and the files of this one call them all.
weft_library_sources(runtime primitives cusparse operands ewise index spmv spgemm closure tuples)
file(GLOB kernels CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/*/*.cl)
weft_embed_text(weft_objects wf_text_ ${kernels})
