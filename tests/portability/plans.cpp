// Makes or proves a plan, and drives it: a small stand-in for ltlpatch-mission, for .ci/arm and
// .ci/compilers to build with other compilers.
//
//   plans make SCENE PLAN     plans check SCENE PLAN
//
// The exit status is that of the command.

#include <iostream>
#include <string>

#include "ltlpatch/io/plan_json.hpp"
#include "ltlpatch/io/scene_json.hpp"
#include "ltlpatch/ltlpatch.hpp"

namespace {

namespace lp = ltlpatch;

template <lp::ControlAffine Model>
lp::Outcome work(bool makes, const lp::Scene& scene, const std::string& file) {
  const auto mission = lp::to_mission<Model>(scene);
  if (!mission) return mission.error();
  const auto plan = makes ? lp::synthesize(*mission) : lp::load_plan(mission->model, file);
  if (!plan) return plan.error();
  const auto run = lp::simulate(*plan, mission->start);
  if (!run.completed || run.least_clearance < scene.clearance) {
    return lp::Error{lp::Failure::bad_input, "a proved plan failed in the simulation"};
  }
  return makes ? lp::save_plan(*plan, file) : lp::Done{};
}

lp::Outcome work(bool makes, const lp::Result<lp::Scene>& scene, const std::string& file) {
  if (!scene) return scene.error();

  return work<lp::DifferentialDrive>(makes, *scene, file);
}

}  // namespace

int main(int argc, char** argv) {
  const std::string action = argc == 4 ? argv[1] : "";
  if (action != "make" && action != "check") {
    std::cerr << "usage: plans make|check SCENE PLAN\n";
    return 2;
  }
  const lp::Outcome outcome = work(action == "make", lp::load_scene(argv[2]), argv[3]);
  if (outcome) return 0;
  std::cerr << outcome.error() << '\n';
  return outcome.error().kind == lp::Failure::bad_input ? 2 : 1;
}
