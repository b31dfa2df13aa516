#pragma once

// One patch of a plan: a set, its CLBF and its law.

#include <array>
#include <concepts>

#include "ltlpatch/system/input_box.hpp"

namespace ltlpatch {

/// The set C = {h <= 1} around x*, with its CLBF and its feedback law. The CLBF and the law see
/// z = x - x*. The patch keeps control on the enlarged set {h <= 1 + margin}, and takes over from
/// the patch before it once the state is in its core {h <= 1 - epsilon}.
template <int N, std::copy_constructible Clbf, std::copy_constructible Law,
          std::floating_point Real = double>
struct Patch {
  using Number = Real;

  std::array<Real, N> center{};  ///< x*
  Clbf clbf;
  Law law;
  Real margin = 0;              ///< delta: how far h may pass 1 within a control period.
  std::array<Real, N> reach{};  ///< The enlarged set lies strictly within |z_i| <= reach_i.

  [[nodiscard]] bool within_reach(const Vector<Real, N>& z) const noexcept {
    bool within = true;
#pragma GCC unroll 4
    for (int i = 0; i < N; ++i) within = within && z[i] <= reach[i] && -z[i] <= reach[i];
    return within;
  }

  static constexpr void each_field(auto& self, auto&& visit) {
    visit("center", self.center);
    visit("clbf", self.clbf);
    visit("law", self.law);
    visit("margin", self.margin);
    visit("reach", self.reach);
  }
};

template <std::size_t N, std::copy_constructible Clbf, std::copy_constructible Law>
Patch(std::array<double, N>, Clbf, Law, double, std::array<double, N>)
    -> Patch<static_cast<int>(N), Clbf, Law>;

}  // namespace ltlpatch
