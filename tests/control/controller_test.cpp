#include <cmath>
#include <limits>

#include "support/missions.hpp"
#include "support/rooms.hpp"

namespace controller_test {
namespace {

using namespace judge;

using PointRobot = ltlpatch::SingleIntegrator<2>;

Room slalom(const std::string& model, const std::string& formula) {
  Room room(model, formula, 1, 1);
  room.obstacle(box(2.5, 0, 3, 4)).obstacle(box(6, 2, 6.5, 6));
  return room.region("a", ball(1, 2.5, 0.5)).region("b", ball(9, 5, 0.5));
}

TEST(Controller, KeepsItsProgressThroughInvalidStates) {
  for (const std::string& model : planar_models) {
    const World world(slalom(model, "G F a & G F b"));
    const auto plan = plan_scene(world.scene);
    ASSERT_TRUE(plan) << plan.error().message;
    const Steer undisturbed = plan->controller();
    const Steer pestered = plan->controller();
    std::size_t steps = 0;
    const Steer both = [&](const Numbers& x) {
      Numbers junk = x;
      junk[steps % world.scene.start.size()] = steps % 3 == 0
                                                   ? std::numeric_limits<double>::infinity()
                                                   : std::numeric_limits<double>::quiet_NaN();
      ++steps;
      const Reply refused = pestered(junk);
      const Reply reply = pestered(x);
      const bool right = refused.status == "invalid" && refused.input == Numbers{} &&
                         reply.input == undisturbed(x).input;
      return right ? reply : Reply{{}, "changed by an invalid state"};
    };
    EXPECT_EQ(Drive(world, world.start).finish(both).violation, "") << model;
  }
}

// An invalid state takes the leeway away, so the wary controller tests both patches at every step.
TEST(Controller, AnswersWithinItsLeewayAsIfItHadTestedItsPatches) {
  for (const std::string& model : planar_models) {
    const World world(slalom(model, "G F a & G F b"));
    const auto plan = plan_scene(world.scene);
    ASSERT_TRUE(plan) << plan.error().message;
    const Steer quick = plan->controller();
    const Steer wary = plan->controller();
    Dice dice(1);
    Numbers x = world.start;
    int steps_outside = 0;
    for (int step = 0; step < 30'000; ++step) {
      Numbers seen = x;
      const double shove = step % 3 == 0 ? std::pow(10, dice.between(-2, 0.3)) : 0;
      for (int k = 0; k < 2; ++k) seen[k] += shove * dice.between(-1, 1);
      wary({std::numeric_limits<double>::quiet_NaN()});
      const Reply expected = wary(seen);
      const Reply reply = quick(seen);
      ASSERT_EQ(reply.status, expected.status) << model << ", step " << step;
      ASSERT_EQ(reply.input, expected.input) << model << ", step " << step;
      steps_outside += reply.status == "outside" ? 1 : 0;
      if (shove == 0) x = world.advance(x, reply.input, {}, world.scene.control_period);
    }
    EXPECT_GT(steps_outside, 100) << model;
    EXPECT_GT(world.distance(x, world.start), 0.1) << model;
  }
}

TEST(Controller, CarriesOnAtOnceAfterAPushAlongItsLeg) {
  for (const std::string& model : planar_models) {
    SCOPED_TRACE(model);
    const World world(slalom(model, "F b"));
    const auto plan = plan_scene(world.scene);
    ASSERT_TRUE(plan) << plan.error().message;
    Drive scout(world, world.start);
    const Steer scouting = plan->controller();
    ASSERT_TRUE(scout.run_until(scouting, [&] { return scout.state()[0] > 7; }));

    Drive drive(world, world.start);
    const Steer steer = plan->controller();
    ASSERT_TRUE(drive.step(steer));
    drive.teleport(scout.state());
    ASSERT_TRUE(drive.step(steer)) << drive.violation();
    drive.teleport(world.start);
    EXPECT_EQ(drive.finish(steer).violation, "");
  }
}

TEST(Controller, RecoversAnywhereInACoveredLegAndCountsThePushes) {
  Room room = slalom("single_integrator", "F(a & F b)");
  room.cover = true;
  const auto plan = ltlpatch::synthesize(mission_of<PointRobot>(room));
  ASSERT_TRUE(plan) << plan.error().message;
  ltlpatch::Controller controller(*plan);
  const Steer steer = steer_by(controller);
  Drive drive(World(room), {1, 1});
  ASSERT_TRUE(drive.run_until(steer, [&] { return drive.state()[0] > 4; }));
  EXPECT_EQ(controller.pushes(), 0U);
  const std::uint32_t leg = controller.leg();
  for (const Numbers& place : {Numbers{9.5, 0.5}, Numbers{0.5, 0.5}, Numbers{7, 5.5}}) {
    const std::uint32_t pushes = controller.pushes();
    drive.teleport(place);
    ASSERT_TRUE(drive.step(steer)) << drive.violation();
    EXPECT_EQ(controller.pushes(), pushes + 1);
    EXPECT_EQ(controller.leg(), leg);
  }
  EXPECT_EQ(drive.finish(steer).violation, "");
  EXPECT_EQ(drive.visits("a"), 1);
}

TEST(Controller, CountsNoPushUnderTheProvedDisturbance) {
  Room room = slalom("single_integrator", "G F a & G F b");
  room.disturbance = {0.2, 0.2};
  const auto plan = ltlpatch::synthesize(mission_of<PointRobot>(room));
  ASSERT_TRUE(plan) << plan.error().message;
  for (const Push push : {Push::to_wall, Push::headwind}) {
    ltlpatch::Controller controller(*plan);
    EXPECT_EQ(Drive(World(room), {1, 1}, {push}).finish(steer_by(controller)).violation, "");
    EXPECT_EQ(controller.pushes(), 0U);
  }
}

TEST(Controller, StopsOutsideAndResumesWhenPutBack) {
  for (const std::string& model : planar_models) {
    SCOPED_TRACE(model);
    const World world(slalom(model, "F(a & F b)"));
    const auto plan = plan_scene(world.scene);
    ASSERT_TRUE(plan) << plan.error().message;
    const Steer steer = plan->controller();
    Drive drive(world, world.start);
    ASSERT_TRUE(drive.run_until(steer, [&] { return drive.state()[0] > 4; }));
    Numbers lost{20, 20, 0.5, -0.5};
    for (int k = 0; k < 200; ++k) {
      const Reply reply = steer(lost);
      ASSERT_EQ(reply.status, "outside");
      lost = world.advance(lost, reply.input, {}, 0.02);
    }
    const Numbers rate = world.flow(lost, steer(lost).input, {});
    EXPECT_LT(world.distance(rate, {}), 1e-3);
    EXPECT_EQ(steer({1e300, -1e300}).status, "outside");
    EXPECT_EQ(drive.finish(steer).violation, "");
    EXPECT_EQ(drive.visits("a"), 1);
  }
}

TEST(Controller, NeverRecoversAcrossAOneWayCrossing) {
  Room room("single_integrator", "(a M (!a | G(a | G !a))) & F(a & F G b)", 1, 3);
  room.region("a", box(3, 2, 5, 4)).region("b", ball(9, 3));
  for (const bool cover : {false, true}) {
    room.cover = cover;
    const auto plan = ltlpatch::synthesize(mission_of<PointRobot>(room));
    ASSERT_TRUE(plan) << plan.error().message;
    const World world(room);
    ltlpatch::Controller controller(*plan);
    Drive drive(world, world.start);
    // From all along the way, a copy of the robot is pushed to all that it has passed.
    std::vector<Numbers> passed;
    int recovered = 0;
    int refused = 0;
    for (int steps = 0; drive.visits("b") == 0; ++steps) {
      ASSERT_TRUE(drive.step(steer_by(controller)));
      if (steps % 20 != 0) continue;
      for (const Numbers& place : passed) {
        auto pushed = controller;
        const Steer steer = steer_by(pushed);
        const bool outside = steer(place).status == "outside";
        ++(outside ? refused : recovered);
        // A push that leaves the robot in its patch can't be noticed.
        if (outside || pushed.pushes() == 0) continue;
        Drive rest = drive;
        rest.teleport(place);
        ASSERT_EQ(rest.finish(steer).violation, "")
            << "pushed from x = " << drive.state()[0] << " to x = " << place[0];
      }
      passed.push_back(drive.state());
    }
    EXPECT_GT(recovered, 0);
    EXPECT_GT(refused, 0);
  }
}

TEST(Controller, RefusesAStartThatBreaksTheFormulaEvenInAPatch) {
  Room room("single_integrator", "home & F goal", 1, 3);
  const auto plan = plan_scene(room.region("home", ball(1, 3)).region("goal", ball(9, 3)));
  ASSERT_TRUE(plan) << plan.error().message;
  EXPECT_EQ(plan->controller()({1, 3}).status, "running");
  for (const double x : {1.41, 2.0, 5.0, 9.0}) {
    EXPECT_EQ(plan->controller()({x, 3}).status, "outside") << x;
  }
}

TEST(Controller, CountsLapsAndStartsAgainOnReset) {
  const Room room = slalom("single_integrator", "G F a & G F b");
  const auto plan = ltlpatch::synthesize(mission_of<PointRobot>(room));
  ASSERT_TRUE(plan) << plan.error().message;
  ltlpatch::Controller controller(*plan);
  Numbers first_end{};
  for (const bool again : {false, true}) {
    Drive drive(World(room), {1, 1});
    EXPECT_EQ(drive.finish(steer_by(controller), 4).violation, "");
    EXPECT_EQ(controller.laps(), 4U);
    EXPECT_EQ(drive.visits("b"), 4);
    if (!again) first_end = drive.state();
    EXPECT_EQ(drive.state(), first_end);
    controller.reset();
    EXPECT_EQ(controller.laps(), 0U);
  }
}

}  // namespace
}  // namespace controller_test
