#pragma once

// Chooses the law by which any model follows a reference, and proves it.

#include <algorithm>
#include <cmath>

#include "ltlpatch/mission/mission.hpp"
#include "ltlpatch/proof/steering/tracked_point.hpp"
#include "ltlpatch/synthesis/steering/tracking/demand.hpp"

namespace ltlpatch::detail {

/// A law whose claims have been proved.
template <std::same_as<tracking::Plant> Plant>
Result<tracking::Law> design_tracking(const Plant& plant, const tracking::Demand& demand,
                                      const TimeBudget& budget);

/// The lengths that tracking is tuned to.
template <int D>
struct TrackingScales {
  Box<D> extent;                   ///< Of the workspace.
  double preferred = 0;            ///< Depth that a route keeps where it can.
  double stretch = 0;              ///< A short straight part of a route.
  double goal = 0;                 ///< Radius of the largest ball in the smallest region.
  std::vector<Point<D>> places{};  ///< One deep in each region.
};

/// A law that `check_tracking` has accepted. Each `fineness` gives up speed for a smaller offset.
template <ControlAffine Model>
Result<TrackedPoint<Model>> choose_tracking(const Mission<Model>& mission,
                                            const TrackingScales<dimension_of<Model>>& scales,
                                            int fineness, const TimeBudget& budget) {
  // The offset may take about a route's depth, and must leave most of a region to its patch.
  constexpr double of_depth = 1.25, of_goal = 0.3, most_of_goal = 0.7, tolerated = 1.5;
  constexpr double finer = 2.5, spare_input = 0.4, stretches_per_run = 2.5;
  const Options& options = mission.options;
  if (Outcome covered = check_tracking_options(options); !covered) return covered.error();
  tracking::Demand demand{tracking::column_of(mission.start),
                          tracking::column_of(scales.extent.min),
                          tracking::column_of(scales.extent.max)};
  for (int k = 0; k < dimension_of<Model>; ++k) {
    demand.low[k] += options.clearance;
    demand.high[k] -= options.clearance;
  }
  demand.offset =
      std::min(of_depth * scales.preferred, of_goal * scales.goal) / std::pow(finer, fineness);
  demand.most_offset = most_of_goal * scales.goal;
  // The last attempt keeps as much of the workspace as it can.
  demand.enough =
      fineness < 2 ? std::min(tolerated * demand.offset, demand.most_offset) : demand.most_offset;
  demand.most_load = 1 - spare_input / (1 + fineness);
  demand.stretch = stretches_per_run * scales.stretch;
  demand.thrift = 0.5 * (1 + fineness);
  for (const auto& place : scales.places) demand.places.push_back(tracking::column_of(place));
  const Result<tracking::Law> law =
      design_tracking(tracking::plant_of(mission.model, options), demand, budget);
  if (!law) return law.error();

  TrackedPoint<Model> fixed;
  fixed.period = law->period;
  fixed.lag = law->lag;
  fixed.offset = law->offset;
  fixed.channels = law->channels();
  std::copy(law->rows.begin(), law->rows.end(), fixed.rows.begin());
  tracking::each_table(fixed, *law, fixed.channels, [](auto& array, auto& table, int, int columns) {
    for (int i = 0; i < table.size(); ++i)
      tracking::entry_of(array, i / columns, i % columns) = table[i];
  });
  // Slower commands are among those that were proved.
  for (double& speed : fixed.speed) speed *= options.pace;
  return fixed;
}

}  // namespace ltlpatch::detail

#ifndef LTLPATCH_COMPILED
#include "ltlpatch/synthesis/steering/tracked_point_impl.hpp"
#endif
