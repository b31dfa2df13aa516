// The parts of the tracking proof, against closed forms, worst cases and samples of the real law.

#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "ltlpatch/proof/steering/tracking/claims.hpp"
#include "support/tracking_trial.hpp"

namespace {

using namespace tracked_models;
using namespace lp::detail::tracking;

Numbers table(int rows, const std::vector<double>& entries) {
  return column_of(entries).reshaped(rows);
}

TEST(HeldFlow, EnclosesARotation) {
  const auto held = held_flow(table(2, {0, 3, -3, 0}), 0.4, table(2, {1, 50}));
  ASSERT_TRUE(held);
  const std::array integral{std::sin(1.2) / 3, (1 - std::cos(1.2)) / 3};
  const std::array peak{1.0, std::sin(1.2)};
  for (int j = 0; j < 2; ++j) {
    EXPECT_TRUE(held->integral(0, j).contains(integral[j]));
    EXPECT_LT(held->integral(0, j).width(), 1e-9);
    EXPECT_GE(held->peak(0, j), peak[j]);
    EXPECT_GE(held->sum(0, j), integral[j]);
    EXPECT_LT(held->sum(0, j), 1.5 * integral[j]);
  }
}

TEST(ImpulseSum, IsTheWorstCase) {
  // x <- a x + w + p, with |w| <= 0.2 and |p| <= 0.1, tends to 0.3 / (1 - |a|).
  const auto bound = [](double a, double start) {
    return ImpulseSum(table(1, {a, 1}), table(2, {100, 0.2}), table(1, {start}), table(1, {0.1}))
        .bound(table(1, {1, 2}));
  };
  for (const double a : {0.9, -0.9}) {
    EXPECT_GE(bound(a, 0), 3.4);
    EXPECT_LT(bound(a, 0), 3.42);
    EXPECT_NEAR(bound(a, 7), 7.4, 1e-3);
  }
  EXPECT_FALSE(bound(1.01, 0) < 100);
}

TEST(TrackingSignals, CountEveryCause) {
  lp::detail::TrackedPoint<Cursor> fixed{
      .period = 0.1, .lag = 0.1, .speed = {1, 0}, .low = {-1, 0}, .high = {1, 0}};
  fixed.shift = fixed.mix = {{{1, 0}, {0, 1}}};
  fixed.channels = 2;
  fixed.rows = {0, 1};
  fixed.feedback = {{{-10, 0}, {0, -10}}};
  fixed.scale = {1, 0};
  fixed.bend[0][0] = 0.25;
  fixed.reach = {1.2, 1};
  fixed.rate = {5, 5};
  fixed.remainder = {0.2, 0};
  const Cursor model;
  Plant plant = plant_of(
      model, {.control_period = 0.1, .disturbance = {0.3, 0}, .delay = 0.01, .noise = {0.02, 0}});
  const lp::Options unlimited;
  const auto signals = [&] {
    const Law law = law_of(fixed);
    return bound_signals(plant, law, *linearize(plant, law), all_rest_states(law),
                         lp::detail::TimeBudget(unlimited));
  };
  // The feedback removes an error in one period, in which the next gathers: 0.07 from the estimate,
  // 0.05 from remainder and disturbance, 0.1 from the reference's step and 0.05 from its bend.
  ASSERT_TRUE(signals()) << signals().error();
  EXPECT_NEAR(signals()->effort[0], 10 * (0.27 + 0.07), 0.01);
  EXPECT_NEAR(signals()->gap[0], 0.07 + 0.5, 1e-9);
  EXPECT_NEAR(signals()->stray[0], 0.27 + 0.5, 0.001);
  fixed.start[0] = 0.3;
  EXPECT_NEAR(signals()->effort[0], 10 * (0.37 + 0.07), 0.01);
  fixed.start[0] = 0.35;
  EXPECT_EQ(signals().error().message, "the rate of state 1 may pass its bound");
  fixed.start[0] = 0;
  fixed.reach[0] = 0.76;
  EXPECT_EQ(signals().error().message, "the tracking error of state 1 may pass its bound");
  // The estimate itself must stay within reach: its noise, and as much that the noise has caused.
  fixed.reach = {1.2, 1.9};
  fixed.feedback[1][1] = -1;
  plant.noise[1] = 0.95;
  EXPECT_EQ(signals().error().message, "the tracking error of state 2 may pass its bound");
}

TEST(TrackingSignals, CountWhatGrowsWithinAPeriod) {
  // x' = 2 x + v + w, with x' = -10 x at each sample and |w| <= 1. With s = (e^0.2 - 1) / 2, |x|
  // tends to s / (2 - 10 s) there, and x' then grows from 10 |x| + 1 by e^0.2, to 2.735.
  const Cursor robot;
  lp::detail::TrackedPoint<Cursor> fixed{.period = 0.1, .lag = 0.1, .channels = 2, .rows = {0, 1}};
  fixed.feedback = {{{-10, 0}, {0, -10}}};
  fixed.reach = {1, 1};
  const lp::Options options{.control_period = 0.1, .disturbance = {1, 0}};
  const Numbers unit = Numbers::identity(2);
  for (const double rate : {2.73, 2.75}) {
    fixed.rate = {rate, 1};
    const Law law = law_of(fixed);
    const auto signals = bound_signals(plant_of(robot, options), law, {2.0 * unit, unit, unit},
                                       all_rest_states(law), lp::detail::TimeBudget(options));
    EXPECT_EQ(static_cast<bool>(signals), rate > 2.735);
  }
}

/// Takes the controller's own input at corners of the signals' boxes, and the model's flow with it.
template <lp::ControlAffine Model>
void expect_enclosed(const Model& robot, lp::detail::TrackedPoint<Model> fixed,
                     const Signals& signals, const Numbers& centre, const Numbers& sides) {
  constexpr int N = Model::states, M = Model::inputs;
  const Plant plant = plant_of(robot, {});
  const Law law = law_of(fixed);
  const LinearModel model = *linearize(plant, law);
  const auto found = enclose(plant, law, model, *cell_at(plant, law, centre, sides), signals);
  ASSERT_TRUE(found);

  std::mt19937 random(1);
  const auto sign = [&] { return random() % 2 == 0 ? 1.0 : -1.0; };
  for (int sample = 0; sample < 1000 && !testing::Test::HasFailure(); ++sample) {
    typename TrackingTrial<Model>::Law::Memory memory;
    for (int k = 0; k < 2; ++k) memory.place[k] = centre[k] + sign() * sides[k];
    const Numbers place = column_of(memory.place), rest = middles(rest_states(law, place).state);
    lp::State<Model> x, estimate;
    Numbers error(N), effort(law.channels());
    for (int i = 0; i < N; ++i) {
      error[i] = sign() * signals.reach[i];
      x[i] = rest[i] + error[i];
      estimate[i] = x[i] - std::copysign(signals.gap[i], error[i]);
    }
    // With these gains and the command (1, 0), the law's effort is `effort`.
    for (int j = 0; j < law.channels(); ++j) {
      for (int i = 0; i < N; ++i) fixed.feedback[j][i] = model.a(law.rows[j], i);
      fixed.feedforward[j][0] = effort[j] = sign() * signals.effort[j];
    }
    const auto u = fixed.drive(robot, memory, estimate, {1, 0});
    for (int j = 0; j < M; ++j) EXPECT_TRUE(found->input[j].contains(u[j]));
    const lp::State<Model> flow = robot.drift(x) + robot.actuation(x) * u;
    const Numbers missed = column_of(flow) - model.a * error - model.b * effort;
    for (int i = 0; i < N; ++i) EXPECT_LE(std::abs(missed[i]), found->remainder[i] + 1e-11) << i;
    const auto position = lp::detail::position_of(robot, x);
    EXPECT_LE(std::hypot(position[0] - place[0], position[1] - place[1]), found->offset);
  }
}

/// Errors as large as the law claims on a point, and next to none on a wide cell.
template <lp::ControlAffine Model>
void expect_enclosed(const TrackingTrial<Model>& trial) {
  const auto fixed = *trial.choose();
  const Plant plant = plant_of(trial.model, trial.options);
  const Law law = law_of(fixed);
  const LinearModel model = *linearize(plant, law);
  const Signals most = *bound_signals(plant, law, model, all_rest_states(law),
                                      lp::detail::TimeBudget(trial.options));
  for (const double size : {1.0, 1e-3}) {
    for (const double gap : {0.0, 0.5}) {
      const Numbers reach = size * most.reach;
      expect_enclosed(trial.model, fixed,
                      {reach, size * most.effort, gap * reach, magnitudes(model.c) * reach},
                      0.1 * law.low + 0.9 * law.high, 0.05 * (1 - size) * (law.high - law.low));
    }
  }
}

TEST(TrackingEnclosure, HoldsWhatTheControllerAndTheModelDo) {
  expect_enclosed(cart_pole_trial());
  expect_enclosed(reaching_trial());
  expect_enclosed(vessel_trial());
}

/// The input that cancels the second row's drift pushes the first.
struct Coupled {
  static constexpr int states = 2, inputs = 1;
  lp::InputBox<1> input_box{{-1}, {1}};

