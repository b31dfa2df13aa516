// Models of three states and one input, planned with patches on the whole state.

#include <gtest/gtest.h>

#include <cmath>
#include <string>
#include <vector>

#include "ltlpatch/synthesis/synthesize.hpp"

namespace three_states_test {
namespace {

namespace lp = ltlpatch;
using Eigen::Vector3d;
using Box = lp::Box<3>;

enum class Kind { jerk, motor, lorenz, levitation };

/// One type for all, so that the planner is compiled once.
struct Triple {
  static constexpr int states = 3;
  static constexpr int inputs = 1;
  lp::InputBox<1> input_box;
  Kind kind = Kind::jerk;

  template <lp::Scalar S>
  [[nodiscard]] lp::Vector<S, 3> drift(const lp::Vector<S, 3>& x) const {
    switch (kind) {
      case Kind::jerk:
        return {x[1], x[2], S(0)};
      case Kind::motor:  // Angle, speed, current.
        return {x[1], 5.0 * x[2] - x[1], -2.0 * x[1] - 10.0 * x[2]};
      case Kind::lorenz:  // With the second state last.
        return {10.0 * (x[2] - x[0]), x[0] * x[2] - 8.0 / 3 * x[1], x[0] * (28.0 - x[1]) - x[2]};
      default:  // Gap, its rate, current.
        return {x[1], 9.81 - 9.81 * lp::sqr(x[2] / x[0]), -10.0 * x[2]};
    }
  }
  template <lp::Scalar S>
  [[nodiscard]] lp::Matrix<S, 3, 1> actuation(const lp::Vector<S, 3>& /*x*/) const {
    return {S(0), S(0), S(1)};
  }
};

/// "FG goal".
struct Case {
  const char* name;
  Triple model;
  Box room;
  Box goal;
  Vector3d start;
  double period;
  double seconds = 0;  ///< To be holding.
  std::vector<double> disturbance{};
};

lp::Result<lp::Plan<Triple>> plan_for(const Case& task) {
  lp::Workspace<3> space{task.room};
  space.add_region("goal", task.goal);
  return lp::synthesize(task.model, space, "FG goal", task.start,
                        {.control_period = task.period, .disturbance = task.disturbance});
}

bool inside(const Box& box, const Vector3d& x) {
  return (box.min.array() <= x.array()).all() && (x.array() <= box.max.array()).all();
}

void drive(const Case& task, const lp::Plan<Triple>& plan) {
  lp::Controller controller(plan);
  Vector3d x = task.start;
  double held = INFINITY;
  for (int k = 0; k * task.period < 1.2 * task.seconds; ++k) {
    const auto command = controller.step(x);
    if (command.status == lp::Status::holding) held = std::min(held, k * task.period);
    const auto rate = [&](const Vector3d& y) -> Vector3d {
      return task.model.drift(y) + Vector3d(0, 0, command.input[0]);
    };
    for (int part = 0; part < 10; ++part) {
      x += task.period / 10 * rate(x + task.period / 20 * rate(x));
      ASSERT_TRUE(inside(held < INFINITY ? task.goal : task.room, x)) << task.name;
    }
  }
  EXPECT_EQ(controller.pushes(), 0U) << task.name;
  EXPECT_LT(held, task.seconds) << task.name;
}

const Triple jerk{{{-2}, {2}}, Kind::jerk};
const Box track{{-5, -3, -3}, {5, 3, 3}};
const Box bay{{1.5, -0.5, -0.5}, {2.5, 0.5, 0.5}};

TEST(ThreeStates, AreBroughtToTheirGoals) {
  const std::vector<Case> cases{{"jerk", jerk, track, bay, {-2, 1, 0}, 0.02, 20},
                                {"motor",
                                 {{{-24}, {24}}, Kind::motor},
                                 {{-3, -8, -3}, {3, 8, 3}},
                                 {{0.9, -0.5, -0.5}, {1.1, 0.5, 0.5}},
                                 {-1, 2, 0},
                                 0.005,
                                 10},
                                {"Lorenz",
                                 {{{-100}, {100}}, Kind::lorenz},
                                 {{-20, -10, -20}, {20, 50, 20}},
                                 {{-1, -1, -1}, {1, 1, 1}},
                                 {2, 3, 1},
                                 0.005,
                                 10},
                                {"levitation",
                                 {{{0}, {30}}, Kind::levitation},
                                 {{0.3, -2, 0}, {2, 2, 3}},
                                 {{0.95, -0.2, 0.8}, {1.05, 0.2, 1.2}},
                                 {1.3, 0, 1.3},
                                 0.005,
                                 10}};
  for (const Case& task : cases) {
    const auto plan = plan_for(task);
    EXPECT_TRUE(plan) << task.name << ": " << plan.error();
    if (plan) drive(task, *plan);
  }
}

TEST(ThreeStates, AreToldWhyThereIsNoPlan) {
  const std::vector<std::pair<Case, std::string>> refusals{
      {{"too fast", jerk, track, bay, {4, 2.5, 2}, 0.02}, "is too far from rest"},
      {{"gale", jerk, track, bay, {-2, 0, 0}, 0.02, 0, {0, 0, 3}},
       "The disturbance is too strong"}};
  for (const auto& [task, words] : refusals) {
    const auto plan = plan_for(task);
    ASSERT_FALSE(plan) << task.name;
    EXPECT_NE(plan.error().message.find(words), std::string::npos) << plan.error();
  }
}

}  // namespace
}  // namespace three_states_test
