file(GLOB_RECURSE library_sources RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS *.cpp)
file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.cpp)
list(FILTER library_sources EXCLUDE REGEX "^(cli|python|io/step/program)/")
# The folders that read, write or look into files. The others are the core.
set(file_folders "^(api|image|io|measure|texture|tiles|tileset)/")
set(core_sources ${library_sources})
list(FILTER core_sources EXCLUDE REGEX ${file_folders})
list(FILTER library_sources INCLUDE REGEX ${file_folders})

function(whittle_library target name)
  add_library(${target} STATIC ${ARGN})
  add_library(Whittle::${name} ALIAS ${target})
  whittle_settings(${target})
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${name} POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden)
  target_include_directories(${target} PRIVATE .)
  target_link_libraries(${target} PRIVATE fmt::fmt $<BUILD_INTERFACE:Eigen3::Eigen> $<BUILD_INTERFACE:tsl::robin_map>)
  whittle_unity_build(${target} ${ARGN})
  target_precompile_headers(${target} PRIVATE <algorithm> <cmath> <deque> <filesystem> <functional> <map> <memory> <numeric>
                                              <optional> <set> <vector> <boost/container/small_vector.hpp> <fmt/format.h>)
  # CGAL's interval arithmetic needs flags that slow all other arithmetic, so only the files that use it get them.
  target_include_directories(${target} SYSTEM PRIVATE $<TARGET_PROPERTY:CGAL::CGAL,INTERFACE_INCLUDE_DIRECTORIES>)
  target_compile_definitions(${target} PRIVATE $<TARGET_PROPERTY:CGAL::CGAL,INTERFACE_COMPILE_DEFINITIONS>)
  # These take long to optimise, and little time to run.
  foreach(group io_json options plan)
    set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/${target}.dir/Unity/unity_${group}_cxx.cxx
                                PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O1> SKIP_PRECOMPILE_HEADERS ON)
  endforeach()
endfunction()

whittle_library(whittle_core core ${core_sources})
target_compile_features(whittle_core PUBLIC cxx_std_17)
target_include_directories(whittle_core PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                               $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(whittle_core INTERFACE CGAL::CGAL PRIVATE TBB::tbb hwy::hwy ${CMAKE_DL_LIBS})
set_source_files_properties(geometry/predicates.cpp cgal/cgal_scheduler.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON
                            COMPILE_OPTIONS "$<TARGET_PROPERTY:CGAL::CGAL,INTERFACE_COMPILE_OPTIONS>")
# These include much of CGAL, and the last is replaced under TSan.
set_source_files_properties(geometry/predicates.cpp cgal/cgal_scheduler.cpp support/parallel.cpp
                            PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# Highway compiles this for each instruction set. Its lanes need a fixed size of two doubles or more.
set_source_files_properties(collapse/fan.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_DEFINITIONS
  "HWY_BROKEN_EMU128=0;HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SSE4|HWY_AVX3|HWY_AVX3_DL|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")

if(WHITTLE_CORE_ONLY)
  return()
endif()

configure_file(built_in.h.in generated/built_in.h)
set(optional_names 3MF DRACO WEBP OTHER_IMAGES)
set(optional_files zip_archive gltf_draco webp_codec stb_codec)
foreach(NAME file IN ZIP_LISTS optional_names optional_files)
  if(NOT WHITTLE_HAS_${NAME})
    list(FILTER library_sources EXCLUDE REGEX "/${file}.cpp$")
  endif()
endforeach()
whittle_library(whittle whittle ${library_sources})
target_include_directories(whittle PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_BINARY_DIR}/generated>
                                   PRIVATE ${PROJECT_SOURCE_DIR}/include)
target_include_directories(whittle SYSTEM PRIVATE ${format_include_dirs})
target_link_libraries(whittle INTERFACE whittle_core
  PRIVATE ${format_libraries} $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> $<BUILD_INTERFACE:FastFloat::fast_float>)

add_executable(whittle_cli ${cli_sources})
whittle_settings(whittle_cli)
set_target_properties(whittle_cli PROPERTIES OUTPUT_NAME whittle
                                             RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_include_directories(whittle_cli PRIVATE .)
target_compile_definitions(whittle_cli PRIVATE WHITTLE_VERSION="${PROJECT_VERSION}")
whittle_unity_build(whittle_cli ${cli_sources})
# Parsing arguments takes no time to run, and much to optimise.
target_compile_options(whittle_cli PRIVATE -O0)
target_link_libraries(whittle_cli PRIVATE whittle CLI11::CLI11 fmt::fmt nlohmann_json::nlohmann_json)
if(WHITTLE_MPI)
  find_package(MPI REQUIRED COMPONENTS CXX)
  target_link_libraries(whittle_cli PRIVATE MPI::MPI_CXX)
  set_source_files_properties(cli/ranks.cpp PROPERTIES COMPILE_DEFINITIONS "WHITTLE_MPI;OMPI_SKIP_MPICXX")
endif()

if(WHITTLE_HAS_STEP)
  file(GLOB step_sources CONFIGURE_DEPENDS io/step/program/*.cpp)
  add_executable(whittle_step ${step_sources})
  whittle_unity_build(whittle_step ${step_sources})
  whittle_settings(whittle_step)
  set_target_properties(whittle_step PROPERTIES OUTPUT_NAME whittle-step RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  target_compile_options(whittle_step PRIVATE -O1)
  target_include_directories(whittle_step PRIVATE .)
  target_include_directories(whittle_step SYSTEM PRIVATE $<TARGET_PROPERTY:CGAL::CGAL,INTERFACE_INCLUDE_DIRECTORIES>)
  whittle_use_occt(whittle_step)
  target_link_libraries(whittle_step PRIVATE whittle_core fmt::fmt nlohmann_json::nlohmann_json Threads::Threads)
  add_dependencies(whittle_cli whittle_step)
endif()

if(WHITTLE_PYTHON)
  add_subdirectory(python)
endif()
