// Real robots, real maps, and the winning set.

#include <algorithm>

#include "support/missions.hpp"
#include "support/rooms.hpp"

namespace robots_test {
namespace {

using namespace judge;

TEST(Robots, TurtleBotPassesWithATenthOfAMetreToSpare) {
  // A passage 2 m long and 0.41 m wide, in cells of 5 mm.
  ltlpatch::OccupancyGrid map{1000, 400, 0.005, {0, 0}, 0, {}};
  for (int j = 0; j < map.height; ++j) {
    for (int i = 0; i < map.width; ++i) {
      map.data.push_back(i >= 300 && i < 700 && (j < 100 || j >= 182) ? 100 : 0);
    }
  }
  Room room("differential_drive", "G F a & G F b", 0.5, 1.5);
  room.model.input_min = {-0.22, -2.84};
  room.model.input_max = {0.22, 2.84};
  room.clearance = 0.105;
  room.floor() = ltlpatch::Workspace<2>(map);
  room.region("a", ball(0.6, 1.4, 0.2)).region("b", ball(4.4, 1.4, 0.2));
  for (const double slip : {0.0, 0.01}) {
    room.disturbance = {slip, slip, 5 * slip};
    const auto run = plan_and_drive(room);
    ASSERT_TRUE(run);
    EXPECT_LT(run->seconds, 1.7 * 2 * 3.85 / 0.22);
  }
}

TEST(Robots, PointMassHoversAgainstGravity) {
  Room room("double_integrator", "F perch & F G pad", 1, 1);
  room.model.input_min = {-2, 6};
  room.model.input_max = {2, 15};
  room.disturbance = {0, 0, 0.2, 0.2};
  room.wall_with_gap(4, 5.5).region("perch", ball(2, 5)).region("pad", ball(9, 1));
  auto mission = mission_of<ltlpatch::DoubleIntegrator<2>>(room);
  mission.model.gravity = {0, -9.81};
  const auto plan = ltlpatch::synthesize(mission);
  ASSERT_TRUE(plan) << plan.error().message;
  const World world(room, {0, -9.81});
  for (const Push push : {Push::none, Push::to_wall, Push::corners}) {
    ltlpatch::Controller controller(*plan);
    const Verdict run = Drive(world, world.start, {push, true}).finish(steer_by(controller));
    EXPECT_EQ(run.violation, "");
    EXPECT_TRUE(run.holds);
    EXPECT_LE(run.swings, 3);
  }
  mission.model.gravity = {0, -16};
  const auto heavy = ltlpatch::synthesize(mission);
  ASSERT_FALSE(heavy);
  EXPECT_NE(heavy.error().message.find("input 2"), std::string::npos) << heavy.error().message;
}

TEST(Robots, PointMassStartsOnTheMove) {
  Room room("double_integrator", "F goal", 3, 3);
  room.start = {3, 3, -0.65, 0.4};
  EXPECT_TRUE(plan_and_drive(room.wall_with_gap(2.4, 3.6).region("goal", ball(8, 1))));
}

TEST(Robots, UseTheStrongSideOfUnevenInputs) {
  for (const char* model : {"single_integrator", "differential_drive"}) {
    for (const double way : {1, -1}) {
      Room room(model, "F goal", 1, 3);
      (way > 0 ? room.model.input_min : room.model.input_max)[0] *= 0.2;
      room.start[0] = 5 - 4 * way;
      const auto run = plan_and_drive(room.region("goal", ball(5 + 4 * way, 3)));
      ASSERT_TRUE(run);
      EXPECT_LT(run->seconds, 1.7 * 7.6) << model << ", way " << way;
    }
  }
}

TEST(Robots, DoNotStopAtEachWaypoint) {
  for (const std::string& model : planar_models) {
    Room room(model, "F goal", 1, 1);
    room.obstacle(box(2.5, 0, 3, 4)).obstacle(box(6, 2, 6.5, 6)).region("goal", ball(9, 5));
    const auto plan = plan_scene(room);
    ASSERT_TRUE(plan) << plan.error().message;
    const World world(room);
    const Steer steer = plan->controller();
    Drive drive(world, world.start);
    double least_in_a_second = world.size;
    while (drive.visits("goal") == 0 && drive.time() < 100) {
      const Numbers from = drive.state();
      const double until = drive.time() + 1;
      ASSERT_TRUE(drive.run_until(steer, [&] { return drive.time() >= until; }));
      if (until < 2.5 || drive.visits("goal") > 0) continue;
      least_in_a_second = std::min(least_in_a_second, world.distance(from, drive.state()));
    }
    EXPECT_GT(least_in_a_second, 0.25 * world.speed(0, true)) << model;
  }
}

TEST(Robots, TakeTheSameTimeInMillimetresAndInMapCoordinates) {
  const auto lap = [](const std::string& model, double unit, double offset) {
    const auto at = [&](double value) { return offset + unit * value; };
    Room room(model, "G F a & G F b", at(1), at(1));
    for (std::size_t j = 0; j < (model == "differential_drive" ? 1U : 2U); ++j) {
      room.model.input_min[j] *= unit;
      room.model.input_max[j] *= unit;
    }
    room.model.max_speed *= unit;
    room.clearance *= unit;
    room.floor().set_bounds(box(at(0), at(0), at(10), at(6)));
    room.obstacle(box(at(5), at(0), at(5.4), at(4)));
    room.region("a", ball(at(2), at(1), 0.4 * unit)).region("b", ball(at(8), at(1), 0.4 * unit));
    return plan_and_drive(room).value_or(Verdict()).seconds;
  };
  for (const std::string& model : planar_models) {
    const double metres = lap(model, 1, 0);
    EXPECT_NEAR(lap(model, 1e-3, 0), metres, 0.1 * metres) << model;
    EXPECT_NEAR(lap(model, 1e3, 0), metres, 0.1 * metres) << model;
    EXPECT_NEAR(lap(model, 1, 5e6), metres, 0.1 * metres) << model;
  }
}

template <ltlpatch::ControlAffine Model>
void expect_cover(const std::string& type, double least_share) {
  Room room(type, "F goal", 0.5, 0.5);
  room.model.input_max.assign(Model::inputs, 0.3);
  room.model.input_min.assign(Model::inputs, -0.3);
  room.clearance = 0;
  room.cover = true;
  room.floor().set_bounds(box(0, 0, 4, 3));
  room.obstacle(box(1, 0, 1.4, 2)).obstacle(box(2.4, 1, 2.8, 3));
  room.region("goal", box(3.3, 2.3, 3.7, 2.7));
  const auto plan = ltlpatch::synthesize(mission_of<Model>(room));
  ASSERT_TRUE(plan) << plan.error().message;
  const World world(room);
  Dice dice(1);
  int free = 0;
  int won = 0;
  while (free < 2000) {
    const Numbers x{dice.between(0, 4), dice.between(0, 3),
                    world.has_heading() ? dice.between(-4, 4) : 0};
    const bool is_free = world.room(x, 1).distance > 0;
    free += is_free ? 1 : 0;
    if (!plan->wins_from(state_of<Model>(x))) continue;
    ASSERT_TRUE(is_free);
    if (++won % 50 != 0) continue;
    ltlpatch::Controller controller(*plan);
    EXPECT_EQ(Drive(world, x).finish(steer_by(controller)).violation, "");
  }
  const double share = static_cast<double>(won) / free;
  EXPECT_GE(share, least_share);
  EXPECT_NEAR(ltlpatch::winning_share(*plan), share, 0.02);
}

TEST(Cover, WinsNearlyAllOfTheTwoWallScene) {
  expect_cover<ltlpatch::SingleIntegrator<2>>("single_integrator", 0.95);
  expect_cover<ltlpatch::Omnidirectional>("omnidirectional", 0.9);
}

TEST(Cover, LeavesOutWhatTheFormulaRulesOut) {
  Room room("single_integrator", "(!door U key) & F goal", 4, 3);
  room.wall_with_gap(2.4, 3.6).region("door", box(5, 2.4, 5.4, 3.6));
  room.region("key", ball(1, 5)).region("goal", ball(8, 3));
  room.cover = true;
  const auto plan = plan_scene(room);
  ASSERT_TRUE(plan) << plan.error().message;
  EXPECT_TRUE(plan->wins_from({0.5, 0.5}));
  EXPECT_FALSE(plan->wins_from({5.2, 3}));
  EXPECT_FALSE(plan->wins_from({7, 3}));
}

}  // namespace
}  // namespace robots_test
