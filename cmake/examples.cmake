# Each source in `folder` is a program of its own, and a test. It gets the sample and a file to write.
function(add_examples prefix folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  foreach(source IN LISTS sources)
    cmake_path(GET source STEM name)
    add_executable(${prefix}_${name} ${source})
    whittle_settings(${prefix}_${name})
    target_compile_options(${prefix}_${name} PRIVATE -O0)
    # Those that name no file of Whittle's show that the core links by itself.
    file(STRINGS ${source} file_calls REGEX "whittle::(read_scene|write_|simplify_out_of_core)")
    if(file_calls OR prefix STREQUAL released)
      target_link_libraries(${prefix}_${name} PRIVATE Whittle::whittle)
    else()
      target_link_libraries(${prefix}_${name} PRIVATE Whittle::core)
    endif()
    add_test(NAME ${prefix}.${name}
             COMMAND ${prefix}_${name} ${PROJECT_SOURCE_DIR}/examples/data/knot.ply ${name}.ply)
  endforeach()
endfunction()
