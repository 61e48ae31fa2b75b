# rattler-build build --recipe cmake/recipe --channel conda-forge
package:
  name: whittle
  version: 0.1.0

source:
  path: ../..

build:
  number: 0
  script: >-
    cmake -S . -B package-build -G Ninja $CMAKE_ARGS -DCMAKE_INSTALL_PREFIX=$PREFIX -DCMAKE_INSTALL_LIBDIR=lib
    -DBUILD_TESTING=OFF -DWHITTLE_PYTHON=ON -DPython_EXECUTABLE=$PYTHON
    && cmake --build package-build --parallel $CPU_COUNT
    && cmake --install package-build --strip

requirements:
  build:
    - ${{ compiler('cxx') }}
    - ${{ stdlib('c') }}
    - cmake
    - ninja
  host:
    - cgal-cpp
    - gmp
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
    - libzip
    - draco
    - libwebp-base
    - occt >=7.6 novtk*
    - python
    - pybind11
  run:
    - python
    - numpy >=1.21
    # These two packages do not ask for themselves at run time.
    - ${{ pin_compatible('draco', upper_bound='x.x.x') }}
    - ${{ pin_compatible('meshoptimizer', upper_bound='x.x') }}
    - occt * novtk*
    # For a program that links the library.
    - cgal-cpp
    - tbb-devel

tests:
  - files:
      source: [examples/data/]
    script:
      - whittle simplify examples/data/knot.ply knot.glb --faces 600 --compress draco
      - whittle simplify examples/data/bracket.step bracket.3mf --error 0.1
      - python -c "import whittle; assert len(whittle.read('examples/data/bracket.step').triangles) > 0"

about:
  summary: Triangle mesh simplification that keeps attributes and certifies its error
  license: GPL-3.0-or-later
  license_file: LICENSE
