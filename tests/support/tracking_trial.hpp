#pragma once

// Asks for a tracking law as the planner does, for a workspace without obstacles.

#include <algorithm>
#include <vector>

#include "ltlpatch/synthesis/steering/tracked_point.hpp"
#include "support/tracked_models.hpp"

namespace tracked_models {

template <lp::ControlAffine Model>
struct TrackingTrial {
  static constexpr int D = lp::detail::dimension_of<Model>;
  using Law = lp::detail::TrackedPoint<Model>;

  Model model;
  lp::Box<D> extent;
  lp::Ball<D> goal;
  std::vector<double> start;  ///< The states that are left out are 0.
  lp::Options options;

  [[nodiscard]] lp::Result<Law> choose(int fineness = 0) const {
    lp::State<Model> x = lp::State<Model>::Zero();
    std::copy(start.begin(), start.end(), x.data());
    const double size = (extent.max - extent.min).maxCoeff();
    return lp::detail::choose_tracking(
        lp::Mission<Model>{model, lp::Workspace<D>{extent}, "", x, options},
        {extent, size / 64, size / 8, goal.radius, {goal.center}}, fineness,
        lp::detail::TimeBudget(options));
  }

  /// Why the law is refused. Empty if it is proved.
  [[nodiscard]] std::string refusal(const Law& law) const {
    const lp::detail::TimeBudget budget(options);
    return lp::detail::check_tracking(model, law, options, budget).error().message;
  }
};

inline TrackingTrial<CartPole> cart_pole_trial() {
  return {{},
          {{-2.4, -0.5}, {2.4, 0.5}},
          {{1, 0}, 0.3},
          {-1, 0.005},
          {.control_period = 0.005,
           .disturbance = {0, 0, 0.02, 0.02},
           .delay = 0.005,
           .noise = {0.001, 0.0005, 0.002, 0.002}}};
}

inline TrackingTrial<Arm> arm_trial() {
  return {{},
          {{-1, -0.5}, {1, 0.5}},
          {{0.8, 0}, 0.1},
          {-0.8, 0},
          {.control_period = 0.002, .disturbance = {0, 0, 0.1, 0.1}}};
}

inline TrackingTrial<ReachingArm> reaching_trial() {
  return {{},
          {{0.2, -0.5}, {0.9, 0.5}},
          {{0.6, 0.3}, 0.05},
          {-0.9, 1.8},
          {.control_period = 0.002, .disturbance = {0, 0, 0.1, 0.1}}};
}

inline TrackingTrial<Vessel> vessel_trial() {
  return {{},
          {{0, 0}, {30, 20}},
          {{25, 15}, 1},
          {3, 3, 0.5},
          {.control_period = 0.05, .disturbance = {0.02, 0.02, 0, 0.02, 0.02, 0.02}}};
}

}  // namespace tracked_models
