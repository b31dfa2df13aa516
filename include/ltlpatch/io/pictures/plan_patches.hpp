#pragma once

// The one place where pictures look into a plan: its patches, as the controller itself reads them.

#include <algorithm>
#include <string>

#include "ltlpatch/io/pictures/sketch.hpp"
#include "ltlpatch/proof/plan.hpp"

namespace ltlpatch::detail::svg {

template <class Pilot>
concept PilotsAPoint = Piloting<Pilot> && requires {
  typename Pilot::Steering;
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
      if constexpr (HasMemory<Pilot>) {
        typename Pilot::Sample sample{};
        sample.point = point;
        return pilot.read(patch, sample).inside;
      } else {
        return pilot.read(patch, {point, point, true}).inside;
      }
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
  if (motion_of<Model> == Motion::general && HasMemory<Pilot>) return "patch (of the reference)";
  if (HasLead<Model> && PilotsAPoint<Pilot> && !(HasMemory<Pilot> && IsDrive<Model>))
    return "patch (of the steered point)";
  return Pilot::coordinates > dimension_of<Model> ? "patch (slice through x*)" : "patch";
}

/// Sets the sketch's extent, patches and their label. The plan must outlive the sketch.
template <ControlAffine Model, Piloting Pilot>
void sketch_patches(const Plan<Model, Pilot>& plan, Sketch& sketch) {
  const auto& extent = certificate_of(plan).problem->obstacles.extent();
  sketch.min = place_of(extent.min);
  sketch.max = place_of(extent.max);
  plan.view().visit([&]<class Kind>(const PlanView<Kind>& view) {
    for (std::size_t p = 0; p < view.patches.size(); ++p) {
      sketch.patches.push_back(sketch_of(*view.pilot, view.patches[p]));
      sketch.patches.back().starts = view.links[p].starts;
    }
    sketch.patch_label = patch_label<Kind>();
  });
  sketch.stops = stops_of(plan.mission().options.stops);
}

}  // namespace ltlpatch::detail::svg
