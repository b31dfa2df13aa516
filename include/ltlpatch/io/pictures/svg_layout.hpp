#pragma once

// A workspace in one panel, or in six if it is spatial, between layers that the caller draws.

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <string>
#include <utility>
#include <vector>

#include "ltlpatch/io/pictures/palette.hpp"
#include "ltlpatch/io/pictures/svg_workspace.hpp"

namespace ltlpatch::detail::svg {

/// What one kind of picture adds to the workspace.
struct Layers {
  std::function<std::string(const View&)> under;  ///< The map, obstacles and regions.
  std::function<std::string(const View&, Labeller&)> over;
  std::vector<Key> legend;
};

/// An arrow in the direction `heading` of a view from above.
inline std::string heading_arrow(Spot from, double heading, const View& view, double length) {
  const Spot scale = view.panel.scale();
  Spot way{scale.x * std::cos(heading), -scale.y * std::sin(heading)};
  way = 1 / way.length() * way;
  const Spot tip = from + length * way;
  const Spot side = 3.5 * Spot{-way.y, way.x};
  return path_data({from, tip}, false) +
         path_data({tip - 7 * way + side, tip, tip - 7 * way - side}, false);
}

inline std::string stop_square(Spot at) {
  return path(path_data(corners_of({at - Spot{3.5, 3.5}, at + Spot{3.5, 3.5}}), true),
              fill(Palette::stop));
}

/// A square, and from above the heading's arrow within the fan of its tolerance.
inline std::string stop_mark(const StopSketch& stop, Spot at, const View& view) {
  constexpr double arrow_length = 24;
  std::string drawn = stop_square(at);
  if (stop.heading && view.depth() == 2) {
    const double tolerance_angle = std::min(stop.tolerance, std::numbers::pi);
    Line fan{at};
    for (int i = -8; i <= 8; ++i) {
      const double angle = *stop.heading + tolerance_angle * i / 8;
      const Spot way{view.panel.scale().x * std::cos(angle),
                     -view.panel.scale().y * std::sin(angle)};
      fan.push_back(at + arrow_length / way.length() * way);
    }
    drawn += path(path_data(fan, true), fill(Palette::stop) + " fill-opacity=\".25\"") +
             path(heading_arrow(at, *stop.heading, view, arrow_length),
                  " class=\"heading\"" + fill("none") + stroke(Palette::stop, 1.6));
  }
  return group(" class=\"stop\"", drawn);
}

template <int D>
std::string draw_obstacles(const Workspace<D>& workspace, const View& view, Labeller& labeller) {
  std::string shapes;
  for (const Figure& figure : figures_of<D>(workspace.obstacles(), view)) {
    shapes += path(figure.data);
    labeller.avoid(figure.body, 4);
  }
  const bool see_through = D == 3 && !view.slice;
  return group(
      " class=\"obstacles\"" + Palette().obstacle +
          (see_through ? " fill-opacity=\".25\"" + stroke("#414854", 0.8) : stroke("#414854", 0.5)),
      shapes);
}

template <int D>
std::string draw_view(const Workspace<D>& workspace, const Sketch& sketch, const Layers& layers,
                      const View& view) {
  constexpr std::size_t most_labels = 8;  // Of one region's shapes.
  const Palette palette;
  Labeller labeller(view.panel.size);
  std::string drawn = layers.under(view);
  if (workspace.map() != nullptr) {
    drawn += draw_map(*workspace.map(), view.panel, palette.unknown, palette.obstacle);
  }
  drawn += draw_obstacles(workspace, view, labeller);
  std::string shapes;
  std::string stops;
  std::vector<std::pair<std::string, Rectangle>> names;
  for (std::size_t r = 0; r < workspace.regions().size(); ++r) {
    const Region<D>& region = workspace.regions()[r];
    const std::vector<Figure> figures = figures_of<D>(region.shapes, view);
    for (std::size_t i = 0; i < figures.size(); ++i) {
      shapes += path(figures[i].data, " data-region=\"" + std::to_string(r) + '"');
      if (i < most_labels) names.emplace_back(region.name, figures[i].body);
      const Spot middle = figures[i].body.center();
      for (const StopSketch& stop : sketch.stops) {
        if (stop.region != region.name) continue;
        stops += stop_mark(stop, middle, view);
        labeller.avoid({middle - Spot{6, 6}, middle + Spot{6, 6}}, 20);
      }
    }
  }
  drawn += group(" class=\"regions\"" + palette.region, shapes);
  drawn += layers.over(view, labeller) + stops;
  for (const auto& [name, body] : names) drawn += labeller.label(name, body, "#4a3000");
  return drawn;
}

template <int D>
std::vector<Key> legend_of(const Workspace<D>& workspace, const Sketch& sketch) {
  const Palette palette;
  const OccupancyGrid* map = workspace.map();
  std::vector<Key> legend;
  if (map != nullptr || !workspace.obstacles().empty()) {
    legend.push_back(area_key("obstacle", palette.obstacle));
  }
  if (map != nullptr && std::find(map->data.begin(), map->data.end(), -1) != map->data.end()) {
    legend.push_back(area_key("unknown", palette.unknown));
  }
  if (!workspace.regions().empty()) legend.push_back(area_key("region", palette.region));
  if (!sketch.stops.empty()) legend.push_back({"stop", stop_square({12, 6})});
  return legend;
}

/// Narrows the part that is shown to the map's free cells and their walls.
inline void crop_to_explored(const OccupancyGrid* map, Sketch& sketch) {
  const auto part = map != nullptr ? explored_part(*map) : std::nullopt;
  if (!part) return;
  const Place min{std::max(sketch.min[0], part->min.x), std::max(sketch.min[1], part->min.y), 0};
  const Place max{std::min(sketch.max[0], part->max.x), std::min(sketch.max[1], part->max.y), 0};
  if (!(min[0] < max[0] && min[1] < max[1])) return;
  sketch.min = min;
  sketch.max = max;
}

/// One view of a planar workspace; three projections and three slices of a spatial one. The axes
/// share a scale unless that would leave one too short.
inline std::vector<View> views_of(const Sketch& sketch) {
  const Place span{sketch.max[0] - sketch.min[0], sketch.max[1] - sketch.min[1],
                   sketch.max[2] - sketch.min[2]};
  std::vector<View> views{{0, 1, {}}};
  double scale = std::min(780 / span[0], 660 / span[1]);
  if (sketch.axes.size() == 3) {
    const Place& at = sketch.slices;
    views = {{0, 1, {}}, {0, 2, {}}, {1, 2, {}}, {0, 1, at[2]}, {0, 2, at[1]}, {1, 2, at[0]}};
    scale = 320 / std::max({span[0], span[1], span[2]});
  }
  const auto length = [&](int axis) { return std::max(scale * span[axis], 100.0); };
  for (View& view : views) {
    view.panel = {{{sketch.min[view.across], sketch.min[view.up]},
                   {sketch.max[view.across], sketch.max[view.up]}},
                  {length(view.across), length(view.up)}};
  }
  return views;
}

/// Attributes by which a program can place its own marks: the two axes, and the window on them.
inline std::string view_attributes(const View& view) {
  const Rectangle& window = view.panel.window;
  std::string text = " data-axes=\"" + std::to_string(view.across) + ' ' + std::to_string(view.up) +
                     "\" data-window=\"" + exact(window.min.x) + ' ' + exact(window.min.y) + ' ' +
                     exact(window.max.x) + ' ' + exact(window.max.y) + '"';
  return view.slice ? text + " data-slice=\"" + exact(*view.slice) + '"' : text;
}

inline std::string caption_of(const View& view, const Sketch& sketch) {
  const std::string& axis = sketch.axes[view.depth()];
  if (!view.slice) return "seen along " + axis;
  const double span = sketch.max[view.depth()] - sketch.min[view.depth()];
  const int decimals = std::max(0, 3 - static_cast<int>(std::ceil(std::log10(span))));
  return "slice at " + axis + " = " + fixed(*view.slice + 0.0, decimals);
}

template <int D>
std::string workspace_picture(const Workspace<D>& workspace, const Sketch& sketch,
                              const Layers& layers) {
  const std::vector<View> views = views_of(sketch);
  std::string content;
  Spot corner;
  Spot size;
  for (std::size_t i = 0; i < views.size(); ++i) {
    const View& view = views[i];
    if (i % 3 == 0) corner = {0, size.y + (D == 3 ? 30 : 14)};
    const double margin = view.panel.margin();
    corner.x += margin;
    content += view.panel.draw(corner, draw_view(workspace, sketch, layers, view),
                               sketch.axes[view.across], sketch.axes[view.up], margin,
                               view_attributes(view));
    if (D == 3)
      content += text(corner + Spot{view.panel.size.x / 2, -13}, caption_of(view, sketch));
    const std::vector<Tick> across = ticks(view.panel.window.min.x, view.panel.window.max.x, 10);
    corner.x += view.panel.size.x + widest(across) / 2 + 8;
    size = {std::max(size.x, corner.x), std::max(size.y, corner.y + view.panel.size.y + 48)};
  }
  std::vector<Key> legend = legend_of(workspace, sketch);
  legend.insert(legend.end(), layers.legend.begin(), layers.legend.end());
  return document(sketch.title, content, size, views[0].panel.margin(), legend);
}

}  // namespace ltlpatch::detail::svg
