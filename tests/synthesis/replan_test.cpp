#include <deque>

#include "support/missions.hpp"
#include "support/rooms.hpp"

namespace replan_test {
namespace {

using namespace judge;

/// A robot under way. Its whole trace is judged, across every change of plan.
template <ltlpatch::ControlAffine Model = ltlpatch::SingleIntegrator<2>>
struct Journey {
  using Plan = ltlpatch::Plan<Model>;

  explicit Journey(const Room& first)
      : room(first),
        plans{*ltlpatch::synthesize(mission_of<Model>(first))},
        controller(plans[0]),
        steer(steer_by(controller)),
        drive(World(first), numbers_of(first.start), {Push::to_wall, true}) {}

  [[nodiscard]] ltlpatch::State<Model> state() const { return state_of<Model>(drive.state()); }

  [[nodiscard]] ltlpatch::Result<Plan> replanned() {
    return ltlpatch::replan(plans.back(), controller.progress(), state(), room.floor());
  }

  /// Replans for `room` as it is now, and adopts the result.
  testing::AssertionResult switch_plans() {
    const auto plan = replanned();
    if (!plan) return testing::AssertionFailure() << plan.error().message;
    plans.push_back(*plan);
    if (!controller.adopt(plans.back(), state()))
      return testing::AssertionFailure() << "not adopted";
    drive.change_world(World(room));
    return testing::AssertionSuccess();
  }

  bool go_on_for(double seconds) {
    const double until = drive.time() + seconds;
    return drive.run_until(steer, [&] { return drive.time() >= until; });
  }

  /// Until it has entered the region so many times, and left it again.
  bool go_past(const std::string& name, int times = 1) {
    return drive.run_until(steer, [&] { return drive.visits(name) >= times; }) &&
           drive.run_until(steer, [&] { return drive.trace().back() == 0; });
  }

  std::string finish() { return drive.finish(steer, controller.laps() + 3).violation; }

