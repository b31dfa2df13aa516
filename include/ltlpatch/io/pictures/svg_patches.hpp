#pragma once

// Patches and the winning set in a panel.

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <string>
#include <vector>

#include "ltlpatch/io/pictures/palette.hpp"
#include "ltlpatch/io/pictures/svg_workspace.hpp"

namespace ltlpatch::detail::svg {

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

/// The winning set, and over it each outline once, with the numbers of the patches that have it.
inline std::string draw_patches(const Sketch& sketch, const View& view) {
  const Palette palette;
  std::map<std::string, std::string> numbers;
  std::string winning;
  for (std::size_t p = 0; p < sketch.patches.size(); ++p) {
    const std::string data = patch_data(sketch.patches[p], view, sketch.axes.size() == 3);
    if (sketch.patches[p].starts) winning += path(data);
    std::string& list = numbers[data];
    list += (list.empty() ? "" : " ") + std::to_string(p);
  }
  std::string patches;
  for (const auto& [data, list] : numbers) patches += path(data, " data-patches=\"" + list + '"');
  // Stroked and then filled, the patches leave only their union's outline.
  return group(" class=\"winning-edge\"" + palette.winning_edge, winning) +
         group(" class=\"winning\"" + palette.winning, winning) +
         group(" class=\"patches\"" + palette.patch, patches);
}

}  // namespace ltlpatch::detail::svg
