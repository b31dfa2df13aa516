// Robots that stop, face a way, and wait until they are released.

#include <limits>

#include "support/bases.hpp"
#include "support/missions.hpp"

namespace stops_test {
namespace {

using namespace judge;

namespace lp = ltlpatch;
using Names = std::vector<std::string>;

Room with_stops(Room room) {
  room.stops = {{"a", {}}, {"b", {}}};
  if (World(room).has_heading()) room.stops = {{"a", {3.14, 0.1}}, {"b", {-7, 0.1}}};
  room.brakes = room.model.type == "differential_drive";
  return room;
}

TEST(Waiting, IsDoneAtEachStopByEveryModel) {
  for (const std::string& model : planar_models) {
    for (const Room& room : {with_stops(flat(model)), with_stops(with_figures(flat(model)))}) {
      const auto run = plan_and_drive(room);
      ASSERT_TRUE(run);
      EXPECT_EQ(Names(run->stops.begin(), run->stops.begin() + 4), (Names{"a", "b", "a", "b"}));
    }
  }
}

TEST(Waiting, EndsInHoldingAtTheLastStop) {
  for (const std::string& model : bases) {
    Room room = with_stops(with_figures(flat(model, "F a & FG b")));
    room.brakes = true;
    const auto run = plan_and_drive(room);
    ASSERT_TRUE(run);
    EXPECT_TRUE(run->holds);
    EXPECT_EQ(run->stops, (Names{"a", "b"}));
  }
}

TEST(Waiting, IsNotDoneWhereARouteOnlyPasses) {
  Room room = flat("single_integrator");
  room.region("door", box(4.5, 3, 6, 4.4)).stops = {{"door", {}}};
  EXPECT_TRUE(plan_and_drive(room).value().stops.empty());
  room.formula = "F door & F b";
  EXPECT_EQ(plan_and_drive(room).value().stops, Names{"door"});
}

TEST(Waiting, OutlastsEarlyReleasesAndANewPlan) {
  Room room = with_stops(with_figures(flat("differential_drive")));
  const auto plan = lp::synthesize(mission_of<lp::DifferentialDrive>(room));
  lp::Controller controller(*plan);
  Drive drive(World(room), numbers_of(room.start));
  std::string_view status;
  const Steer unreleased = [&](const Numbers& x) {
    if (status != "waiting") controller.release();
    Reply reply = steer_by(controller)(x);
    status = reply.status;
    reply.release = [] {};
    return reply;
  };
  ASSERT_TRUE(drive.run_until(unreleased, [&] { return status == "waiting"; }));
  const double since = drive.time();
  ASSERT_TRUE(drive.run_until(unreleased, [&] { return drive.time() > since + 20; }));
  EXPECT_STREQ(controller.stop(), "a");

  room.obstacle(box(7, 0, 7.4, 2));
  const auto state = state_of<lp::DifferentialDrive>(drive.state());
  const auto detour = lp::replan(*plan, controller.progress(), state, room.floor());
  ASSERT_TRUE(detour) << detour.error().message;
  ASSERT_TRUE(controller.adopt(*detour, state));
  EXPECT_EQ(controller.step(state).status, lp::Status::waiting);
  EXPECT_STREQ(controller.stop(), "a");
  drive.change_world(World(room));
  const Verdict run = drive.finish(steer_by(controller));
  EXPECT_EQ(run.violation, "");

  EXPECT_FALSE(controller.reset());
  EXPECT_EQ(controller.step(state).status, lp::Status::outside);
}

TEST(Waiting, IsReachedThoughAnEstimateIsLostNowAndThen) {
  // Every turn to a heading takes longer than the second between two lost estimates.
  Room room = with_stops(flat("differential_drive"));
  room.model.input_min = {-0.22, -1};
  room.model.input_max = {0.22, 1};
  room.stops = {{"a", {1.0, 0.2}}, {"b", {1.0, 0.2}}};
  room.control_period = 0.05;
  room.input_rate = {1, 3.2};
  room.input_lag = 0.08;
  room.delay = 0.05;
  room.noise = {0.01, 0.01, 0.01};
  const Steer steer = plan_scene(room)->controller();
  Drive drive(World(room), numbers_of(room.start), {Push::corners});
  int steps = 0;
  std::string stops;
  const Steer patchy = [&](const Numbers& x) {
    const bool is_lost = ++steps % 20 == 0;
    Reply reply = steer(is_lost ? Numbers{std::numeric_limits<double>::quiet_NaN()} : x);
    if (reply.status == "waiting") stops += reply.stop;
    reply.release();
    return Reply{reply.input, "running"};
  };
  drive.run_until(patchy, [&] { return stops.size() == 3 || drive.time() > 600; });
  EXPECT_EQ(drive.violation(), "");
  EXPECT_EQ(stops, "aba");
}

TEST(Waiting, IsRefusedWithTheReason) {
  const auto message = [](const Room& room) { return plan_scene(room).error().message; };
  Room room = flat("single_integrator");
  room.stops = {{"a", {0.0}}};
  EXPECT_NE(message(room).find("heading"), std::string::npos);
  room = with_stops(with_figures(flat("differential_drive")));
  room.brakes = false;
  EXPECT_NE(message(room).find("brakes"), std::string::npos);
  room.brakes = true;
  for (const double tolerance : {0.01, 0.02}) {
    room.stops["a"].tolerance = tolerance;
    EXPECT_NE(message(room).find("tolerance"), std::string::npos) << message(room);
  }
}

}  // namespace
}  // namespace stops_test
