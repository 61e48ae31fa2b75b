# What Whittle needs from conda-forge, to build and to run its tests. `./run` makes this environment by itself.
# A new library also goes into cmake/recipe/recipe.yaml.
name: whittle
channels: [conda-forge, nodefaults]
dependencies:
  - gxx
  - binutils
  - cmake
  - ninja
  - cgal-cpp
  - eigen
  - tbb-devel
  - libhwy
  - fmt
  - tsl_robin_map
  - cli11
  - fast_float
  - nlohmann_json
  - libiconv
  - zstd
  - meshoptimizer
  - libpng
  - libjpeg-turbo
  - pugixml
  # Each of these adds a format.
  - libzip
  - draco
  - libwebp-base
  - occt >=7.6 novtk*
  # For Python and the tests.
  - python
  - pybind11
  - numpy
  - scipy
  - pytest
  - gtest
  - gmock
  - rapidcheck
  - tetgen
