weft_library_sources(common traversal centrality groups patterns projection)
