#pragma once

// The picture of a plan, from a sketch that no longer knows the model.

#include <algorithm>
#include <cmath>
#include <functional>
#include <set>
#include <string>
#include <vector>

#include "ltlpatch/io/pictures/svg_workspace.hpp"

namespace ltlpatch::detail::svg {

struct PatchSketch {
  std::function<bool(const Place&)> holds;
  Place center;
  Place min;
  Place max;
  bool convex = false;
  bool starts = false;
};

struct Track {
  std::vector<Place> places;
  std::string label;
};

struct Sketch {
  std::string title;
  std::vector<std::string> axes;
  Place min{};
  Place max{};
  std::vector<PatchSketch> patches{};
  std::string patch_label{};
  std::vector<Track> runs{};      ///< The first is drawn boldest.
  std::vector<Track> overlays{};  ///< Each has its entry in the legend.
};

struct Palette {
  static constexpr const char* run = "#c62828";
  static constexpr const char* other_runs = "#7b5ea7";
  static constexpr std::array overlays{"#111111", "#007a5e", "#b5179e"};

  std::string obstacle = fill("#414854");
  std::string unknown = fill("#c3c7cd");
  std::string region = fill("#f5b73d") + " fill-opacity=\".6\"" + stroke("#a86f00", 1);
  std::string winning = fill("#d3ecd0");
  std::string winning_edge = stroke("#3f9b4b", 2.4);
  std::string patch = fill("#2f7fc1") + " fill-opacity=\".05\"" + stroke("#2f7fc1", 0.7);

