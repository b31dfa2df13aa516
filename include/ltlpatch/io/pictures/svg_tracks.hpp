#pragma once

// Runs and other paths in a panel.

#include <algorithm>
#include <cmath>
#include <functional>
#include <string>

#include "ltlpatch/io/pictures/palette.hpp"
#include "ltlpatch/io/pictures/svg_workspace.hpp"

namespace ltlpatch::detail::svg {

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

}  // namespace ltlpatch::detail::svg
