#pragma once

// Rooms with robots that have inertia and a noisy estimate.

#include <string>

#include "support/rooms.hpp"

namespace judge {

inline const std::vector<std::string> bases = {"single_integrator", "omnidirectional",
                                               "differential_drive"};

/// Two regions with a door between them.
inline Room flat(const std::string& model, const std::string& formula = "GF a & GF b") {
  Room room(model, formula, 2, 1);
  room.wall_with_gap(3, 4.4).region("a", ball(1, 1, 0.5)).region("b", ball(9, 1, 0.5));
  return room;
}

/// Gives the robot every figure that its model's proof covers.
inline Room with_figures(Room room) {
  room.control_period = 0.04;
  room.delay = 0.04;
  room.noise.assign(room.start.size(), 0.015);
  room.disturbance.assign(room.start.size(), 0.01);
  if (room.model.type == "double_integrator") return room;
  room.input_rate.assign(room.model.input_min.size(), 2.5);
  room.input_lag = 0.1;
  return room;
}

}  // namespace judge
