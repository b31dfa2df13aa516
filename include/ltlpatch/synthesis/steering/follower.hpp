#pragma once

// Chooses the tracking law of a Follower, and the metric that its speeds make.

#include <algorithm>
#include <cmath>
#include <string>

#include "ltlpatch/proof/steering/follower.hpp"
#include "ltlpatch/synthesis/steering/aim_choice.hpp"
#include "ltlpatch/synthesis/steering/tracked_point.hpp"

namespace ltlpatch::detail {

/// The deepest of a few points in each shape of a region that matters, and the least such depth.
template <int D>
TrackingScales<D> tracking_scales(const World<D>& world, const Scales& scales) {
  constexpr int per_side = 5;
  const Box<D>& extent = world.obstacles.extent();
  TrackingScales<D> tracking{extent, scales.preferred, scales.stretch,
                             (extent.max - extent.min).minCoeff() / 2};
  for (const auto& shape : world.labelling.shapes()) {
    const Point<D> low = shape.bounds.min.cwiseMax(extent.min);
    const Point<D> size = shape.bounds.max.cwiseMin(extent.max) - low;
    Point<D> deepest = low + size / 2;
    for (int index = 0; index < std::pow(per_side, D); ++index) {
      Point<D> point;
      for (int k = 0, rest = index; k < D; ++k, rest /= per_side) {
        point[k] = low[k] + size[k] * (rest % per_side + 0.5) / per_side;
      }
      if (shape.distance(point) < 1.001 * shape.distance(deepest)) deepest = point;
    }
    if (!(shape.distance(deepest) < 0)) continue;
    tracking.goal = std::min(tracking.goal, -shape.distance(deepest));
    tracking.places.push_back(deepest);
  }
  return tracking;
}

/// How wide regions and gaps must be for this law, and where it lets the robot go.
template <ControlAffine Model>
std::string needs_of(const TrackedPoint<Model>& law, const Problem<Model>& problem,
                     const Scales& scales) {
  const double depth = law.offset + scales.least;
  std::string text = "The robot is proved to keep within " + show(law.offset, 2) +
                     " of its path, so a region must be over " + show(2 * depth, 2) +
                     " wide, and a gap over " + show(2 * (depth + scales.clearance), 3);
  const auto& extent = problem.obstacles.extent();
  bool everywhere = true;
  for (int k = 0; k < dimension_of<Model>; ++k) {
    everywhere = everywhere && law.low[k] <= extent.min[k] + scales.clearance + depth &&
                 law.high[k] >= extent.max[k] - scales.clearance - depth;
  }
  if (everywhere) return text;
  return text + ". Its path must keep to the box from " + show(law.low) + " to " + show(law.high) +
         ", in which its inputs can hold it at rest";
}

template <ControlAffine Model>
Result<AimChoice<Model>> choose_steering(const Follower<Model>& /*kind*/,
                                         const Problem<Model>& problem, const Scales& scales,
                                         int fineness, const TimeBudget& budget) {
  constexpr int D = dimension_of<Model>;
  const auto law =
      choose_tracking(problem.mission, tracking_scales<D>(problem, scales), fineness, budget);
  if (!law) return law.error();
  AimPilot<Model> pilot{problem.mission.model, problem.mission.model.input_box, {true}, {*law}};
  const double fastest = *std::max_element(law->speed.begin(), law->speed.end());
  double squares = 0;
  for (int k = 0; k < D; ++k) {
    const bool moves = law->low[k] < law->high[k];
    pilot.metric.scale[k] = moves ? fastest / law->speed[k] : 1;
    squares += moves ? sqr(law->speed[k] / fastest) : 0;
  }
  pilot.metric.stretch = a_little_more(std::sqrt(squares));
  // The point is to settle sooner than the reference that trails it.
  return AimChoice<Model>{pilot,
                          {a_little_less(fastest), approach_rate(problem.options, 4 / law->lag)}};
}

}  // namespace ltlpatch::detail
