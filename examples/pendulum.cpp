// A model of your own: a pendulum on a cart, brought upright and held there.

#include <iostream>
#include <numbers>

#include "cart_pendulum.hpp"
#include "ltlpatch/simulation/simulate.hpp"
#include "ltlpatch/synthesis/synthesize.hpp"

namespace lp = ltlpatch;

int main() {
  // With no `position` member, the workspace is the state space: angle and angular velocity.
  lp::Workspace<2> space{lp::Box<2>{{-2, -3.2}, {2, 3.2}}};
  space.add_region("upright", lp::Box<2>{{-0.05, -0.2}, {0.05, 0.2}});

  const CartPendulum pendulum;
  const Eigen::Vector2d start{0.9, 0};
  const auto plan = lp::synthesize(pendulum, space, "FG upright", start, {.control_period = 0.002});
  if (!plan) {
    std::cerr << plan.error() << '\n';
    return 1;
  }

  // The largest ellipse V <= c in the box, whether or not it could be proved: c = b_i^2 /
  // (P^-1)_ii.
  const auto p = lp::riccati_clf(pendulum, Eigen::Vector2d::Zero())->matrix;
  const double determinant = p[0][0] * p[1][1] - p[1][0] * p[1][0];
  const double level = determinant * std::min(2 * 2 / p[1][1], 3.2 * 3.2 / p[0][0]);
  const double ellipse = std::numbers::pi * level / std::sqrt(determinant);
  const double area = 4 * 6.4 * lp::winning_share(*plan);

  const auto run = lp::simulate(*plan, start);
  std::cout << "The proved set has an area of about " << area << "; the best ellipse of V has "
            << ellipse << ".\nUpright after " << run.mission_time << " s.\n";
  return run.completed && area > 1.25 * ellipse ? 0 : 1;
}
