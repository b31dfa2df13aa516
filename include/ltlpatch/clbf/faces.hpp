#pragma once

// A group of affine barrier terms.

#include <array>
#include <concepts>

#include "ltlpatch/clbf/field.hpp"

namespace ltlpatch {

/// Up to `Capacity` affine barrier terms h_i(z) = slope_i . z + offset_i.
template <int N, int Capacity, std::floating_point Real = double>
requires(N > 0 && Capacity > 0) struct Faces {
  static constexpr int capacity = Capacity;
  /// The offset of an unused face, so that `highest` needs no branch.
  static constexpr Real unused = Real(-0x1p100);

  int count = 0;
  std::array<std::array<Real, Capacity>, N> slope{};  ///< By coordinate, then face: it vectorizes.
  std::array<Real, Capacity> offset = [] {
    std::array<Real, Capacity> all{};
    for (Real& value : all) value = unused;
    return all;
  }();

  /// Adds a face, unless all are taken.
  [[nodiscard]] bool add(const Vector<Real, N>& face_slope, Real face_offset) {
    if (count >= Capacity) return false;
    for (int k = 0; k < N; ++k) slope[k][count] = face_slope[k];
    offset[count++] = face_offset;
    return true;
  }

  template <Scalar S>
  [[nodiscard]] Graded<S, N> face(int i, const Vector<S, N>& z) const {
    Graded<S, N> term{S(offset[i]), {}};
    for (int k = 0; k < N; ++k) {
      term.gradient[k] = S(slope[k][i]);
      term.value = term.value + slope[k][i] * z[k];
    }
    return term;
  }

  /// max_i h_i(z).
  [[nodiscard]] Real highest(const Vector<Real, N>& z) const noexcept {
    using Row = Eigen::Map<const Eigen::Array<Real, Capacity, 1>>;
    Eigen::Array<Real, Capacity, 1> values = Row(offset.data()) + Row(slope[0].data()) * z[0];
    for (int k = 1; k < N; ++k) values += Row(slope[k].data()) * z[k];
    return values.maxCoeff();
  }

  static constexpr void each_field(auto& self, auto&& visit) {
    visit("count", self.count);
    visit("slope", self.slope);
    visit("offset", self.offset);
  }
};

}  // namespace ltlpatch
