# The Debian packages that Whittle needs, for `run` and for CI.
build_packages=(g++ cmake ninja-build libcgal-dev libeigen3-dev libtbb-dev libhwy-dev libcli11-dev
  libfmt-dev libfast-float-dev nlohmann-json3-dev libstb-dev libtinygltf-dev libdraco-dev libzstd-dev
  robin-map-dev libmeshoptimizer-dev libwebp-dev libpng-dev libzip-dev libpugixml-dev
  libturbojpeg0-dev libocct-data-exchange-dev)
test_packages=(libgtest-dev libgmock-dev librapidcheck-dev tetgen gmsh getdp pybind11-dev python3-dev python3-numpy
  python3-pytest python3-scipy)
# Debian's packages serve Debian's Python, which need not be the first on the PATH.
python_settings=(-DWHITTLE_PYTHON=ON)
! command -v dpkg-query >/dev/null || python_settings+=(-DPython_EXECUTABLE=/usr/bin/python3)

install_packages() {
  # Elsewhere than on Debian, CMake names whatever is missing.
  command -v dpkg-query >/dev/null || return 0
  local package missing=() as_root=()
  for package in "$@"; do
    [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  echo "Installing missing packages: ${missing[*]}" >&2
  [ "$(id -u)" = 0 ] || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# For test/benchmark/run. CI needs the first list to lint the benchmark.
benchmark_build_packages=(libembree-dev)
benchmark_run_packages=(gmsh tetgen libcgal-demo libopenmpi-dev openmpi-bin time python3-matplotlib python3-pil
  python3-vtk9)
