#pragma once

// Lets a step skip the tests of both patches while their answers can't have changed.

#include <array>
#include <concepts>

#include "ltlpatch/control/plan_view.hpp"

namespace ltlpatch::detail {

template <int D, std::floating_point Real>
struct OpenBall {
  std::array<Real, D> center{};
  Real radius_squared = 0;

  [[nodiscard]] bool is_empty() const noexcept { return !(radius_squared > 0); }
  [[nodiscard]] bool holds(const Vector<Real, D>& point) const noexcept {
    const Vector<Real, D> moved = point - as_vector<Real>(center);
    return dot(moved, moved) < radius_squared;
  }
};

/// Empty unless the radius is positive.
template <int D, std::floating_point Real>
OpenBall<D, Real> ball_around(const Vector<Real, D>& center, Real radius) noexcept {
  return {as_array(center), radius > 0 ? sqr(radius) : Real(0)};
}

template <int D, std::floating_point Real>
struct Leeway {
  OpenBall<D, Real> in_patch;       ///< It lies in the active patch.
  OpenBall<D, Real> short_of_next;  ///< The next patch can't take over there.

  void forget() noexcept { in_patch.radius_squared = short_of_next.radius_squared = 0; }
};

template <class Pilot>
concept HasLeeway = Piloting<Pilot> && Pilot::has_leeway;

}  // namespace ltlpatch::detail
