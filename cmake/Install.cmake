# What `cmake --install` and CPack deliver. Every installed file finds the others by a relative path, so the
# prefix may be chosen at install time and moved afterwards.
option(WEFT_INSTALL "Generate the install rules" ${WEFT_TOP_LEVEL})
if(NOT WEFT_INSTALL)
  return()
endif()

include(CMakePackageConfigHelpers)
set(staging ${PROJECT_BINARY_DIR}/install)
file(GLOB headers CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/include/*.h)
if(NOT TARGET weft_mpi)
  list(FILTER headers EXCLUDE REGEX "weft_mpi\\.h$")
endif()

# ---- Libraries and headers ----
install(TARGETS weft_shared weft_core EXPORT Weft)
install(TARGETS weft_static)
install(FILES ${headers} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/weft)
if(TARGET weft_mpi)
  set_target_properties(weft_mpi PROPERTIES INSTALL_RPATH $ORIGIN)
  install(TARGETS weft_mpi)
endif()

# ---- Commands and documents ----
file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
foreach(program weft weft-mpi)
  if(TARGET ${program})
    set_target_properties(${program} PROPERTIES INSTALL_RPATH $ORIGIN/${bin_to_lib})
    install(TARGETS ${program})
  endif()
endforeach()
if(TARGET weft)
  install(FILES cli/weft.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES cli/weft.bash RENAME weft DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endif()
file(GLOB pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/docs/*.md)
install(FILES LICENSE README.md CHANGELOG.md DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/weft OPTIONAL)
install(FILES ${pages} DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/weft/docs)

# ---- find_package(Weft) ----
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/Weft)
install(EXPORT Weft NAMESPACE Weft:: FILE WeftConfig.cmake DESTINATION ${package_dir})
write_basic_package_version_file(${staging}/WeftConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${staging}/WeftConfigVersion.cmake DESTINATION ${package_dir})

# ---- pkg-config ----
# What a static link needs beside libweft.a, as linker flags.
function(weft_static_flags result)
  get_target_property(dependencies weft_static LINK_LIBRARIES)
  set(flags -pthread)
  foreach(dependency ${dependencies})
    set(libraries ${dependency})
    if(TARGET ${dependency})
      get_target_property(libraries ${dependency} INTERFACE_LINK_LIBRARIES)
    endif()
    foreach(library ${libraries})
      if(library MATCHES "/lib([^/]+)\\.so$")
        list(APPEND flags -l${CMAKE_MATCH_1})
      elseif(library MATCHES "^[a-z0-9]+$")
        list(APPEND flags -l${library})
      endif()
    endforeach()
  endforeach()
  list(REMOVE_DUPLICATES flags)
  list(JOIN flags " " flags)
  set(${result} ${flags} PARENT_SCOPE)
endfunction()

weft_static_flags(static_flags)
file(RELATIVE_PATH lib_to_include ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/weft.pc.in ${staging}/weft.pc @ONLY)
install(FILES ${staging}/weft.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

# ---- The root for ports ----
# The names that GraphBLAS programs look for live only here, so an installed SuiteSparse is never shadowed.
# The build has the same root in graphblas/. Build systems read a version from the library's real file name,
# so the core is linked once more under the interface's version. It keeps its own soname: a port can never
# load SuiteSparse in its place.
set(root ${PROJECT_BINARY_DIR}/graphblas)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS include/GraphBLAS.h)
file(READ include/GraphBLAS.h header)
string(REGEX MATCH "_MAJOR ([0-9]+)[^\n]*\n[^\n]*_MINOR ([0-9]+)\n[^\n]*_SUB ([0-9]+)" matched "${header}")
set(interface_version ${CMAKE_MATCH_1}.${CMAKE_MATCH_2}.${CMAKE_MATCH_3})

add_library(weft_ports SHARED $<TARGET_OBJECTS:weft_objects>)
set_target_properties(weft_ports PROPERTIES OUTPUT_NAME weft_core VERSION ${interface_version}
                      LIBRARY_OUTPUT_DIRECTORY ${root}/lib)
foreach(property SOVERSION LINK_LIBRARIES LINK_OPTIONS LINK_DEPENDS)
  get_target_property(value weft_core ${property})
  set_target_properties(weft_ports PROPERTIES ${property} "${value}")
endforeach()

file(MAKE_DIRECTORY ${root}/lib ${root}/include)
file(CREATE_LINK libweft_core.so.${interface_version} ${root}/lib/libgraphblas.so SYMBOLIC)
configure_file(cmake/GraphBLAS.h.in ${root}/include/GraphBLAS.h @ONLY)
set(other_headers ${headers})
list(FILTER other_headers EXCLUDE REGEX "/GraphBLAS\\.h$")
foreach(path ${other_headers})
  get_filename_component(name ${path} NAME)
  file(CREATE_LINK ${path} ${root}/include/${name} SYMBOLIC)
endforeach()
foreach(file GraphBLASConfig.cmake GraphBLASConfigVersion.cmake)
  configure_file(cmake/${file}.in ${root}/lib/cmake/GraphBLAS/${file} @ONLY)
endforeach()

set(ports lib/weft/graphblas)
install(TARGETS weft_ports LIBRARY DESTINATION ${ports}/lib NAMELINK_SKIP)
install(FILES ${root}/lib/libgraphblas.so DESTINATION ${ports}/lib)
install(DIRECTORY ${root}/lib/cmake DESTINATION ${ports}/lib)
install(FILES ${root}/include/GraphBLAS.h ${other_headers} DESTINATION ${ports}/include)

# ---- CPack ----
if(WEFT_TOP_LEVEL)
  set(CPACK_PACKAGE_NAME weft)
  set(CPACK_PACKAGE_CONTACT "The Weft project")
  set(CPACK_PACKAGE_DESCRIPTION
      "Sparse linear algebra over semirings, graph algorithms written in it, and the weft command.")
  set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
  set(CPACK_GENERATOR DEB)
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION math)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libgraphblas-dev, opencl-icd")
  set(CPACK_SOURCE_GENERATOR TGZ)
  set(CPACK_SOURCE_PACKAGE_FILE_NAME weft-${PROJECT_VERSION})
  string(REGEX REPLACE "([][+.*()^$?|])" "\\\\\\1" root "${PROJECT_SOURCE_DIR}")
  set(CPACK_SOURCE_IGNORE_FILES "^${root}/(build[^/]*|\\.git|\\.venv|\\.[a-z_]*cache)(/|$)" "/__pycache__/")
  set(CPACK_VERBATIM_VARIABLES ON)
  include(CPack)
endif()
