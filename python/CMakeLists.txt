# What pip builds: the library as one file inside the package, and the cffi declarations of its calls.
cmake_minimum_required(VERSION 3.18)
project(WeftPython LANGUAGES C)

find_package(Python REQUIRED COMPONENTS Interpreter)
get_filename_component(root .. ABSOLUTE)
set(CMAKE_DISABLE_FIND_PACKAGE_MPI ON)
add_subdirectory(${root} library EXCLUDE_FROM_ALL)

get_target_property(objects weft_shared SOURCES)
get_target_property(dependencies weft_shared LINK_LIBRARIES)
find_package(OpenMP REQUIRED COMPONENTS C)
find_package(Threads REQUIRED)
add_library(weft_python MODULE ${objects})
target_link_libraries(weft_python PRIVATE ${dependencies})
target_link_options(weft_python PRIVATE LINKER:--version-script=${root}/cmake/exports.map LINKER:-Bsymbolic-functions
                    LINKER:--no-undefined)

file(GLOB headers CONFIGURE_DEPENDS ${root}/include/*.h)
set(declarations ${PROJECT_BINARY_DIR}/_declarations.py)
add_custom_command(OUTPUT ${declarations} DEPENDS declarations.py ${headers} VERBATIM
                   COMMAND Python::Interpreter ${PROJECT_SOURCE_DIR}/declarations.py ${CMAKE_C_COMPILER}
                           ${root}/include ${declarations})
add_custom_target(weft_declarations ALL DEPENDS ${declarations})

install(TARGETS weft_python LIBRARY DESTINATION weft)
install(FILES ${declarations} DESTINATION weft)
