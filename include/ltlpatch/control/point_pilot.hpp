#pragma once

#include <array>
#include <concepts>

#include "ltlpatch/clbf/faces.hpp"
#include "ltlpatch/clbf/patched_clbf.hpp"
#include "ltlpatch/clbf/quadratic_clf.hpp"
#include "ltlpatch/clbf/softmax_barrier.hpp"
#include "ltlpatch/control/patch.hpp"
#include "ltlpatch/system/traits.hpp"

namespace ltlpatch::detail {

/// The vertex law for a point that the inputs move freely. There a = 0, so rho_j may be anything
/// in (0, 1]; we take the eta_j(x) that moves the point straight down grad W, as fast as the
/// input box allows and at most at
///
///   min(top_speed, shell_speed + taper max(0, 1 - blur - max_i h_i), rate |z| + b shell_speed).
///
/// The second term slows the point before a face, so that one period can't carry it through the
/// shell; in the shell the speed is exactly shell_speed.
template <std::floating_point Real>
struct CruiseLaw {
  Real top_speed = 0;
  Real shell_speed = 0;
  Real taper = 0;
  Real rate = 0;
  Real blur = 0;  ///< At least log(count) / tau, which bounds h - max_i h_i.

  static constexpr void each_field(auto& self, auto&& visit) {
    visit("top_speed", self.top_speed);
    visit("shell_speed", self.shell_speed);
    visit("taper", self.taper);
    visit("rate", self.rate);
    visit("blur", self.blur);
  }
};

template <int D>
constexpr int most_faces = D == 2 ? 12 : 16;

/// A patch on a point in the workspace: a rounded convex polytope.
template <int D, std::floating_point Real = double>
using PointPatch =
    Patch<D, PatchedClbf<RoundClf<Real>, SoftmaxBarrier<Faces<D, most_faces<D>, Real>, Real>, Real>,
          CruiseLaw<Real>, Real>;

/// Runs patches that are written on one point, for the two kinds of model that have such a point:
///
/// - Motion::steered: z = position + lookahead lead(x), and z' = G(x) u. The input
///   u = diag(weight) G^T c gives z' = c when G diag(weight) G^T = I.
/// - Motion::point_mass: z = p + lookahead v. The input u = u* + (c - v) / lookahead gives z' = c,
///   while v follows c and p follows z, each through a first-order lag.
template <ControlAffine ModelType, std::floating_point Number = double>
struct PointPilot {
  using Model = ModelType;
  using Real = Number;
  static constexpr int coordinates = dimension_of<Model>;
  static constexpr bool lags = motion_of<Model> == Motion::point_mass;
  using Patch = PointPatch<coordinates, Real>;
  using Place = Vector<Real, coordinates>;

  Model model;
  InputBox<Model::inputs, Real> bounds;  ///< The model's box, rounded inward to Real.
  /// What the law may use: of the input if steered, of the point's velocity for a point mass.
  InputBox<Model::inputs, Real> box;
  std::array<Real, Model::inputs> weight{};
  Real lookahead = 0;
  Real speed_limit = 0;  ///< A point mass is in a patch only while each |v_i| is within this,
  Real trail = 0;        ///< and p is within this distance of each face's half-space.

  struct Sample {
    Place point;
    Place position;
    bool slow_enough = true;
  };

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
    if constexpr (lags) {
      const Place position = x.template head<coordinates>();
      const Place velocity = x.template tail<coordinates>();
      return {position + lookahead * velocity, position,
              velocity.cwiseAbs().maxCoeff() <= speed_limit};
    } else {
      const Place point = point_of(model, x, lookahead);
      return {point, point, true};
    }
  }

  /// The reading of a patch that may take over; it is complete only if `in_core`. In the core
  /// W = V, so the softmax is skipped.
  [[nodiscard]] Reading read_entry(const Patch& patch, const Sample& at) const noexcept {
    const Place offset = at.point - as_vector<Real>(patch.center);
    Reading reading{false, false, offset, offset, Real(0x1p100), 0};
    if (!patch.within_reach(offset)) return reading;
    const Real highest = patch.clbf.barrier.terms.highest(offset);
    if constexpr (lags) {
      if (!(highest <= 1 + patch.margin && at.slow_enough && contains_position(patch, at))) {
        return reading;
      }
    }
    reading.highest = highest;
    reading.inside = reading.in_core = highest + patch.law.blur <= 1 - patch.clbf.epsilon;
    return reading;
  }

  [[nodiscard]] Reading read(const Patch& patch, const Sample& at) const noexcept {
    Reading reading = read_entry(patch, at);
    if (!reading.in_core && reading.highest <= 1 + patch.margin)
      reading = read_band(patch, reading.offset, reading.highest);
    return reading;
  }

  [[nodiscard]] Input<Model, Real> input(const Patch& patch, const Reading& reading,
                                         const State<Model, Real>& x) const noexcept {
    if constexpr (lags) {
      const Place velocity = x.template tail<coordinates>();
      const Place rest = -State<Model, Real>(model.drift(x)).template tail<coordinates>();
      InputBox<coordinates, Real> open = box;
#pragma GCC unroll 4
      for (int j = 0; j < coordinates; ++j) {
        const Real least = velocity[j] + lookahead * (bounds.min[j] - rest[j]);
        const Real most = velocity[j] + lookahead * (bounds.max[j] - rest[j]);
        if (least > open.min[j]) open.min[j] = least;
        if (most < open.max[j]) open.max[j] = most;
      }
      return rest + (cruise(patch.law, reading, -reading.direction, open) - velocity) / lookahead;
    } else {
      Input<Model, Real> down =
          transposed_times(point_actuation(model, x, lookahead), reading.direction);
#pragma GCC unroll 4
      for (int j = 0; j < Model::inputs; ++j) down[j] *= -weight[j];
      return cruise(patch.law, reading, down, box);
    }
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

  /// `down` moves the point at -direction; scale it to the law's speed and into `open`.
  static Input<Model, Real> cruise(const CruiseLaw<Real>& law, const Reading& reading,
                                   const Input<Model, Real>& down,
                                   const InputBox<Model::inputs, Real>& open) noexcept {
    const Real depth = 1 - law.blur - reading.highest;
    Real speed = law.shell_speed + (depth > 0 ? law.taper * depth : Real(0));
    if (speed > law.top_speed) speed = law.top_speed;
    const Real length_squared = reading.direction.squaredNorm();
    Real scale = law.rate;
    if (!reading.in_core) {
      if (!(length_squared > 0)) return Input<Model, Real>::Zero();
      scale = (law.rate * reading.offset.norm() + reading.bump * law.shell_speed) /
              sqrt(length_squared);
    }
#pragma GCC unroll 4
    for (int j = 0; j < Model::inputs; ++j) {
      if (scale * down[j] > open.max[j]) scale = open.max[j] / down[j];
      if (scale * down[j] < open.min[j]) scale = open.min[j] / down[j];
    }
    if (scale * scale * length_squared > speed * speed) scale = speed / sqrt(length_squared);
    return scale * down;
  }
};

}  // namespace ltlpatch::detail
