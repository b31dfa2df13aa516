# Sourced by examples/run, tests/run and .ci/run: gets what is missing, and configures the build.
# LTLPATCH_BUILD_DIR and LTLPATCH_JOBS override the build folder and the number of parallel jobs.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${LTLPATCH_BUILD_DIR:-$root/build}
mission=$build/examples/ltlpatch-mission
example_packages=(g++ cmake ninja-build libeigen3-dev nlohmann-json3-dev libyaml-cpp-dev libstb-dev
  libcli11-dev)

# One job a core, but no more than one for each 1.5 GB of free memory.
default_jobs() {
  local cores room
  cores=$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)
  room=$(awk '/^MemAvailable/ { print int($2 / 1500000) }' /proc/meminfo 2>/dev/null || true)
  room=${room:-$cores}
  echo $((room < 1 ? 1 : room < cores ? room : cores))
}
jobs=${LTLPATCH_JOBS:-$(default_jobs)}

# Installs those of the given Debian packages that are missing. Fails if it could not.
install_packages() {
  command -v apt-get >/dev/null || return 1
  local package missing=() apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq)
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] ||
      missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  echo "Installing with apt: ${missing[*]}"
  ((EUID == 0)) || apt=(sudo "${apt[@]}")
  "${apt[@]}" update || true # one stale source need not stop the install
  "${apt[@]}" install -y --no-install-recommends "${missing[@]}"
}

install_or_leave_to_cmake() {
  install_packages "$@" || echo "Nothing installed with apt; CMake will download missing libraries."
}

configure() {
  if ! command -v cmake >/dev/null; then
    echo "CMake 3.21 or later and a C++20 compiler are needed. Install them and run this again." >&2
    exit 2
  fi
  if [[ ! -f $build/CMakeCache.txt ]] && command -v ninja >/dev/null; then
    export CMAKE_GENERATOR=${CMAKE_GENERATOR:-Ninja}
  fi
  cmake -S "$root" -B "$build" "$@"
}

build_mission() {
  [[ -f $build/CMakeCache.txt ]] || configure
  cmake --build "$build" --parallel "$jobs" --target ltlpatch-mission
}
