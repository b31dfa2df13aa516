// The paper's third case study: a drone, as a single integrator. It is planned twice: from
// the formula alone, and by hand from a system, a word, patched CLBFs and the vertex law.

#include <iostream>

#include "corridors.hpp"
#include "ltlpatch/ltlpatch.hpp"

namespace lp = ltlpatch;

namespace {

lp::Mission<lp::SingleIntegrator<2>> patrol() {
  const lp::SingleIntegrator<2> drone{lp::InputBox<2>::symmetric({0.3, 0.3})};
  lp::Workspace<2> room{lp::Box<2>{{0, 0}, {4, 3}}};
  room.add_obstacle(lp::Box<2>{{1, 0}, {1.4, 1.4}});
  room.add_obstacle(lp::Box<2>{{1.9, 1.5}, {2.4, 2.1}});
  room.add_obstacle(lp::Box<2>{{2.9, 0.9}, {3.3, 1.4}});
  room.add_region("a0", lp::Ball<2>{{0.45, 0.45}, 0.2});
  room.add_region("a1", lp::Ball<2>{{0.6, 2.5}, 0.2});
  room.add_region("a2", lp::Ball<2>{{3.5, 2.5}, 0.2});
  room.add_region("a3", lp::Ball<2>{{2.2, 0.5}, 0.2});
  return {drone, room, "a0 & F a1 & GF a2 & GF a3 & G !obs", {0.45, 0.45}, {.clearance = 0.12}};
}

/// The word a0 a1 a2 (a3 a2)..., with a route for each letter and a corridor around each stretch.
auto by_hand(const lp::Mission<lp::SingleIntegrator<2>>& mission) {
  const lp::Point<2> a0{0.45, 0.45}, a1{0.6, 2.5}, a2{3.5, 2.5}, a3{2.2, 0.5};
  const Corridors<lp::SingleIntegrator<2>> corridors{mission.model, 0.15, 0.1};
  return lp::prove(
      mission,
      corridors.legs({.prefix = {{a0}, {a1}, {a2}},
                      .cycle = {{{3.65, 2.5}, {3.65, 0.5}, a3}, {{3.65, 0.5}, {3.65, 2.5}, a2}}}));
}

template <lp::Runnable Plan>
bool fly(const char* name, const lp::Result<Plan>& plan) {
  if (!plan) {
    std::cerr << name << ": " << plan.error() << '\n';
    return false;
  }
  const auto run = lp::simulate(*plan, plan->mission().start, {.laps = 2});
  std::cout << name << ": proved " << plan->summary().legs << " legs of " << plan->summary().patches
            << " patches. Two laps took " << run.mission_time << " s, and came no nearer than "
            << run.least_clearance << " m to a wall.\n";
  return run.completed;
}

}  // namespace

int main() {
  const auto mission = patrol();
  return fly("Synthesized", lp::synthesize(mission)) && fly("By hand", by_hand(mission)) ? 0 : 1;
}
