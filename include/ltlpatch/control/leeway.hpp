#pragma once

// Lets a step skip the tests of both patches while their answers can't have changed.

#include <array>
#include <concepts>

#include "ltlpatch/control/plan_view.hpp"

namespace ltlpatch::detail {

/// An open ball that lies in the active patch and where the next patch
/// can't take over.
template <int D, std::floating_point Real>
struct Leeway {
  std::array<Real, D> center{};
  Real radius_squared = 0;

  [[nodiscard]] bool is_empty() const noexcept { return !(radius_squared > 0); }
  [[nodiscard]] bool holds(const Vector<Real, D>& point) const noexcept {
    const Vector<Real, D> moved = point - as_vector<Real>(center);
    return dot(moved, moved) < radius_squared;
  }
};

template <class Pilot>
concept HasLeeway = Piloting<Pilot> && Pilot::has_leeway;

}  // namespace ltlpatch::detail
