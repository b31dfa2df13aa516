#pragma once

// One small mission for each bundled model.

#include <gtest/gtest.h>

#include <concepts>
#include <stdexcept>

#include "ltlpatch/ltlpatch.hpp"

namespace small_missions {

namespace lp = ltlpatch;

using Models = testing::Types<lp::SingleIntegrator<2>, lp::SingleIntegrator<3>, lp::Omnidirectional,
                              lp::DifferentialDrive, lp::DoubleIntegrator<2>, lp::Spacecraft>;

/// A patrol round a wall, or for the spacecraft a detumbling past an obstacle. The nearest float
/// to each input bound lies outside the box. `origin` moves the room along its diagonal.
template <lp::ControlAffine Model>
lp::Mission<Model> mission(double origin = 0) {
  constexpr int D = Model::dimension;
  lp::Mission<Model> task{{}, {}, "GF dock & GF shelf", lp::State<Model>::Zero()};
  const auto at = [&](double x, double y, double z) {
    return lp::Point<D>(lp::Point<3>(x + origin, y + origin, z).head<D>());
  };
  task.model.input_box.min.fill(-0.6);
  task.model.input_box.max.fill(0.6);
  if constexpr (std::same_as<Model, lp::Spacecraft>) {
    task.model = {lp::InputBox<3>::symmetric({2.4, 2.4, 2.4}), {10, 15, 20}};
    task.workspace.set_bounds({at(-2, -2, -2), at(2, 2, 2)});
    task.workspace.add_obstacle(lp::Ball<3>{at(1, 0.6, 0), 0.5});
    task.workspace.add_region("dock", lp::Ball<3>{at(0, 0, 0), 0.1});
    task.formula = "FG dock";
    task.start = at(-0.3, 0.4, 0.2);
  } else {
    if constexpr (std::same_as<Model, lp::DoubleIntegrator<2>>) task.model.max_speed = 0.5;
    task.workspace.set_bounds({at(0, 0, 0), at(4, 3, 2)});
    task.workspace.add_obstacle(lp::Box<D>{at(1.8, 0, 0), at(2.2, 1.6, 2)});
    task.workspace.add_region("dock", lp::Ball<D>{at(0.7, 0.7, 1), 0.35});
    task.workspace.add_region("shelf", lp::Ball<D>{at(3.3, 0.7, 1), 0.35});
    task.start.template head<D>() = at(0.7, 0.7, 1);
    task.options.clearance = 0.1;
  }
  return task;
}

template <std::movable T>
T value_of(lp::Result<T> result) {
  if (!result) throw std::runtime_error(result.error().message);
  return *std::move(result);
}

template <lp::ControlAffine Model>
const lp::Plan<Model>& plan() {
  static const lp::Plan<Model> proved = value_of(lp::synthesize(mission<Model>()));
  return proved;
}

}  // namespace small_missions
