#pragma once

// That a steered point crosses a region's boundary in one direction only, within one patch.

#include <optional>
#include <vector>

#include "ltlpatch/geometry/labelling.hpp"
#include "ltlpatch/proof/patches/patch_prover.hpp"
#include "ltlpatch/proof/patches/point_patch.hpp"

namespace ltlpatch::detail {

/// The outward unit normals of the smooth parts of a region's boundary that may meet a cell.
template <int D>
requires WorkspaceDimension<D>
class BoundaryNormals {
 public:
  BoundaryNormals(const Labelling<D>& labelling, std::size_t name, const Box<D>& cell) {
    for (const LabelledShape<D>& shape : labelling.shapes()) {
      if (!shape.names[name] || !overlap(shape.bounds, cell)) continue;
      const Side side = shape.side(cell);
      if (side == Side::inside) {
        normals.clear();
        return;
      }
      if (side == Side::unsure) std::visit([&](const auto& kind) { add(kind, cell); }, shape.shape);
    }
  }

  std::vector<IntervalPoint<D>> normals;

 private:
  void add(const Box<D>& box, const Box<D>& cell) {
    for (int side = 0; side < 2 * D; ++side) {
      const int k = side % D;
      const double plane = side < D ? box.min[k] : box.max[k];
      if (plane < cell.min[k] || plane > cell.max[k]) continue;
      normals.emplace_back();
      normals.back()[k] = side < D ? -1 : 1;
    }
  }

  void add(const Ball<D>& ball, const Box<D>& cell) {
    normals.push_back(relative_to(ball.center, cell));
    for (int k = 0; k < D; ++k) normals.back()[k] /= ball.radius;
  }

  void add(const Polygon& polygon, const Box<D>& cell) requires(D == 2) {
    const Interval area = signed_area(polygon);
    const Point<2>* a = &polygon.vertices.back();
    const Interval turn = area.lower() > 0 ? 1 : area.upper() < 0 ? -1 : Interval::poisoned();
    for (const Point<2>& b : polygon.vertices) {
      if (*a != b && edge_may_meet(*a, b, cell)) {
        const IntervalPoint<2> edge = relative_to(*a, Box<2>{b, b});
        const Interval scale = turn / length<2>(edge);
        normals.emplace_back(edge[1] * scale, -edge[0] * scale);
      }
      a = &b;
    }
  }
};

/// Adds to a patch's letters that each name that changes in it does so one way only, toward its
/// truth at x*. `check(name, entering)` proves that.
template <int D, std::invocable<std::size_t, bool> Check>
Result<PatchLetters> with_crossings(PatchLetters result, const Labelling<D>& labelling,
                                    const Point<D>& center, const Check& check) {
  Letter changing;
  for (const Letter& letter : result.letters) changing |= letter ^ result.letters[0];
  const Letter at_center = labelling.at(center);
  for (std::size_t name = 0; name < changing.size(); ++name) {
    if (!changing[name]) continue;
    Finding finding = check(name, at_center[name]);
    result.boxes += finding.boxes;
    if (finding.verdict != Verdict::proved) {
      for (int k = 0; k < D; ++k) finding.where[k] += center[k];
      return error_of(finding);
    }
    (at_center[name] ? result.never_left : result.never_entered).set(name);
  }
  return result;
}

/// Proves that whenever the point is on the boundary of region `name`, it moves into the region if
/// `entering`, and else out of it.
///
/// Take a sample z0 within one step of the boundary, and the unit normal c that points the right
/// way. The point's velocity along c is at least s (d . c - skew) - push, where d is the law's unit
/// direction and s >= min(shell_speed, rate |z0|) its speed. So d . c > m = skew + push / s will
/// do. Such d form a convex cone, and d is a positive combination of -z0 and, in the band, the
/// faces' -grad h_i with their softmax weights.
template <int D>
Finding check_one_way(const PointPatch<D>& patch, const ConvexSet<D>& footprint,
                      const SteeringBounds& steering, const Labelling<D>& labelling,
                      std::size_t name, bool entering, double period, const Effort& effort) {
  const CruiseLaw<double>& law = patch.law;
  const auto& faces = patch.clbf.barrier.terms;
  const double step = (steering.fastest(law.top_speed) * period).upper();
  const auto holds = [&](const IntervalPoint<D>& z) {
    const Interval highest = highest_face(patch, z);
    if ((highest - patch.margin).lower() > 1) return true;
    Box<D> swept;
    for (int k = 0; k < D; ++k) {
      const Interval range = z[k] + within(step) + patch.center[k];
      swept.min[k] = range.lower();
      swept.max[k] = range.upper();
    }
    const BoundaryNormals<D> boundary(labelling, name, swept);
    if (boundary.normals.size() != 1) return boundary.normals.empty();
    IntervalPoint<D> against = boundary.normals[0];  // -c
    for (int k = 0; k < D && !entering; ++k) against[k] = -against[k];

    const Interval distance = length<D>(z);
    const Interval slowest = min(distance * law.rate, Interval(law.shell_speed));
    const Interval cosine = Interval(steering.push) / slowest + steering.skew;
    if (!((dot(z, against) - cosine * distance).lower() > 0)) return false;
    if ((highest + law.blur + patch.clbf.epsilon).upper() <= 1) return true;
    Interval sum;
    for (int i = 0; i < faces.count; ++i) {
      const Graded<Interval, D> face = faces.face(i, z);
      sum += exp((face.value - highest.upper()) * patch.clbf.barrier.tau) *
             (dot(face.gradient, against) - cosine * length<D>(face.gradient));
    }
    return sum.lower() > 0;
  };
  return branch_and_bound(
      "the crossing is one-way", footprint.span(), holds,
      [&](const IntervalPoint<D>& z) { return holds(z) ? Witness::silent : Witness::hopeless; },
      effort);
}

}  // namespace ltlpatch::detail
