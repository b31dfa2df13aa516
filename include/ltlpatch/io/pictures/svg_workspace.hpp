#pragma once

// Shapes, maps and regions' names in a panel.

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "ltlpatch/geometry/workspace.hpp"
#include "ltlpatch/io/pictures/sketch.hpp"
#include "ltlpatch/io/pictures/svg_canvas.hpp"

namespace ltlpatch::detail::svg {

/// A panel that shows two axes of the workspace: a slice, or a projection along the third.
struct View {
  int across = 0;
  int up = 1;
  std::optional<double> slice;
  Panel panel{};

  [[nodiscard]] int depth() const { return 3 - across - up; }
  [[nodiscard]] Spot to_pixel(const Place& place) const {
    return panel.to_pixel({place[across], place[up]});
  }
  [[nodiscard]] Place to_place(Spot pixel, double deep) const {
    const Spot data = panel.to_data(pixel);
    Place place{deep, deep, deep};
    place[across] = data.x;
    place[up] = data.y;
    return place;
  }
  [[nodiscard]] Rectangle to_pixels(const Place& min, const Place& max) const {
    return rectangle_around({to_pixel(min), to_pixel(max)});
  }
  /// The part of `box` in the panel, or just beyond its frame.
  [[nodiscard]] Rectangle cropped(const Rectangle& box) const {
    const auto crop = [&](Spot spot) {
      return Spot{std::clamp(spot.x, -2.0, panel.size.x + 2),
                  std::clamp(spot.y, -2.0, panel.size.y + 2)};
    };
    return {crop(box.min), crop(box.max)};
  }
};

/// A shape as a view shows it. The data is empty if it does not.
struct Figure {
  std::string data;
  Rectangle body;  ///< Where a name would be taken to belong to it.
};

template <int D>
Figure figure_of(const Box<D>& box, const View& view) {
  const Place min = place_of(box.min);
  const Place max = place_of(box.max);
  if (view.slice && (*view.slice < min[view.depth()] || *view.slice > max[view.depth()])) return {};
  const Rectangle body = view.cropped(view.to_pixels(min, max));
  return {path_data(corners_of(body), true), body};
}

template <int D>
Figure figure_of(const Ball<D>& ball, const View& view) {
  const Place center = place_of(ball.center);
  const double away = view.slice ? *view.slice - center[view.depth()] : 0;
  if (std::abs(away) >= ball.radius) return {};
  const Spot radii = std::sqrt((ball.radius - away) * (ball.radius + away)) * view.panel.scale();
  const Spot at = view.to_pixel(center);
  const std::string arc = 'a' + pixels(radii.x) + ' ' + pixels(radii.y) + " 0 1 0 ";
  const std::string across = pixels(2 * std::round(10 * radii.x) / 10) + " 0";
  return {
      'M' + pixels(at.x - radii.x) + ' ' + pixels(at.y) + arc + across + arc + '-' + across + 'z',
      view.cropped({at - radii, at + radii})};
}

inline Figure figure_of(const Polygon& polygon, const View& view) {
  Line line;
  for (const Point<2>& vertex : polygon.vertices) line.push_back(view.to_pixel(place_of(vertex)));
  // The middle of a box around it may be outside; the first chord at half its height is not.
  const double level = view.cropped(rectangle_around(line)).center().y;
  std::vector<double> cuts;
  for (std::size_t i = 0; i < line.size(); ++i) {
    const Spot a = line[i];
    const Spot b = line[(i + 1) % line.size()];
    if ((a.y < level) != (b.y < level)) {
      cuts.push_back(a.x + (level - a.y) / (b.y - a.y) * (b.x - a.x));
    }
  }
  if (cuts.size() < 2) return {};
  std::sort(cuts.begin(), cuts.end());
  return {path_data(line, true), view.cropped({{cuts[0], level - 10}, {cuts[1], level + 10}})};
}

template <int D>
std::vector<Figure> figures_of(const std::vector<Shape<D>>& shapes, const View& view) {
  std::vector<Figure> figures;
  for (const Shape<D>& shape : shapes) {
    Figure figure = std::visit([&](const auto& one) { return figure_of(one, view); }, shape);
    if (!figure.data.empty() && figure.body.meets({{}, view.panel.size})) {
      figures.push_back(std::move(figure));
    }
  }
  return figures;
}

/// A point of the map, given in cells, in the workspace.
inline Spot from_cells(const OccupancyGrid& map, Spot cell) {
  const Spot along{std::cos(map.yaw), std::sin(map.yaw)};
  return Spot{map.origin[0], map.origin[1]} +
         map.resolution * (cell.x * along + cell.y * Spot{-along.y, along.x});
}

/// Around the map's free cells and their walls. Maps often have wide margins of unknown cells.
inline std::optional<Rectangle> explored_part(const OccupancyGrid& map) {
  Line ends;
  for (int row = 0; row < map.height; ++row) {
    int first = 0;
    int last = map.width - 1;
    while (first <= last && !map.is_free(first, row)) ++first;
    while (first < last && !map.is_free(last, row)) --last;
    if (first > last) continue;
    for (const Spot& corner : corners_of({{first - 3.0, row - 3.0}, {last + 4.0, row + 4.0}})) {
      ends.push_back(from_cells(map, corner));
    }
  }
  return ends.empty() ? std::nullopt : std::optional(rectangle_around(ends));
}

/// Rectangles for the marked cells of a grid: runs in a row, joined to equal runs in the next.
inline std::string merged_runs(int columns, int rows, const std::function<bool(int, int)>& marked) {
  std::string data;
  std::map<std::pair<int, int>, int> open;  // From a run's columns to its first row.
  int x = 0;
  int y = 0;
  for (int row = 0; row <= rows; ++row) {
    std::map<std::pair<int, int>, int> going_on;
    for (int first = 0, end = 0; row < rows && first < columns; first = ++end) {
      while (end < columns && marked(end, row)) ++end;
      if (end == first) continue;
      const auto earlier = open.extract({first, end});
      going_on[{first, end}] = earlier ? earlier.mapped() : row;
    }
    for (const auto& [run, top] : open) {
      const std::string width = std::to_string(run.second - run.first);
      data += 'm' + std::to_string(run.first - x) + ' ' + std::to_string(top - y) + 'h' + width +
              'v' + std::to_string(row - top) + "h-" + width + 'z';
      x = run.first;
      y = top;
    }
    open = std::move(going_on);
  }
  return data;
}

/// The cells in view that are not free, and over them those known to be occupied. Cells under
/// half a pixel are drawn in blocks, which are free only if all their cells are.
inline std::string draw_map(const OccupancyGrid& map, const Panel& panel,
                            const std::string& unknown_style, const std::string& occupied_style) {
  const Spot along{std::cos(map.yaw), std::sin(map.yaw)};
  Line seen;
  for (const Spot& corner : corners_of(panel.window)) {
    const Spot d = 1 / map.resolution * (corner - from_cells(map, {}));
    seen.push_back({std::clamp<double>(d.x * along.x + d.y * along.y, 0, map.width),
                    std::clamp<double>(d.y * along.x - d.x * along.y, 0, map.height)});
  }
  const Rectangle cells = rectangle_around(seen);
  const int left = static_cast<int>(cells.min.x);
  const int bottom = static_cast<int>(cells.min.y);
  const double cell_pixels = map.resolution * std::max(panel.scale().x, panel.scale().y);
  const int block = static_cast<int>(std::clamp(std::ceil(0.5 / cell_pixels), 1.0, 1e8));
  const auto runs = [&](bool known_only) {
    const auto marked = [&](int x, int y) {
      const int right = std::min(left + (x + 1) * block, map.width);
      for (int row = bottom + y * block; row < std::min(bottom + (y + 1) * block, map.height);
           ++row) {
        for (int column = left + x * block; column < right; ++column) {
          const bool known = map.data[static_cast<std::size_t>(row) * map.width + column] >= 0;
          if (!map.is_free(column, row) && (known || !known_only)) return true;
        }
      }
      return false;
    };
    return merged_runs(static_cast<int>(std::ceil((cells.max.x - left) / block)),
                       static_cast<int>(std::ceil((cells.max.y - bottom) / block)), marked);
  };
  const auto pixel = [&](double column, double row) {
    return panel.to_pixel(from_cells(map, {column, row}));
  };
  const Spot origin = pixel(left, bottom);
  std::string matrix;
  for (const Spot& part :
       {pixel(left + block, bottom) - origin, pixel(left, bottom + block) - origin, origin}) {
    matrix += (matrix.empty() ? "" : " ") + fixed(part.x, 5) + ' ' + fixed(part.y, 5);
  }
  Line edge;
  for (const Spot& corner : corners_of(cells)) edge.push_back(pixel(corner.x, corner.y));
  const std::string beyond = path_data(corners_of({{}, panel.size}), true) + path_data(edge, true);
  return path(beyond, unknown_style + " fill-rule=\"evenodd\"") +
         group(" transform=\"matrix(" + matrix + ")\"",
               path(runs(false), unknown_style) + path(runs(true), occupied_style));
}

/// Writes names in or beside their shapes, off each other and, if it can, off what is drawn.
class Labeller {
 public:
  explicit Labeller(Spot size) : size_(size) {}

