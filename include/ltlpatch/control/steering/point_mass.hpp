#pragma once

// The steering of Motion::point_mass: z = p + lookahead v. The input u = u* + (c - v) / lookahead
// gives z' = c, while v follows c and p follows z, each through a first-order lag.

#include <concepts>

#include "ltlpatch/control/steering/free_point.hpp"

namespace ltlpatch::detail {

/// `settings` is any record with the inputs' bounds, a box of velocities, a lookahead and a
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
  static Vector<Real, D> input(const auto& model, const auto& settings,
                               const Vector<Real, 2 * D>& x,
                               const Vector<Real, D>& wanted) noexcept {
    const Vector<Real, D> velocity = x.template tail<D>();
    const Vector<Real, D> rest = -Vector<Real, 2 * D>(model.drift(x)).template tail<D>();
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

  /// The input that neither speeds it up nor slows it.
  template <std::floating_point Real, ControlAffine Model>
  static Input<Model, Real> blind(const Model& model) noexcept {
    using Whole = State<Model, Real>;
    return -Whole(model.drift(Whole(Whole::Zero()))).template tail<Model::inputs>();
  }

  /// The model's own way of stopping, but never so hard that one period reverses a velocity.
  template <ControlAffine Model, std::floating_point Real>
  static Input<Model, Real> brake(const Model& model, const State<Model, Real>& x,
                                  Real period) noexcept {
    const Input<Model, Real> rest = blind<Real>(model);
    Input<Model, Real> input = stop_input_of(model, x);
    for (int j = 0; j < Model::inputs && period > 0; ++j) {
      const Real most = abs(x[Model::inputs + j]) / period;
      input[j] = max(rest[j] - most, min(rest[j] + most, input[j]));
    }
    return input;
  }
};

}  // namespace ltlpatch::detail
