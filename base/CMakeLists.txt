weft_library_sources()

# Helper threads, and the handlers of fork and exit, may outlast a dlclose, so the code stays loaded.
foreach(target weft_shared weft_core)
  target_link_options(${target} PRIVATE LINKER:-z,nodelete)
endforeach()
