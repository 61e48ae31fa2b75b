find_package(GTest REQUIRED CONFIG)
find_path(RAPIDCHECK_INCLUDE_DIR rapidcheck.h REQUIRED)
find_library(RAPIDCHECK_LIBRARY rapidcheck REQUIRED)
set(WHITTLE_SHARED_DIR ${PROJECT_SOURCE_DIR}/../shared CACHE PATH
    "The folder with models/ and formats/; tests on real files are skipped without it")

file(GLOB test_sources CONFIGURE_DEPENDS *.cpp support/*.cpp)
add_executable(whittle_tests ${test_sources})
whittle_settings(whittle_tests)
target_compile_options(whittle_tests PRIVATE -O0)
target_include_directories(whittle_tests PRIVATE . ${PROJECT_SOURCE_DIR}/src)
target_include_directories(whittle_tests SYSTEM PRIVATE ${RAPIDCHECK_INCLUDE_DIR})
set_source_files_properties(support/files.cpp PROPERTIES COMPILE_DEFINITIONS
  "WHITTLE_PROGRAM=\"$<TARGET_FILE:whittle_cli>\";WHITTLE_SHARED_DIR=\"${WHITTLE_SHARED_DIR}\";WHITTLE_SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\"")
target_link_libraries(whittle_tests PRIVATE whittle fmt::fmt nlohmann_json::nlohmann_json
                                            GTest::gmock_main ${RAPIDCHECK_LIBRARY})
add_dependencies(whittle_tests whittle_cli)

include(GoogleTest)
gtest_discover_tests(whittle_tests DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 600)

add_executable(library_timings benchmark/library_timings.cpp)
whittle_settings(library_timings)
target_include_directories(library_timings PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(library_timings PRIVATE whittle)
