#pragma once

// The picture of a plan and its runs.

#include <algorithm>
#include <string>
#include <vector>

#include "ltlpatch/io/pictures/svg_layout.hpp"
#include "ltlpatch/io/pictures/svg_patches.hpp"
#include "ltlpatch/io/pictures/svg_tracks.hpp"

namespace ltlpatch::detail::svg {

inline std::vector<Key> plan_legend(const Sketch& sketch) {
  const Palette palette;
  std::vector<Key> legend;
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

/// Slices go through the centre of the last patch.
template <int D>
std::string plan_picture(const Workspace<D>& workspace, Sketch sketch) {
  crop_to_explored(workspace.map(), sketch);
  sketch.slices = sketch.patches.back().center;
  const auto patches = [&](const View& view) { return draw_patches(sketch, view); };
  const auto tracks = [&](const View& view, Labeller& labeller) {
    return view.slice ? "" : draw_tracks(sketch, view, labeller);
  };
  return workspace_picture(workspace, sketch, {patches, tracks, plan_legend(sketch)});
}

}  // namespace ltlpatch::detail::svg
