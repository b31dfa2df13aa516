// The cart pendulum again, with a CLF and a barrier term of the user's own.

#include <algorithm>
#include <cmath>
#include <iostream>

#include "cart_pendulum.hpp"
#include "ltlpatch/simulation/simulate.hpp"
#include "ltlpatch/synthesis/synthesize.hpp"

namespace lp = ltlpatch;

namespace {

// Both are functions of z = x - x*, generic in the scalar. Nobody writes a derivative.

/// Small where the rate is -2 times the angle, along which the pendulum glides upright.
struct GlideClf {
  template <lp::Scalar S>
  S operator()(const lp::Vector<S, 2>& z) const {
    return lp::sqr(2.0 * z[0] + z[1]) + 8.0 * (1.0 - lp::cos(z[0]));
  }
};

/// At most 1 while the angular rate is within 1.5 rad/s.
struct GentleSwing {
  double rate_at_goal;

  template <lp::Scalar S>
  S operator()(const lp::Vector<S, 2>& z) const {
    return lp::sqr((z[1] + rate_at_goal) / 1.5);
  }
};

struct CarefulPendulum : CartPendulum {
  [[nodiscard]] static GlideClf clf(const Eigen::Vector2d& /*goal*/) { return {}; }
  [[nodiscard]] static GentleSwing barrier(const Eigen::Vector2d& goal) { return {goal[1]}; }
};

}  // namespace

int main() {
  lp::Workspace<2> space{lp::Box<2>{{-2, -3.2}, {2, 3.2}}};
  space.add_region("upright", lp::Box<2>{{-0.05, -0.2}, {0.05, 0.2}});
  const Eigen::Vector2d start{0.8, 0};
  const auto plan =
      lp::synthesize(CarefulPendulum{}, space, "FG upright", start, {.control_period = 0.002});
  if (!plan) {
    std::cerr << plan.error() << '\n';
    return 1;
  }

  const auto run = lp::simulate(*plan, start);
  double fastest = 0;
  for (const auto& sample : run.samples) fastest = std::max(fastest, std::abs(sample.state[1]));
  std::cout << "Upright after " << run.mission_time << " s, never faster than " << fastest
            << " rad/s.\n";
  return run.completed && fastest < 1.6 ? 0 : 1;
}
