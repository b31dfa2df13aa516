#!/usr/bin/env bash
# Uses ltlpatch-mission outside the checkout, as `cmake --install` or its Debian package gives it.
#   command.sh BUILD_FOLDER install|deb
set -euo pipefail
build=$1
route=$2
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

fail() { echo "$1" >&2 && exit 1; }

if [[ $route == install ]]; then
  cmake --install "$build" --prefix usr --component mission
else
  for tool in dpkg-shlibdeps file; do
    command -v $tool >/dev/null || { echo "skipped: the command's package, as $tool is missing" && exit 77; }
  done
  cpack --config "$build/CPackConfig.cmake" -G DEB
  package=$(echo ltlpatch-mission_*_"$(dpkg --print-architecture)".deb)
  [[ $(dpkg-deb --field "$package" Depends) == *libc6* ]] || fail "the package needs no libc"
  dpkg-deb --contents libltlpatch-dev_*_all.deb >contents
  if grep ltlpatch-mission contents; then fail "the library's package has the command's files"; fi
  dpkg-deb --extract "$package" .
  rm -rf _CPack_Packages
fi
[[ ! -e usr/include ]] || fail "the command comes with headers"

PATH=$scratch/usr/bin:$PATH
scenes=usr/share/doc/ltlpatch-mission/scenes
ltlpatch-mission draw $scenes/flat.yaml --out flat.svg
ltlpatch-mission run $scenes/turtlebot.json --out out
grep -q 'function momentAt' out/replay.html || fail "the replay has no script"
# The first row of the trajectory has the start, and the input that the controller must give there.
IFS=, read -r _ x y heading speed turn_rate _ < <(sed -n 2p out/trajectory.csv)
reply=$(echo "$x $y $heading" | ltlpatch-mission control out/plan.json)
echo "$reply $speed $turn_rate" |
  awk '{ exit !($1 == "running" && ($3 - $5)^2 + ($4 - $6)^2 < 1e-18) }' ||
  fail "control answered '$reply', but the run began with $speed $turn_rate"
