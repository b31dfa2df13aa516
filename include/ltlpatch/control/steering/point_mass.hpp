#pragma once

// The steering of Motion::point_mass: z = p + lookahead v. The input u = u* + (c - v) / lookahead
// gives z' = c, while v follows c and p follows z, each through a first-order lag.

#include <concepts>

#include "ltlpatch/control/steering/free_point.hpp"

namespace ltlpatch::detail {

/// `settings` is any record with a model, its bounds, a box of velocities, a lookahead and a
/// speed limit.
struct PointMass {
  static constexpr bool position_trails = true;

  template <std::floating_point Real, int N>
  static PointSample<N / 2, Real> sample(const auto& settings, const Vector<Real, N>& x) noexcept {
    const Vector<Real, N / 2> position = x.template head<N / 2>();
    const Vector<Real, N / 2> velocity = x.template tail<N / 2>();
    return {position + settings.lookahead * velocity, position,
            velocity.cwiseAbs().maxCoeff() <= settings.speed_limit};
  }

  /// Moves the point at `wanted`, or as fast that way as the box and the inputs' bounds allow.
  template <std::floating_point Real, int D>
  static Vector<Real, D> input(const auto& settings, const Vector<Real, 2 * D>& x,
                               const Vector<Real, D>& wanted) noexcept {
    const Vector<Real, D> velocity = x.template tail<D>();
    const Vector<Real, D> rest = -Vector<Real, 2 * D>(settings.model.drift(x)).template tail<D>();
    InputBox<D, Real> open = settings.box;
#pragma GCC unroll 4
    for (int j = 0; j < D; ++j) {
      const Real least = velocity[j] + settings.lookahead * (settings.bounds.min[j] - rest[j]);
      const Real most = velocity[j] + settings.lookahead * (settings.bounds.max[j] - rest[j]);
      if (least > open.min[j]) open.min[j] = least;
      if (most < open.max[j]) open.max[j] = most;
    }
    return rest + (scaled_into(open, wanted) - velocity) / settings.lookahead;
  }
};

}  // namespace ltlpatch::detail
