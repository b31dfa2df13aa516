#pragma once

// Solves a small linear system without the code size of Eigen's decompositions.

#include <array>
#include <concepts>
#include <utility>

#include "ltlpatch/math/scalar.hpp"

namespace ltlpatch::detail {

/// The x with rows_i . x = y_i, by Gauss-Jordan elimination with row pivoting.
template <int M, std::floating_point Real>
Vector<Real, M> solved(std::array<Vector<Real, M>, std::size_t{M}>& rows,
                       Vector<Real, M> y) noexcept {
#pragma GCC unroll 4
  for (int k = 0; k < M; ++k) {
    for (int i = k + 1; i < M; ++i) {
      if (abs(rows[i][k]) > abs(rows[k][k])) [[unlikely]] {
        rows[i].swap(rows[k]);
        std::swap(y[i], y[k]);
      }
    }
    const Real inverse = 1 / rows[k][k];
    rows[k] *= inverse;
    y[k] *= inverse;
#pragma GCC unroll 4
    for (int i = 0; i < M; ++i) {
      if (i == k) continue;
      const Real factor = rows[i][k];
      rows[i] -= factor * rows[k];
      y[i] -= factor * y[k];
    }
  }
  return y;
}

}  // namespace ltlpatch::detail
