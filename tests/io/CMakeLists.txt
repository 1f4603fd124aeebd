weft_add_test(io_files main.c support.c numbers.c formats.c tables.c meanings.c documents.c
              packing.c large.c generators.c writers.c binary.c
              streaming.c public_data.c)
target_link_libraries(io_files PRIVATE PkgConfig::WEFT_IO)
target_compile_definitions(io_files PRIVATE SAMPLES="${CMAKE_CURRENT_SOURCE_DIR}/samples")

if(TARGET weft)
  weft_add_test(io_commands commands.c)
  target_link_libraries(io_commands PRIVATE cli_harness)
endif()
