# shellcheck shell=bash
# Shared by the scripts in tools/ and .ci/.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
jobs=${JOBS:-$(getconf _NPROCESSORS_ONLN)}

build_packages=(g++ cmake ninja-build libboost-dev libtbb-dev libxsimd-dev libeigen3-dev)
mpi_packages=(libboost-mpi-dev libopenmpi-dev openmpi-bin)
test_packages=("${build_packages[@]}" "${mpi_packages[@]}" git libboost-test-dev libgsl-dev
  libmpfr-dev libthrust-dev libceres-dev)
plot_packages=(gnuplot-nox fonts-dejavu-core)
peer_packages=(libgsl-dev libfftw3-dev libsundials-dev r-cran-desolve)

# Installs those of the given Debian packages that are missing. Without apt, it lists them all.
need_packages() {
  if ! command -v dpkg-query >/dev/null || ! command -v apt-get >/dev/null; then
    echo "No apt here. If the build fails, install your system's counterparts of: $*"
    return
  fi
  local package missing=() sudo=()
  for package in "$@"; do
    # A newer Boost, such as libboost1.81-dev, will do, and conflicts with the default one.
    if ! { dpkg-query -W -f '${Status}\n' "$package" \
      "$(sed -E 's/^(libboost.*)-dev$/\11.*-dev/; s/-tools1\.\*/1.*-tools/' <<<"$package")" \
      2>/dev/null || true; } | grep 'ok installed' >/dev/null; then
      missing+=("$package")
    fi
  done
  ((${#missing[@]})) || return 0
  echo "Missing packages: ${missing[*]}"
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "As root, run: apt-get install ${missing[*]}" >&2
      exit 1
    fi
    sudo=(sudo)
  fi
  "${sudo[@]}" apt-get update -qq
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# from_conda_forge FOLDER PACKAGE... installs the newest versions there, if the folder is new.
from_conda_forge() {
  [[ ! -e $1/complete ]] || return 0
  if ! command -v micromamba >/dev/null; then
    echo "This check needs micromamba, to install from conda-forge: ${*:2}" >&2
    exit 1
  fi
  rm -rf "$1"
  micromamba create --yes --quiet --prefix "$1" --channel conda-forge "${@:2}"
  touch "$1/complete"
}

# configure DIRECTORY [CMAKE OPTION...]
configure() {
  cmake -S "$root" -B "$1" -G Ninja --log-level=WARNING "${@:2}"
}

# put_table FILE NAME PAGE replaces what stands in the page after <!-- begin NAME -->.
put_table() {
  # Without the mark sed would not read the pipe, and might break it.
  grep -qx "<!-- begin $2 -->" "$3" || return 0
  sed -i -e "/^<!-- begin $2 -->$/,/^<!-- end -->$/{//!d}" "$3"
  { echo && cat "$1" && echo; } | sed -i "/^<!-- begin $2 -->$/r /dev/stdin" "$3"
}

# Builds the named programs of performance/ into $performance.
performance=$root/build/performance/performance
build_performance() {
  configure "${performance%/*}" -DBUILD_TESTING=OFF -DGEX_BUILD_PERFORMANCE=ON \
    -DGEX_ARCH_FLAGS="${GEX_ARCH_FLAGS:-}"
  cmake --build "${performance%/*}" -j "$jobs" --target "$@"
}
