#pragma once

// Guarantees 1 to 3 for a patch on a freely moving point. Its barrier is convex and its CLF round,
// so each condition over the patch follows from a few inequalities, checked here on intervals.

#include <optional>
#include <vector>

#include "ltlpatch/control/point_patch.hpp"
#include "ltlpatch/proof/patches/enclosures.hpp"
#include "ltlpatch/proof/steering/steering_bounds.hpp"

namespace ltlpatch::detail {

/// The polytope {max_i h_i <= level}, rounded outward, each face moved out by `extra`.
template <int D>
std::vector<HalfSpace<D>> faces_at(const PointPatch<D>& patch, const Interval& level,
                                   double extra = 0) {
  const auto& faces = patch.clbf.barrier.terms;
  std::vector<HalfSpace<D>> sides(faces.count);
  for (int i = 0; i < faces.count; ++i) {
    for (int k = 0; k < D; ++k) sides[i].normal[k] = faces.slope[k][i];
    Interval bound = level - faces.offset[i];
    if (extra != 0) bound += length(sides[i].normal) * extra;
    sides[i].bound = bound.upper();
  }
  return sides;
}

/// The proof is about real numbers, and the law follows them only while its squares neither
/// underflow nor overflow. The pilot also takes +-2^100 to be beyond every level of h.
inline bool is_moderate(double value) { return value > 0x1p-99 && value < 0x1p99; }

template <int D>
bool is_well_formed(const PointPatch<D>& patch) {
  const auto& faces = patch.clbf.barrier.terms;
  bool formed = faces.count > D && faces.count <= faces.capacity;
  for (int i = 0; i < faces.capacity; ++i) {
    const bool used = i < faces.count;
    formed = formed && (used ? faces.offset[i] > -0x1p99 : faces.offset[i] == faces.unused);
    for (int k = 0; k < D; ++k) formed = formed && (used || faces.slope[k][i] == 0);
  }
  const CruiseLaw<double>& law = patch.law;
  return formed && is_moderate(patch.clbf.barrier.tau) && is_moderate(patch.clbf.clf.scale) &&
         patch.clbf.epsilon > 0 && patch.clbf.epsilon < 1 && is_moderate(patch.margin) &&
         is_moderate(law.rate) && is_moderate(law.shell_speed) && is_moderate(law.top_speed) &&
         law.top_speed >= law.shell_speed && law.taper >= 0;
}

/// A set that holds the position whenever the state is in the enlarged set {h <= 1 + delta}.
template <int D>
std::optional<ConvexSet<D>> footprint_of(const PointPatch<D>& patch, double trail, double offset) {
  return ConvexSet<D>::of(as_vector<double>(patch.center),
                          faces_at(patch, Interval(1) + patch.margin, trail), offset);
}

/// max_i h_i(z).
template <int D>
Interval highest_face(const PointPatch<D>& patch, const IntervalPoint<D>& z) {
  const auto& faces = patch.clbf.barrier.terms;
  Interval highest = faces.face(0, z).value;
  for (int i = 1; i < faces.count; ++i) highest = max(highest, faces.face(i, z).value);
  return highest;
}

/// max_i |grad h_i|: h is Lipschitz with this constant A, and its Hessian is at most tau A^2.
template <int D>
Interval steepest_slope(const ConvexSet<D>& footprint) {
  Interval steepest;
  for (const auto& face : footprint.faces()) steepest = max(steepest, length(face.normal));
  return steepest;
}

/// A lower bound on |grad h| where 1 <= h <= 1 + delta. By convexity |grad h(z)| |z - c| >=
/// h(z) - h(c) for any c. Give each corner a deep point c near it; z is a mean of the corners, and
/// the same mean of those points is as deep and as near. `depth` only chooses the points.
template <int D>
double least_slope(const PointPatch<D>& patch, const ConvexSet<D>& footprint, double depth) {
  std::vector<Point<D>> deep = corners_of<double>(faces_at(patch, Interval(1 - depth)));
  deep.push_back(Point<D>::Zero());
  Interval level(-largest_double);
  Interval farthest;
  for (IntervalPoint<D> corner : footprint.corners()) {
    Point<D> middle;
    for (int k = 0; k < D; ++k) middle[k] = corner[k].mid();
    const Point<D>& nearest =
        *std::min_element(deep.begin(), deep.end(), [&](const Point<D>& a, const Point<D>& b) {
          return (a - middle).squaredNorm() < (b - middle).squaredNorm();
        });
    for (int k = 0; k < D; ++k) corner[k] -= nearest[k];
    farthest = max(farthest, length<D>(corner));
    const IntervalPoint<D> anchor = nearest.template cast<Interval>();
    level = max(level, BarrierRange(patch.clbf.barrier, anchor).value());
  }
  return ((1.0 - level) / farthest).lower();
}

inline constexpr double slope_probe_depth = 0.95;

/// Guarantee 1. Heading straight for x* lowers V, and by convexity also h wherever h > h(x*); the
/// point can always do so. Hence V is a CLF and compatible with h on the whole band.
template <int D>
Outcome check_clbf(const PointPatch<D>& patch, const ConvexSet<D>& footprint) {
  const Interval count(patch.clbf.barrier.terms.count);
  if (!((log(count) / patch.clbf.barrier.tau).upper() <= patch.law.blur)) {
    return refuted("the law's blur is under log(count) / tau");
  }
  for (int k = 0; k < D; ++k) {
    if (!(footprint.span()[k].magnitude() < patch.reach[k])) {
      return refuted("the patch is not within its reach");
    }
  }
  const Interval band_floor = Interval(1) - patch.clbf.epsilon;
  if (!((highest_face(patch, IntervalPoint<D>()) + patch.law.blur - band_floor).upper() < 0)) {
    return undecided("h(x*) < 1 - epsilon is not shown");
  }
  for (const auto& corner : footprint.corners()) {
    if (!((sqr(length<D>(corner)) * patch.clbf.clf.scale - band_floor).upper() <= 0)) {
      return undecided("V <= h on the band is not shown");
    }
  }
  return Done{};
}

/// Guarantee 2. The nominal point tends to x*, which must lie inside the next patch's core.
template <int D>
Outcome check_hand_off(const PointPatch<D>& patch, const PointPatch<D>& next) {
  IntervalPoint<D> offset;
  for (int k = 0; k < D; ++k) offset[k] = Interval(patch.center[k]) - next.center[k];
  if (!((highest_face(next, offset) + next.law.blur + next.clbf.epsilon).upper() < 1)) {
    return refuted("the hand-off fails: x* = " + show(patch.center) +
                   " is not in the next patch's core");
  }
  return Done{};
}

/// Guarantee 3, with T the period, s the shell's speed, and mu, w the skew and the push.
///
/// From h <= 1 - d, where d is the depth that the law tapers on, h rises by at most
/// A T ((s + taper d) (1 + mu) + w), which must be at most d + delta.
///
/// From the shell the law commands s n, with n = -grad h / |grad h|. Up to a time t <= T the mean
/// velocity v is within r = s mu + w of that. If r < s, this ball lies in the one that has the
/// diameter from 0 to (s + r) n, so |v|^2 <= (s + r) n . v, and
///
///   h(t) - h(0) <= -t |grad h| n . v + tau A^2 t^2 |v|^2 / 2
///               <= -t n . v (|grad h| - tau A^2 T (s + r) / 2) < 0.
template <int D>
Outcome check_held_inputs(const PointPatch<D>& patch, const ConvexSet<D>& footprint,
                          const SteeringBounds& steering, double period) {
  const CruiseLaw<double>& law = patch.law;
  if (!(law.shell_speed <= steering.authority && steering.inward(law.shell_speed).lower() > 0)) {
    return undecided("at the patch's edge the inputs don't outweigh the disturbance");
  }
  const Interval steepest = steepest_slope(footprint);
  const Interval rise = steepest * period * steering.fastest(law.shell_speed);
  if (!((steepest * period * (Interval(1) + steering.skew) * law.taper).upper() <= 1 &&
        rise.upper() <= patch.margin)) {
    return undecided("within one control_period h may rise past the margin");
  }
  const Interval curving = rise * steepest * patch.clbf.barrier.tau / 2.0;
  if (!(curving.upper() < least_slope(patch, footprint, slope_probe_depth))) {
    return undecided("an input held for a control_period may fail to lower h in the shell");
  }
  return Done{};
}

}  // namespace ltlpatch::detail
