#pragma once

// The paper's patrol, for the Crazyflie itself: twelve states and four thrusts, in gusts.

#include "ltlpatch/ltlpatch.hpp"

inline ltlpatch::Mission<ltlpatch::Quadrotor> quadrotor_patrol() {
  namespace lp = ltlpatch;
  const lp::Quadrotor crazyflie{
      .input_box = {{0.0128, 0.0128, 0.0128, 0.0128}, {0.12, 0.12, 0.12, 0.12}},
      .mass = 0.029,
      .arm = 0.046,
      .inertia = {16.57e-6, 16.66e-6, 29.26e-6},
      .torque_per_thrust = 0.006993};
  lp::Workspace<3> room{lp::Box<3>{{0, 0, 0}, {4, 3, 2}}};
  room.add_obstacle(lp::Box<3>{{1, 0, 0}, {1.4, 1.4, 2}});
  room.add_obstacle(lp::Box<3>{{1.9, 1.5, 0}, {2.4, 2.1, 2}});
  room.add_obstacle(lp::Box<3>{{2.9, 0.9, 0}, {3.3, 1.4, 2}});
  room.add_region("a0", lp::Ball<3>{{0.45, 0.45, 0.5}, 0.3});
  room.add_region("a1", lp::Ball<3>{{0.6, 2.5, 1}, 0.3});
  room.add_region("a2", lp::Ball<3>{{3.5, 2.5, 1.4}, 0.3});
  room.add_region("a3", lp::Ball<3>{{2.2, 0.5, 0.8}, 0.3});
  return {crazyflie,
          room,
          "a0 & F a1 & GF a2 & GF a3 & G !obs",
          {0.45, 0.45, 0.5, 0, 0, 0, 0, 0, 0.8, 0, 0, 0},
          {.clearance = 0.12,
           .control_period = 0.002,
           .disturbance = {0, 0, 0, 0.05, 0.05, 0.05, 0, 0, 0, 0.2, 0.2, 0.2},
           .word = lp::Word{{{"a0"}, {"a1"}}, {{"a2"}, {"a3"}}},
           .noise = {1e-3, 1e-3, 1e-3, 3e-3, 3e-3, 3e-3, 1e-3, 1e-3, 1e-3, 5e-3, 5e-3, 5e-3}}};
}
