// What the planner makes of a formula, seen from the robot's trace.

#include <cmath>
#include <numbers>

#include "support/rooms.hpp"

namespace missions_test {
namespace {

using namespace judge;

TEST(Missions, TakeTheNearerOfTwoChoices) {
  for (const double x : {3.0, 7.0}) {
    Room room("single_integrator", "F west | F east", x, 3);
    room.region("west", ball(1, 3)).region("east", ball(9, 3));
    const auto run = plan_and_drive(room);
    ASSERT_TRUE(run);
    EXPECT_EQ(entries(room, *run), x < 5 ? "west " : "east ");
  }
}

TEST(Missions, MeasureNearnessAroundWalls) {
  Room room("single_integrator", "F behind | F open", 4.5, 0.7);
  room.wall_with_gap(5, 5.9).region("behind", ball(6, 0.7)).region("open", ball(1, 0.7));
  const auto run = plan_and_drive(room);
  ASSERT_TRUE(run);
  EXPECT_EQ(entries(room, *run), "open ");
}

TEST(Missions, PatrolADozenStopsAroundTheirRing) {
  Room room("single_integrator", "G !obs", 5, 3);
  const auto place = [](int i) {
    const double angle = i * std::numbers::pi / 6;
    return ball(5 + 4 * std::cos(angle), 3 + 2.3 * std::sin(angle), 0.25);
  };
  double ring = 0;  // Seconds from centre to centre at full speed.
  for (int i = 0; i < 12; ++i) {
    room.region("s" + std::to_string(i), place(i * 5 % 12));
    room.formula += " & G F s" + std::to_string(i);
    ring += (place(i + 1).center - place(i).center).cwiseAbs().maxCoeff();
  }
  const auto run = plan_and_drive(room);
  ASSERT_TRUE(run);
  EXPECT_FALSE(run->holds);
  EXPECT_LT(run->seconds, 1.3 * ring) << entries(room, run->cycle);
}

TEST(Missions, TryAnotherWordWhenALegCannotBePatched) {
  // A point fits through the slit, but not a point that is pushed about.
  Room room("single_integrator", "F near | F far", 4.5, 3);
  room.wall_with_gap(2.85, 3.15).region("near", ball(6.5, 3, 0.8)).region("far", ball(1, 5, 0.8));
  const auto calm = plan_and_drive(room);
  ASSERT_TRUE(calm);
  EXPECT_EQ(entries(room, *calm), "near ");
  room.disturbance = {0.15, 0.15};
  room.control_period = 0.2;
  const auto pushed = plan_and_drive(room);
  ASSERT_TRUE(pushed);
  EXPECT_EQ(entries(room, *pushed), "far ");
}

TEST(Missions, FetchTheKeyBeforeTheDoor) {
  for (const std::string& model : planar_models) {
    Room room(model, "(!door U key) & F G goal", 4, 3);
    room.wall_with_gap(2.4, 3.6).region("door", box(5, 2.4, 5.4, 3.6));
    room.region("key", ball(1, 5)).region("goal", box(8, 2.5, 9, 3.5));
    const auto run = plan_and_drive(room);
    ASSERT_TRUE(run);
    EXPECT_EQ(entries(room, *run), "key door goal ");
    EXPECT_TRUE(run->holds);
  }
}

TEST(Missions, CrossRegionsThatTheFormulaIgnores) {
  Room room("single_integrator", "F goal", 1, 3);
  room.region("rug", box(4, 1, 6, 5)).region("goal", ball(9, 3));
  const auto run = plan_and_drive(room);
  ASSERT_TRUE(run);
  EXPECT_EQ(entries(room, *run), "rug goal ");
}

TEST(Missions, GoRoundAForbiddenRegionHoweverThin) {
  Room room("single_integrator", "F goal & G !wire", 1, 1);
  room.region("wire", box(5, 0, 5.0001, 5)).region("goal", ball(9, 1));
  const auto run = plan_and_drive(room);
  ASSERT_TRUE(run);
  EXPECT_EQ(entries(room, *run), "goal ");
}

TEST(Missions, KeepToALaneThatOnlyTouchesTheDock) {
  for (const std::string& model : planar_models) {
    Room room(model, "lane U dock", 1, 1);
    room.region("lane", ltlpatch::Polygon{
                            {{0.2, 0.2}, {9, 0.2}, {9, 4}, {7.5, 4}, {7.5, 1.8}, {0.2, 1.8}}});
    room.region("dock", box(7.5, 4, 9, 5.5));
    EXPECT_TRUE(plan_and_drive(room));
  }
}

TEST(Missions, KeepToALaneOfShapesThatTouch) {
  Room room("single_integrator", "lane U dock", 1, 1);
  room.region("lane", box(0.2, 0.2, 7.5, 1.8)).region("lane", box(7.5, 0.2, 9, 4));
  EXPECT_TRUE(plan_and_drive(room.region("dock", box(7.5, 4, 9, 5.5))));
}

TEST(Missions, KeepToALaneThatSharesASlantedSideWithTheDock) {
  for (const double gap : {0.0, 1e-9}) {
    Room room("single_integrator", "lane U dock", 2, 2);
    room.region("lane", ltlpatch::Polygon{{{1, 1}, {6, 1}, {7, 3}, {1, 3}}});
    room.region("dock", ltlpatch::Polygon{{{6 + gap, 1}, {7 + gap, 3}, {9, 3}, {9, 1}}});
    EXPECT_TRUE(gap == 0 ? plan_and_drive(room).has_value() : !plan_scene(room)) << gap;
  }
}

TEST(Missions, PassRoomsThatTouchInOrder) {
  Room room("omnidirectional", "a U (b U G c)", 1, 3);
  room.region("a", box(0, 0, 3, 6)).region("b", box(3, 0, 6, 6)).region("c", box(6, 0, 10, 6));
  EXPECT_TRUE(plan_and_drive(room));
  room.formula = "FG c";
  room.word = {{{"a"}, {"b"}}, {{"c"}}};
  // Regions are closed, so their common side is a letter that this word does not have.
  EXPECT_NE(plan_scene(room).error().message.find("through 'a' and 'b'"), std::string::npos);
}

TEST(Missions, TellNestedAndOverlappingRegionsApart) {
  Room room("single_integrator", "G F (hall & !desk & !lit) & G F (desk & lit) & G F (lit & !hall)",
            1, 1);
  room.region("hall", box(3, 1, 7, 5))
      .region("desk", ball(5.5, 3, 1))
      .region("lit", box(5.5, 2, 9, 4));
  EXPECT_TRUE(plan_and_drive(room));
}

TEST(Missions, StopInUnlabelledSpace) {
  for (const std::string& model : planar_models) {
    Room room(model, "F(bay & F G !bay)", 1, 1);
    const auto run = plan_and_drive(room.region("bay", box(4, 2, 6, 4)));
    ASSERT_TRUE(run);
    EXPECT_TRUE(run->holds);
    EXPECT_EQ(run->cycle, Trace{0});
  }
}

TEST(Missions, FollowAGivenWordEvenTheLongWayRound) {
  Room room("omnidirectional", "F a & G F b & G F c", 1, 3);
  room.region("a", ball(9, 3)).region("b", ball(3, 3)).region("c", ball(6, 3));
  room.word = {{{"a"}}, {{"b"}, {"c"}}};
  const auto run = plan_and_drive(room);
  ASSERT_TRUE(run);
  EXPECT_EQ(entries(room, *run).substr(0, 10), "a b c b c ");
}

TEST(Missions, CountVisitsByOneWayCrossings) {
  const std::string exactly_twice = "(a & F(!a & F a)) M (!a | G(a | G(!a | G(a | G !a))))";
  for (const char* model : {"single_integrator", "omnidirectional"}) {
    for (const ltlpatch::Shape<2>& shape :
         {ltlpatch::Shape<2>(ball(5, 3, 0.8)), ltlpatch::Shape<2>(box(4, 2, 6, 4))}) {
      Room room(model, "(" + exactly_twice + ") & F G b", 1, 1);
      room.region("a", shape).region("b", ball(9, 5));
      room.disturbance.assign(room.start.size(), 0.05);
      const auto run = plan_and_drive(room);
      ASSERT_TRUE(run);
      EXPECT_EQ(entries(room, *run), "a a b ");
    }
  }
}

TEST(Missions, NeverReturnWhereReentryIsForbidden) {
  for (const char* model : {"single_integrator", "omnidirectional"}) {
    Room room(model, "(!b U a) & (!a U (a U (!a U b))) & F G b", 9, 3);
    const auto run = plan_and_drive(room.region("a", ball(2, 3, 0.7)).region("b", ball(6, 3, 0.7)));
    ASSERT_TRUE(run);
    EXPECT_EQ(entries(room, *run), "a b ");
  }
}

}  // namespace
}  // namespace missions_test