  Room room;
  std::deque<Plan> plans;
  ltlpatch::Controller<Plan> controller;
  Steer steer;
  Drive drive;
};

const ltlpatch::Box<2> shutter = box(4.5, 0, 5.5, 1.5);

/// A block with a short corridor below it and a long one above.
Room two_corridors(const std::string& formula, const std::string& model = "single_integrator") {
  Room room(model, formula, 1, 3);
  room.obstacle(box(4, 1.5, 6, 4.5)).region("a", ball(1, 1, 0.5)).region("b", ball(9, 1, 0.5));
  return room.region("c", ball(9, 5, 0.5)).region("upper", box(4.5, 4.5, 5.5, 6));
}

template <ltlpatch::ControlAffine Model>
void expect_detour(const std::string& type) {
  SCOPED_TRACE(type);
  Room room = two_corridors("G F a & G F b", type);
  room.disturbance.assign(room.start.size(), 0.02);
  Journey<Model> journey(room);
  ASSERT_TRUE(journey.go_past("b", 2) && journey.go_on_for(0.5));
  ASSERT_EQ(journey.drive.visits("upper"), 0);
  const unsigned laps = journey.controller.laps();
  journey.room.obstacle(shutter);
  ASSERT_TRUE(journey.switch_plans());
  EXPECT_EQ(journey.controller.laps(), laps);
  EXPECT_EQ(journey.finish(), "");
  EXPECT_GE(journey.drive.visits("upper"), 4);
}

TEST(Replan, TakesTheOtherCorridorWhenOneClosesMidPatrol) {
  expect_detour<ltlpatch::SingleIntegrator<2>>("single_integrator");
  expect_detour<ltlpatch::DifferentialDrive>("differential_drive");
  expect_detour<ltlpatch::DoubleIntegrator<2>>("double_integrator");
}

TEST(Replan, TakesTheShortCutWhenAnObstacleGoes) {
  Journey<> journey(two_corridors("G F a & G F b").obstacle(shutter));
  ASSERT_TRUE(journey.go_past("b"));
  ASSERT_TRUE(journey.room.floor().remove_obstacle(shutter));
  ASSERT_TRUE(journey.switch_plans());
  EXPECT_EQ(journey.finish(), "");
  EXPECT_EQ(journey.drive.visits("upper"), 1);
}

TEST(Replan, DoesNotRepeatFinishedGoals) {
  Journey<> journey(two_corridors("F(a & F(b & F c))"));
  ASSERT_TRUE(journey.go_past("a"));
  journey.room.obstacle(shutter);
  ASSERT_TRUE(journey.switch_plans());
  ASSERT_TRUE(journey.go_past("b"));
  ASSERT_TRUE(journey.switch_plans());
  EXPECT_EQ(journey.finish(), "");
  EXPECT_EQ(journey.drive.visits("a"), 1);
  EXPECT_EQ(journey.drive.visits("b"), 1);
}

TEST(Replan, KeepsOpenObligations) {
  // Having been at a, the robot owes a visit to b, and may never use the upper corridor.
  Journey<> journey(two_corridors("F a & G(a -> F b) & G(a -> G !upper)"));
  ASSERT_TRUE(journey.go_past("a"));
  journey.room.obstacle(shutter);
  const auto trapped = journey.replanned();
  ASSERT_FALSE(trapped);
  EXPECT_EQ(trapped.error().kind, ltlpatch::Failure::impossible) << trapped.error().message;
  ASSERT_TRUE(journey.room.floor().remove_obstacle(shutter));
  journey.room.obstacle(ball(7.5, 1, 0.6));
  ASSERT_TRUE(journey.switch_plans());
  EXPECT_EQ(journey.finish(), "");
  EXPECT_EQ(journey.drive.visits("b"), 1);
}

TEST(Replan, KeepsItsPlaceInAGivenWord) {
  Room room = two_corridors("F a & G F b & G F c");
  room.word = {{{"a"}}, {{"b"}, {"c"}}};
  Journey<> journey(room);
  ASSERT_TRUE(journey.go_past("c", 2));
  journey.room.obstacle(ball(9, 3, 0.5));
  ASSERT_TRUE(journey.switch_plans());
  EXPECT_EQ(journey.finish(), "");
}

TEST(Replan, ReusesThePatchesThatStillHold) {
  Journey<> journey(two_corridors("G F a & G F b & G F c"));
  EXPECT_EQ(journey.plans[0].summary().reused_patches, 0U);
  ASSERT_TRUE(journey.go_past("b"));
  journey.room.obstacle(ball(0.3, 5.7, 0.1));
  ASSERT_TRUE(journey.switch_plans());
  const ltlpatch::Summary& summary = journey.plans.back().summary();
  EXPECT_TRUE(summary.resumes);
  EXPECT_GE(2 * summary.reused_patches, summary.patches);
  EXPECT_EQ(journey.finish(), "");
}

template <ltlpatch::ControlAffine Model>
void expect_replanning_anywhere(const std::string& type, const std::string& formula) {
  SCOPED_TRACE(type + ": " + formula);
  Journey<Model> journey(two_corridors(formula, type));
  for (int round = 0; round < 60; ++round) {
    ASSERT_TRUE(journey.switch_plans())
        << "round " << round << " at " << journey.state().transpose();
    ASSERT_TRUE(journey.go_on_for(0.77)) << journey.drive.violation();
    // On a boundary itself no patch can tell whether the visit has been made.
    const World world(journey.room);
    ASSERT_TRUE(journey.drive.run_until(
        journey.steer, [&] { return world.border(journey.drive.state()).distance > 0.002; }));
  }
  EXPECT_GE(journey.drive.visits("b"), 1) << "replanning keeps the robot from getting anywhere";
  EXPECT_GE(journey.drive.visits("c"), 1) << "replanning keeps the robot from getting anywhere";
  EXPECT_EQ(journey.finish(), "");
}

TEST(Replan, WorksAgainAndAgainFromWhereverTheRobotIs) {
  for (const char* formula : {"G F a & G F b & G F c", "(!b U a) & (!c U b) & F c"}) {
    expect_replanning_anywhere<ltlpatch::SingleIntegrator<2>>("single_integrator", formula);
    expect_replanning_anywhere<ltlpatch::DifferentialDrive>("differential_drive", formula);
    expect_replanning_anywhere<ltlpatch::DoubleIntegrator<2>>("double_integrator", formula);
  }
}

TEST(Replan, RemembersAOneWayCrossing) {
  Journey<> journey(two_corridors("(a M (!a | G(a | G !a))) & F(a & F b)"));
  ASSERT_TRUE(journey.go_past("a") && journey.go_on_for(1.5));
  journey.room.obstacle(shutter);
  ASSERT_TRUE(journey.switch_plans());
  EXPECT_EQ(journey.finish(), "");
  EXPECT_EQ(journey.drive.visits("a"), 1);
}

TEST(Replan, RescuesARobotThatWasPushedOutside) {
  Journey<> journey(two_corridors("F(a & F b)"));
  ASSERT_TRUE(journey.go_past("a"));
  journey.drive.teleport({6.6, 5.5});
  ASSERT_EQ(journey.steer(journey.drive.state()).status, "outside");
  ASSERT_TRUE(journey.switch_plans());
  EXPECT_EQ(journey.finish(), "");
  EXPECT_EQ(journey.drive.visits("a"), 1);
}

TEST(Replan, KnowsTheTimeLeftAtOnce) {
  Journey<> journey(two_corridors("G F a & G F b"));
  ASSERT_TRUE(journey.go_past("a"));
  while (journey.state()[0] < 3.5) ASSERT_TRUE(journey.go_on_for(0.1));
  journey.room.obstacle(shutter);
  ASSERT_TRUE(journey.switch_plans());
  const double at_once = journey.controller.lap_seconds_left();
  const double since = journey.drive.time();
  const std::uint32_t laps = journey.controller.laps();
  ASSERT_TRUE(journey.drive.step(journey.steer));
  EXPECT_GE(at_once, journey.controller.lap_seconds_left());
  ASSERT_TRUE(
      journey.drive.run_until(journey.steer, [&] { return journey.controller.laps() > laps; }));
  EXPECT_GE(at_once, journey.drive.time() - since - 0.02);
}

// Near a patch's edge a noisy estimate is good enough to stay by, but not to start from.
TEST(Replan, TestsTheStartAgainOnTheNextEstimate) {
  Room room = two_corridors("G F a & G F b");
  room.noise = {0.03, 0.03};
  Journey<> journey(room);
  ASSERT_TRUE(journey.go_past("a"));
  ASSERT_TRUE(journey.switch_plans());
  auto confirmed = journey.controller;
  confirmed.step(journey.state());
  int rim = 0;
  for (Eigen::Vector2d seen = journey.state(); seen.y() > -1; seen.y() -= 0.005) {
    auto staying = confirmed;
    auto starting = journey.controller;
    staying.step(seen);
    starting.step(seen);
    if (staying.pushes() > 0 || journey.plans.back().wins_from(seen)) continue;
    ++rim;
    EXPECT_EQ(starting.pushes(), 1U) << seen.y();
  }
  EXPECT_GT(rim, 0);
}

TEST(Replan, ChangesTheLawUnderWayOnlyWithoutADelay) {
  for (const double delay : {0.0, 0.02}) {
    Journey<ltlpatch::DoubleIntegrator<2>> journey(
        Room("double_integrator", "F b", 2, 3).region("b", ball(9, 3)));
    ASSERT_TRUE(journey.go_on_for(0.1));
    ltlpatch::Options options = journey.plans[0].mission().options;
    options.noise.assign(4, 0.01);
    options.delay = delay;
    const auto plan = ltlpatch::replan(journey.plans[0], journey.controller.progress(),
                                       journey.state(), journey.room.floor(), options);
    ASSERT_TRUE(plan) << plan.error();
    EXPECT_EQ(journey.controller.adopt(*plan, journey.state()), delay == 0);
  }
}

TEST(Replan, RefusesStaleProgress) {
  Journey<> journey(two_corridors("G F a & G F b"));
  ASSERT_TRUE(journey.go_past("a"));
  const auto state_then = journey.state();
  const ltlpatch::Progress progress_then = journey.controller.progress();
  const auto stale = journey.replanned();
  ASSERT_TRUE(stale) << stale.error().message;
  ASSERT_TRUE(journey.go_past("b"));
  EXPECT_FALSE(journey.controller.adopt(*stale, state_then));
  ASSERT_TRUE(journey.go_past("a", 2));
  EXPECT_FALSE(journey.controller.adopt(*stale, journey.state())) << "a lap later";
  EXPECT_FALSE(journey.controller.adopt(journey.plans[0], journey.state())) << "not replanned";
  const auto foreign = ltlpatch::replan(*stale, progress_then, state_then, journey.room.floor());
  ASSERT_FALSE(foreign);
  EXPECT_EQ(foreign.error().kind, ltlpatch::Failure::bad_input);
  EXPECT_EQ(journey.finish(), "");
}

TEST(Replan, RefusesOtherRegions) {
  Journey<> journey(two_corridors("G F a & G F b"));
  journey.room.region("a", ball(2, 5));
  const auto plan = journey.replanned();
  ASSERT_FALSE(plan);
  EXPECT_EQ(plan.error().kind, ltlpatch::Failure::bad_input);
}

}  // namespace
}  // namespace replan_test
