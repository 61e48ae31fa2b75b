# A user's project. It takes Whittle from the git URL in WHITTLE_URL, or else from an install.
cmake_minimum_required(VERSION 3.22)
project(Whittle_user LANGUAGES CXX)

if(WHITTLE_URL)
  include(FetchContent)
  FetchContent_Declare(Whittle GIT_REPOSITORY ${WHITTLE_URL} GIT_TAG main)
  FetchContent_MakeAvailable(Whittle)
else()
  find_package(Whittle REQUIRED)
endif()

foreach(name IN ITEMS simplify_file simplify_surface_mesh)
  add_executable(${name} ${name}.cpp)
  target_link_libraries(${name} PRIVATE Whittle::whittle)
endforeach()
