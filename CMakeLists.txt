cmake_minimum_required(VERSION 3.22)
project(Whittle VERSION 0.1.0 DESCRIPTION "Triangle mesh simplification" LANGUAGES CXX)

include(GNUInstallDirs)
option(WHITTLE_WERROR "Treat compiler warnings as errors" OFF)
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

add_subdirectory(src)
include(cmake/install.cmake)

if(PROJECT_IS_TOP_LEVEL AND BUILD_TESTING)
  enable_testing()
  add_subdirectory(examples)
  add_subdirectory(test)
endif()
