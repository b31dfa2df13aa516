// Laws for models of many kinds, each run against a hostile plant; and what a failure says.

#include <gtest/gtest.h>

#include <cmath>
#include <random>
#include <string>

#include "ltlpatch/proof/float_plan.hpp"
#include "support/hostile_run.hpp"
#include "support/tracking_trial.hpp"

namespace {

using namespace tracked_models;

template <lp::ControlAffine Model, std::floating_point Real>
void expect_claims_kept(const TrackingTrial<Model>& trial,
                        const lp::detail::TrackedPoint<Model, Real>& law) {
  const Seen seen = HostileRun<Model, Real>(trial.model, law, trial.options, 1)(10'000);
  EXPECT_TRUE(seen.began && seen.followed && seen.within_limits);
  EXPECT_LE(seen.offset, 1);
  EXPECT_LE(seen.input, 1);
  EXPECT_LE(seen.rate, 1);
}

/// The law must reach the goal at `speed` along the first axis, and leave it half of its room.
template <lp::ControlAffine Model>
lp::detail::TrackedPoint<Model> expect_tracks(const TrackingTrial<Model>& trial, double speed) {
  const auto law = trial.choose();
  EXPECT_TRUE(law) << law.error();
  EXPECT_LT(law->offset, trial.goal.radius / 2);
  EXPECT_GT(law->speed[0], speed);
  EXPECT_LT((law->snap(trial.goal.center) - trial.goal.center).norm(), trial.goal.radius / 4);
  expect_claims_kept(trial, *law);
  return *law;
}

template <lp::ControlAffine Model>
void expect_survives_float(const TrackingTrial<Model>& trial,
                           const lp::detail::TrackedPoint<Model>& law) {
  bool fits = true;
  const auto narrow = lp::detail::rounded<lp::detail::TrackedPoint<Model, float>>(law, fits);
  EXPECT_EQ(trial.refusal(lp::detail::rounded<lp::detail::TrackedPoint<Model>>(narrow, fits)), "");
  expect_claims_kept(trial, narrow);
}

TrackingTrial<lp::Quadrotor> quadrotor_trial() {
  return {crazyflie,
          {{0, 0, 0}, {6, 4, 3}},
          {{5, 1, 1}, 0.45},
          {1, 1, 0.8, 0.02, -0.02, 0.01, 0.01, 0, 0.8},
          {.control_period = 0.002,
           .disturbance = {0, 0, 0, 0.05, 0.05, 0.05, 0, 0, 0, 0.2, 0.2, 0.2}}};
}

TEST(Tracking, AQuadrotorInWind) {
  const auto trial = quadrotor_trial();
  expect_survives_float(trial, expect_tracks(trial, 0.5));
}

TEST(Tracking, AQuadrotorWithALateAndNoisyEstimate) {
  auto trial = quadrotor_trial();
  trial.options.delay = 0.002;
  trial.options.noise = {0.001, 0.001, 0.001, 0.005, 0.005, 0.005,
                         0.001, 0.001, 0.001, 0.01,  0.01,  0.01};
  expect_tracks(trial, 0.2);
}

TEST(Tracking, AQuadrotorThatIsThrownOrSpunComesToAProvedStart) {
  const auto trial = quadrotor_trial();
  const auto law = *trial.choose();
  for (const auto& [state, kick] :
       {std::pair{2, 0.5}, {3, 2.0}, {6, 0.8}, {8, 2.5}, {9, 10.0}, {11, 8.0}}) {
    HostileRun<lp::Quadrotor, double> run(trial.model, law, trial.options, 1);
    run(500);
    const Eigen::Vector3d from = run.state().head<3>();
    EXPECT_LT(run.recover(kick * lp::State<lp::Quadrotor>::Unit(state), 10), 5) << state;
    EXPECT_LT((run.state().head<3>() - from).norm(), 1.5) << state;
  }
}

TEST(Tracking, ACartPoleRestsOnALine) {
  const auto law = expect_tracks(cart_pole_trial(), 0.3);
  EXPECT_EQ(law.low[1], law.high[1]);
  expect_survives_float(cart_pole_trial(), law);
}

TEST(Tracking, AnArmInItsJointsAndAtItsTip) {
  expect_survives_float(arm_trial(), expect_tracks(arm_trial(), 0.5));
  expect_survives_float(reaching_trial(), expect_tracks(reaching_trial(), 0.03));
}

TEST(Tracking, AVesselWithASpareThruster) {
  EXPECT_EQ(expect_tracks(vessel_trial(), 0.2).channels, 3);
}

TEST(Tracking, ACraneAndElasticJointsSwing) {
  expect_tracks(TrackingTrial<Crane>{{}, {{0, 0}, {10, 6}}, {{8, 5}, 0.3}, {1, 1}, {}}, 0.5);
  expect_tracks(
      TrackingTrial<ElasticJoints>{
          {}, {{-1.5, -1.5}, {1.5, 1.5}}, {{1, 1}, 0.1}, {}, {.control_period = 0.002}},
      1);
}

TEST(Tracking, AStageIsStiff) {
  expect_tracks(
      TrackingTrial<Stage>{
          {}, {{2, 2}, {298, 198}}, {{250, 150}, 2}, {20, 20}, {.control_period = 0.001}},
      50);
}

TEST(Tracking, TanksRestInAPartOfTheirWorkspace) {
  const TrackingTrial<Tanks> trial{{},
                                   {{0.05, 0.05}, {1, 1}},
                                   {{0.7, 0.8}, 0.05},
                                   {0.3, 0.4},
                                   {.control_period = 0.5, .disturbance = {2e-4, 2e-4}}};
  const auto law = expect_tracks(trial, 5e-4);
  // The second pump can't drain its tank.
  EXPECT_GT(0.02 * std::sqrt(law.low[1]), 0.008 * std::sqrt(law.high[0]));
}

TEST(Tracking, RoomsHaveSlowWallsAndAStateThatNoInputReaches) {
  expect_tracks(
      TrackingTrial<Rooms>{{},
                           {{12, 12}, {26, 26}},
                           {{21, 19}, 0.7},
                           {16, 16, 12.86, 12.86, 5},
                           {.control_period = 30, .disturbance = {5e-4, 5e-4, 0, 0, 1e-5}}},
      1e-5);
}

TEST(Tracking, AFerryRestsAgainstTheCurrent) {
  expect_tracks(
      TrackingTrial<Ferry>{
          {}, {{0, 0}, {30, 20}}, {{25, 15}, 1}, {3, 3, -0.235, 0.248}, {.control_period = 0.1}},
      0.3);
}

TEST(Tracking, AFinerLawKeepsCloser) {
  EXPECT_LT(vessel_trial().choose(1)->offset, vessel_trial().choose(0)->offset);
}

/// Two positions, their rates, two actuators, and a wind that dies down. It is stated in any units.
struct RandomModel {
  static constexpr int states = 7, inputs = 2;
  lp::InputBox<2> input_box{{-1, -1}, {1, 1}};
  std::array<double, 12> k{};
  std::array<double, 7> per_state{1, 1, 1, 1, 1, 1, 1};
  std::array<double, 2> per_input{1, 1};
  double per_second = 1;

  template <lp::Scalar S>
  lp::Vector<S, 7> drift(lp::Vector<S, 7> x) const {
    for (int i = 0; i < 7; ++i) x[i] = x[i] / per_state[i];
    lp::Vector<S, 7> f;
    for (int i = 0; i < 2; ++i) {
      f[i] = x[2 + i];
      f[2 + i] = 2.0 * lp::sin(x[4 + i]) + k[i] * x[5 - i] + k[2 + i] * x[2 + i] +
                 k[4 + i] * x[2] * x[3] + k[6 + i] * x[6];
      f[4 + i] = (4 * k[8 + i] - 5) * x[4 + i];
    }
    f[6] = -x[6];
    for (int i = 0; i < 7; ++i) f[i] = f[i] * (per_state[i] / per_second);
    return f;
  }
  template <lp::Scalar S>
  lp::Matrix<S, 7, 2> actuation(const lp::Vector<S, 7>&) const {
    lp::Matrix<S, 7, 2> g;
    for (int i = 0; i < 7; ++i) {
      for (int j = 0; j < 2; ++j) {
        const double gain = i == 4 + j ? 5 : (i == 5 - j ? 3 * k[10 + j] : 0);
        g(i, j) = S(gain * per_state[i] / per_input[j] / per_second);
      }
    }
    return g;
  }
};

TrackingTrial<RandomModel> trial_of(RandomModel model) {
  const double metre = model.per_state[0];
  lp::Options options{.control_period = 0.01 * model.per_second};
  std::vector<double> start;
  for (int i = 0; i < RandomModel::states; ++i) {
    options.disturbance.push_back(0.005 * model.per_state[i] / model.per_second);
    options.noise.push_back(0.0005 * model.per_state[i]);
    start.push_back((i < 2 ? 1 : 0.01) * model.per_state[i]);
  }
  for (int j = 0; j < 2; ++j) {
    model.input_box.min[j] *= model.per_input[j];
    model.input_box.max[j] *= model.per_input[j];
  }
  return {model,
          {{0, 0}, {5 * metre, 4 * metre}},
          {{4 * metre, 3 * metre}, 0.3 * metre},
          start,
          options};
}

TEST(Tracking, DoesNotDependOnUnits) {
  for (unsigned seed = 0; seed < 6; ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 random(seed);
    const auto draw = [&] { return static_cast<double>(random()) / std::mt19937::max() - 0.5; };
    RandomModel model;
    for (double& k : model.k) k = draw();
    const auto plain = trial_of(model).choose();
    for (double& unit : model.per_state) unit = std::pow(1e8, draw());
    for (double& unit : model.per_input) unit = std::pow(1e8, draw());
    const double metre = model.per_state[1] = model.per_state[0];
    const double second = model.per_second = std::pow(1e6, draw());
    const auto scaled = trial_of(model).choose();
    ASSERT_TRUE(plain && scaled) << plain.error() << scaled.error();
    EXPECT_NEAR(scaled->offset / metre / plain->offset, 1, 0.1);
    EXPECT_NEAR(scaled->speed[0] * second / metre / plain->speed[0], 1, 0.1);
    EXPECT_NEAR(scaled->lag / second / plain->lag, 1, 0.1);
  }
}

template <lp::ControlAffine Model>
std::string expect_failure(const TrackingTrial<Model>& trial, const std::string& words) {
  std::string message = trial.choose().error().message;
  EXPECT_NE(message.find(words), std::string::npos) << message;
  return message;
}

TEST(TrackingFailure, NamesAnInputThatCannotHoldTheModel) {
  auto trial = quadrotor_trial();
  trial.model.mass = 0.06;
  expect_failure(trial, "input 1 is too weak: it takes 0.147");
}

TEST(TrackingFailure, SaysHowMuchOfTheDisturbanceWouldDo) {
  auto trial = vessel_trial();
  trial.options.disturbance = {0, 0, 0, 0, 0.6, 0};
  const std::string message = expect_failure(trial, " of the disturbance");
  trial.options.disturbance[4] *= 0.9 * std::stod(message.substr(message.rfind("about ") + 6));
  EXPECT_TRUE(trial.choose());
}

TEST(TrackingFailure, BlamesTheDelay) {
  auto trial = cart_pole_trial();
  trial.options.delay = 0.2;
  expect_failure(trial, " of the delay");
}

/// x, y and heading.
struct Unicycle {
  static constexpr int states = 3, inputs = 2, dimension = 2;
  lp::InputBox<2> input_box{{-1, -1}, {1, 1}};
  double current = 0;

  template <lp::Scalar S>
  lp::Vector<S, 3> drift(const lp::Vector<S, 3>& x) const {
    return {-current * lp::sin(x[2]), current * lp::cos(x[2]), S(0)};
  }
  template <lp::Scalar S>
  lp::Matrix<S, 3, 2> actuation(const lp::Vector<S, 3>& x) const {
    return lp::Matrix<S, 3, 2>{{lp::cos(x[2]), S(0)}, {lp::sin(x[2]), S(0)}, {S(0), S(1)}};
  }
};

TEST(TrackingFailure, SaysThatAModelCannotBeStabilizedOrCannotRest) {
  TrackingTrial<Unicycle> trial{{}, {{0, 0}, {4, 4}}, {{3, 3}, 0.3}, {1, 1, 0.3}, {}};
  expect_failure(trial, "can't be stabilized");
  trial.model.current = 0.2;
  expect_failure(trial, "no input holds the model at rest");
}

TEST(TrackingFailure, SaysThatAModelChangesTooMuch) {
  expect_failure(TrackingTrial<Levitator>{{},
                                          {{0.003, -0.1}, {0.007, 0.1}},
                                          {{0.0065, 0}, 3e-4},
                                          {0.0035, 0, 0.5},
                                          {.control_period = 5e-4}},
                 "changes too much");
}

}  // namespace
