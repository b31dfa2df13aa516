// A corridor closes in the middle of a patrol. The robot replans, and goes round by the other one.

#include <iostream>
#include <optional>

#include "ltlpatch/ltlpatch.hpp"

namespace lp = ltlpatch;
using Robot = lp::SingleIntegrator<2>;

int main() {
  const Robot robot{lp::InputBox<2>::symmetric({1, 1})};
  lp::Workspace<2> floor{lp::Box<2>{{0, 0}, {10, 6}}};
  floor.add_obstacle(lp::Box<2>{{3, 1.5}, {7, 4.5}});  // A corridor on each side.
  floor.add_region("badge", lp::Ball<2>{{1, 5}, 0.4});
  floor.add_region("west", lp::Ball<2>{{1, 1}, 0.4});
  floor.add_region("east", lp::Ball<2>{{9, 1}, 0.4});

  Eigen::Vector2d state{1, 3};
  const auto plan =
      lp::synthesize(robot, floor, "F badge & GF west & GF east", state, {.clearance = 0.15});
  if (!plan) {
    std::cerr << plan.error() << '\n';
    return 1;
  }
  lp::Controller controller{*plan};
  const auto drive_until = [&](const auto& done) {
    for (int step = 0; step < 10'000; ++step) {
      const auto [input, status] = controller.step(state);
      if (status != lp::Status::running) return false;
      if (done()) return true;
      state = lp::advance(robot, state, input, 0.02);
    }
    return false;
  };
  if (!drive_until([&] { return controller.laps() == 1 && state.x() > 2.5; })) return 1;

  floor.add_obstacle(lp::Box<2>{{5, 0}, {5.3, 1.5}});
  const auto detour = lp::replan(*plan, controller.progress(), state, floor);
  if (!detour) {
    std::cerr << detour.error() << '\n';
    return 1;
  }
  if (!controller.adopt(*detour, state)) return 1;
  const lp::Summary& summary = detour->summary();
  std::cout << "The south corridor closed. A new plan was proved in "
            << 1000 * (summary.search_seconds + summary.proof_seconds) << " ms, and keeps "
            << summary.reused_patches << " of its " << summary.patches
            << " patches from the old.\n";

  bool went_north = false;
  const bool patrols = drive_until([&] {
    went_north = went_north || (state.x() > 4 && state.y() > 4.5);
    return controller.laps() == 3;
  });
  if (patrols && went_north) std::cout << "The patrol went on through the north corridor.\n";
  return patrols && went_north ? 0 : 1;
}
