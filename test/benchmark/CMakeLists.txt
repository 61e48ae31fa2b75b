# The programs that `run` needs beside `whittle`. The peers' driver is a project of its own.
add_custom_target(benchmark_programs)
add_dependencies(benchmark_programs whittle_cli)
if(WHITTLE_PYTHON)
  add_dependencies(benchmark_programs whittle_python)
endif()

function(benchmark_program name)
  add_executable(${name} EXCLUDE_FROM_ALL programs/${name}.cpp)
  whittle_settings(${name})
  target_link_libraries(${name} PRIVATE test_shapes ${ARGN})
  add_dependencies(benchmark_programs ${name})
endfunction()

benchmark_program(library_timings fmt::fmt)
benchmark_program(make_parts)
benchmark_program(make_scan)
benchmark_program(make_survey)

find_package(embree QUIET)
if(embree_FOUND)
  benchmark_program(tree_timings embree TBB::tbb nlohmann_json::nlohmann_json)
  target_compile_definitions(tree_timings PRIVATE EMBREE_MAJOR=${embree_VERSION_MAJOR})
endif()
