// What the proof checks of a model's declared Motion, and of the pilot that relies on it.

#include <numbers>
#include <random>

#include "proof/trial.hpp"

namespace steering_test {
namespace {

using namespace trial;
using lp::detail::bound_steering;
using lp::detail::PointPilot;

/// A single integrator, as long as its three numbers are zero.
struct Drifter {
  static constexpr int states = 2;
  static constexpr int inputs = 2;
  static constexpr lp::Motion motion = lp::Motion::steered;
  lp::InputBox<2> input_box = lp::InputBox<2>::symmetric({1, 1});
  double current = 0;
  double fading = 0;
  double shear = 0;

  template <lp::Scalar S>
  [[nodiscard]] lp::Vector<S, 2> drift(const lp::Vector<S, 2>& x) const {
    return {S(0), current * lp::sqr(lp::sin(x[0]))};
  }
  template <lp::Scalar S>
  [[nodiscard]] lp::Matrix<S, 2, 2> actuation(const lp::Vector<S, 2>& x) const {
    lp::Matrix<S, 2, 2> g;
    g << S(1) - fading * lp::sqr(x[1]), S(shear), S(0), S(1);
    return g;
  }
};

/// A point mass, as long as its numbers are zero and no state is periodic.
template <bool Wraps>
struct Slider : lp::DoubleIntegrator<2> {
  static constexpr std::array<bool, 4> periodic{Wraps, false, false, false};
  double drag = 0;
  double belt = 0;
  double leak = 0;

  template <lp::Scalar S>
  [[nodiscard]] lp::Vector<S, 4> drift(const lp::Vector<S, 4>& x) const {
    return {x[2] + belt, x[3], -drag * x[2], S(0)};
  }
  template <lp::Scalar S>
  [[nodiscard]] lp::Matrix<S, 4, 2> actuation(const lp::Vector<S, 4>& x) const {
    lp::Matrix<S, 4, 2> g = DoubleIntegrator::actuation(x);
    g(0, 1) = S(leak);
    return g;
  }
};

/// A rover whose heading is counted in units of `drive`, `lead_turn` and `swell` radians.
struct Turner : lp::DifferentialDrive {
  double drive = 1;
  double lead_turn = 1;
  double swell = 1;

