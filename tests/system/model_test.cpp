#include <gtest/gtest.h>

#include <cmath>
#include <string>

#include "ltlpatch/models/differential_drive.hpp"
#include "ltlpatch/models/double_integrator.hpp"
#include "ltlpatch/models/omnidirectional.hpp"
#include "ltlpatch/models/spacecraft.hpp"
#include "ltlpatch/synthesis/equilibrium.hpp"
#include "ltlpatch/system/optional_members.hpp"

namespace {

namespace lp = ltlpatch;
using Eigen::Vector2d;
using Eigen::Vector3d;
using Eigen::Vector4d;

TEST(Models, MoveAsTheirEquationsSay) {
  const Vector3d pose{5, 7, std::atan2(0.6, 0.8)};
  EXPECT_TRUE(lp::flow(lp::Omnidirectional{}, pose, Vector3d(1, 2, 3))
                  .isApprox(Vector3d(0.8 - 1.2, 0.6 + 1.6, 3)));
  EXPECT_TRUE(
      lp::flow(lp::DifferentialDrive{}, pose, Vector2d(2, 3)).isApprox(Vector3d(1.6, 1.2, 3)));
  EXPECT_TRUE(
      lp::flow(lp::DoubleIntegrator<2>{{}, 1, {0, -9}}, Vector4d(1, 2, 3, 4), Vector2d(5, 6))
          .isApprox(Vector4d(3, 4, 5, -3)));
  // J x = (10, 30, 60), and x cross J x = (30, -30, 10).
  EXPECT_TRUE(lp::flow(lp::Spacecraft{{}, {10, 15, 20}}, Vector3d(1, 2, 3), Vector3d(10, 15, 20))
                  .isApprox(Vector3d(-2, 3, 0.5)));
}

/// x1' = leak x1 + coupling x2, x2' = u - 2.
struct Chain {
  static constexpr int states = 2;
  static constexpr int inputs = 1;
  lp::InputBox<1> input_box{{1}, {3}};
  double leak = 0;
  double coupling = 1;

  template <lp::Scalar S>
  [[nodiscard]] lp::Vector<S, 2> drift(const lp::Vector<S, 2>& x) const {
    return {leak * x[0] + coupling * x[1], S(-2)};
  }
  template <lp::Scalar S>
  [[nodiscard]] lp::Matrix<S, 2, 1> actuation(const lp::Vector<S, 2>& /*x*/) const {
    return {S(0), S(1)};
  }
};

TEST(OwnModel, GetsTheInputThatHoldsItAndTheRiccatiClf) {
  const auto rest = lp::detail::EquilibriumSolver<Chain>({}, {4, 0}, {1, 1}).solve();
  ASSERT_TRUE(rest);
  EXPECT_NEAR(rest->input[0], 2, 1e-9);
  // The double integrator's solution is known in closed form.
  const auto clf = lp::riccati_clf(Chain{}, rest->state, rest->input);
  ASSERT_TRUE(clf);
  EXPECT_NEAR(clf->matrix[0][0], std::sqrt(3.0), 1e-9);
  EXPECT_NEAR(clf->matrix[1][0], 1, 1e-9);
  EXPECT_NEAR(clf->matrix[1][1], std::sqrt(3.0), 1e-9);
}

/// Optional members in forms that differ from the manual's, and are right. misdeclared.cpp has the
/// wrong ones.
struct Unusual final : Chain {
  static constexpr bool periodic[2] = {true, false};
  static constexpr lp::StateLimits<2> state_limits{{-1, -1}, {1, 1}};

  static auto position(const auto& x) { return x.reverse().eval(); }
  [[nodiscard]] Eigen::VectorXd rest_state(const Eigen::Ref<const Vector2d>& p) const {
    return (1 + coupling) * p;
  }
  template <lp::Scalar S>
  static lp::Vector<S, 1> rest_input(lp::Vector<S, 2> x) noexcept {
    return x.template head<1>();
  }
  static lp::Vector<double, 1> stop_input(const Vector2d& x) noexcept { return -x.tail<1>(); }
};

TEST(OwnModel, IsHeededInEveryFormThatFits) {
  lp::detail::check_members<Unusual>();
  const Vector2d x(3, 4);
  EXPECT_TRUE(lp::detail::is_periodic<Unusual>(0));
  EXPECT_EQ(lp::detail::position_of(Unusual(), x), Vector2d(4, 3));
  EXPECT_EQ(lp::detail::rest_state_of(Unusual(), x), Vector2d(6, 8));
  EXPECT_EQ(lp::detail::rest_input_of(Unusual(), x)[0], 3);
  EXPECT_EQ(lp::detail::stop_input_of(Unusual(), x)[0], -4);
}

TEST(OwnModel, GetsASentenceIfItCannotBeStabilized) {
  const auto clf = lp::riccati_clf(Chain{.leak = 1, .coupling = 0}, Vector2d(0, 0));
  ASSERT_FALSE(clf);
  EXPECT_TRUE(clf.error().message.starts_with("the model can't be stabilized at (0, 0): "))
      << clf.error().message;
}

}  // namespace
