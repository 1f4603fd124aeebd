weft_library_sources(call objects extensions interchange)

# Only the header is used.
pkg_check_modules(XXHASH REQUIRED libxxhash)
target_include_directories(weft_objects SYSTEM PRIVATE ${XXHASH_INCLUDE_DIRS})

pkg_check_modules(ZSTD REQUIRED IMPORTED_TARGET GLOBAL libzstd)
weft_library_links(PkgConfig::ZSTD)
