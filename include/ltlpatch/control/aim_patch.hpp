#pragma once

// A patch whose law heads straight for its centre, and what a steering tells it of the robot.

#include <array>
#include <concepts>
#include <limits>
#include <type_traits>

#include "ltlpatch/clbf/faces.hpp"
#include "ltlpatch/control/metric.hpp"
#include "ltlpatch/control/point_patch.hpp"

namespace ltlpatch::detail {

/// The polytope {max_i h_i(z - x*) <= 0}, cut to `range` around x*. Its normals are at most 1 long,
/// so that -h is at most the depth. Heading for x* lowers both V = |z - x*| and the convex h, so
/// the paper's blend of the two needs no band here.
template <int D, std::floating_point Real = double>
struct AimPatch {
  std::array<Real, D> center{};  ///< x*
  std::array<Real, D> reach{};   ///< The polytope's box around x*. It only serves lookups.
  Faces<D, most_faces<D>, Real> faces{};
  Real range = 0;
  Real least = 0;   ///< A one-way patch is entered no nearer to x* than this.
  Real margin = 0;  ///< How deep the robot must be for a hand-off.
  Real speed = 0;
  Real rate = 0;  ///< Of the approach to x*, per second.
  Real rest = 0;  ///< The robot has arrived when it is this near x*.

  static constexpr void each_field(auto& self, auto&& visit) {
    visit("center", self.center);
    visit("reach", self.reach);
    visit("faces", self.faces);
    visit("range", self.range);
    visit("least", self.least);
    visit("margin", self.margin);
    visit("speed", self.speed);
    visit("rate", self.rate);
    visit("rest", self.rest);
  }
};

/// So -h is also nearly all of the depth.
inline constexpr double shortest_normal = 0.99;

/// max_i h_i(offset).
template <int D, std::floating_point Real>
Real highest_face(const AimPatch<D, Real>& patch,
                  const std::type_identity_t<Vector<Real, D>>& offset) noexcept {
  // Faces come in groups of four, which vectorize, and few patches need all groups.
  using Four = Eigen::Array<Real, 4, 1>;
  const auto& faces = patch.faces;
  const auto group = [&](int first) {
    Four values = Eigen::Map<const Four>(&faces.offset[first]);
#pragma GCC unroll 4
    for (int k = 0; k < D; ++k)
      values += Eigen::Map<const Four>(&faces.slope[k][first]) * offset[k];
    return values;
  };
  Four highest = group(0);
  for (int first = 4; first < faces.count; first += 4) highest = highest.max(group(first));
  return highest.maxCoeff();
}

/// Whether every point within `blur` of `offset`, in the metric, is deeper than `spare`.
/// `highest` is the highest face at `offset`.
template <int D, std::floating_point Real>
bool holds_ball(const Metric<D, Real>& metric, const AimPatch<D, Real>& patch,
                const std::type_identity_t<Vector<Real, D>>& offset, Real highest, Real blur,
                Real spare) noexcept {
  if (!(highest <= -blur * (metric.is_box ? 0 : metric.stretch) - spare)) return false;
  for (int i = 0; metric.is_box && blur > 0 && i < patch.faces.count; ++i) {
    Real value = patch.faces.offset[i];
    for (int k = 0; k < D; ++k) {
      value += patch.faces.slope[k][i] * offset[k] +
               abs(patch.faces.slope[k][i]) * blur / metric.scale[k];
    }
    if (!(value <= -spare)) return false;
  }
  return true;
}

/// A patch takes over at up to this many times its speed, so that rounding can't hold it up.
inline constexpr double speed_slack = 1 + 0x1p-10;

/// The estimates of the steered point z and of the points that trail it, the position's first.
template <int D, int Trailing, std::floating_point Real>
struct AimSample {
  Vector<Real, D> point;
  std::array<Vector<Real, D>, Trailing> trail{};
  Real blur = 0;          ///< Bounds the error of each.
  Real speed = 0;         ///< Bounds the speeds of the recent past.
  Real sway = 0;          ///< More room that a patch needs, per unit of its speed.
  bool trails = false;    ///< Else `trail` is not used.
  bool follows = true;    ///< False only after a push that the proof does not allow for.
  bool ready = true;      ///< For a hand-off.
  bool may_start = true;  ///< Or recover from a push.
};

template <int D, std::floating_point Real>
struct AimReading {
  bool inside = false;
  bool in_core = false;    ///< The patch may take over.
  Vector<Real, D> offset;  ///< x* - z
  Real distance = 0;
  Real highest = std::numeric_limits<Real>::lowest();  ///< max_i h_i at z, if that was needed.
};

/// The velocity that the law wants of z. A steering may scale it down, to no less than its
/// authority.
template <int D, std::floating_point Real>
Vector<Real, D> aim(const AimPatch<D, Real>& patch, const AimReading<D, Real>& reading) noexcept {
  const bool far = patch.rate * reading.distance > patch.speed;
  return (far ? patch.speed / reading.distance : patch.rate) * reading.offset;
}

/// Whether z and all that trails it are surely within the patch's `rest`, less `spare`.
template <int D, int Trailing, std::floating_point Real>
bool has_arrived(const Metric<D, Real>& metric, const AimPatch<D, Real>& patch,
                 const AimSample<D, Trailing, Real>& at, Real spare = 0) noexcept {
  const Vector<Real, D> center = as_vector<Real>(patch.center);
  Real farthest = metric.norm(at.point - center);
  for (int i = 0; at.trails && i < Trailing; ++i) {
    farthest = max(farthest, metric.norm(at.trail[i] - center));
  }
  return farthest + at.blur + spare <= patch.rest;
}

/// `value`, moved by at most `step` toward `wanted`. A step of zero means that there is no limit.
template <std::floating_point Real>
Real slewed(Real value, Real wanted, Real step) noexcept {
  return step > 0 ? max(value - step, min(value + step, wanted)) : wanted;
}

}  // namespace ltlpatch::detail
