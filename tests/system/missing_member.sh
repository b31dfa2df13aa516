#!/bin/sh
# A model that lacks a member must get a short compile error that names it.
#     missing_member.sh COMPILER EIGEN_FOLDER
set -eu
cat >whole.cpp <<'END'
#include "ltlpatch/system/control_affine.hpp"
namespace lp = ltlpatch;
struct Cart {
  static constexpr int states = 2;
  static constexpr int inputs = 1;
  lp::InputBox<1> input_box;
  template <lp::Scalar S> lp::Vector<S, 2> drift(const lp::Vector<S, 2>& x) const;
  template <lp::Scalar S> lp::Matrix<S, 2, 1> actuation(const lp::Vector<S, 2>& x) const;
};
lp::State<Cart> start;
END
compile() {
  "$1" -std=c++20 -fsyntax-only -I"$(dirname "$0")/../../include" -isystem "$2" "$3" 2>errors.txt
}
compile "$1" "$2" whole.cpp
for member in states inputs input_box drift actuation; do
  grep -v " $member[ ;(]" whole.cpp >lacking.cpp
  if compile "$1" "$2" lacking.cpp || ! grep -qE "(error|note): .*\b$member\b" errors.txt ||
    [ "$(wc -l <errors.txt)" -gt 30 ]; then
    cat errors.txt
    echo "a model without $member compiles, or its error is long or does not name it"
    exit 1
  fi
done
