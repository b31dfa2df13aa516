#pragma once

// The steering of Motion::steered: z = position + lookahead lead(x), and z' = G(x) u. The input
// u = diag(weight) G^T c gives z' = c when G diag(weight) G^T = I.

#include <array>
#include <concepts>

#include "ltlpatch/system/traits.hpp"

namespace ltlpatch::detail {

/// The largest multiple of `wanted`, up to 1, that lies in a box around zero.
template <int P, std::floating_point Real>
Vector<Real, P> scaled_into(const InputBox<P, Real>& box, const Vector<Real, P>& wanted) noexcept {
  Real scale = 1;
#pragma GCC unroll 4
  for (int j = 0; j < P; ++j) {
    if (scale * wanted[j] > box.max[j]) scale = box.max[j] / wanted[j];
    if (scale * wanted[j] < box.min[j]) scale = box.min[j] / wanted[j];
  }
  return scale * wanted;
}

/// What a state says about the point that is steered.
template <int D, std::floating_point Real>
struct PointSample {
  Vector<Real, D> point;
  Vector<Real, D> position;
  bool slow_enough = true;
};

/// `settings` is any record with a model, a box, weights and a lookahead.
struct FreePoint {
  static constexpr bool position_trails = false;

  template <std::floating_point Real, int N>
  static auto sample(const auto& settings, const Vector<Real, N>& x) noexcept {
    const auto point = point_of(settings.model, x, settings.lookahead);
    return PointSample<decltype(point)::RowsAtCompileTime, Real>{point, point};
  }

  /// Moves the point at `velocity`, or as fast that way as the box allows.
  template <std::floating_point Real, int N, int D>
  static auto input(const auto& model, const auto& settings, const Vector<Real, N>& x,
                    const Vector<Real, D>& velocity) noexcept {
    auto wanted = transposed_times(point_actuation(model, x, settings.lookahead), velocity);
#pragma GCC unroll 4
    for (int j = 0; j < decltype(wanted)::RowsAtCompileTime; ++j) wanted[j] *= settings.weight[j];
    return scaled_into(settings.box, wanted);
  }
};

}  // namespace ltlpatch::detail
