# A project of its own, without Whittle, so that it can take a newer CGAL than the library's.
cmake_minimum_required(VERSION 3.22)
project(WhittlePeers LANGUAGES CXX)

set(CGAL_DO_NOT_WARN_ABOUT_CMAKE_BUILD_TYPE TRUE)
set(CGAL_DATA_DIR unused)
find_package(CGAL REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(meshoptimizer REQUIRED CONFIG)

add_executable(peers main.cpp mesh_files.cpp cgal_peers.cpp meshopt_peers.cpp)
set_target_properties(peers PROPERTIES CXX_STANDARD 17 CXX_EXTENSIONS OFF)
target_compile_options(peers PRIVATE -Wall -Wextra)
target_compile_definitions(peers PRIVATE CGAL_EIGEN3_ENABLED)
target_link_libraries(peers PRIVATE CGAL::CGAL Eigen3::Eigen meshoptimizer::meshoptimizer)
# Only the peers' own calls are timed.
set_source_files_properties(main.cpp mesh_files.cpp PROPERTIES COMPILE_OPTIONS -O1)
# CGAL copies an Eigen matrix that it has not set.
set_source_files_properties(cgal_peers.cpp PROPERTIES COMPILE_OPTIONS -Wno-uninitialized)