  template <lp::Scalar S>
  [[nodiscard]] lp::Vector<S, 3> drift(const lp::Vector<S, 3>& x) const {
    return {lp::sin(swell * x[2]), S(0), S(0)};
  }
  template <lp::Scalar S>
  [[nodiscard]] lp::Matrix<S, 3, 2> actuation(const lp::Vector<S, 3>& x) const {
    return DifferentialDrive::actuation(lp::Vector<S, 3>{x[0], x[1], drive * x[2]});
  }
  template <lp::Scalar S>
  [[nodiscard]] lp::Vector<S, 2> lead(const lp::Vector<S, 3>& x) const {
    return {lp::cos(lead_turn * x[2]), lp::sin(lead_turn * x[2])};
  }
};

template <class Model>
auto bounds_with(PointPilot<Model> pilot, const auto& change) {
  lp::Options options;
  change(pilot, options);
  return bound_steering(pilot, options);
}

TEST(Steering, RefusesAModelThatIsNotSteered) {
  const PointPilot<Drifter> honest{{}, drone().box, drone().box, {1, 1}};
  EXPECT_TRUE(accepted(bound_steering(honest, {})));
  const auto with = [&](const auto& change) {
    return bounds_with(honest, [&](auto& p, auto&) { change(p.model); });
  };
  EXPECT_TRUE(refused(with([](auto& m) { m.current = 1e-300; }), "drift"));
  EXPECT_TRUE(refused(with([](auto& m) { m.current = -1e-300; }), "drift"));
  EXPECT_TRUE(refused(with([](auto& m) { m.current = not_a_number; }), "drift"));
  EXPECT_TRUE(refused(with([](auto& m) { m.fading = 1e-9; }), "freely"));
  EXPECT_TRUE(refused(with([](auto& m) { m.shear = 0.7; }), "freely"));
  EXPECT_TRUE(refused(bounds_with(rover(), [](auto& p, auto&) { p.lookahead = 0; }), "freely"));
}

TEST(Steering, RefusesAModelThatIsNoPointMass) {
  const auto with = [](auto model, const auto& change) {
    model.max_speed = 1;
    change(model);
    return bound_steering(
        PointPilot<decltype(model)>{model, puck().bounds, puck().box, {}, 0.5, 0.5}, {});
  };
  EXPECT_TRUE(accepted(with(Slider<false>(), [](auto&) {})));
  EXPECT_TRUE(refused(with(Slider<true>(), [](auto&) {}), "p' = v"));
  EXPECT_TRUE(refused(with(Slider<false>(), [](auto& m) { m.drag = 1e-9; }), "p' = v"));
  EXPECT_TRUE(refused(with(Slider<false>(), [](auto& m) { m.belt = 1e-9; }), "p' = v"));
  EXPECT_TRUE(refused(with(Slider<false>(), [](auto& m) { m.leak = 1e-9; }), "p' = v"));
}

TEST(Steering, RefusesAnAngleThatIsNotInRadians) {
  constexpr double degree = std::numbers::pi / 180;
  const auto check = [](double drive, double lead_turn, double swell) {
    return lp::detail::validate(Turner{rover().model, drive, lead_turn, swell});
  };
  EXPECT_TRUE(accepted(check(1, 1, 1)));
  EXPECT_TRUE(refused(check(degree, 1, 1), "state 3 is declared periodic"));
  EXPECT_TRUE(refused(check(1, degree, 1), "state 3 is declared periodic"));
  EXPECT_TRUE(refused(check(1, 1, degree), "state 3 is declared periodic"));
}

TEST(Steering, NeedsABoxAroundZeroWithinTheBounds) {
  const auto with = [](const auto& change) {
    return bounds_with(omni(), [&](auto& p, auto&) { change(p); });
  };
  EXPECT_TRUE(refused(with([](auto& p) { p.box.min[0] = 0; }), "input 1"));
  EXPECT_TRUE(refused(with([](auto& p) { p.box.max[0] = 0; }), "input 1"));
  EXPECT_TRUE(refused(with([](auto& p) { p.box.min[1] = -1.01; }), "input 2"));
  EXPECT_TRUE(refused(with([](auto& p) { p.box.max[1] = 1.01; }), "input 2"));
  EXPECT_TRUE(refused(with([](auto& p) { p.weight[2] = -1; }), "input 3"));
  EXPECT_NEAR(with([](auto& p) { p.box.min[1] = -0.3; })->authority, 0.3, 0.01);
}

TEST(Steering, NeedsAPointMassToKeepItsSpeedAndItsTrail) {
  const auto with = [](const auto& change) { return bounds_with(puck(), change); };
  EXPECT_TRUE(refused(with([](auto& p, auto&) { p.lookahead = 0.019; }), "the lag"));
  EXPECT_TRUE(refused(with([](auto& p, auto&) { p.speed_limit = 1.01; }), "the lag"));
  // The speed settles within 0.4 + 0.5 w_v, and the position trails by up to 0.5 |w_p|.
  EXPECT_TRUE(accepted(with([](auto&, auto& o) { o.disturbance = {0.039, 0, 0, 0.19}; })));
  EXPECT_TRUE(refused(with([](auto&, auto& o) { o.disturbance = {0, 0, 0, 0.21}; }), "the speed"));
  EXPECT_TRUE(refused(with([](auto&, auto& o) {
                        o.disturbance = {0.03, 0.03, 0, 0};
                      }),
                      "position"));
  // A command c is met if |c - v| / 0.5 is within the thrust that gravity leaves.
  EXPECT_NEAR(with([](auto&, auto&) {})->authority, 0.4, 1e-9);
  EXPECT_NEAR(with([](auto& p, auto&) { p.model.gravity[1] = -0.6; })->authority, 0.2, 1e-9);
  EXPECT_NEAR(with([](auto& p, auto&) { p.model.gravity[1] = 0.6; })->authority, 0.2, 1e-9);
}

// The rover's point moves at R(heading) (v, 0.1 omega), plus what the disturbance adds.
TEST(Steering, BoundsTheErrorOfTheRoversPoint) {
  const lp::Options options{.control_period = 0.1, .disturbance = {0.01, 0.02, 1.5}};
  const auto bounds = bound_steering(rover(), options);
  ASSERT_TRUE(accepted(bounds));
  // In a period the heading turns by up to 0.35, and the point's velocity with it.
  EXPECT_GE(bounds->skew, 2 * std::sin(0.35 / 2));
  EXPECT_GE(bounds->push, std::hypot(0.01, 0.02) + 0.1 * 1.5);
  EXPECT_LE(bounds->authority, 0.1 * 2);
  EXPECT_GE(bounds->offset, 0.1);
  // A rover that can hardly turn is still turned by the disturbance.
  auto stiff = rover();
  stiff.box = lp::InputBox<2>::symmetric({1, 0.01});
  EXPECT_GE(bound_steering(stiff, options)->skew, 2 * std::sin(0.15 / 2));
  // Without a disturbance, and at a period so long that the rover can turn round.
  EXPECT_GE(bound_steering(rover(), {.control_period = 0.2})->skew, 2 * std::sin(0.4 / 2));
  EXPECT_TRUE(refused(bound_steering(rover(), {.control_period = 0.6}), "freely"));
}

// From v = -0.5 and c = 0.4 the puck accelerates at 1.8 on each axis, and z' = c + (v - v0) + ...
TEST(Steering, BoundsTheErrorOfThePointMass) {
  const auto bounds = bound_steering(puck(), {.disturbance = {0.01, 0.01, 0.1, 0.1}});
  ASSERT_TRUE(accepted(bounds));
  EXPECT_NEAR(bounds->push, std::sqrt(2.0) * (1.9 * 0.02 + 0.01 + 0.5 * 0.1), 1e-9);
}

}  // namespace
}  // namespace steering_test
