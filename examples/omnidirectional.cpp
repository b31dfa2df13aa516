// The paper's second case study: a transfer cycle of 16 transitions, driven from 20 starts. It is
// planned twice: by `synthesize`, and by hand from a system, a word, patched CLBFs and the vertex
// law.

#include <algorithm>
#include <iostream>

#include "corridors.hpp"
#include "ltlpatch/ltlpatch.hpp"

namespace lp = ltlpatch;
using Box = lp::Box<2>;

namespace {

lp::Mission<lp::Omnidirectional> transfer_cycle() {
  const lp::Omnidirectional robot{lp::InputBox<3>::symmetric({3, 3, 3})};
  lp::Workspace<2> hall{Box{{0, 0}, {30, 20}}};
  for (const Box& wall : {Box{{0, 13}, {7, 14}}, Box{{7, 13}, {8, 16}}, Box{{7, 19}, {8, 20}},
                          Box{{23, 6}, {30, 7}}, Box{{22, 4}, {23, 7}}, Box{{22, 0}, {23, 1}},
                          Box{{11, 0}, {12, 10}}, Box{{18, 10}, {19, 20}}}) {
    hall.add_obstacle(wall);
  }
  hall.add_obstacle(lp::Ball<2>{{14.5, 14.5}, 1});
  hall.add_region("r1", Box{{1.5, 16}, {3.5, 18}});
  hall.add_region("r2", Box{{11, 16.5}, {13, 18.5}});
  hall.add_region("r3", Box{{25, 15}, {27, 17}});
  hall.add_region("r4", Box{{14, 8}, {16, 10}});
  hall.add_region("r5", Box{{3, 3}, {5, 5}});
  hall.add_region("r6", Box{{26.5, 2}, {28.5, 4}});
  hall.add_region("r7", Box{{15, 1.5}, {17, 3.5}});
  hall.add_region("gate1", Box{{7, 16}, {8, 19}});
  hall.add_region("gate2", Box{{22, 1}, {23, 4}});

  // The formula only asks for each region again and again; the word fixes their order.
  const char* formula =
      "G !obs & GF((r4 & F(r5 & F(r2 & F(gate1 & F r1)))) & F((r1 & F(gate1 & F(r2 & F(r5 & F "
      "r4))))"
      " & F((r4 & F(r3 & F(r7 & F(gate2 & F r6)))) & F(r6 & F(gate2 & F(r7 & F(r3 & F r4)))))))";
  lp::Word word;
  for (const char* name : {"r4", "r5", "r2", "gate1", "r1", "gate1", "r2", "r5", "r4", "r3", "r7",
                           "gate2", "r6", "gate2", "r7", "r3"}) {
    word.cycle.push_back({name});
  }
  return {robot, hall, formula, {15, 9, 0.7}, {.clearance = 0.5, .word = word}};
}

/// A route for each letter of the word, and a corridor around each stretch.
auto by_hand(const lp::Mission<lp::Omnidirectional>& mission) {
  const lp::Point<2> r1{2.5, 17.5}, r2{12, 17.5}, r3{26, 16}, r4{15, 9}, r5{4, 4}, r6{27.5, 2.5},
      r7{16, 2.5}, gate1{7.5, 17.5}, gate2{22.5, 2.5};
  const Corridors<lp::Omnidirectional> corridors{mission.model, 0.6, 0.35};
  return lp::prove(mission, corridors.legs({.prefix = {{r4}},
                                            .cycle = {{{15, 11.5}, {4, 11.5}, r5},
                                                      {{4, 11.5}, {12, 11.5}, r2},
                                                      {gate1},
                                                      {r1},
                                                      {gate1},
                                                      {r2},
                                                      {{12, 11.5}, {4, 11.5}, r5},
                                                      {{4, 11.5}, {15, 11.5}, r4},
                                                      {{15, 8.5}, {26, 8.5}, r3},
                                                      {{26, 8.5}, {20, 8.5}, {20, 2.5}, r7},
                                                      {gate2},
                                                      {r6},
                                                      {gate2},
                                                      {r7},
                                                      {{20, 2.5}, {20, 8.5}, {26, 8.5}, r3},
                                                      {{26, 8.5}, {15, 8.5}, r4}}}));
}

template <lp::Runnable Plan>
bool drive(const char* name, const lp::Result<Plan>& plan) {
  if (!plan) {
    std::cerr << name << ": " << plan.error() << '\n';
    return false;
  }
  int completed = 0;
  double nearest = 30;
  double longest = 0;
  for (const Eigen::Vector3d& start : lp::sample_starts(*plan, 20)) {
    const auto run = lp::simulate(*plan, start);
    completed += run.completed ? 1 : 0;
    nearest = std::min(nearest, run.least_clearance);
    longest = std::max(longest, run.mission_time);
  }
  std::cout << name << ": proved a cycle of " << plan->summary().word.cycle.size()
            << " transitions. " << completed << " of 20 starts drove it, within " << longest
            << " s and no nearer than " << nearest << " m to a wall.\n";
  return completed == 20;
}

}  // namespace

int main() {
  const auto mission = transfer_cycle();
  return drive("Synthesized", lp::synthesize(mission)) && drive("By hand", by_hand(mission)) ? 0
                                                                                             : 1;
}
