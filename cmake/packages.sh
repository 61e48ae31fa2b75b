# How `run` and CI get what Whittle needs: as these Debian packages, or as a conda environment.
build_packages=(g++ cmake ninja-build libcgal-dev libeigen3-dev libtbb-dev libhwy-dev libcli11-dev
  libfmt-dev libfast-float-dev nlohmann-json3-dev libstb-dev libdraco-dev libzstd-dev
  robin-map-dev libmeshoptimizer-dev libwebp-dev libpng-dev libzip-dev libpugixml-dev
  libturbojpeg0-dev libocct-data-exchange-dev)
test_packages=(libgtest-dev libgmock-dev librapidcheck-dev tetgen gmsh getdp pybind11-dev python3-dev python3-numpy
  python3-pytest python3-scipy)
# Debian's packages serve Debian's Python, which need not be the first on the PATH.
python_settings=(-DWHITTLE_PYTHON=ON -DPython_EXECUTABLE=/usr/bin/python3)

# Fails if some are missing and cannot be installed, for want of apt or of root.
install_packages() {
  command -v dpkg-query >/dev/null || return 1
  local package missing=() as_root=()
  for package in "$@"; do
    [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  if [ "$(id -u)" != 0 ]; then
    as_root=(sudo)
    # sudo may ask for a password only where someone can type it.
    command -v sudo >/dev/null && { sudo -n true 2>/dev/null || { [ -t 0 ] && sudo -v; }; } ||
      { echo "Installing ${missing[*]} needs root." >&2 && return 1; }
  fi
  echo "Installing missing packages: ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq >&2 &&
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# conda_environment FOLDER FILE: makes the environment that the file describes, unless it is there and up to date.
conda_environment() {
  local folder file=$2 tool
  # The path is written into the environment's compiler.
  folder=$(realpath -m "$1")
  ! cmp -s "$file" "$folder/environment.yml" || return 0
  tool=$(type -P micromamba mamba conda | head -n 1) || true
  tool=${tool:-${MAMBA_EXE:-${CONDA_EXE:-}}}
  if [ -z "$tool" ]; then
    echo "Whittle takes its libraries from apt, which needs root, or else from conda-forge." >&2
    echo "Install micromamba, mamba or conda, none of which needs root, and run this again." >&2
    return 1
  fi
  echo "Making a conda environment in $folder. It takes 2 GB." >&2
  rm -rf "$folder"
  "$tool" env create --yes --quiet --prefix "$folder" --file "$file" >&2
  cp "$file" "$folder/environment.yml"
}

# build_with_conda FOLDER: from now on, CMake takes its tools, its libraries and Python from that environment.
build_with_conda() {
  export PATH=$1/bin:$PATH CMAKE_PREFIX_PATH=$1
  # The machine's own compiler does not go with these libraries, so CXX can only name another of the environment.
  [ -x "$1/bin/${CXX:-none}" ] || export CXX=g++
  python_settings=(-DWHITTLE_PYTHON=ON -DPython_EXECUTABLE="$1/bin/python")
}

# For test/benchmark/run. CI needs the first list to lint the benchmark.
benchmark_build_packages=(libembree-dev)
benchmark_run_packages=(gmsh tetgen libcgal-demo libopenmpi-dev openmpi-bin time python3-matplotlib python3-pil
  python3-vtk9)
