#!/bin/sh
# Compiles misdeclared.cpp once, and expects one static assertion for each of its cases.
#     misdeclared.sh COMPILER EIGEN_FOLDER
set -eu
here=$(dirname "$0")
all_errors=$("$1" --version | grep -q clang && echo -ferror-limit=0 || echo -fmax-errors=0)
"$1" -std=c++20 -fsyntax-only "$all_errors" -I"$here/../../include" -isystem "$2" \
  "$here/misdeclared.cpp" 2>misdeclared.txt || true
sed -n 's/^REFUSED(\([^,]*\),.*/\1/p' "$here/misdeclared.cpp" | sort | uniq -c >expected.txt
# Any other error is left whole, and so shows as a difference.
grep 'error:' misdeclared.txt | sed 's/.*error: static.assert[^`]*`\([^`]*\)`.*/\1/' | sort | uniq -c |
  diff expected.txt -
