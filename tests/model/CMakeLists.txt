# The model includes no header of Weft's and links none of its code.
add_library(weft_model STATIC value.c sum.c matrix.c standard.c suitesparse.c extensions.c)
target_include_directories(weft_model PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(weft_model PRIVATE m)
set_target_properties(weft_model PROPERTIES ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
