// A refusal has the right kind, and says why in the user's terms.

#include <atomic>
#include <cmath>
#include <limits>

#include "support/missions.hpp"
#include "support/rooms.hpp"

namespace failures_test {
namespace {

using namespace judge;

using ltlpatch::Failure;

template <class T>
requires std::is_object_v<T> std::string expect_refusal(const ltlpatch::Result<T>& result,
                                                        Failure kind,
                                                        const std::vector<std::string>& phrases) {
  if (result) {
    ADD_FAILURE() << "there is a plan, and no refusal with: " << phrases.at(0);
    return "";
  }
  const std::string& message = result.error().message;
  EXPECT_EQ(static_cast<int>(result.error().kind), static_cast<int>(kind)) << message;
  for (const std::string& phrase : phrases) {
    EXPECT_NE(message.find(phrase), std::string::npos) << message << "\nlacks: " << phrase;
  }
  return message;
}

/// The first `count` numbers after `phrase`.
std::vector<double> numbers_after(const std::string& text, const std::string& phrase,
                                  std::size_t count) {
  std::vector<double> numbers;
  for (std::size_t at = text.find(phrase); numbers.size() < count;) {
    at = text.find_first_of("0123456789", at);
    std::size_t length = 0;
    numbers.push_back(std::stod(text.substr(at), &length));
    at += length;
  }
  return numbers;
}

Room two_rooms(const std::string& formula, double gap = 1.2,
               const char* model = "single_integrator") {
  Room room(model, formula, 2, 3);
  room.wall_with_gap(3 - gap / 2, 3 + gap / 2).region("door", box(5, 2, 5.4, 4));
  return room.region("home", ball(2, 3, 0.6)).region("goal", ball(8, 3, 0.6));
}

TEST(Refusals, CallAnUnsatisfiableFormulaImpossible) {
  expect_refusal(plan_scene(two_rooms("F goal & G !goal")), Failure::impossible, {"unsatisfiable"});
  expect_refusal(plan_scene(two_rooms("F(goal & home)")), Failure::impossible,
                 {"unsatisfiable in this workspace"});
  expect_refusal(plan_scene(two_rooms("F obs")), Failure::impossible, {"unsatisfiable"});
}

TEST(Refusals, BlameTheStart) {
  expect_refusal(plan_scene(two_rooms("F goal & G !home")), Failure::impossible,
                 {"start", "'home'", "already breaks"});
  Room room = two_rooms("F goal");
  room.start = {5.2, 1};
  expect_refusal(plan_scene(room), Failure::impossible, {"start", "in an obstacle"});
  room.start = {4.95, 1};
  expect_refusal(plan_scene(room), Failure::impossible, {"start", "clearance"});
  room = two_rooms("F goal", 1.2, "double_integrator");
  room.start[2] = 0.8;
  expect_refusal(plan_scene(room), Failure::impossible, {"start", "max_speed"});
}

TEST(Refusals, NameTheForbiddenRegionInTheWay) {
  expect_refusal(plan_scene(two_rooms("F goal & G !door")), Failure::impossible,
                 {"'goal' can be reached only through 'door'", "forbidden"});
  expect_refusal(plan_scene(two_rooms("!door U goal")), Failure::impossible,
                 {"'goal' can be reached only through 'door'"});
}

TEST(Refusals, LocateAGapThatIsTooNarrow) {
  const std::string message = expect_refusal(plan_scene(two_rooms("F goal", 0.1)),
                                             Failure::impossible, {"too narrow", "clearance"});
  const std::vector<double> place = numbers_after(message, "gap near", 2);
  EXPECT_LT(std::hypot(place[0] - 5.2, place[1] - 3), 0.3) << message;
  const double offered = numbers_after(message, "proved for", 1)[0];
  EXPECT_TRUE(offered > 0.045 && offered < 0.05) << message;
}

TEST(Refusals, SayWhereAMisplacedGoalLies) {
  const auto with_goal_at = [](double x, double y, double radius) {
    return plan_scene(two_rooms("F goal & F far").region("far", ball(x, y, radius)));
  };
  expect_refusal(with_goal_at(12, 3, 1), Failure::impossible, {"'far'", "outside", "(10, 6)"});
  expect_refusal(with_goal_at(5.2, 1, 0.15), Failure::impossible, {"'far'", "inside an obstacle"});
  expect_refusal(with_goal_at(4.97, 1, 0.02), Failure::impossible,
                 {"'far'", "inside the clearance"});
}

TEST(Refusals, SayThatAGoalIsWalledOff) {
  expect_refusal(plan_scene(two_rooms("F goal", -1)), Failure::impossible,
                 {"'goal' can't be reached"});
}

TEST(Refusals, AreNotGivenForAGoalOfWhichOnePartIsOpen) {
  for (int open = 0; open < 8; ++open) {
    Room stalls("single_integrator", "F goal", 1, 1);
    stalls.region("goal", box(1, 4.2, 9, 5));
    for (int i = 0; i <= 8; ++i) stalls.obstacle(box(0.95 + i, 3.8, 1.05 + i, 6));
    stalls.obstacle(box(0, 3.8, 1.05 + open, 4)).obstacle(box(1.95 + open, 3.8, 10, 4));
    EXPECT_TRUE(plan_and_drive(stalls)) << open;
  }
}

TEST(Refusals, DoNotCallAHairlineGapImpossible) {
  Room room = two_rooms("F goal", 0.2 + 1e-9);
  expect_refusal(plan_scene(room), Failure::not_found, {"may exist"});
}

TEST(Refusals, ExplainAWrongWord) {
  Room room = two_rooms("F goal & G F home");
  room.word = {{{"home"}, {"door"}}, {{"goal"}}};
  expect_refusal(plan_scene(room), Failure::impossible, {"word", "home"});
  room.word = {{}, {{"home"}, {"gaol"}}};
  expect_refusal(plan_scene(room), Failure::bad_input, {"'gaol'", "'goal'"});
  room.word = {{}, {{"home"}, {"goal"}}};
  expect_refusal(plan_scene(room), Failure::impossible, {"only through 'door'"});
}

TEST(Refusals, PointAtAFaultInTheFormula) {
  expect_refusal(plan_scene(two_rooms("F goal & & home")), Failure::bad_input, {"column 10"});
  expect_refusal(plan_scene(two_rooms("F gaol")), Failure::bad_input, {"gaol", "goal"});
  expect_refusal(plan_scene(two_rooms("X goal")), Failure::bad_input, {"continuous time"});
}

TEST(Refusals, SayThatAModelCannotCrossOneWay) {
  const Room room = two_rooms("goal M (!goal | G(goal | G !goal))", 1.2, "double_integrator");
  expect_refusal(plan_scene(room), Failure::not_found, {"one-way", "this model"});
}

TEST(Refusals, OfferADisturbanceThatWorks) {
  for (const std::string& model : planar_models) {
    Room room = two_rooms("F goal", 1.2, model.c_str());
    room.disturbance.assign(room.start.size(), 1.5);
    const std::string message =
        expect_refusal(plan_scene(room), Failure::not_found, {"disturbance is too strong"});
    EXPECT_EQ(message.find("too narrow"), std::string::npos) << message;
    room.disturbance = numbers_after(message, "proved for", room.start.size());
    EXPECT_GT(room.disturbance[0], 0.02);
    EXPECT_TRUE(plan_and_drive(room));
  }
}

TEST(Refusals, OfferAControlPeriodThatWorks) {
  for (const std::string& model : planar_models) {
    // In one period the disturbance alone carries the robot across the door.
    Room room = two_rooms("F goal", 1.2, model.c_str());
    room.disturbance.assign(room.start.size(), 0.05);
    room.control_period = 12;
    const std::string message =
        expect_refusal(plan_scene(room), Failure::not_found, {"control_period is too long"});
    room.control_period = numbers_after(message, "control_period is too long", 1)[0];
    EXPECT_TRUE(plan_and_drive(room));
  }
}

TEST(Refusals, CheckCppInputAsStrictlyAsFiles) {
  using Mission = ltlpatch::Mission<ltlpatch::DoubleIntegrator<2>>;
  constexpr double nan = std::numeric_limits<double>::quiet_NaN();
  constexpr double infinite = std::numeric_limits<double>::infinity();
  const Mission good =
      mission_of<ltlpatch::DoubleIntegrator<2>>(two_rooms("F goal", 1.2, "double_integrator"));
  ASSERT_TRUE(ltlpatch::synthesize(good));
  const ltlpatch::Polygon bow_tie{{{1, 1}, {2, 2}, {2, 1}, {1, 2}}};
  const std::vector<std::pair<std::string, std::function<void(Mission&)>>> faults = {
      {"input 2", [](Mission& m) { m.model.input_box.min[1] = 2; }},
      {"input 1", [](Mission& m) { m.model.input_box.max[0] = infinite; }},
      {"max_speed", [](Mission& m) { m.model.max_speed = 0; }},
      {"gravity", [](Mission& m) { m.model.gravity[1] = nan; }},
      {"start", [](Mission& m) { m.start[3] = nan; }},
      {"clearance", [](Mission& m) { m.options.clearance = -0.1; }},
      {"clearance", [](Mission& m) { m.options.clearance = nan; }},
      {"control_period", [](Mission& m) { m.options.control_period = 0; }},
      {"disturbance",
       [](Mission& m) {
         m.options.disturbance = {0.1, 0.1};
       }},
      {"disturbance",
       [](Mission& m) {
         m.options.disturbance = {0, 0, -0.1, 0};
       }},
      {"pace", [](Mission& m) { m.options.pace = 1.5; }},
      {"time_budget", [](Mission& m) { m.options.time_budget = nan; }},
      {"epsilon", [](Mission& m) { m.options.tuning.epsilon = 1; }},
      {"cycle", [](Mission& m) { m.options.word.emplace(); }},
      {"formula", [](Mission& m) { m.formula = ""; }},
      {"workspace", [](Mission& m) { m.workspace.set_bounds(box(10, 0, 0, 6)); }},
      {"radius", [](Mission& m) { m.workspace.add_obstacle(ball(1, 1, 0)); }},
      {"obstacle", [](Mission& m) { m.workspace.add_obstacle(box(1, nan, 2, 2)); }},
      {"cross", [&](Mission& m) { m.workspace.add_region("tie", bow_tie); }},
      {"obs", [](Mission& m) { m.workspace.add_region("obs", ball(1, 1)); }},
      {"map",
       [](Mission& m) {
         m.workspace.set_map({4, 4, 1, {0, 0}, 0, {0, 0, 0}});
       }},
  };
  for (const auto& fault : faults) {
    Mission spoilt = good;
    fault.second(spoilt);
    expect_refusal(ltlpatch::synthesize(spoilt), Failure::bad_input, {fault.first});
  }
}

TEST(Refusals, StopWhenTheBudgetIsSpent) {
  expect_refusal(plan_scene(two_rooms("F goal"), 0), Failure::stopped, {"time budget"});
}

TEST(Refusals, StopWhenCancelledAtAnyStage) {
  for (const double push : {0.05, 1.5}) {  // With a plan, and with a search for the reason.
    auto mission = mission_of<ltlpatch::SingleIntegrator<2>>(two_rooms("G F goal & G F home"));
    std::atomic<bool> cancel = false;
    int stages = 0;
    int last = -1;
    mission.options.disturbance = {push, push};
    mission.options.cover = true;
    mission.options.cancel = &cancel;
    mission.options.on_progress = [&](std::string_view stage) {
      EXPECT_FALSE(stage.empty());
      if (++stages == last) cancel = true;
    };
    EXPECT_EQ(static_cast<bool>(ltlpatch::synthesize(mission)), push < 1);
    const int all = stages;
    EXPECT_GE(all, 3);
    for (last = 1; last <= all; last += 1 + all / 12) {
      SCOPED_TRACE("stage " + std::to_string(last) + " of " + std::to_string(all));
      cancel = false;
      stages = 0;
      expect_refusal(ltlpatch::synthesize(mission), Failure::stopped, {"cancelled"});
    }
  }
}

}  // namespace
}  // namespace failures_test
