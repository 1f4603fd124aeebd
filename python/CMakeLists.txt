# What pip builds: the library as one file inside the package, and the cffi declarations of its calls.
cmake_minimum_required(VERSION 3.18)
project(WeftPython LANGUAGES C)

find_package(Python REQUIRED COMPONENTS Interpreter)
get_filename_component(root .. ABSOLUTE)
set(CMAKE_DISABLE_FIND_PACKAGE_MPI ON)
add_subdirectory(${root} library EXCLUDE_FROM_ALL)

file(GLOB headers CONFIGURE_DEPENDS ${root}/include/*.h)
set(declarations ${PROJECT_BINARY_DIR}/_declarations.py)
add_custom_command(OUTPUT ${declarations} DEPENDS declarations.py ${headers} VERBATIM
                   COMMAND Python::Interpreter ${PROJECT_SOURCE_DIR}/declarations.py ${CMAKE_C_COMPILER}
                           ${root}/include ${declarations})
add_custom_target(weft_python ALL DEPENDS ${declarations} weft_shared)

install(PROGRAMS $<TARGET_FILE:weft_shared> RENAME libweft.so DESTINATION weft) # a wheel holds no links
install(FILES ${declarations} DESTINATION weft)
