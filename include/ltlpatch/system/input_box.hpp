#pragma once

// The bounds of the inputs, and small helpers for vectors.

#include <array>
#include <concepts>
#include <cstddef>

#include "ltlpatch/math/scalar.hpp"

namespace ltlpatch {

/// The inputs that a system accepts: min[j] <= u[j] <= max[j].
template <int P, std::floating_point Real = double>
requires(P > 0) struct InputBox {
  std::array<Real, P> min{};
  std::array<Real, P> max{};

  static constexpr InputBox symmetric(const std::array<Real, P>& bound) {
    InputBox box{bound, bound};
    for (Real& value : box.min) value = -value;
    return box;
  }

  /// The nearest input in the box. A component that is not finite counts as zero.
  [[nodiscard]] Vector<Real, P> clamp(Vector<Real, P> input) const noexcept {
    if (!detail::all_finite(input)) [[unlikely]] {
#pragma GCC unroll 4
      for (int j = 0; j < P; ++j) input[j] = detail::is_finite(input[j]) ? input[j] : Real(0);
    }
#pragma GCC unroll 4
    for (int j = 0; j < P; ++j) {
      const Real capped = input[j] < max[j] ? input[j] : max[j];
      input[j] = capped > min[j] ? capped : min[j];
    }
    return input;
  }

  bool operator==(const InputBox&) const = default;

  static constexpr void each_field(auto& self, auto&& visit) {
    visit("min", self.min);
    visit("max", self.max);
  }
};

namespace detail {

/// Plans keep plain arrays, so that they can be constant data; arithmetic runs on vectors.
template <Scalar S, std::floating_point Real, std::size_t N>
Vector<S, static_cast<int>(N)> as_vector(const std::array<Real, N>& values) {
  Vector<S, static_cast<int>(N)> vector;
#pragma GCC unroll 4
  for (std::size_t i = 0; i < N; ++i) vector[static_cast<Eigen::Index>(i)] = S(values[i]);
  return vector;
}

template <std::floating_point Real, int N>
std::array<Real, N> as_array(const Vector<Real, N>& vector) {
  std::array<Real, N> values{};
  for (int i = 0; i < N; ++i) values[i] = vector[i];
  return values;
}

/// Plain sums: on intervals and duals they compile far faster than Eigen's expressions.
template <Scalar S, int N>
S dot(const Vector<S, N>& a, const Vector<S, N>& b) {
  S sum = a[0] * b[0];
#pragma GCC unroll 4
  for (int i = 1; i < N; ++i) sum = sum + a[i] * b[i];
  return sum;
}

/// v^T M, as a column.
template <Scalar S, int R, int C>
Vector<S, C> transposed_times(const Matrix<S, R, C>& matrix, const Vector<S, R>& vector) {
  Vector<S, C> product;
#pragma GCC unroll 4
  for (int j = 0; j < C; ++j) {
    product[j] = matrix(0, j) * vector[0];
#pragma GCC unroll 4
    for (int i = 1; i < R; ++i) product[j] = product[j] + matrix(i, j) * vector[i];
  }
  return product;
}

}  // namespace detail
}  // namespace ltlpatch
