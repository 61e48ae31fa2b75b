# One libFuzzer program for each parser. Configure with clang and -DWHITTLE_FUZZ=ON.
foreach(format IN ITEMS obj mtl off ply stl gltf 3mf wpm)
  add_executable(fuzz_${format} fuzz_reader.cpp)
  whittle_settings(fuzz_${format})
  target_compile_definitions(fuzz_${format} PRIVATE FORMAT="${format}")
  target_include_directories(fuzz_${format} PRIVATE ${PROJECT_SOURCE_DIR}/src)
  target_link_libraries(fuzz_${format} PRIVATE whittle fmt::fmt)
  target_link_options(fuzz_${format} PRIVATE -fsanitize=fuzzer)
endforeach()
