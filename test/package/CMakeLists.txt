# A user's project. It takes Whittle from the git URL in WHITTLE_URL, or else from an install.
cmake_minimum_required(VERSION 3.22)
project(Whittle_user LANGUAGES CXX)

if(WHITTLE_URL)
  include(FetchContent)
  FetchContent_Declare(Whittle GIT_REPOSITORY ${WHITTLE_URL} GIT_TAG main)
  FetchContent_MakeAvailable(Whittle)
else()
  find_package(Whittle REQUIRED COMPONENTS core whittle)
endif()

add_executable(simplify_file simplify_file.cpp)
target_link_libraries(simplify_file PRIVATE Whittle::whittle)

# This one has CGAL read its file, so it needs only the core.
add_executable(simplify_surface_mesh simplify_surface_mesh.cpp)
target_link_libraries(simplify_surface_mesh PRIVATE Whittle::core)