  static std::string overlay(std::size_t index) {
    return stroke(overlays[index % overlays.size()], 1.4) + " stroke-dasharray=\"5 3\"";
  }
};

/// Points all over the surface of a convex patch in space, toward a Fibonacci lattice.
inline std::vector<Place> surface_of(const PatchSketch& patch) {
  constexpr int rays = 4000;
  std::vector<Place> surface;
  for (int i = 0; i < rays; ++i) {
    const double z = (2 * i + 1.0) / rays - 1;
    const double angle = i * std::numbers::pi * (3 - std::sqrt(5.0));
    const double r = std::sqrt(1 - z * z);
    const Place way{r * std::cos(angle), r * std::sin(angle), z};
    const auto at = [&](double share) {
      Place place = patch.center;
      for (int k = 0; k < 3; ++k) place[k] += 1.8 * share * way[k] * (patch.max[k] - patch.min[k]);
      return place;
    };
    surface.push_back(at(last_share([&](double share) { return patch.holds(at(share)); }, 12)));
  }
  return surface;
}

inline std::string patch_data(const PatchSketch& patch, const View& view, bool spatial) {
  const int depth = view.depth();
  const Rectangle bounds = view.cropped(view.to_pixels(patch.min, patch.max));
  if (view.slice && (*view.slice < patch.min[depth] || *view.slice > patch.max[depth])) return "";
  const bool projected = spatial && !view.slice;
  if (patch.convex && projected) {
    Line shadow;
    for (const Place& place : surface_of(patch)) shadow.push_back(view.to_pixel(place));
    return path_data(convex_hull(shadow), true);
  }
  const Holds holds = [&](Spot pixel) {
    if (!projected) return patch.holds(view.to_place(pixel, view.slice.value_or(0)));
    constexpr int layers = 64;
    for (int i = 0; i <= layers; ++i) {
      const double deep = std::lerp(patch.min[depth], patch.max[depth], 1.0 * i / layers);
      if (patch.holds(view.to_place(pixel, deep))) return true;
    }
    return false;
  };
  const Spot center = view.to_pixel(patch.center);
  if (patch.convex && holds(center)) {
    return path_data(convex_outline(holds, center, bounds.size().length(), tolerance), true);
  }
  const double cells = std::clamp(bounds.size().length() / 3, 24.0, projected ? 64.0 : 160.0);
  std::string data;
  for (const Line& line : outlines(holds, bounds, static_cast<int>(cells))) {
    data += path_data(line, true);
  }
  return data;
}

/// The winning set, and over it each patch once, however many legs share it.
inline std::string draw_patches(const Sketch& sketch, const View& view, const Palette& palette) {
  std::set<std::string> drawn;
  std::string winning;
  std::string patches;
  for (const PatchSketch& patch : sketch.patches) {
    const std::string data = patch_data(patch, view, sketch.axes.size() == 3);
    if (patch.starts) winning += path(data);
    if (drawn.insert(data).second) patches += path(data);
  }
  // Stroked and then filled, the patches leave only their union's outline.
  return group(palette.winning_edge, winning) +
         group(" class=\"winning\"" + palette.winning, winning) +
         group(" class=\"patches\"" + palette.patch, patches);
}

inline std::string start_mark(Spot at, double radius, const std::string& colour) {
  return "<circle" + attribute("cx", at.x) + attribute("cy", at.y) + attribute("r", radius) +
         fill("#fff") + stroke(colour, 1.5) + "/>\n";
}

/// Calls `visit(spot, direction)` every `spacing` pixels along the line, from half that on.
inline void walk(const Line& line, double spacing, const std::function<void(Spot, Spot)>& visit) {
  double due = spacing / 2;
  for (std::size_t i = 1; i < line.size(); ++i) {
    const Spot step = line[i] - line[i - 1];
    const double length = step.length();
    if (!(length < 1e4)) continue;
    for (; due < length; due += spacing)
      visit(line[i - 1] + due / length * step, 1 / length * step);
    due -= length;
  }
}

inline std::string arrowheads(const Line& line, double spacing, double size) {
  std::string data;
  Line placed;
  walk(line, spacing, [&](Spot at, Spot way) {
    const auto crowds = [&](Spot other) { return (other - at).length() < 2.5 * size; };
    if (std::any_of(placed.begin(), placed.end(), crowds)) return;
    placed.push_back(at);
    const Spot back = at - 0.5 * size * way;
    const Spot side = 0.4 * size * Spot{-way.y, way.x};
    data += path_data({at + 0.6 * size * way, back + side, back - side}, true);
  });
  return data;
}

inline std::string draw_tracks(const Sketch& sketch, const View& view, Labeller& labeller) {
  const auto line_of = [&](const Track& track) {
    Line line;
    for (const Place& place : track.places) {
      const Spot spot = view.to_pixel(place);
      if (std::isfinite(spot.length())) line.push_back(spot);
    }
    return simplified(line, tolerance);
  };
  std::string drawn;
  for (std::size_t i = sketch.runs.size(); i-- > 0;) {
    const Line line = line_of(sketch.runs[i]);
    if (line.empty()) continue;
    const std::string colour = i == 0 ? Palette::run : Palette::other_runs;
    const std::string heads =
        i == 0 ? arrowheads(line, view.panel.size.length() / 9, 9) : arrowheads(line, 50, 6);
    drawn += group(" class=\"run\"",
                   path(path_data(line, false), fill("none") + stroke(colour, i == 0 ? 1.8 : 0.7)) +
                       path(i == 0 ? heads : heads.substr(0, heads.find('z') + 1), fill(colour)) +
                       start_mark(line.front(), i == 0 ? 4 : 2.2, colour));
    if (i == 0) walk(line, 6, [&](Spot at, Spot) { labeller.avoid({at, at}, 1); });
  }
  for (std::size_t i = 0; i < sketch.overlays.size(); ++i) {
    drawn += path(path_data(line_of(sketch.overlays[i]), false),
                  " class=\"overlay\"" + fill("none") + Palette::overlay(i));
  }
  return drawn;
}

template <int D>
std::string draw_view(const Workspace<D>& workspace, const Sketch& sketch, const View& view) {
  const Palette palette;
  Labeller labeller(view.panel.size);
  std::string drawn;
  if (workspace.map() != nullptr) {
    drawn = draw_map(*workspace.map(), view.panel, palette.unknown, palette.obstacle);
  }
  drawn += draw_patches(sketch, view, palette);
  std::string shapes;
  for (const Figure& figure : figures_of<D>(workspace.obstacles(), view)) {
    shapes += path(figure.data);
    labeller.avoid(figure.body, 4);
  }
  const bool see_through = D == 3 && !view.slice;
  drawn += group(
      " class=\"obstacles\"" + palette.obstacle +
          (see_through ? " fill-opacity=\".25\"" + stroke("#414854", 0.8) : stroke("#414854", 0.5)),
      shapes);
  shapes.clear();
  std::vector<std::pair<std::string, Rectangle>> names;
  for (const Region<D>& region : workspace.regions()) {
    const std::vector<Figure> figures = figures_of<D>(region.shapes, view);
    for (std::size_t i = 0; i < figures.size(); ++i) {
      shapes += path(figures[i].data);
      if (i < 8) names.emplace_back(region.name, figures[i].body);
    }
  }
  drawn += group(" class=\"regions\"" + palette.region, shapes);
  if (!view.slice) drawn += draw_tracks(sketch, view, labeller);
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
  legend.push_back(area_key("region", palette.region));
  legend.push_back(area_key(sketch.patch_label, palette.patch));
  legend.push_back(area_key("winning set", palette.winning + stroke("#3f9b4b", 1.2)));
  for (std::size_t i = 0; i < std::min<std::size_t>(sketch.runs.size(), 2); ++i) {
    const char* colour = i == 0 ? Palette::run : Palette::other_runs;
    legend.push_back(
        line_key(i == 0 ? "trajectory" : "other starts", stroke(colour, i == 0 ? 1.8 : 0.7)));
    legend.back().sample +=
        start_mark({3, 6}, 3, colour) + path("M26 6l-8 3.2v-6.4z", fill(colour));
  }
  for (std::size_t i = 0; i < sketch.overlays.size(); ++i) {
    legend.push_back(line_key(sketch.overlays[i].label, Palette::overlay(i)));
  }
  return legend;
}

/// One view of a planar workspace. Of a spatial one, three projections, and three slices through
/// the centre of the last patch. The axes share a scale unless that would leave one too short.
template <int D>
std::string plan_picture(const Workspace<D>& workspace, Sketch sketch) {
  if (const auto part = workspace.map() ? explored_part(*workspace.map()) : std::nullopt) {
    sketch.min = {std::max(sketch.min[0], part->min.x), std::max(sketch.min[1], part->min.y), 0};
    sketch.max = {std::min(sketch.max[0], part->max.x), std::min(sketch.max[1], part->max.y), 0};
  }
  const Place span{sketch.max[0] - sketch.min[0], sketch.max[1] - sketch.min[1],
                   sketch.max[2] - sketch.min[2]};
  const double scale =
      D == 2 ? std::min(780 / span[0], 660 / span[1]) : 320 / std::max({span[0], span[1], span[2]});
  const auto length = [&](int axis) { return std::max(scale * span[axis], 100.0); };
  std::vector<View> views{{0, 1, {}}};
  if (D == 3) {
    const Place& at = sketch.patches.back().center;
    views = {{0, 1, {}}, {0, 2, {}}, {1, 2, {}}, {0, 1, at[2]}, {0, 2, at[1]}, {1, 2, at[0]}};
  }
  std::string content;
  Spot corner;
  Spot size;
  for (std::size_t i = 0; i < views.size(); ++i) {
    View& view = views[i];
    view.panel = {{{sketch.min[view.across], sketch.min[view.up]},
                   {sketch.max[view.across], sketch.max[view.up]}},
                  {length(view.across), length(view.up)}};
    if (i % 3 == 0) corner = {0, size.y + (D == 3 ? 30 : 14)};
    const double margin = view.panel.margin();
    corner.x += margin;
    content += view.panel.draw(corner, draw_view(workspace, sketch, view), sketch.axes[view.across],
                               sketch.axes[view.up], margin);
    if (D == 3) {
      const std::string& axis = sketch.axes[view.depth()];
      const int decimals =
          std::max(0, 3 - static_cast<int>(std::ceil(std::log10(span[view.depth()]))));
      content += text(corner + Spot{view.panel.size.x / 2, -13},
                      view.slice ? "slice at " + axis + " = " + fixed(*view.slice + 0.0, decimals)
                                 : "seen along " + axis);
    }
    const std::vector<Tick> across = ticks(view.panel.window.min.x, view.panel.window.max.x, 10);
    corner.x += view.panel.size.x + widest(across) / 2 + 8;
    size = {std::max(size.x, corner.x), std::max(size.y, corner.y + view.panel.size.y + 48)};
  }
  return document(sketch.title, content, size, views[0].panel.margin(),
                  legend_of(workspace, sketch));
}

}  // namespace ltlpatch::detail::svg
