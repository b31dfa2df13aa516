#pragma once

// Pictures of plans and runs, as the text of an SVG file. It needs only Eigen.

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "ltlpatch/io/model_names.hpp"
#include "ltlpatch/io/pictures/svg_inputs.hpp"
#include "ltlpatch/io/pictures/svg_plan.hpp"
#include "ltlpatch/simulation/simulate.hpp"

namespace ltlpatch {

/// Positions to draw over a plan, such as the path that a real robot took.
template <int D>
requires WorkspaceDimension<D>
struct LabelledPath {
  std::string label;
  std::vector<Point<D>> points;
};

namespace detail::svg {

template <class Pilot>
concept PilotsAPoint = Piloting<Pilot> && requires {
  Pilot::lags;
};

/// The state with this position that is near `state`, by Kaczmarz's steps. If the position is the
/// state's first coordinates, it keeps the others.
template <ControlAffine Model>
State<Model> moved_to(const Model& model, State<Model> state, const Place& place) {
  if constexpr (requires { model.position(state); }) {
    for (int step = 0; step < 12 * dimension_of<Model>; ++step) {
      const int k = step % dimension_of<Model>;
      const State<Model> slope = point_jacobian(model, state, 0.0).row(k);
      const double miss = place[k] - position_of(model, state)[k];
      if (slope.squaredNorm() > 0) state += miss / slope.squaredNorm() * slope;
    }
  } else {
    std::copy_n(place.begin(), dimension_of<Model>, state.data());
  }
  return state;
}

/// The enlarged set, as the controller itself reads it. The pilot and the patch outlive it.
template <Piloting Pilot>
PatchSketch sketch_of(const Pilot& pilot, const typename Pilot::Patch& patch) {
  using Model = typename Pilot::Model;
  constexpr int D = dimension_of<Model>;
  PatchSketch sketch{{}, {}, {}, {}, PilotsAPoint<Pilot>};
  if constexpr (PilotsAPoint<Pilot>) {
    sketch.holds = [&](const Place& place) {
      const Point<D> point(place.data());
      return pilot.read(patch, {point, point, true}).inside;
    };
    for (int k = 0; k < D; ++k) {
      sketch.center[k] = patch.center[k];
      sketch.min[k] = patch.center[k] - patch.reach[k];
      sketch.max[k] = patch.center[k] + patch.reach[k];
    }
  } else {
    const State<Model> center = as_vector<double>(patch.center);
    sketch.holds = [&pilot, &patch, center](const Place& place) {
      return pilot.read(patch, pilot.sample(moved_to(pilot.model, center, place))).inside;
    };
    State<Model, Interval> cell;
    for (int i = 0; i < Model::states; ++i) {
      cell[i] = Interval(center[i] - patch.reach[i], center[i] + patch.reach[i]);
    }
    const Position<Model, Interval> range = position_of(pilot.model, cell);
    sketch.center = place_of<D>(position_of(pilot.model, center));
    for (int k = 0; k < D; ++k) {
      sketch.min[k] = std::max(-1e300, range[k].lower());
      sketch.max[k] = std::min(1e300, range[k].upper());
    }
  }
  return sketch;
}

template <Piloting Pilot>
std::string patch_label() {
  using Model = typename Pilot::Model;
  if (motion_of<Model> == Motion::point_mass && PilotsAPoint<Pilot>) return "patch (at rest)";
  if (HasLead<Model> && PilotsAPoint<Pilot>) return "patch (of the steered point)";
  return Pilot::coordinates > dimension_of<Model> ? "patch (slice through x*)" : "patch";
}

}  // namespace detail::svg

/// The workspace with its regions, each patch's set {h <= 1 + delta}, the winning set, the
/// trajectories (the first in bold) and any other paths. A spatial workspace is shown as three
/// projections and three slices.
template <ControlAffine Model, detail::Piloting Pilot>
std::string plan_svg(const Plan<Model, Pilot>& plan,
                     const std::vector<Trajectory<Model>>& trajectories = {},
                     const std::vector<LabelledPath<detail::dimension_of<Model>>>& paths = {}) {
  namespace svg = detail::svg;
  constexpr int D = detail::dimension_of<Model>;
  const Mission<Model>& mission = plan.mission();
  const Box<D>& extent = certificate_of(plan).problem->obstacles.extent();
  svg::Sketch sketch{mission.formula, detail::names_of<Model>().axes, svg::place_of(extent.min),
                     svg::place_of(extent.max)};
  const auto view = plan.view();
  for (std::size_t p = 0; p < view.patches.size(); ++p) {
    sketch.patches.push_back(svg::sketch_of(*view.pilot, view.patches[p]));
    sketch.patches.back().starts = view.links[p].starts;
  }
  sketch.patch_label = svg::patch_label<Pilot>();
  for (const Trajectory<Model>& trajectory : trajectories) {
    svg::Track& track = sketch.runs.emplace_back();
    for (const auto& sample : trajectory.samples) {
      track.places.push_back(svg::place_of<D>(detail::position_of(mission.model, sample.state)));
    }
  }
  for (const LabelledPath<D>& path : paths) {
    svg::Track& track = sketch.overlays.emplace_back();
    track.label = path.label;
    for (const Point<D>& point : path.points) track.places.push_back(svg::place_of(point));
  }
  return svg::plan_picture(mission.workspace, std::move(sketch));
}

/// Each input over time, against its bounds.
template <ControlAffine Model, detail::Piloting Pilot>
std::string inputs_svg(const Plan<Model, Pilot>& plan, const Trajectory<Model>& trajectory) {
  const InputBox<Model::inputs> box = plan.mission().model.input_box;
  const detail::ModelNames names = detail::names_of<Model>();
  const auto& samples = trajectory.samples;
  std::vector<detail::svg::InputSketch> inputs;
  for (int j = 0; j < Model::inputs; ++j) {
    inputs.push_back({names.inputs[j], box.min[j], box.max[j]});
    for (const auto& sample : samples) inputs[j].samples.push_back({sample.time, sample.input[j]});
  }
  std::vector<double> leg_changes;
  for (std::size_t i = 1; i < samples.size(); ++i) {
    if (samples[i].leg != samples[i - 1].leg) leg_changes.push_back(samples[i].time);
  }
  return detail::svg::inputs_picture(inputs, leg_changes);
}

}  // namespace ltlpatch
