# Each source in `folder` is a program of its own, and a test. It gets the sample and a file to write.
# Any further arguments name the programs that link only the core.
function(add_examples prefix folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  foreach(source IN LISTS sources)
    cmake_path(GET source STEM name)
    add_executable(${prefix}_${name} ${source})
    whittle_settings(${prefix}_${name})
    target_compile_options(${prefix}_${name} PRIVATE -O0)
    if(name IN_LIST ARGN)
      target_link_libraries(${prefix}_${name} PRIVATE Whittle::core)
    else()
      target_link_libraries(${prefix}_${name} PRIVATE Whittle::whittle)
    endif()
    add_test(NAME ${prefix}.${name}
             COMMAND ${prefix}_${name} ${PROJECT_SOURCE_DIR}/examples/data/knot.ply ${name}.ply)
  endforeach()
endfunction()
