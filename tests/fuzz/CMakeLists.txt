# The libFuzzer targets. `run`, in this folder, builds and runs them. Other builds only compile them.
option(WEFT_FUZZ "Link the libFuzzer targets (needs clang)" OFF)

function(weft_fuzz_target name source)
  if(WEFT_FUZZ)
    add_executable(fuzz_${name} ${source})
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  else()
    add_library(fuzz_${name} OBJECT ${source})
  endif()
  target_include_directories(fuzz_${name} PRIVATE ${PROJECT_SOURCE_DIR})
  target_compile_definitions(fuzz_${name} PRIVATE ${ARGN})
  target_link_libraries(fuzz_${name} PRIVATE weft_static PkgConfig::WEFT_IO)
endfunction()

weft_fuzz_target(deserialize deserialize.c)
weft_fuzz_target(auto reader.c FORMAT=WEFT_FORMAT_AUTO)
if(WEFT_FUZZ)
  # The readers spend no time in these files, which take minutes to optimise with all the instrumentation.
  file(GLOB templates ${PROJECT_SOURCE_DIR}/backends/cpu/simd/*.c ${PROJECT_SOURCE_DIR}/semiring/loops/*.c)
  set_property(SOURCE ${templates} TARGET_DIRECTORY weft_objects APPEND PROPERTY COMPILE_OPTIONS -O0)

  weft_fuzz_target(mtx reader.c FORMAT=WEFT_FORMAT_MATRIX_MARKET)
  weft_fuzz_target(table reader.c FORMAT=WEFT_FORMAT_CSV)
  weft_fuzz_target(metis reader.c FORMAT=WEFT_FORMAT_METIS)
  weft_fuzz_target(dimacs reader.c FORMAT=WEFT_FORMAT_DIMACS)
  weft_fuzz_target(adjacency reader.c FORMAT=WEFT_FORMAT_ADJACENCY)
  weft_fuzz_target(weft reader.c FORMAT=WEFT_FORMAT_WEFT)
endif()
