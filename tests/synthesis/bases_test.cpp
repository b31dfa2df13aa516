// Robots with rate limits, lag, delay and noise, and the times that are proved for them.

#include "support/bases.hpp"

#include <limits>

#include "support/missions.hpp"

namespace bases_test {
namespace {

using namespace judge;

namespace lp = ltlpatch;

void expect_refusal(const Room& room, lp::Failure kind, const std::string& words) {
  const auto plan = plan_scene(room);
  ASSERT_FALSE(plan) << words;
  EXPECT_EQ(plan.error().kind, kind) << plan.error().message;
  EXPECT_NE(plan.error().message.find(words), std::string::npos) << plan.error().message;
}

TEST(Bases, KeepEveryClaimUnderAllTheirFigures) {
  for (const std::string& model : planar_models) {
    EXPECT_TRUE(plan_and_drive(with_figures(flat(model))));
    EXPECT_TRUE(plan_and_drive(with_figures(flat(model, "F a & FG b"))));
  }
}

TEST(Bases, KeepThemUnderEachFigureAlone) {
  for (const std::string& model : bases) {
    const Room all = with_figures(flat(model));
    for (int figure = 0; figure < 4; ++figure) {
      Room room = flat(model);
      if (figure == 0) room.input_rate = all.input_rate;
      if (figure == 1) room.input_lag = 0.2;
      if (figure == 2) room.delay = 0.1;
      if (figure == 3) room.noise = all.noise;
      EXPECT_TRUE(plan_and_drive(room)) << figure;
    }
  }
}

TEST(Bases, BrakeWithinTheirRateWhenTheEstimateIsLost) {
  for (const std::string& model : bases) {
    const Room room = with_figures(flat(model));
    const Steer steer = plan_scene(room)->controller();
    Drive drive(World(room), numbers_of(room.start));
    Numbers last{};
    const Steer watched = [&](const Numbers& x) {
      Reply reply = steer(x);
      last = reply.input;
      return reply;
    };
    ASSERT_TRUE(drive.run_until(watched, [&] { return std::hypot(last[0], last[1]) > 0.6; }));
    for (int step = 0; step < 25; ++step) {
      const Reply reply = steer({std::numeric_limits<double>::quiet_NaN()});
      EXPECT_EQ(reply.status, "invalid");
      for (std::size_t j = 0; j < last.size(); ++j) {
        EXPECT_LE(std::abs(reply.input[j] - last[j]), 2.5 * room.control_period);
      }
      last = reply.input;
    }
    EXPECT_EQ(last, Numbers{}) << model;
  }
}

TEST(Bases, DriveForwardToAGoalBehindThem) {
  for (const double least_speed : {0.0, -1.0}) {
    Room room = flat("differential_drive", "F b");
    room.model.input_min[0] = least_speed;
    room.start = {6, 1, 3.1};
    const Steer steer = plan_scene(room)->controller();
    double reversed = 0;
    const Steer watched = [&](const Numbers& x) {
      Reply reply = steer(x);
      reversed += std::max(0.0, -reply.input[0]) * room.control_period;
      return reply;
    };
    EXPECT_EQ(Drive(World(room), numbers_of(room.start)).finish(watched).violation, "");
    EXPECT_LT(reversed, 0.05);
  }
}

// The estimate shows the end of a turn only after the delay, which is no sign of a push.
TEST(Bases, ADifferentialDriveKeepsItsSpeedAfterATurnUnderAnyDelay) {
  for (const double periods : {0.4, 1.0, 1.5, 2.62, 2.95, 5.3}) {
    Room room("differential_drive", "F b", 2, 1);
    room.region("b", ball(9, 5)).start[2] = 2;
    room.delay = periods * room.control_period;
    const Steer steer = plan_scene(room)->controller();
    Drive drive(World(room), numbers_of(room.start), {Push::headwind});
    double speed = 0;
    const Steer watched = [&](const Numbers& x) {
      Reply reply = steer(x);
      speed = reply.input[0];
      return reply;
    };
    ASSERT_TRUE(drive.run_until(watched, [&] { return speed > 0; }));
    while (drive.state()[0] < 4) {
      ASSERT_TRUE(drive.step(watched)) << drive.violation();
      ASSERT_GT(speed, 0.99) << periods << " periods of delay, at " << drive.time() << " s";
    }
  }
}

TEST(Bases, ADifferentialDriveFitsTinyRegionsAndNeverReEnters) {
  Room tiny("differential_drive", "GF a & GF b", 2, 1);
  EXPECT_TRUE(plan_and_drive(tiny.region("a", ball(1, 1, 0.02)).region("b", ball(4, 3, 0.02))));
  Room once = flat("differential_drive", "F(a & F b) & G(a -> (a U G !a))");
  EXPECT_TRUE(plan_and_drive(once));
  once.input_rate = {2.5, 3.2};
  EXPECT_TRUE(plan_and_drive(once));
}

/// Its inputs are the speeds of its wheels.
struct Wheels : lp::DifferentialDrive {
  template <lp::Scalar S>
  [[nodiscard]] lp::Matrix<S, 3, 2> actuation(const lp::Vector<S, 3>& x) const {
    lp::Matrix<S, 3, 2> g;
    g << 0.5 * cos(x[2]), 0.5 * cos(x[2]), 0.5 * sin(x[2]), 0.5 * sin(x[2]), S(-2), S(2);
    return g;
  }
};

TEST(Bases, MayBeDrivenByTheSpeedsOfTheirWheels) {
  const Room room = with_figures(flat("differential_drive"));
  const auto given = mission_of<lp::DifferentialDrive>(room);
  const Wheels wheels{{lp::InputBox<2>::symmetric({0.5, 0.5})}};
  const auto plan =
      lp::synthesize(wheels, given.workspace, given.formula, given.start, given.options);
  ASSERT_TRUE(plan) << plan.error().message;
  lp::Controller controller(*plan);
  Eigen::Vector2d last = Eigen::Vector2d::Zero();
  const Steer as_unicycle = [&](const Numbers& x) {
    Reply reply = steer_by(controller)(x);
    const Eigen::Vector2d u(reply.input[0], reply.input[1]);
    EXPECT_LE((u - last).cwiseAbs().maxCoeff(), 2.5 * room.control_period);
    last = u;
    reply.input = {(u[0] + u[1]) / 2, 2 * (u[1] - u[0])};
    return reply;
  };
  Room judged = room;
  judged.input_rate = {2.5, 10};
  EXPECT_EQ(
      Drive(World(judged), numbers_of(room.start), {Push::to_wall}).finish(as_unicycle).violation,
      "");
}

// An ideal robot says `holding` as soon as it is in its last patch, and still at full speed.
TEST(Bases, TakeOnARateLimitOnlyAtRest) {
  for (const lp::Status until : {lp::Status::running, lp::Status::holding}) {
    auto mission = mission_of<lp::SingleIntegrator<2>>(flat("single_integrator", "F b"));
    const auto plan = lp::synthesize(mission);
    lp::Controller controller(*plan);
    for (lp::Status status = lp::Status::outside; status != until;) {
      const auto command = controller.step(mission.start);
      ASSERT_GT(command.input.norm(), 0.1);
      mission.start += 0.02 * command.input;
      status = command.status;
    }
    mission.options.input_rate = {1, 1};
    const auto limited =
        lp::replan(*plan, controller.progress(), mission.start, mission.workspace, mission.options);
    ASSERT_TRUE(limited) << limited.error().message;
    EXPECT_FALSE(controller.adopt(*limited, mission.start));
  }
}

TEST(Bases, AreRefusedByTheFigureThatIsWrongOrNotCovered) {
  Room room = flat("double_integrator");
  room.input_rate = {1, 1};
  expect_refusal(room, lp::Failure::not_found, "input_rate");
  room.input_rate = {1};
  expect_refusal(room, lp::Failure::bad_input, "2 inputs");
  room.input_rate = {1, 0};
  expect_refusal(room, lp::Failure::bad_input, "positive");
  room.input_rate = {};
  room.input_lag = 0.1;
  expect_refusal(room, lp::Failure::not_found, "input_lag");
  room = flat("single_integrator");
  room.noise = {0.5, 0.5};
  expect_refusal(room, lp::Failure::not_found, "noise");
  room.delay = -1;
  expect_refusal(room, lp::Failure::bad_input, "delay");
}

TEST(Deadlines, AreNearTheTimeThatARunTakes) {
  for (const std::string& model : planar_models) {
    const Room room = flat(model);
    const lp::Summary summary = plan_scene(room)->summary;
    const auto run = plan_and_drive(room);
    ASSERT_TRUE(run && summary.proved_seconds && summary.lap_seconds);
    EXPECT_LE(run->seconds, *summary.lap_seconds);
    EXPECT_LT(*summary.proved_seconds, (model == "single_integrator" ? 2 : 4) * run->first)
        << model;
    EXPECT_EQ(summary.leg_seconds.size(), summary.legs);
    EXPECT_TRUE(summary.warnings.empty());
  }
}

TEST(Deadlines, AreRequirementsWhoseMissGivesTheBestBound) {
  Room room = flat("single_integrator");
  const lp::Summary summary = plan_scene(room)->summary;
  const double bound = std::max(*summary.proved_seconds, *summary.lap_seconds);
  room.deadline = bound;
  EXPECT_TRUE(plan_scene(room));
  room.deadline = bound / 2;
  expect_refusal(room, lp::Failure::not_found, "is " + std::to_string(static_cast<int>(bound)));
}

TEST(Deadlines, AreGivenFromAnyWinningStateAndOnlyForAimPatches) {
  auto mission = mission_of<lp::SingleIntegrator<2>>(flat("single_integrator", "F b"));
  const auto plan = lp::synthesize(mission);
  EXPECT_NEAR(*plan->seconds_from(mission.start), *plan->summary().proved_seconds, 1e-3);
  EXPECT_LT(*plan->seconds_from({8, 2}), *plan->seconds_from(mission.start) / 2);
  EXPECT_FALSE(plan->seconds_from({5.2, 1}));

  mission.options.tuning.tau = 30;
  const auto nominal = lp::synthesize(mission);
  EXPECT_FALSE(nominal->summary().proved_seconds || nominal->seconds_from(mission.start));
  EXPECT_NE(nominal->summary().warnings.at(0).find("nominal"), std::string::npos);
}

TEST(Deadlines, HoldAgainstADisturbanceNearlyAsStrongAsTheInputs) {
  Room room = flat("single_integrator");
  room.disturbance = {0.8, 0.8};
  EXPECT_TRUE(plan_scene(room)->summary.proved_seconds);
  EXPECT_TRUE(plan_and_drive(room));
}

}  // namespace
}  // namespace bases_test