  void avoid(const Rectangle& box, double cost) { taken_.emplace_back(box, cost); }

  std::string label(const std::string& name, const Rectangle& body, const std::string& colour) {
    const Spot half{width_of(name) / 2, font_size / 2};
    const Spot within = 0.5 * body.size() - half - Spot{2, 2};
    const Spot beside = 0.5 * body.size() + half + Spot{3, 3};
    Line offsets;
    if (within.x >= -3 && within.y >= 0) offsets = {{0, 0}, {0, -within.y}, {0, within.y}};
    offsets.insert(offsets.end(), {{0, -beside.y},
                                   {0, beside.y},
                                   {beside.x, 0},
                                   {-beside.x, 0},
                                   {beside.x, -beside.y},
                                   {-beside.x, -beside.y},
                                   {0, 0}});
    Spot best;
    double least = 1e300;
    for (std::size_t i = 0; i < offsets.size(); ++i) {
      const Spot at = body.center() + offsets[i];
      const Rectangle box{at - half, at + half};
      double cost = 0.4 * static_cast<double>(i);
      if (box.min.x < 0 || box.min.y < 0 || box.max.x > size_.x || box.max.y > size_.y) cost += 200;
      for (const auto& [other, price] : taken_) cost += box.meets(other) ? price : 0;
      if (cost < least) best = at;
      least = std::min(least, cost);
    }
    avoid({best - half, best + half}, 100);
    return text(best, name, "middle", fill("#fff") + stroke("#fff", 3) + " opacity=\".85\"") +
           text(best, name, "middle", fill(colour));
  }

 private:
  Spot size_;
  std::vector<std::pair<Rectangle, double>> taken_;
};

}  // namespace ltlpatch::detail::svg
