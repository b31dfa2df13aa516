#pragma once

// The norm in which a steered point's distances and speeds are measured.

#include <algorithm>
#include <array>
#include <concepts>

#include "ltlpatch/system/input_box.hpp"

namespace ltlpatch::detail {

/// Euclid's norm, or that of a box with the half-sides 1 / scale. The second suits a robot whose
/// inputs and disturbances are bounded axis by axis.
template <int D, std::floating_point Real = double>
struct Metric {
  bool is_box = false;
  std::array<Real, D> scale{};
  Real stretch = 1;  ///< At least the Euclidean length of a vector of norm 1.

  [[nodiscard]] Real norm(const Vector<Real, D>& v) const noexcept {
    if (!is_box) return sqrt(dot(v, v));
    Real largest = abs(v[0]) * scale[0];
#pragma GCC unroll 4
    for (int k = 1; k < D; ++k) largest = max(largest, abs(v[k]) * scale[k]);
    return largest;
  }

  /// The largest norm of a vector of Euclidean length 1.
  [[nodiscard]] Real steepest() const noexcept {
    return is_box ? *std::max_element(scale.begin(), scale.end()) : Real(1);
  }

  static constexpr void each_field(auto& self, auto&& visit) {
    visit("is_box", self.is_box);
    visit("scale", self.scale);
    visit("stretch", self.stretch);
  }
};

}  // namespace ltlpatch::detail
