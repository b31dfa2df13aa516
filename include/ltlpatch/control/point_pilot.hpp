#pragma once

// Runs point patches: down the gradient of W, on the point that a steering moves.

#include <array>
#include <concepts>
#include <type_traits>

#include "ltlpatch/control/point_patch.hpp"
#include "ltlpatch/control/steering/free_point.hpp"
#include "ltlpatch/control/steering/point_mass.hpp"

namespace ltlpatch::detail {

template <ControlAffine ModelType, std::floating_point Number = double>
struct PointPilot {
  using Model = ModelType;
  using Real = Number;
  using Steering = std::conditional_t<motion_of<Model> == Motion::point_mass, PointMass, FreePoint>;
  static constexpr int coordinates = dimension_of<Model>;
  using Patch = PointPatch<coordinates, Real>;
  using Place = Vector<Real, coordinates>;
  using Sample = PointSample<coordinates, Real>;

  Model model;
  InputBox<Model::inputs, Real> bounds;  ///< The model's box, rounded inward to Real.
  /// What the law may use: of the input if steered, of the point's velocity for a point mass.
  InputBox<Model::inputs, Real> box{};
  std::array<Real, Model::inputs> weight{};
  Real lookahead = 0;
  Real speed_limit = 0;  ///< A point mass is in a patch only while each |v_i| is within this,
  Real trail = 0;        ///< and p is within this distance of each face's half-space.

  struct Reading {
    bool inside = false;  ///< In the enlarged set.
    bool in_core = false;
    Place offset;
    Place direction;  ///< Of grad W.
    Real highest = 0;
    Real bump = 0;
  };

  static constexpr bool wraps(int /*coordinate*/) { return false; }

  [[nodiscard]] Sample sample(const State<Model, Real>& x) const noexcept {
    return Steering::sample(*this, x);
  }

  /// The reading of a patch that may take over; it is complete only if `in_core`. In the core
  /// W = V, so the softmax is skipped. `inside` says only that no face rules the sample out.
  [[nodiscard]] Reading read_entry(const Patch& patch, const Sample& at) const noexcept {
    const Place offset = at.point - as_vector<Real>(patch.center);
    Reading reading{false, false, offset, offset};
    if (!patch.within_reach(offset)) return reading;
    reading.highest = patch.clbf.barrier.terms.highest(offset);
    reading.inside = reading.highest <= 1 + patch.margin && at.slow_enough &&
                     (!Steering::position_trails || contains_position(patch, at));
    reading.in_core = reading.inside && reading.highest + patch.law.blur <= 1 - patch.clbf.epsilon;
    return reading;
  }

  [[nodiscard]] Reading read(const Patch& patch, const Sample& at) const noexcept {
    const Reading reading = read_entry(patch, at);
    return reading.inside && !reading.in_core ? read_band(patch, reading.offset, reading.highest)
                                              : reading;
  }

  [[nodiscard]] Input<Model, Real> input(const Patch& patch, const Reading& reading,
                                         const State<Model, Real>& x) const noexcept {
    return Steering::input(model, *this, x, cruise(patch.law, reading));
  }

  static constexpr void each_field(auto& self, auto&& visit) {
    visit("model", self.model);
    visit("bounds", self.bounds);
    visit("box", self.box);
    visit("weight", self.weight);
    visit("lookahead", self.lookahead);
    visit("speed_limit", self.speed_limit);
    visit("trail", self.trail);
  }

 private:
  [[gnu::noinline]] static Reading read_band(const Patch& patch, Place offset,
                                             Real highest) noexcept {
    const auto value = patch.clbf(offset);
    return {value.barrier <= 1 + patch.margin, false, offset, value.direction, highest, value.bump};
  }

  [[nodiscard]] bool contains_position(const Patch& patch, const Sample& at) const noexcept {
    const Place offset = at.position - as_vector<Real>(patch.center);
    const auto& faces = patch.clbf.barrier.terms;
    if (faces.highest(offset) <= 1 + patch.margin) return true;
    for (int i = 0; i < faces.count; ++i) {
      const auto face = faces.face(i, offset);
      if (!(face.value <= 1 + patch.margin + trail * face.gradient.norm())) return false;
    }
    return true;
  }

  /// The velocity that the law wants of the point.
  static Place cruise(const CruiseLaw<Real>& law, const Reading& reading) noexcept {
    const Real depth = 1 - law.blur - reading.highest;
    Real speed = law.shell_speed + (depth > 0 ? law.taper * depth : Real(0));
    if (speed > law.top_speed) speed = law.top_speed;
    const Real length_squared = reading.direction.squaredNorm();
    Real scale = law.rate;
    if (!reading.in_core) {
      if (!(length_squared > 0)) return Place::Zero();
      scale = (law.rate * reading.offset.norm() + reading.bump * law.shell_speed) /
              sqrt(length_squared);
    }
    if (scale * scale * length_squared > speed * speed) scale = speed / sqrt(length_squared);
    return -scale * reading.direction;
  }
};

}  // namespace ltlpatch::detail
