find_package(Python 3.9 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 REQUIRED CONFIG)

file(GLOB module_sources CONFIGURE_DEPENDS *.cpp)
pybind11_add_module(whittle_python NO_EXTRAS ${module_sources})
whittle_settings(whittle_python)
whittle_unity_build(whittle_python ${module_sources})
target_compile_options(whittle_python PRIVATE $<$<CONFIG:Release>:-O1>)
target_include_directories(whittle_python PRIVATE ..)
target_compile_definitions(whittle_python PRIVATE WHITTLE_VERSION="${PROJECT_VERSION}")
target_link_libraries(whittle_python PRIVATE whittle fmt::fmt)

# The folder python of the build is ready for PYTHONPATH.
set(package ${PROJECT_BINARY_DIR}/python/whittle)
set_target_properties(whittle_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})
file(MAKE_DIRECTORY ${package})
file(GLOB package_files CONFIGURE_DEPENDS whittle/*.py whittle/*.pyi whittle/py.typed)
foreach(file IN LISTS package_files)
  configure_file(${file} ${package} COPYONLY)
endforeach()
set(binaries whittle_python)
if(TARGET whittle_step)
  add_dependencies(whittle_python whittle_step)
  file(CREATE_LINK ../../whittle-step ${package}/whittle-step SYMBOLIC)
  list(APPEND binaries whittle_step)
endif()

if(SKBUILD)
  # A wheel has no folder for programs, so `whittle` lies in the package, and a script starts it.
  add_dependencies(whittle_python whittle_cli)
  install(TARGETS ${binaries} whittle_cli DESTINATION whittle COMPONENT python)
  return()
endif()
# Below a prefix that Python searches, it goes where Python says. Elsewhere it goes where a venv, a conda environment and
# ~/.local have it. The prefix can still change when installing.
install(CODE "
  set(python_site [[${Python_SITEARCH}]])
  cmake_path(IS_PREFIX CMAKE_INSTALL_PREFIX \"\${python_site}\" is_searched)
  cmake_path(RELATIVE_PATH python_site BASE_DIRECTORY \"\${CMAKE_INSTALL_PREFIX}\")
  if(NOT is_searched)
    set(python_site lib/python${Python_VERSION_MAJOR}.${Python_VERSION_MINOR}/site-packages)
  endif()" COMPONENT python)
install(TARGETS ${binaries} DESTINATION "\${python_site}/whittle" COMPONENT python)
install(FILES ${package_files} DESTINATION "\${python_site}/whittle" COMPONENT python)
