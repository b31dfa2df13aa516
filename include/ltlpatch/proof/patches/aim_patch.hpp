#pragma once

// The geometry of an aim patch, in intervals.

#include <optional>
#include <variant>
#include <vector>

#include "ltlpatch/proof/patches/one_way.hpp"
#include "ltlpatch/proof/steering/aim_bounds.hpp"

namespace ltlpatch::detail {

template <int D>
PatchFigures figures_of(const AimPatch<D>& patch) {
  return {patch.range, patch.speed, patch.rate, patch.rest};
}

template <int D>
Point<D> normal_of(const AimPatch<D>& patch, int face) {
  Point<D> normal;
  for (int k = 0; k < D; ++k) normal[k] = patch.faces.slope[k][face];
  return normal;
}

template <int D>
bool is_well_formed(const AimPatch<D>& patch, const AimBounds<D>& bounds) {
  const auto& faces = patch.faces;
  bool formed = faces.count > D && faces.count <= faces.capacity && is_positive(patch.range) &&
                is_positive(patch.rate) && is_positive(patch.speed) &&
                patch.speed <= bounds.top_speed && patch.margin >= 0 && patch.least >= 0 &&
                patch.rest >= 0 && contains(bounds.centers, as_vector<double>(patch.center));
  for (int i = 0; formed && i < faces.capacity; ++i) {
    const Interval size = length(normal_of(patch, i));
    formed = i < faces.count ? size.lower() >= shortest_normal && size.upper() <= 1
                             : normal_of(patch, i).isZero(0) && faces.offset[i] == faces.unused;
  }
  return formed;
}

/// The radius of a ball around x* that the patch holds.
template <int D>
double depth_of(const AimPatch<D>& patch, const AimBounds<D>& bounds) {
  Interval depth = patch.range;
  for (int i = 0; i < patch.faces.count; ++i) {
    const Interval dual = bounds.dual(normal_of(patch, i));
    if (!is_exactly(dual, 0)) depth = min(depth, -patch.faces.offset[i] / dual);
  }
  return depth.lower();
}

/// All places of the position while the patch is active.
template <int D>
std::optional<ConvexSet<D>> footprint_of(const AimPatch<D>& patch, const AimBounds<D>& bounds) {
  std::vector<HalfSpace<D>> faces;
  for (int i = 0; i < patch.faces.count; ++i) {
    const Interval bound = Interval(bounds.slip) * bounds.metric.stretch - patch.faces.offset[i];
    faces.push_back({normal_of(patch, i), bound.upper()});
  }
  return ConvexSet<D>::of(as_vector<double>(patch.center), std::move(faces), bounds.offset);
}

/// `read_entry` accepts every sample whose estimates, with their blur, are this near the point.
template <int D>
Interval slack_at(const AimPatch<D>& patch, const AimBounds<D>& bounds, const Point<D>& point) {
  const IntervalPoint<D> offset =
      relative_to(as_vector<double>(patch.center), Box<D>{point, point});
  const Interval distance = bounds.norm(offset);
  Interval slack = patch.range - distance - patch.margin;
  if (patch.least > 0) slack = min(slack, distance - patch.least);
  for (int i = 0; i < patch.faces.count; ++i) {
    const Point<D> normal = normal_of(patch, i);
    const Interval room = -(dot<D>(normal, offset) + patch.faces.offset[i] + patch.margin);
    const Interval dual =
        bounds.metric.is_box ? bounds.dual(normal) : Interval(bounds.metric.stretch);
    if (!is_exactly(dual, 0) || !(room.lower() > 0)) slack = min(slack, room / dual);
  }
  return slack - Interval(bounds.sway()) * patch.speed;
}

/// Proves that wherever the position is on the boundary of region `name`, it moves into the region
/// if `entering`, and else out of it.
template <int D>
Finding check_one_way(const AimPatch<D>& patch, const ConvexSet<D>& footprint,
                      const Crossing& crossing, const Labelling<D>& labelling, std::size_t name,
                      bool entering, const Effort& effort) {
  const auto holds = [&](const IntervalPoint<D>& z) {
    for (const HalfSpace<D>& face : footprint.faces()) {
      if (dot<D>(face.normal, z).lower() > face.bound) return true;
    }
    Box<D> cell;
    for (int k = 0; k < D; ++k) {
      cell.min[k] = (z[k] + patch.center[k]).lower();
      cell.max[k] = (z[k] + patch.center[k]).upper();
    }
    const Interval distance = length<D>(z);
    const bool past_entry =
        crossing.entry == -infinity || (distance + crossing.entry).upper() < patch.least;
    const BoundaryNormals<D> boundary(labelling, name, cell);
    if (boundary.normals.size() != 1) return boundary.normals.empty();
    const Interval onward = dot(z, boundary.normals[0]) * (entering ? 1.0 : -1.0);
    return past_entry && (onward - distance * crossing.slant - crossing.radius).lower() > 0;
  };
  return branch_and_bound(
      "the crossing is one-way", footprint.span(), holds,
      [&](const IntervalPoint<D>& z) { return holds(z) ? Witness::silent : Witness::hopeless; },
      effort);
}

}  // namespace ltlpatch::detail
