#!/usr/bin/env bash
# Builds and runs downstream/ outside the checkout, getting ltlpatch by one route.
#   consume.sh fetch|subdirectory|install|tarball|deb
set -euo pipefail
route=$1
root=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

skip() { echo "skipped: the $route route, as $1" && exit 77; }
fail() { echo "$1" >&2 && exit 1; }

mkdir source
cp -R "$root"/{CMakeLists.txt,LICENSE,cmake,include,src,examples,tests} source
cp -R "$root/tests/packaging/downstream" downstream

# Leaves only the package, so that nothing can be found in the source or build folder.
package() {
  cmake -S source -B packaging -DLTLPATCH_BUILD_TESTS=OFF -DLTLPATCH_BUILD_EXAMPLES=OFF \
    -DLTLPATCH_FETCH_OPTIONAL=OFF
  "$@"
  rm -rf source packaging
}

case $route in
  fetch)
    command -v git >/dev/null || skip "git is not installed"
    unset "${!GIT_@}" # a hook's variables would point git at the checkout
    git -C source init -q
    git -C source add .
    git -C source -c user.name=ltlpatch -c user.email= -c commit.gpgsign=false commit -qm Snapshot
    options=("-DURL=file://$scratch/source" "-DTAG=$(git -C source rev-parse HEAD)")
    ;;
  subdirectory)
    options=("-DFOLDER=$scratch/source")
    ;;
  install)
    package cmake --install packaging --prefix staged
    mv staged moved
    options=("-DCMAKE_PREFIX_PATH=$scratch/moved" -DPLAN=ON)
    ;;
  tarball)
    package cpack --config packaging/CPackConfig.cmake -G TGZ
    mkdir unpacked
    tar -xzf ltlpatch-*.tar.gz -C unpacked --strip-components 1
    options=("-DCMAKE_PREFIX_PATH=$scratch/unpacked")
    ;;
  deb)
    command -v dpkg-deb >/dev/null || skip "dpkg-deb is not installed"
    package cpack --config packaging/CPackConfig.cmake -G DEB
    [[ $(dpkg-deb --field libltlpatch-dev_*_all.deb Depends) == libeigen3-dev* ]] ||
      fail "the package does not depend on Eigen"
    dpkg-deb --extract libltlpatch-dev_*_all.deb unpacked
    options=("-DCMAKE_PREFIX_PATH=$scratch/unpacked/usr")
    ;;
  *) fail "unknown route: $route" ;;
esac
rm -rf _CPack_Packages

if ! cmake -S downstream -B build "${options[@]}" 2>&1 | tee configure.log; then
  if grep -q NO_INSTALLED_EIGEN configure.log; then skip "Eigen is not installed"; fi
  exit 1
fi
cmake --build build
build/robot

[[ $(ctest --test-dir build -N) == *"Total Tests: 0"* ]] || fail "tests leaked into the parent"
cmake --install build --prefix parent
[[ ! -e parent ]] || fail "install rules leaked into the parent"
[[ ! -e build/CPackConfig.cmake ]] || fail "CPack leaked into the parent"
