cmake_minimum_required(VERSION 3.22)
project(Whittle VERSION 0.1.0 DESCRIPTION "Triangle mesh simplification" LANGUAGES CXX)

include(GNUInstallDirs)
option(WHITTLE_WERROR "Treat compiler warnings as errors" OFF)
option(WHITTLE_MPI "Let the program run under mpirun" OFF)
option(WHITTLE_FUZZ "Build the fuzzers, under ASan and UBSan; needs clang" OFF)
set(WHITTLE_SANITIZERS "" CACHE STRING "Build under these sanitizers: address,undefined or thread")
if(PROJECT_IS_TOP_LEVEL)
  option(BUILD_TESTING "Build the tests and the examples" ON)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "The build type" FORCE)
  endif()
endif()

include(cmake/dependencies.cmake)

# The compiler settings of the project's own targets.
function(whittle_settings target)
  set_target_properties(${target} PROPERTIES CXX_STANDARD 17 CXX_EXTENSIONS OFF)
  # Fused multiply-adds would make results depend on the processor.
  target_compile_options(${target} PRIVATE -Wall -Wextra -ffp-contract=off -fno-math-errno
                                           $<$<BOOL:${WHITTLE_WERROR}>:-Werror>)
endfunction()

if(WHITTLE_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all)
  add_compile_definitions(FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION)
  add_link_options(-fsanitize=address,undefined)
  add_subdirectory(test/fuzz)
endif()

if(WHITTLE_SANITIZERS)
  add_compile_options(-fsanitize=${WHITTLE_SANITIZERS} -fno-sanitize-recover=all -g1)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${WHITTLE_SANITIZERS})
endif()

add_subdirectory(src)
include(cmake/install.cmake)

if(PROJECT_IS_TOP_LEVEL AND BUILD_TESTING)
  enable_testing()
  add_subdirectory(examples)
  add_subdirectory(test)
endif()
