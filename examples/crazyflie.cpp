// The paper's third case study: a drone, planned as a single integrator, from the formula alone.

#include <iostream>

#include "ltlpatch/ltlpatch.hpp"

namespace lp = ltlpatch;

int main() {
  const lp::SingleIntegrator<2> drone{lp::InputBox<2>::symmetric({0.3, 0.3})};
  lp::Workspace<2> room{lp::Box<2>{{0, 0}, {4, 3}}};
  room.add_obstacle(lp::Box<2>{{1, 0}, {1.4, 1.4}});
  room.add_obstacle(lp::Box<2>{{1.9, 1.5}, {2.4, 2.1}});
  room.add_obstacle(lp::Box<2>{{2.9, 0.9}, {3.3, 1.4}});
  room.add_region("a0", lp::Ball<2>{{0.45, 0.45}, 0.2});
  room.add_region("a1", lp::Ball<2>{{0.6, 2.5}, 0.2});
  room.add_region("a2", lp::Ball<2>{{3.5, 2.5}, 0.2});
  room.add_region("a3", lp::Ball<2>{{2.2, 0.5}, 0.2});

  const Eigen::Vector2d start{0.45, 0.45};
  const auto plan =
      lp::synthesize(drone, room, "a0 & F a1 & GF a2 & GF a3 & G !obs", start, {.clearance = 0.12});
  if (!plan) {
    std::cerr << plan.error() << '\n';
    return 1;
  }

  const auto run = lp::simulate(*plan, start, {.laps = 2});
  std::cout << "Proved " << plan->summary().legs << " legs of " << plan->summary().patches
            << " patches. Two laps took " << run.mission_time << " s, and came no nearer than "
            << run.least_clearance << " m to a wall.\n";
  return run.completed ? 0 : 1;
}
