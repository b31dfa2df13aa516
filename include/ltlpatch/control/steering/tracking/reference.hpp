#pragma once

// The reference that a tracked model follows, and the monomials in which its state of rest bends.

#include <array>
#include <concepts>

namespace ltlpatch::detail {

/// With three lags the command is the reference's fourth derivative, as a torque is a drone's.
inline constexpr int reference_stages = 3;

/// The reference r, and the velocities q1, q2, q3 of the lags through which it trails the point z.
template <int D, std::floating_point Real>
struct Reference {
  std::array<Real, D> place{};
  std::array<std::array<Real, D>, reference_stages> velocity{};
  bool placed = false;
  std::array<Real, D> lost{};  ///< What rounding has kept out of `place`.

  /// Far from the origin a plain sum in float would round every step the same way, and so drift.
  /// This is Kahan's. The volatiles keep -ffast-math from undoing it.
  void move(int axis, Real step) noexcept {
    if constexpr (std::same_as<Real, float>) {
      const volatile Real wanted = step + lost[axis];
      const volatile Real sum = place[axis] + wanted;
      const volatile Real added = sum - place[axis];
      lost[axis] = wanted - added;
      place[axis] = sum;
    } else {
      place[axis] += step;
    }
  }

  bool operator==(const Reference&) const = default;

  static constexpr void each_field(auto& self, auto&& visit) {
    visit("place", self.place);
    visit("velocity", self.velocity);
    visit("placed", self.placed);
    visit("lost", self.lost);
  }
};

/// The highest degree that takes about thirty monomials.
constexpr int bend_degree(int dimension) { return dimension == 2 ? 6 : 4; }

/// Calls visit(index, powers) on each monomial of degree 2 to `bend_degree`. Returns their count.
template <std::invocable<int, std::array<int, 3>> Visit>
constexpr int each_monomial(int dimension, const Visit& visit) {
  const int degree = bend_degree(dimension);
  int index = 0;
  for (int k = 0; k <= (dimension == 2 ? 0 : degree); ++k) {
    for (int j = 0; j + k <= degree; ++j) {
      for (int i = 0; i + j + k <= degree; ++i) {
        if (i + j + k >= 2) visit(index++, std::array{i, j, k});
      }
    }
  }
  return index;
}

constexpr int monomials(int dimension) {
  return each_monomial(dimension, [](int, std::array<int, 3>) {});
}

}  // namespace ltlpatch::detail
