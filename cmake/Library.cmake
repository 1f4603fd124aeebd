# The core is compiled once, as weft_objects. Alone it is libweft_core.so, which ports link. With io/ it is
# libweft.so and libweft.a. Each is whole, so that no internal name is exported.
add_library(weft_objects OBJECT)
target_include_directories(weft_objects PRIVATE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
target_compile_definitions(weft_objects PRIVATE WF_VERSION="${PROJECT_VERSION}")

add_library(weft_shared SHARED $<TARGET_OBJECTS:weft_objects>)
add_library(weft_core SHARED $<TARGET_OBJECTS:weft_objects>)
add_library(weft_static STATIC $<TARGET_OBJECTS:weft_objects>)
add_library(Weft::weft ALIAS weft_shared)
add_library(Weft::core ALIAS weft_core)
add_library(Weft::static ALIAS weft_static)
set_target_properties(weft_shared PROPERTIES OUTPUT_NAME weft EXPORT_NAME weft)
set_target_properties(weft_core PROPERTIES EXPORT_NAME core)
set_target_properties(weft_static PROPERTIES OUTPUT_NAME weft EXPORT_NAME static)
foreach(target weft_shared weft_core)
  set_target_properties(${target} PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${WEFT_SOVERSION}
                        LINK_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/exports.map)
  target_link_options(${target} PRIVATE LINKER:--version-script=${CMAKE_CURRENT_LIST_DIR}/exports.map
                      LINKER:-Bsymbolic-functions)
endforeach()
if(NOT WEFT_SANITIZE AND NOT CMAKE_C_FLAGS MATCHES sanitize)
  target_link_options(weft_core PRIVATE LINKER:--no-undefined) # proves that the core calls nothing in io/
endif()
foreach(target weft_shared weft_core weft_static)
  target_include_directories(${target} INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                             $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/weft>)
endforeach()

# What the project's own programs link. Sanitizers refuse RTLD_DEEPBIND, so under them Weft's GrB_ names
# must stay out of the dynamic symbol table, where SuiteSparse would bind to them.
if(WEFT_SANITIZE)
  set(WEFT_LIBRARY weft_static)
else()
  set(WEFT_LIBRARY weft_shared)
endif()

# Adds every C file of the calling folder, and of the subfolders that are named, to the library.
function(weft_library_sources)
  foreach(folder "" ${ARGN})
    file(GLOB sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/*.c)
    target_sources(weft_objects PRIVATE ${sources})
  endforeach()
endfunction()

# Adds FOLDER/baseline.c and, on x86-64, FOLDER/ISA.c for each instruction set that follows. The flags match
# best_isa in base/settings.c.
function(weft_library_sources_by_isa folder)
  target_sources(weft_objects PRIVATE ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/baseline.c)
  if(NOT CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$")
    return()
  endif()
  set(flags_avx2 -mavx2 -mbmi -mbmi2 -mpopcnt)
  set(flags_avx512 ${flags_avx2} -mavx512f -mavx512bw -mavx512vl -mavx512vpopcntdq)
  foreach(isa ${ARGN})
    set(source ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/${isa}.c)
    target_sources(weft_objects PRIVATE ${source})
    set_source_files_properties(${source} TARGET_DIRECTORY weft_objects PROPERTIES COMPILE_OPTIONS "${flags_${isa}}")
  endforeach()
endfunction()

# Adds dependencies to every form of the library. Imported targets must be GLOBAL.
function(weft_library_links)
  foreach(target weft_objects weft_shared weft_core weft_static)
    target_link_libraries(${target} PRIVATE ${ARGN})
  endforeach()
endfunction()

weft_library_links(OpenMP::OpenMP_C Threads::Threads m ${CMAKE_DL_LIBS})
