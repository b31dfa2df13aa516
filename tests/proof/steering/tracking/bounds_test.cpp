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
  const Plant plant = plant_of(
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
}

/// Takes the controller's own input at corners of the signals' boxes, and the model's flow with it.
template <lp::ControlAffine Model>
void expect_enclosed(const TrackingTrial<Model>& trial, lp::detail::TrackedPoint<Model> fixed,
                     double half, double gap) {
  constexpr int N = Model::states, M = Model::inputs;

  const Plant plant = plant_of(trial.model, trial.options);
  const Law law = law_of(fixed);
  const LinearModel model = *linearize(plant, law);
  Signals signals = *bound_signals(plant, law, model, all_rest_states(law),
                                   lp::detail::TimeBudget(trial.options));
  signals.gap = gap * signals.reach;
  signals.stray = magnitudes(model.c) * signals.reach;
  const Numbers centre = 0.8 * law.high + 0.2 * law.low, sides = half * (law.high - law.low);
  const auto found = enclose(plant, law, model, *cell_at(plant, law, centre, sides), signals);
  ASSERT_TRUE(found);

  std::mt19937 random(1);
  const auto sign = [&] { return random() % 2 == 0 ? 1.0 : -1.0; };
  for (int sample = 0; sample < 3000 && !testing::Test::HasFailure(); ++sample) {
    typename TrackingTrial<Model>::Law::Memory memory;
    for (int k = 0; k < 2; ++k) memory.place[k] = centre[k] + sign() * sides[k];
    const Numbers place = column_of(memory.place), rest = middles(rest_states(law, place).state);
    lp::State<Model> x, estimate;
    Numbers error(N), effort(law.channels());
    for (int i = 0; i < N; ++i) {
      error[i] = sign() * law.reach[i];
      x[i] = rest[i] + error[i];
      estimate[i] = x[i] - std::copysign(signals.gap[i], error[i]);
    }
    // With these gains and the command (1, 0), the law's effort is `effort`.
    for (int j = 0; j < law.channels(); ++j) {
      for (int i = 0; i < N; ++i) fixed.feedback[j][i] = model.a(law.rows[j], i);
      fixed.feedforward[j][0] = effort[j] = sign() * signals.effort[j];
    }
    const auto u = fixed.drive(trial.model, memory, estimate, {1, 0});
    for (int j = 0; j < M; ++j) EXPECT_TRUE(found->input[j].contains(u[j]));
    const lp::State<Model> flow = trial.model.drift(x) + trial.model.actuation(x) * u;
    const Numbers missed = column_of(flow) - model.a * error - model.b * effort;
    for (int i = 0; i < N; ++i) EXPECT_LE(std::abs(missed[i]), found->remainder[i] + 1e-11) << i;
    const auto position = lp::detail::position_of(trial.model, x);
    EXPECT_LE(std::hypot(position[0] - place[0], position[1] - place[1]), found->offset);
  }
}

TEST(TrackingEnclosure, HoldsWhatTheControllerAndTheModelDo) {
  const auto cart_pole = *cart_pole_trial().choose();
  const auto reaching = *reaching_trial().choose();
  for (const double half : {0.0, 0.02}) {
    for (const double gap : {0.0, 0.5}) {
      expect_enclosed(cart_pole_trial(), cart_pole, half, gap);
      expect_enclosed(reaching_trial(), reaching, half, gap);
    }
  }
  expect_enclosed(vessel_trial(), *vessel_trial().choose(), 0.1, 0.5);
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
