#pragma once

// The picture of a scene before it is planned: its start, and the space left after the clearance.

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "ltlpatch/io/pictures/free_space_grid.hpp"
#include "ltlpatch/io/pictures/svg_layout.hpp"
#include "ltlpatch/io/pictures/svg_tracks.hpp"

namespace ltlpatch::detail::svg {

struct StartSketch {
  Place position{};
  std::optional<double> heading{};
};

/// In a plane, a cell for each pixel and two for each of a map's cells; at most 4 million in all.
/// In space, at most a million.
template <int D>
std::array<int, 3> cell_counts(const Box<D>& box, const OccupancyGrid* map) {
  const double longest = (box.max - box.min).maxCoeff();
  const double for_map = map != nullptr ? 2 * longest / map->resolution : 0;
  const double along_longest = D == 2 ? std::clamp(for_map, 800.0, 2000.0) : 100;
  const double fewest = D == 2 ? 100 : 32;  // The shortest panel has 100 pixels.
  std::array<int, 3> counts{1, 1, 1};
  for (int k = 0; k < D; ++k) {
    const double share = (box.max[k] - box.min[k]) / longest;
    counts[k] = static_cast<int>(std::max(fewest, std::round(along_longest * share)));
  }
  return counts;
}

template <int D>
Box<D> box_around(const Shape<D>& shape) {
  std::vector<Piece<D>> pieces;
  append_pieces<D>(shape, pieces);
  Box<D> box = bounds_of(pieces.front());
  for (const Piece<D>& piece : pieces) box = joined(box, bounds_of(piece));
  return box;
}

/// Widens the part that is shown so that it holds `box`, if it would show none of it.
template <int D>
void bring_into_view(const Box<D>& box, Sketch& sketch) {
  bool seen = true;
  for (int k = 0; k < D; ++k)
    seen = seen && box.min[k] < sketch.max[k] && box.max[k] > sketch.min[k];
  for (int k = 0; k < D && !seen; ++k) {
    const double margin = 0.04 * (sketch.max[k] - sketch.min[k]);  // Room for a name.
    sketch.min[k] = std::min(sketch.min[k], box.min[k] - margin);
    sketch.max[k] = std::max(sketch.max[k], box.max[k] + margin);
  }
}

/// The free cells, and over them those that are reached. A projection shows a cell if it has such a
/// cell anywhere behind it. `body` is the grid's place in the panel.
template <int D>
std::string draw_free_space(const FreeSpaceGrid<D>& grid, const Rectangle& body, const View& view) {
  const Palette palette;
  const auto& counts = grid.counts();
  const int first = view.slice ? grid.cell_at(view.depth(), *view.slice) : 0;
  const int last = view.slice ? first : counts[view.depth()] - 1;
  const auto runs = [&](bool reached_only) {
    return merged_runs(counts[view.across], counts[view.up], [&](int x, int y) {
      std::array<int, 3> cell{first, first, first};
      cell[view.across] = x;
      cell[view.up] = y;
      for (; cell[view.depth()] <= last; ++cell[view.depth()]) {
        if (reached_only ? grid.is_reached(cell) : grid.is_free(cell)) return true;
      }
      return false;
    });
  };
  const std::string matrix = fixed(body.size().x / counts[view.across], 6) + " 0 0 " +
                             fixed(-body.size().y / counts[view.up], 6) + ' ' +
                             fixed(body.min.x, 3) + ' ' + fixed(body.max.y, 3);
  return path(path_data(corners_of({{}, view.panel.size}), true), palette.unknown) +
         path(path_data(corners_of(body), true), palette.too_near) +
         group(" shape-rendering=\"crispEdges\" transform=\"matrix(" + matrix + ")\"",
               path(runs(false), " class=\"free\"" + palette.free) +
                   path(runs(true), " class=\"reached\"" + palette.winning));
}

inline std::string draw_start(const StartSketch& start, double clearance, const View& view,
                              Labeller& labeller) {
  constexpr double arrow_length = 20;
  const Spot at = view.to_pixel(start.position);
  const std::string pen = fill("none") + stroke(Palette::run, 1.5);
  std::string drawn =
      path(figure_of(Ball<3>{Point<3>(start.position.data()), clearance}, view).data,
           fill("none") + stroke(Palette::run, 0.8));
  if (start.heading && view.depth() == 2) {
    drawn += path(heading_arrow(at, *start.heading, view, arrow_length), pen);
  }
  labeller.avoid({at - Spot{5, 5}, at + Spot{5, 5}}, 20);
  return group(" class=\"start\"", drawn + start_mark(at, 4, Palette::run));
}

/// Slices go through the start. The workspace is valid, and the sketch has no extent yet.
template <int D>
std::string scene_picture(const Workspace<D>& workspace, double clearance,
                          const std::optional<StartSketch>& start, Sketch sketch) {
  const ObstacleField<D> obstacles(workspace);
  Box<D> box = obstacles.extent();
  // Bounds that miss the map leave no extent.
  if (const auto& bounds = workspace.bounds(); bounds && (box.max - box.min).minCoeff() <= 0) {
    box = *bounds;
  }
  sketch.min = place_of(box.min);
  sketch.max = place_of(box.max);
  crop_to_explored(workspace.map(), sketch);
  box = {Point<D>(sketch.min.data()), Point<D>(sketch.max.data())};
  FreeSpaceGrid<D> grid(obstacles, clearance, box, cell_counts(box, workspace.map()));

  const Palette palette;
  std::vector<Key> legend;
  if (clearance > 0) legend.push_back(area_key("within the clearance", palette.too_near));
  const Point<D> from = start ? Point<D>(start->position.data()) : (box.min + box.max) / 2;
  const bool flooded = start && grid.flood(from);
  if (flooded) legend.push_back(area_key("joined to the start", palette.winning));
  legend.push_back(
      area_key(flooded ? "free, but cut off" : "free", palette.free + stroke("#888", 0.5)));
  if (start) {
    legend.push_back(
        {flooded ? "start" : "start (not free)", start_mark({12, 6}, 4, Palette::run)});
  }
  sketch.slices = place_of(from);
  bring_into_view<D>({from, from}, sketch);
  for (const Region<D>& region : workspace.regions()) {
    for (const Shape<D>& shape : region.shapes) {
      bring_into_view(box_around<D>(shape), sketch);
    }
  }
  const auto under = [&](const View& view) {
    return draw_free_space(grid, view.to_pixels(place_of(box.min), place_of(box.max)), view);
  };
  const auto over = [&](const View& view, Labeller& labeller) {
    return start ? draw_start(*start, clearance, view, labeller) : "";
  };
  return workspace_picture(workspace, sketch, {under, over, legend});
}

}  // namespace ltlpatch::detail::svg
