#pragma once

// Chooses the search's lengths and limits from the size of the scene.

#include <algorithm>
#include <cmath>

#include "ltlpatch/geometry/obstacle_field.hpp"
#include "ltlpatch/synthesis/route/scales.hpp"

namespace ltlpatch::detail {

/// How often a search is tried, each time at finer scales.
inline constexpr int most_attempts = 3;

/// It bounds the time of a refusal, and grows with the scene so that a maze of any size fits. At
/// first the cells are about as large as a map's; finer ones are for a few narrow places.
template <int D>
std::size_t most_cells_for(const Workspace<D>& workspace, int fineness) {
  constexpr std::size_t in_any_scene = D == 2 ? 600'000 : 200'000;
  constexpr std::size_t per_obstacle = 200;
  constexpr std::size_t per_map_cell = 16;
  constexpr std::size_t in_a_gigabyte = 12'000'000;
  const OccupancyGrid* map = fineness == 0 ? workspace.map() : nullptr;
  return std::min(in_a_gigabyte, in_any_scene + per_obstacle * workspace.obstacles().size() +
                                     (map != nullptr ? per_map_cell * map->data.size() : 0));
}

/// At first a region's middle and its corners; then more, as walls may divide it into many parts.
constexpr std::size_t most_waypoints_for(int fineness) { return std::size_t{5} << fineness; }

/// Odd, so that the lattice has a box's middle planes. From about 100 points to 1,000.
template <int D>
constexpr int samples_per_side(int fineness) {
  return D == 2 ? (8 << fineness) - 1 : 5 + 2 * fineness;
}

/// `fineness` counts the earlier attempts that failed.
template <int D>
Scales scales_of(const ObstacleField<D>& obstacles, const Workspace<D>& workspace, double clearance,
                 int fineness) {
  // Of the scene's longest side: 15 cm in a room of 10 m. In a corridor its width decides.
  constexpr double preferred_share = 1.0 / 64;
  constexpr double share_of_width = 1.0 / 8;
  // A few thousand cells fill an empty scene.
  constexpr double coarse_cells = D == 2 ? 32 : 16;
  // A map has doors of a few details, however large it is.
  constexpr double preferred_details = 2;
  constexpr double coarse_details = 5;
  // A stretch crosses a small room, and a scene is several long.
  constexpr double stretch_depths = 24;
  constexpr double stretch_share = 1.0 / 8;
  // Fine cells to a coarse one, and to those of the attempt before. Either makes 64 of one.
  constexpr int halvings = D == 2 ? 3 : 2;
  // Of a fine cell. The patcher raises it to what its steering needs.
  constexpr double least_share = 1.0 / 8;

  const Point<D> size = obstacles.extent().max - obstacles.extent().min;
  Scales scales{clearance};
  scales.preferred = std::min(preferred_share * size.maxCoeff(), share_of_width * size.minCoeff());
  scales.coarse = size.maxCoeff() / coarse_cells;
  if (const OccupancyGrid* map = workspace.map()) {
    const double detail = std::max(map->resolution, clearance / 2);
    scales.preferred = std::min(scales.preferred, preferred_details * detail);
    scales.coarse = std::min(scales.coarse, coarse_details * detail);
  }
  scales.stretch = std::min(stretch_share * size.maxCoeff(), stretch_depths * scales.preferred);
  scales.fine =
      std::ldexp(std::min(scales.coarse, 2 * scales.preferred), -halvings * (1 + fineness));
  scales.coarse = std::ldexp(scales.coarse, -fineness);
  scales.least = least_share * scales.fine;
  scales.most_cells = most_cells_for(workspace, fineness);
  scales.most_waypoints = most_waypoints_for(fineness);
  scales.samples_per_side = samples_per_side<D>(fineness);
  return scales;
}

}  // namespace ltlpatch::detail
