#pragma once

// The picture of a scene that need not have a plan, as the text of an SVG file. It needs only
// Eigen.

#include <cmath>
#include <optional>
#include <string>
#include <variant>

#include "ltlpatch/geometry/validate.hpp"
#include "ltlpatch/io/model_names.hpp"
#include "ltlpatch/io/pictures/svg_scene.hpp"
#include "ltlpatch/io/scene.hpp"

namespace ltlpatch {
namespace detail {

template <int D>
Result<std::string> draw_scene(const Scene& scene, const Workspace<D>& workspace) {
  if (auto valid = validate(workspace); !valid) return valid.error();
  if (!(scene.clearance >= 0 && scene.clearance <= WorkspaceLimits::magnitude)) {
    return bad_input("clearance is " + show(scene.clearance) + ", and must be from 0 to " +
                     show(WorkspaceLimits::magnitude));
  }
  if (auto valid = validation::check_point(scene.start); !valid) return at("start", valid.error());
  const ModelNames names =
      names_of(scene.model.type, scene.start.size(), scene.model.input_min.size());
  svg::Sketch sketch{scene.formula, {"x", "y", "z"}};
  std::optional<svg::StartSketch> start;
  if (scene.start.size() >= D) {
    if (!scene.model.type.empty()) sketch.axes = names.axes;
    start = {svg::place_of<D>(Point<D>(scene.start.data()))};
    if (names.heading >= 0 && names.heading < static_cast<int>(scene.start.size())) {
      start->heading = scene.start[names.heading];
    }
  }
  sketch.axes.resize(D);
  sketch.stops = svg::stops_of(scene.stops);
  return svg::scene_picture(workspace, scene.clearance, start, std::move(sketch));
}

}  // namespace detail

/// The workspace with axes, its regions, the start, and the space that is left after the clearance,
/// in two colours: joined to the start, or cut off. That space is sampled, not proved. Only the
/// workspace is required; the position is the first numbers of `start`.
inline Result<std::string> scene_svg(const Scene& scene) {
  return std::visit([&](const auto& workspace) { return detail::draw_scene(scene, workspace); },
                    scene.workspace);
}

}  // namespace ltlpatch
