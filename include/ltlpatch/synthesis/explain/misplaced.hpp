#pragma once

// Tells of a region that lies outside the workspace, or inside an obstacle.

#include <algorithm>
#include <optional>
#include <string>

#include "ltlpatch/mission/world.hpp"
#include "ltlpatch/text/numbers.hpp"

namespace ltlpatch::detail {

/// From worst to best.
enum class Ground { outside, in_obstacle, within_clearance, free };

template <int D>
Ground ground_at(const World<D>& world, const Point<D>& point) {
  if (!world.obstacles.encloses(point)) return Ground::outside;
  const double distance = world.obstacles.distance(point, infinity);
  if (distance <= 0 || world.obstacles.buried(point)) return Ground::in_obstacle;
  return distance < world.options.clearance ? Ground::within_clearance : Ground::free;
}

/// The best ground on a lattice over the shape, which misses slivers. It only words a refusal.
template <int D>
Ground best_ground_in(const World<D>& world, const LabelledShape<D>& shape) {
  constexpr int per_side = D == 2 ? 65 : 17;
  const Box<D>& extent = world.obstacles.extent();
  if (!overlap(shape.bounds, extent)) return Ground::outside;
  const Box<D> box{shape.bounds.min.cwiseMax(extent.min), shape.bounds.max.cwiseMin(extent.max)};
  std::optional<Ground> best;
  for (int index = 0; index < (D == 2 ? 1 : per_side) * per_side * per_side && best != Ground::free;
       ++index) {
    Point<D> point;
    for (int k = 0, rest = index; k < D; ++k, rest /= per_side) {
      point[k] = box.min[k] + (box.max[k] - box.min[k]) * (rest % per_side + 0.5) / per_side;
    }
    if (shape.distance(point) <= 0)
      best = std::max(best.value_or(Ground::outside), ground_at(world, point));
  }
  const bool is_clipped = box.min != shape.bounds.min || box.max != shape.bounds.max;
  return best.value_or(is_clipped ? Ground::outside : Ground::free);
}

/// A sentence on the first of these regions that has no free place.
template <int D>
std::optional<std::string> misplaced(const World<D>& world, const Letter& names) {
  const bool has_map = world.workspace.map() != nullptr;
  for (std::size_t name = 0; name < world.workspace.regions().size(); ++name) {
    std::optional<Ground> best;
    Point<D> place = Point<D>::Zero();
    for (const LabelledShape<D>& shape : world.labelling.shapes()) {
      if (!names[name] || !shape.names[name]) continue;
      const Ground ground = best_ground_in(world, shape);
      if (ground > best) place = (shape.bounds.min + shape.bounds.max) / 2;
      best = std::max(best.value_or(ground), ground);
    }
    if (!best || best == Ground::free) continue;
    const std::string region =
        "the region '" + world.task.names[name] + "', around " + show(place) + ", lies ";
    // A map's extent carries an allowance for rounding.
    const auto rounded = [](const Point<D>& corner) {
      return show(Point<D>((corner * 1e6).array().round() / 1e6 + 0.0));
    };
    const Box<D>& extent = world.obstacles.extent();
    if (best == Ground::outside) {
      return region + "outside the " + (has_map ? "map" : "workspace") + ", which spans " +
             rounded(extent.min) + " to " + rounded(extent.max);
    }
    if (best == Ground::in_obstacle) {
      return region + "inside an obstacle" +
             (has_map ? ", or in cells of the map that are not known to be free" : "");
    }
    return region + "inside the clearance of " + show(world.options.clearance) +
           " around an obstacle or the edge";
  }
  return std::nullopt;
}

}  // namespace ltlpatch::detail
