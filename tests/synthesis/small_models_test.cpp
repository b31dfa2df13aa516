// Small models of the user's own, planned with patches on the whole state and driven by a plant
// that knows nothing of the plan.

#include <gtest/gtest.h>

#include <cmath>
#include <random>
#include <string>
#include <vector>

#include "ltlpatch/synthesis/synthesize.hpp"

namespace small_models_test {
namespace {

namespace lp = ltlpatch;
using Eigen::Vector2d;
using Box = lp::Box<2>;

enum class Kind { mass, pendulum, car, van_der_pol, duffing, tanks, unreachable };

/// What one SI unit of each quantity is in the model's own units.
struct Units {
  Vector2d state{1, 1};
  double input = 1;
  double time = 1;
};

/// One type for all, so that the planner is compiled once.
struct Planar {
  static constexpr int states = 2;
  static constexpr int inputs = 1;
  lp::InputBox<1> input_box;
  Kind kind = Kind::mass;
  Units units;

  template <lp::Scalar S>
  [[nodiscard]] lp::Vector<S, 2> si_drift(const S& x, const S& y) const {
    switch (kind) {
      case Kind::mass:
        return {y, S(0)};
      case Kind::pendulum:
        return {y, 24.5 * lp::sin(x) - 25.0 / 6 * y};
      case Kind::car:
        return {14.0 - y, (0.1 + 5.0 * y + 0.25 * lp::sqr(y)) * (-1.0 / 1650)};
      case Kind::van_der_pol:
        return {y, (1.0 - lp::sqr(x)) * y - x};
      case Kind::duffing:
        return {y, x * (1.0 - lp::sqr(x)) - 0.2 * y};
      case Kind::tanks:
        return {0.02 * lp::sqrt(y) - 0.02 * lp::sqrt(x), -0.02 * lp::sqrt(y)};
      default:
        return {x, y};
    }
  }
  template <lp::Scalar S>
  [[nodiscard]] lp::Vector<S, 2> drift(const lp::Vector<S, 2>& x) const {
    const auto f = si_drift<S>(x[0] * (1 / units.state[0]), x[1] * (1 / units.state[1]));
    return {f[0] * (units.state[0] / units.time), f[1] * (units.state[1] / units.time)};
  }
  template <lp::Scalar S>
  [[nodiscard]] lp::Matrix<S, 2, 1> actuation(const lp::Vector<S, 2>& x) const {
    const S g = kind == Kind::pendulum ? 12.5 * lp::cos(x[0] * (1 / units.state[0]))
                                       : S(kind == Kind::car ? 1.0 / 1650 : 1);
    return {S(0), g * (units.state[1] / (units.time * units.input))};
  }
};

/// "FG goal", in SI units.
struct Case {
  const char* name;
  Kind kind;
  lp::InputBox<1> inputs;
  Box room;
  Box goal;
  Vector2d start;
  double period;
  double seconds;  ///< To be holding.
  Vector2d disturbance{0, 0};
};

lp::Result<lp::Plan<Planar>> plan_for(const Case& task, const Units& units = {}) {
  const auto in_units = [&](const Vector2d& x) { return Vector2d(x.cwiseProduct(units.state)); };
  lp::Workspace<2> space{Box{in_units(task.room.min), in_units(task.room.max)}};
  space.add_region("goal", Box{in_units(task.goal.min), in_units(task.goal.max)});
  if (task.kind == Kind::car) {  // Less than 1.8 s behind.
    space.add_obstacle(lp::Polygon{{{0, 0}, in_units({54, 30}), in_units({0, 30})}});
  }
  const Planar model{
      {{task.inputs.min[0] * units.input}, {task.inputs.max[0] * units.input}}, task.kind, units};
  const Vector2d push = in_units(task.disturbance) / units.time;
  return lp::synthesize(
      model, space, "FG goal", in_units(task.start),
      {.control_period = task.period * units.time, .disturbance = {push[0], push[1]}});
}

bool inside(const Box& box, const Vector2d& x) {
  return (box.min.array() <= x.array()).all() && (x.array() <= box.max.array()).all();
}

/// Drives the plan in SI units.
void drive(const Case& task, const lp::Plan<Planar>& plan, const Units& units = {}) {
  const Planar plant{task.inputs, task.kind, {}};
  lp::Controller controller(plan);
  Vector2d x = task.start;
  double held = INFINITY;
  double swings = 0;
  double last = 0;
  for (int k = 0; k * task.period < 1.2 * task.seconds; ++k) {
    const auto command = controller.step(x.cwiseProduct(units.state));
    const double u = command.input[0] / units.input;
    swings += k > 0 ? std::abs(u - last) / (task.inputs.max[0] - task.inputs.min[0]) : 0;
    last = u;
    if (command.status == lp::Status::holding) held = std::min(held, k * task.period);
    const Vector2d push = task.disturbance * (k / 50 % 2 == 0 ? 1 : -1);
    const auto rate = [&](const Vector2d& y) -> Vector2d {
      return plant.drift(y) + plant.actuation(y) * u + push;
    };
    for (int part = 0; part < 10; ++part) {
      x += task.period / 10 * rate(x + task.period / 20 * rate(x));
      if (!inside(held < INFINITY ? task.goal : task.room, x) ||
          (task.kind == Kind::car && x[0] < 1.8 * x[1])) {
        ADD_FAILURE() << task.name << " is unsafe at " << x.transpose();
        return;
      }
    }
  }
  EXPECT_EQ(controller.pushes(), 0U) << task.name;
  // Each patch may speed the robot up and slow it down once, and each turn of the wind likewise.
  const double turns = task.disturbance.isZero() ? 0 : task.seconds / (50 * task.period);
  EXPECT_LT(swings, 2 * static_cast<double>(plan.summary().patches) + turns) << task.name;
  EXPECT_LT(held, task.seconds) << task.name;
}

const Box upright_room{{-2, -3.2}, {2, 3.2}};
const Box track{{-10, -6}, {1.85, 6}};
const Box bay{{-3.5, -0.5}, {-2.5, 0.5}};
const Box road{{0, 0}, {150, 30}};
const Box following{{28, 13}, {34, 15}};
const Box square{{-3, -3}, {3, 3}};

const std::vector<Case> cases{
    {"thin goal",
     Kind::pendulum,
     {{-10}, {10}},
     upright_room,
     {{-0.05, -0.01}, {0.05, 0.01}},
     {1, 1},
     0.01,
     8},
    {"cruise control", Kind::car, {{-4856}, {4856}}, road, following, {100, 20}, 0.02, 35},
    {"slow loop", Kind::mass, {{-2}, {2}}, track, bay, {-8, 0}, 1, 25},
    {"braking", Kind::mass, {{-2}, {2}}, track, bay, {-9, 4}, 0.02, 12},
    {"braking in a slow loop", Kind::mass, {{-2}, {2}}, track, bay, {-9, 4}, 1, 25},
    {"through the goal", Kind::mass, {{-2}, {2}}, track, bay, {-3, 3}, 0.05, 15},
    {"from the wall", Kind::mass, {{-2}, {2}}, track, bay, {1.8, 0}, 0.05, 20},
    {"at top speed", Kind::car, {{-4856}, {4856}}, road, following, {140, 29}, 0.02, 45},
    {"in a wind", Kind::mass, {{-2}, {2}}, track, bay, {-8, 1}, 0.02, 15, {0.02, 0.3}},
    {"van der Pol",
     Kind::van_der_pol,
     {{-2}, {2}},
     square,
     {{-0.1, -0.1}, {0.1, 0.1}},
     {1.5, -1},
     0.05,
     15},
    {"other well",
     Kind::duffing,
     {{-1}, {1}},
     square,
     {{0.9, -0.2}, {1.1, 0.2}},
     {-1, 0},
     0.05,
     20},
    {"tanks",
     Kind::tanks,
     {{0}, {0.05}},
     {{0.05, 0.05}, {3, 3}},
     {{1.4, 1}, {1.6, 2}},
     {0.5, 0.3},
     1,
     900}};

TEST(SmallModels, AreBroughtToTheirGoals) {
  for (const Case& task : cases) {
    const auto plan = plan_for(task);
    EXPECT_TRUE(plan) << task.name << ": " << plan.error();
    if (plan) drive(task, *plan);
  }
}

TEST(SmallModels, FareAlikeInAnyUnits) {
  std::mt19937 random(1);
  const auto unit = [&](double decades) {
    return std::pow(10, decades * (static_cast<double>(random() % 2001) / 1000 - 1));
  };
  for (const Case& task : cases) {
    for (int round = 0; round < 2; ++round) {
      const double length = unit(3);
      const Units units{{length, length * unit(2)}, unit(4), unit(3)};
      const auto plan = plan_for(task, units);
      EXPECT_TRUE(plan) << task.name << " in " << units.state.transpose() << ": " << plan.error();
      if (plan) drive(task, *plan, units);
    }
  }
}

TEST(SmallModels, AreToldWhyThereIsNoPlan) {
  const std::vector<std::pair<Case, std::string>> refusals{
      {{"weak", Kind::car, {{-100}, {100}}, road, following, {100, 14}, 0.02, 0},
       "takes 119.1 and some to spare, and its bounds are -100 and 100"},
      {{"moving goal", Kind::mass, {{-2}, {2}}, track, {{-4, 1}, {-2, 2}}, {-8, 0}, 0.02, 0},
       "no input holds the model at rest at (-3, 1.5). The nearest state of rest is (-3, 0)"},
      {{"too fast", Kind::mass, {{-2}, {2}}, track, bay, {-1, 4}, 0.02, 0},
       "the start (-1, 4) is too far from rest"},
      {{"unreachable",
        Kind::unreachable,
        {{-2}, {2}},
        square,
        {{-1, -1}, {1, 1}},
        {0.1, 0},
        0.02,
        0},
       "can't be stabilized"},
      {{"gale",
        Kind::mass,
        {{-2}, {2}},
        track,
        {{-3.02, -0.5}, {-2.98, 0.5}},
        {-8, 0},
        0.2,
        0,
        {0.1, 0.5}},
       "must be about"}};
  for (const auto& [task, words] : refusals) {
    const auto plan = plan_for(task);
    ASSERT_FALSE(plan) << task.name;
    EXPECT_NE(plan.error().message.find(words), std::string::npos) << plan.error();
  }
}

}  // namespace
}  // namespace small_models_test
