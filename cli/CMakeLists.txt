pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET GLOBAL jansson)

# What weft and weft-mpi share: options, help, the summary, progress and tables.
file(GLOB common CONFIGURE_DEPENDS common/*.c)
add_library(weft_cli STATIC ${common})
target_include_directories(weft_cli PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(weft_cli PUBLIC ${WEFT_LIBRARY} PkgConfig::JANSSON OpenMP::OpenMP_C Threads::Threads m)

file(GLOB commands CONFIGURE_DEPENDS *.c)
add_executable(weft ${commands})
target_link_libraries(weft PRIVATE weft_cli)

add_subdirectory(mpi)
