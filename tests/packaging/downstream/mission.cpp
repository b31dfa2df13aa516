#include "mission.hpp"

#include <iostream>
#include <ltlpatch/ltlpatch.hpp>

#ifdef PLAN
bool patrols(double seconds) {
  namespace lp = ltlpatch;
  lp::SingleIntegrator<2> drone{lp::InputBox<2>::symmetric({0.3, 0.3})};
  lp::Workspace<2> room{lp::Box<2>{{0, 0}, {4, 3}}};
  room.add_obstacle(lp::Box<2>{{1, 0}, {1.4, 1.4}});
  room.add_region("dock", lp::Ball<2>{{0.5, 0.5}, 0.2});
  room.add_region("shelf", lp::Ball<2>{{3.5, 2.5}, 0.2});

  Eigen::Vector2d state{0.5, 0.5};
  auto plan = lp::synthesize(drone, room, "GF dock & GF shelf", state, {.clearance = 0.12});
  if (!plan) {
    std::cerr << plan.error() << '\n';
    return false;
  }

  lp::Controller controller{*plan};
  constexpr double period = 0.02;
  int visits = 0;
  bool came_from_dock = true;
  for (int sample = 0; sample * period < seconds; ++sample) {
    auto [input, status] = controller.step(state);
    if (status != lp::Status::running) return false;
    state += period * input;
    if ((state - Eigen::Vector2d{0.5, 0.5}).norm() <= 0.2) came_from_dock = true;
    if ((state - Eigen::Vector2d{3.5, 2.5}).norm() <= 0.2 && came_from_dock) {
      came_from_dock = false;
      ++visits;
    }
  }
  std::cout << visits << " visits to the shelf\n";
  return visits >= 2;
}
#else
bool patrols(double /*seconds*/) {
  return ltlpatch::parse_formula("GF dock", {"dock"}) &&
         !ltlpatch::parse_formula("GF (dock", {"dock"});
}
#endif
