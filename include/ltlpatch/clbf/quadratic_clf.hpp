#pragma once

// Quadratic control Lyapunov functions.

#include <array>
#include <concepts>

#include "ltlpatch/clbf/field.hpp"

namespace ltlpatch {

/// V(z) = z^T P z. Only the lower triangle of `matrix` is read.
template <int N, std::floating_point Real = double>
requires(N > 0) struct QuadraticClf {
  std::array<std::array<Real, N>, N> matrix{};

  template <Scalar S>
  S operator()(const Vector<S, N>& z) const {
    S sum(0);
#pragma GCC unroll 4
    for (int i = 0; i < N; ++i) {
      sum = sum + S(matrix[i][i]) * sqr(z[i]);
#pragma GCC unroll 4
      for (int j = 0; j < i; ++j) sum = sum + S(2 * matrix[i][j]) * (z[i] * z[j]);
    }
    return sum;
  }

  template <Scalar S>
  [[nodiscard]] Vector<S, N> gradient(const Vector<S, N>& z) const {
    Vector<S, N> slope;
#pragma GCC unroll 4
    for (int i = 0; i < N; ++i) {
      S sum = S(2 * matrix[i][0]) * z[0];
#pragma GCC unroll 4
      for (int j = 1; j < N; ++j) sum = sum + S(2 * (j < i ? matrix[i][j] : matrix[j][i])) * z[j];
      slope[i] = sum;
    }
    return slope;
  }

  static constexpr void each_field(auto& self, auto&& visit) { visit("matrix", self.matrix); }
};

namespace detail {

/// V(z) = scale |z|^2: the Riccati solution of a freely moving point, z' = u.
template <std::floating_point Real>
struct RoundClf {
  Real scale = 0;

  template <Scalar S, int N>
  S operator()(const Vector<S, N>& z) const {
    return S(scale) * dot(z, z);
  }

  template <Scalar S, int N>
  [[nodiscard]] Vector<S, N> gradient(const Vector<S, N>& z) const {
    return z * S(2 * scale);
  }

  static constexpr void each_field(auto& self, auto&& visit) { visit("scale", self.scale); }
};

}  // namespace detail
}  // namespace ltlpatch
