# Each example is a program of its own, and a test. It gets the sample and a file to write.
file(GLOB example_sources CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS example_sources)
  cmake_path(GET source STEM name)
  add_executable(example_${name} ${source})
  whittle_settings(example_${name})
  target_compile_options(example_${name} PRIVATE -O0)
  target_link_libraries(example_${name} PRIVATE Whittle::whittle)
  add_test(NAME example.${name}
           COMMAND example_${name} ${CMAKE_CURRENT_SOURCE_DIR}/data/knot.ply ${name}.ply)
endforeach()
