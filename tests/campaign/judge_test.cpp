// The judge and the survey can say no.

#include <algorithm>

#include "campaign/survey.hpp"
#include "support/rooms.hpp"

namespace judge {
namespace {

/// The verdict on a robot that goes east at `speed`, and claims to hold from x = 8 on.
std::string going_east(const Scene& scene, double speed = 1, const Plant& plant = {}) {
  const World world(scene);
  const Steer steer = [&](const Numbers& x) {
    return x[0] < 8 ? Reply{{speed}, "running"} : Reply{{}, "holding"};
  };
  const std::string violation = Drive(world, world.start, plant).finish(steer).violation;
  return violation.substr(0, std::min(violation.find(" at t"), violation.find_first_of(":0")));
}

Room straight(const std::string& formula = "F goal", const char* model = "single_integrator") {
  return Room(model, formula, 1, 3).region("goal", box(7.5, 0, 9, 6));
}

TEST(Judge, FindsEachKindOfViolation) {
  EXPECT_EQ(going_east(straight()), "");
  EXPECT_EQ(going_east(straight(), 1.001), "input out of bounds");
  EXPECT_EQ(going_east(straight(), 0), "no progress");
  EXPECT_EQ(going_east(straight("F goal", "double_integrator")), "speed over max_speed");
  EXPECT_EQ(going_east(straight().obstacle(ball(4.01, 3.5, 0.3999))), "");
  EXPECT_EQ(going_east(straight().obstacle(ball(4.01, 3.5, 0.40001))), "clearance ");
  EXPECT_EQ(going_east(straight("G !wire").region("wire", box(4.005, 0, 4.008, 6))),
            "broke the formula");
  Room room = straight().region("rug", ball(4, 3));
  room.word = {{}, {{"goal"}}};
  EXPECT_EQ(going_east(room), "left the word");
  room.word->prefix = {{"rug"}};
  EXPECT_EQ(going_east(room), "");
}

TEST(Judge, SeesTheCellsOfATurnedMap) {
  // Turned by a right angle about (10, 0), cell (i, j) covers x from 9 - j and y from i.
  ltlpatch::OccupancyGrid map{6, 10, 1, {10, 0}, std::acos(0.0), std::vector<std::int8_t>(60)};
  map.data[5 * 6 + 1] = -1;
  Room room = straight();
  room.floor().set_map(map);
  EXPECT_NEAR(World(room).room({5.3, 2.4}, 2).distance, 0.5, 1e-12);
  EXPECT_EQ(going_east(room), "");
  room.start[1] = 2.05;
  EXPECT_EQ(going_east(room), "clearance ");
}

TEST(Judge, PushesTowardTheWall) {
  Room room = straight();
  room.start[1] = 5.5;
  room.disturbance = {0, 0.07};
  EXPECT_EQ(going_east(room), "");
  EXPECT_EQ(going_east(room, 1, {Push::to_wall}), "clearance ");
}

TEST(Survey, TellsPlainFromTightFromImpossible) {
  const auto with_gap = [](double gap) {
    return World(straight().wall_with_gap(3 - gap / 2, 3 + gap / 2));
  };
  EXPECT_TRUE(campaign::plainly_solvable(with_gap(0.9)));
  EXPECT_FALSE(campaign::plainly_solvable(with_gap(0.6)));
  EXPECT_TRUE(campaign::has_a_path(with_gap(0.6)));
  EXPECT_FALSE(campaign::has_a_path(with_gap(0.19)));
  EXPECT_FALSE(
      campaign::has_a_path(World(straight("!wire U goal").region("wire", box(4, 0, 4.001, 6)))));
  const std::string once = "goal M (!goal | G(goal | G !goal))";
  EXPECT_TRUE(campaign::plainly_solvable(World(straight(once))));
  EXPECT_FALSE(campaign::plainly_solvable(World(straight(once, "differential_drive"))));
}

}  // namespace
}  // namespace judge
