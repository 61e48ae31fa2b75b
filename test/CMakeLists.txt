find_package(GTest REQUIRED CONFIG)
find_path(RAPIDCHECK_INCLUDE_DIR rapidcheck.h REQUIRED)
find_library(RAPIDCHECK_LIBRARY rapidcheck REQUIRED)
set(WHITTLE_SHARED_DIR ${PROJECT_SOURCE_DIR}/../shared CACHE PATH
    "The folder with models/ and formats/; tests on real files are skipped without it")

add_library(test_shapes STATIC support/shapes.cpp support/parts.cpp support/survey.cpp)
whittle_settings(test_shapes)
target_include_directories(test_shapes PUBLIC . ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(test_shapes PUBLIC whittle)

add_library(cgal_judge STATIC support/cgal_judge.cpp)
whittle_settings(cgal_judge)
target_compile_options(cgal_judge PRIVATE -O1)
target_link_libraries(cgal_judge PUBLIC test_shapes)

file(GLOB test_sources CONFIGURE_DEPENDS *.cpp)
add_executable(whittle_tests ${test_sources} support/files.cpp support/gltf_scene.cpp
                             support/option_pages.cpp support/property.cpp support/tilesets.cpp)
whittle_settings(whittle_tests)
target_compile_options(whittle_tests PRIVATE -O0)
target_precompile_headers(whittle_tests PRIVATE <gmock/gmock.h> <filesystem>)
target_include_directories(whittle_tests SYSTEM PRIVATE ${RAPIDCHECK_INCLUDE_DIR})
list(JOIN CMAKE_CROSSCOMPILING_EMULATOR " " emulator)
set_source_files_properties(support/files.cpp PROPERTIES COMPILE_DEFINITIONS
  "WHITTLE_EMULATOR=\"${emulator}\";WHITTLE_PROGRAM=\"$<TARGET_FILE:whittle_cli>\";WHITTLE_SHARED_DIR=\"${WHITTLE_SHARED_DIR}\";WHITTLE_SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\";WHITTLE_BUILD_DIR=\"${PROJECT_BINARY_DIR}\"")
target_link_libraries(whittle_tests PRIVATE cgal_judge fmt::fmt nlohmann_json::nlohmann_json
                                            GTest::gmock_main TBB::tbb hwy::hwy Eigen3::Eigen ${RAPIDCHECK_LIBRARY}
                                            ${WHITTLE_MESHOPT_LIBRARY} ${WHITTLE_XML_LIBRARY} ${WHITTLE_JPEG_LIBRARY})
add_dependencies(whittle_tests whittle_cli)
# The STEP reader is looked for beside the program that calls it.
set_target_properties(whittle_tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
if(TARGET whittle_step)
  add_subdirectory(designs)
  add_dependencies(whittle_tests make_designs)
endif()

# An object of the program's own is linked in place of the library's.
if(WHITTLE_SANITIZERS STREQUAL thread)
  target_sources(whittle_tests PRIVATE support/plain_threads.cpp)
  target_sources(whittle_cli PRIVATE support/plain_threads.cpp)
endif()

set(timeout 600)
if(WHITTLE_SANITIZERS)
  set(timeout 3600)
endif()
include(GoogleTest)
gtest_discover_tests(whittle_tests DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT ${timeout})

add_examples(released ${CMAKE_CURRENT_SOURCE_DIR}/released/examples)

if(WHITTLE_PYTHON)
  find_package(Python REQUIRED COMPONENTS Interpreter)
  add_test(NAME python COMMAND Python::Interpreter -B -m pytest -q -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR}/python)
  set_tests_properties(python PROPERTIES TIMEOUT ${timeout} ENVIRONMENT
    "PYTHONPATH=${PROJECT_BINARY_DIR}/python;WHITTLE_PROGRAM=$<TARGET_FILE:whittle_cli>;WHITTLE_SHARED_DIR=${WHITTLE_SHARED_DIR}")
endif()

add_subdirectory(benchmark)

if(WHITTLE_MPI)
  set_source_files_properties(out_of_core_test.cpp tileset_test.cpp PROPERTIES COMPILE_DEFINITIONS WHITTLE_MPI)
endif()
