#!/usr/bin/env bash
# Under each flag and mode that bends IEEE arithmetic, intervals must be sound or be refused.
#   run.sh COMPILER EIGEN_FOLDER
set -euo pipefail
compiler=$1
here=$(cd "$(dirname "$0")" && pwd)
compile=("$compiler" -std=c++20 -I"$here/../../../include" -isystem "$2")
if ! command -v "$compiler" >/dev/null; then
  echo "skipped: unsafe arithmetic with $compiler, which is not installed"
  exit 77
fi
status=0

# expect PATTERN WHAT VERDICT
expect() {
  echo "$2: $3"
  [[ $3 =~ ^($1) ]] || { echo "  FAILED: expected $1" && status=1; }
}

# The verdict on probe.cpp compiled with these flags. They are not given to the linker, where some
# would turn on flushing, and so hide what they do to the code.
verdict() {
  if "${compile[@]}" "$@" -Wfatal-errors -c "$here/probe.cpp" -o probe.o 2>errors.txt; then
    "$compiler" judge.o probe.o -o judge && ./judge
  elif grep -q "ltlpatch cannot prove\|ltlpatch needs IEEE" errors.txt; then
    echo "refused: at compile time"
  else
    cat errors.txt
  fi
}

"${compile[@]}" -O1 -c "$here/judge.cpp" -o judge.o

expect sound -O2 "$(verdict -O2)"
modes=(upward downward toward-zero)
flags=(-ffast-math -Ofast -funsafe-math-optimizations -ffinite-math-only -freciprocal-math
  "-fassociative-math -fno-signed-zeros -fno-trapping-math" "-ffast-math -fno-finite-math-only")
if "$compiler" --version | grep clang >/dev/null; then
  flags+=(-fno-honor-nans -fno-honor-infinities -fapprox-func "-O0 -fno-honor-nans"
    "-O0 -funsafe-math-optimizations" -fdenormal-fp-math=preserve-sign)
else
  flags+=(-fsingle-precision-constant)
  if [[ $(uname -m) == x86_64 ]]; then flags+=(-mfpmath=387); fi
fi
if [[ $(uname -m) == x86_64 ]]; then
  modes+=(flush-results flush-operands)
  expect unsound "the judge, with the check ignored" "$(./judge flush-operands unchecked)"
fi

for mode in "${modes[@]}"; do expect refused "$mode" "$(./judge "$mode")"; done
"$compiler" -ffast-math judge.o probe.o -o judge
expect "sound|refused" "linked with -ffast-math" "$(./judge)"

for flag in "${flags[@]}"; do expect "sound|refused" "$flag" "$(verdict -O2 $flag)"; done

# These change no result that matters, and must not cost a user the proof.
harmless="-O3 -march=native -ffp-contract=fast -fno-math-errno -fno-signed-zeros -fno-trapping-math"
expect sound "$harmless" "$(verdict $harmless)"
exit $status