  template <lp::Scalar S>
  lp::Vector<S, 2> drift(const lp::Vector<S, 2>& x) const {
    return {S(0), lp::sqr(x[0])};
  }
  template <lp::Scalar S>
  lp::Matrix<S, 2, 1> actuation(const lp::Vector<S, 2>&) const {
    return {S(1), S(1)};
  }
};

TEST(TrackingEnclosure, CountsWhatCancellingDoesToOtherRowsAndWhereRestMissesTheReference) {
  lp::detail::TrackedPoint<Coupled> fixed{.period = 1, .lag = 1, .low = {-1, 0}, .high = {1, 0}};
  fixed.shift[0][0] = 0.5;
  fixed.mix[0][0] = fixed.channels = fixed.rows[0] = 1;
  const Numbers small(2, 1, 1e-3);
  const Signals signals{small, small.slice(0, 1), small, small};
  expect_enclosed(Coupled{}, fixed, signals, Numbers(2), table(2, {0.5, 0}));
  fixed.scale[0] = 1;
  fixed.bend[0][0] = 1;
  expect_enclosed(Coupled{}, fixed, signals, table(2, {0.6, 0}), table(2, {0.1, 0}));
}

TEST(RestStates, TurningIsTheSlopeOfTheBend) {
  const Law law = law_of(*reaching_trial().choose());
  const Numbers turning = middles(rest_states(law, law.high).turning) + law.shift;
  const Intervals everywhere = all_rest_states(law).state;
  for (int k = 0; k < 2; ++k) {
    Numbers near = law.high;
    near[k] -= 1e-7;
    const Numbers step = middles(rest_states(law, law.high).state - rest_states(law, near).state);
    EXPECT_NEAR(step[1] / 1e-7, turning(1, k), 1e-4);
    EXPECT_TRUE(everywhere[k].contains(rest_states(law, near).state[k].mid()));
  }
}

}  // namespace
