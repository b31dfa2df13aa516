#pragma once

// Pictures of plans and runs, as the text of an SVG file. It needs only Eigen.

#include <string>
#include <utility>
#include <vector>

#include "ltlpatch/io/pictures/plan_patches.hpp"
#include "ltlpatch/io/pictures/run_record.hpp"
#include "ltlpatch/io/pictures/svg_inputs.hpp"
#include "ltlpatch/io/pictures/svg_plan.hpp"

namespace ltlpatch {

/// Positions to draw over a plan, such as the path that a real robot took.
template <int D>
requires WorkspaceDimension<D>
struct LabelledPath {
  std::string label;
  std::vector<Point<D>> points;
};

/// The workspace with its regions, the set on which each patch keeps control, the winning set, the
/// trajectories (the first in bold) and any other paths. A spatial workspace is shown as three
/// projections and three slices.
template <ControlAffine Model, detail::Piloting Pilot>
std::string plan_svg(const Plan<Model, Pilot>& plan,
                     const std::vector<Trajectory<Model>>& trajectories = {},
                     const std::vector<LabelledPath<detail::dimension_of<Model>>>& paths = {}) {
  namespace svg = detail::svg;
  const Mission<Model>& mission = plan.mission();
  svg::Sketch sketch{mission.formula, detail::names_of<Model>().axes};
  svg::sketch_patches(plan, sketch);
  for (const Trajectory<Model>& trajectory : trajectories) {
    sketch.runs.push_back(detail::record_of(mission.model, trajectory).track());
  }
  for (const auto& path : paths) sketch.overlays.push_back(svg::track_of(path.points, path.label));
  return svg::plan_picture(mission.workspace, std::move(sketch));
}

/// Each input over time, against its bounds.
template <ControlAffine Model, detail::Piloting Pilot>
std::string inputs_svg(const Plan<Model, Pilot>& plan, const Trajectory<Model>& trajectory) {
  return detail::svg::inputs_picture(detail::record_of(plan.mission().model, trajectory));
}

}  // namespace ltlpatch
