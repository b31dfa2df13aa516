#include "ltlpatch/io/plan_json.hpp"

#include <gtest/gtest.h>

#include <string>

#include "support/input_checks.hpp"
#include "support/small_missions.hpp"

namespace plan_json_test {

namespace lp = ltlpatch;
using namespace input_checks;
using lp::detail::Json;
using small_missions::value_of;
using Drone = lp::SingleIntegrator<2>;

/// Saves and loads, and expects the same text and, for 300 steps, the very same inputs.
template <lp::ControlAffine Model>
lp::Plan<Model> expect_round_trip(const lp::Plan<Model>& plan) {
  const lp::Mission<Model>& mission = plan.mission();
  Scratch scratch;
  value_of(lp::save_plan(plan, scratch.root() / "first.json"));
  lp::Plan<Model> loaded = value_of(lp::load_plan(mission.model, scratch.root() / "first.json"));
  value_of(lp::save_plan(loaded, scratch.root() / "second.json"));
  EXPECT_EQ(scratch.get("first.json"), scratch.get("second.json"));
  EXPECT_EQ(lp::Controller(loaded).progress().plan, lp::Controller(plan).progress().plan);
  lp::Controller original(plan);
  lp::Controller copy(loaded);
  lp::State<Model> state = mission.start;
  for (int step = 0; step < 300; ++step) {
    const lp::Input<Model> input = original.step(state).input;
    EXPECT_TRUE(copy.step(state).input == input);
    state += mission.options.control_period * lp::flow(mission.model, state, input);
  }
  return loaded;
}

template <lp::ControlAffine Model>
void expect_round_trip_for() {
  lp::Mission<Model> mission = small_missions::mission<Model>(1.0 / 3);
  if constexpr (std::same_as<Model, lp::Spacecraft>) {
    mission = small_missions::mission<Model>();
    mission.start = {0.01, -0.01, 0};  // A wider plan takes seconds.
  }
  expect_round_trip(value_of(lp::synthesize(mission)));
}

TEST(PlanFile, RoundTripsExactlyForEachModel) {
  expect_round_trip_for<Drone>();
  expect_round_trip_for<lp::SingleIntegrator<3>>();
  expect_round_trip_for<lp::Omnidirectional>();
  expect_round_trip_for<lp::DifferentialDrive>();
  expect_round_trip_for<lp::DoubleIntegrator<2>>();
  expect_round_trip_for<lp::Spacecraft>();
}

TEST(PlanFile, CarriesTheWholeMission) {
  lp::Mission<Drone> mission = small_missions::mission<Drone>();
  mission.workspace.set_map({5, 1, 4, {-1, -0.5}, 0.01, {0, 20, 100, -1, 0}, 30});
  mission.options = {.clearance = 0.07,
                     .control_period = 0.03,
                     .disturbance = {0.01, 0.02},
                     .word = lp::Word{{{"dock"}, {}}, {{"shelf"}, {"dock"}}},
                     .cover = true,
                     .pace = 0.7,
                     .tuning = {.epsilon = 0.25}};
  const lp::Plan<Drone> plan = expect_round_trip(value_of(lp::synthesize(mission)));
  const lp::Mission<Drone>& loaded = plan.mission();
  EXPECT_TRUE(*loaded.workspace.map() == *mission.workspace.map());
  EXPECT_TRUE(loaded.workspace.obstacles() == mission.workspace.obstacles());
  EXPECT_TRUE(loaded.workspace.regions() == mission.workspace.regions());
  EXPECT_TRUE(loaded.options.word == (lp::Word{{{"dock"}}, {{"shelf"}, {"dock"}}}));
  EXPECT_EQ(loaded.options.disturbance, mission.options.disturbance);
  EXPECT_EQ(loaded.options.clearance, 0.07);
  EXPECT_EQ(loaded.options.control_period, 0.03);
  EXPECT_EQ(loaded.options.pace, 0.7);
  EXPECT_EQ(loaded.options.tuning.epsilon, 0.25);
  EXPECT_TRUE(loaded.options.cover && !loaded.options.tuning.tau);
}

template <lp::ControlAffine Model>
std::string saved_text(const lp::Plan<Model>& plan) {
  return value_of(lp::detail::plan_text(plan));
}

template <lp::ControlAffine Model>
lp::Result<lp::Plan<Model>> load_text(const Model& model, const std::string& text) {
  Scratch scratch;
  return lp::load_plan(model, scratch.put("plan.json", text));
}

/// Loads a plan with the JSON `value` at `pointer`.
lp::Result<lp::Plan<Drone>> edited(const char* pointer, const char* value,
                                   const lp::Plan<Drone>& plan = small_missions::plan<Drone>()) {
  Json json = value_of(lp::detail::parse_json(saved_text(plan)));
  json[Json::json_pointer(pointer)] = value_of(lp::detail::parse_json(value));
  return load_text(plan.mission().model, json.dump());
}

testing::AssertionResult unproved(const lp::Result<lp::Plan<Drone>>& plan, const char* words) {
  if (plan) return testing::AssertionFailure() << "proved; expected: " << words;
  const lp::Error& error = plan.error();
  const bool by_proof = error.kind == lp::Failure::refuted || error.kind == lp::Failure::undecided;
  return testing::AssertionResult(by_proof && error.message.find(words) != std::string::npos)
         << error.message;
}

TEST(PlanFile, AnEditThatMakesThePlanWrongFailsTheProof) {
  EXPECT_TRUE(accepted(edited("/scene/clearance", "0.05")));
  EXPECT_TRUE(unproved(edited("/scene/clearance", "0.71"), "clearance"));
  EXPECT_TRUE(unproved(edited("/scene/obstacles/0/box/max/1", "3"), "clearance is not shown near"));
  EXPECT_TRUE(unproved(edited("/scene/formula", R"("G !shelf")"), "breaks"));
  EXPECT_TRUE(unproved(edited("/scene/control_period", "30"), "plan.json: "));
  EXPECT_TRUE(unproved(edited("/scene/disturbance", "[1, 1]"), "plan.json: "));
  EXPECT_TRUE(unproved(edited("/scene/start", "[2, 1]"), "the start (2, 1)"));
  EXPECT_TRUE(unproved(edited("/patches/0/center", "[2, 1]"), "leg 0, patch 0 at (2, 1)"));
  EXPECT_TRUE(unproved(edited("/patches/0/faces", "[]"), "patch 0"));
  EXPECT_TRUE(unproved(edited("/patches/0/range", R"("inf")"), "patch 0"));
  EXPECT_TRUE(unproved(edited("/pilot/steering/box/max", "[9, 9]"), "plan.json: "));
  EXPECT_TRUE(unproved(edited("/links/0/next", "4000000000"), "patch 0 breaks the lasso"));
  EXPECT_TRUE(unproved(edited("/patches", "[]"), "at least one patch"));
}

TEST(PlanFile, AMalformedFileIsRefusedWithItsPlace) {
  EXPECT_TRUE(refused(edited("/version", "3"), "plan.json: version: the plan has version 3"));
  EXPECT_TRUE(refused(edited("/kind", R"("aimed")"), "kind of patch"));
  EXPECT_TRUE(refused(edited("/format", "1"), "this is no plan"));
  EXPECT_TRUE(refused(edited("/proved", "true"), R"(unknown key "proved")"));
  EXPECT_TRUE(refused(edited("/pilot/bounds", "{}"), R"(pilot: unknown key "bounds")"));
  EXPECT_TRUE(refused(edited("/patches/1/rat", "1"), R"(patches[1]: unknown key "rat")"));
  EXPECT_TRUE(refused(edited("/pilot/metric", "{}"), "pilot.metric: the key"));
  EXPECT_TRUE(refused(edited("/patches/0/center", "[1]"), "center: must have 2 items, but has 1"));
  EXPECT_TRUE(refused(edited("/patches/0/margin", "null"), "margin: must be a number"));
  EXPECT_TRUE(refused(edited("/patches/0/faces/0", "[1, 2]"), "must have 3 numbers"));
  EXPECT_TRUE(refused(edited("/patches/0/faces/99", "[1, 2, 3]"), "past the limit"));
  for (const char* number : {"-1", "4294967296", "1.5", "1e300"}) {
    EXPECT_TRUE(refused(edited("/links/0/next", number), "next: must be a whole number from 0"));
  }
  EXPECT_TRUE(refused(edited("/links/0/starts", "1"), "starts: must be true or false"));
  EXPECT_TRUE(refused(edited("/scene/map", R"("map.yaml")"), "must carry its map's cells"));
  EXPECT_TRUE(refused(edited("/scene/clearence", "1"), R"(scene: unknown key "clearence")"));
  EXPECT_TRUE(refused(edited("/tuning/tau", "-1"), "tau is -1"));

  const lp::Plan<Drone>& plan = small_missions::plan<Drone>();
  const std::string text = saved_text(plan);
  const Drone& drone = plan.mission().model;
  EXPECT_TRUE(refused(load_text(drone, text.substr(0, text.size() / 2)), "cut short"));
  EXPECT_TRUE(
      refused(load_text(drone, replaced(text, "\"leg\":0", "\"leg\":0,\"leg\":0")), "twice"));
  EXPECT_TRUE(refused(load_text(drone, "[]"), "this is no plan"));
}

TEST(PlanFile, IsRefusedForAnotherModel) {
  const lp::Plan<Drone>& plan = small_missions::plan<Drone>();
  const lp::InputBox<2> box = plan.mission().model.input_box;
  EXPECT_TRUE(refused(load_text(lp::DifferentialDrive{box}, saved_text(plan)),
                      "scene.model.type: the plan is for another model"));
  EXPECT_TRUE(refused(load_text(Drone{{box.min, {0.6, 0.7}}}, saved_text(plan)),
                      "it has [0.6,0.6], and the given model has [0.6,0.7]"));
  const auto& massive = small_missions::plan<lp::DoubleIntegrator<2>>();
  EXPECT_TRUE(refused(load_text(lp::DoubleIntegrator<2>{box, 0.6}, saved_text(massive)),
                      "max_speed: the plan is for another model"));
  EXPECT_TRUE(refused(load_text(lp::DoubleIntegrator<2>{box, 0.5, {0, -0.1}}, saved_text(massive)),
                      "another model"));
}

TEST(PlanFile, AReplannedPlanKeepsItsHistory) {
  lp::Mission<Drone> mission = small_missions::mission<Drone>();
  mission.formula = "dock & F shelf & FG dock";
  const lp::Plan<Drone> first = value_of(lp::synthesize(mission));
  lp::Controller controller(first);
  Eigen::Vector2d state = mission.start;
  bool been_there = false;
  for (int step = 0; step < 10'000 && !(been_there && state.x() < 2); ++step) {
    state += 0.02 * controller.step(state).input;
    been_there = been_there || state.x() > 3;
  }
  const auto rest = value_of(lp::replan(first, controller.progress(), state, mission.workspace));
  const lp::Plan<Drone> loaded = expect_round_trip(rest);
  EXPECT_TRUE(loaded.summary().resumes);
  EXPECT_TRUE(controller.adopt(loaded, state));
  EXPECT_TRUE(accepted(lp::replan(loaded, controller.progress(), state, mission.workspace)));

  EXPECT_TRUE(unproved(edited("/history", "null", rest), "breaks"));
  EXPECT_TRUE(refused(edited("/history/nodes/0/next", "[9999]", rest), "next[0]: must be a whole"));
  EXPECT_TRUE(refused(edited("/history/nodes/0/letter", R"(["obs"])", rest), "unknown region"));
  EXPECT_TRUE(refused(edited("/history/resumes/plan", R"("12g")", rest), "hexadecimal"));
}

TEST(SceneMission, GivesTheModelThatTheSceneNames) {
  lp::Scene scene = lp::to_scene(small_missions::mission<lp::Spacecraft>());
  EXPECT_EQ(value_of(lp::to_mission<lp::Spacecraft>(scene)).model.inertia[2], 20);
  EXPECT_TRUE(refused(lp::to_mission<lp::Omnidirectional>(scene), "is spacecraft with 3 inputs"));
  const auto is_spacecraft = [](const auto& mission) -> lp::Result<bool> {
    return std::same_as<decltype(mission.model), lp::Spacecraft>;
  };
  EXPECT_TRUE(value_of(lp::visit_mission(scene, is_spacecraft)));
  scene.start.pop_back();
  EXPECT_TRUE(refused(lp::visit_mission(scene, is_spacecraft), "start has 2 numbers"));
  scene.model.inertia.clear();
  EXPECT_TRUE(refused(lp::visit_mission(scene, is_spacecraft), "no bundled model"));
}

}  // namespace plan_json_test
