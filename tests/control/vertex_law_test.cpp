#include "ltlpatch/control/vertex_law.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <limits>
#include <random>

namespace {

namespace lp = ltlpatch;
using Eigen::Vector3d;

const Vector3d anywhere = Vector3d::Ones();

class VertexLaw : public testing::Test {
 protected:
  double between(double low, double high) {
    return std::uniform_real_distribution<double>(low, high)(random_);
  }
  Vector3d any_slope() { return {between(-2, 2), between(-2, 2), between(-2, 2)}; }

  /// An uneven box, which need not hold zero.
  lp::VertexLaw<3> any_law() {
    lp::VertexLaw<3> law;
    for (int j = 0; j < 3; ++j) {
      law.rest[j] = between(-3, 3);
      law.box.min[j] = law.rest[j] - between(0.1, 4);
      law.box.max[j] = law.rest[j] + between(0.1, 4);
      law.gain[j] = std::exp(between(-4, 2));
    }
    return law;
  }

  static double most_effect(const lp::VertexLaw<3>& law, const Vector3d& b) {
    double sum = 0;
    for (int j = 0; j < 3; ++j) sum += std::max(b[j] * law.box.min[j], b[j] * law.box.max[j]);
    return sum;
  }

  static bool in_bounds(const lp::VertexLaw<3>& law, const Vector3d& u) {
    return (u.array() >= Vector3d(law.box.min.data()).array()).all() &&
           (u.array() <= Vector3d(law.box.max.data()).array()).all();
  }

 private:
  std::mt19937 random_{1};
};

TEST_F(VertexLaw, KeepsTheBoundsAndLowersWWhereverAnInputCan) {
  for (int i = 0; i < 50'000; ++i) {
    lp::VertexLaw<3> law = any_law();
    law.rational = i % 2 == 0;
    Vector3d b = any_slope();
    if (i % 5 == 0) b[i % 3] = 0;
    const double a = most_effect(law, b) - std::exp(between(-12, 3));
    const Vector3d u = law(a, b, anywhere);
    ASSERT_TRUE(in_bounds(law, u)) << "case " << i;
    ASSERT_LT(a - b.dot(u), 0) << "case " << i;
  }
}

TEST_F(VertexLaw, IsThePapersFormulaForSomePositiveEta) {
  for (int i = 0; i < 2000; ++i) {
    lp::VertexLaw<3> law = any_law();
    const Vector3d b = any_slope();
    Vector3d omega;
    for (int j = 0; j < 3; ++j) {
      omega[j] = (b[j] > 0 ? law.box.max[j] : law.box.min[j]) - law.rest[j];
      law.gain[j] = between(0.01, 0.99) * omega[j] / b[j];
    }
    const double beta = omega.dot(b);
    const double rise = beta * between(-1, 0.95);
    const Vector3d u = law(rise + b.dot(Vector3d(law.rest.data())), b, anywhere);
    const double gamma = (std::abs(rise) + rise) / (2 * beta);
    for (int j = 0; j < 3; ++j) {
      const double effect = omega[j] * b[j];
      const double eta = -std::log(1 - law.gain[j] * b[j] / omega[j]) * beta / (effect * effect);
      const double exponent = 3 * std::log(1 - gamma) / (1 - gamma) - eta * effect;
      const double rho = 1 - (1 - gamma * effect / beta) * std::exp(exponent * effect / beta);
      ASSERT_GT(eta, 0);
      ASSERT_NEAR(u[j], law.rest[j] + rho * omega[j], 1e-9) << "case " << i;
    }
  }
}

TEST_F(VertexLaw, TakesItsLimitsAtTheGoalAndWhereNoInputWillDo) {
  lp::VertexLaw<3> law = any_law();
  for (const bool rational : {false, true}) {
    law.rational = rational;
    EXPECT_EQ(law(0, Vector3d::Zero(), anywhere), Vector3d(law.rest.data()));
    EXPECT_EQ(law(1, Vector3d::Zero(), anywhere), Vector3d(law.rest.data()));
    const Vector3d b{1, -2, 0.5};
    for (const double excess : {1e-9, 1.0, 1e300}) {
      const Vector3d u = law(most_effect(law, b) + excess, b, anywhere);
      EXPECT_LT((u - Vector3d(law.box.max[0], law.box.min[1], law.box.max[2])).norm(), 1e-12);
    }
  }
}

TEST_F(VertexLaw, KeepsTheBoundsWhateverItIsGiven) {
  lp::VertexLaw<3> law = any_law();
  for (const bool rational : {false, true}) {
    law.rational = rational;
    using Limits = std::numeric_limits<double>;
    const double odd[] = {0, 1e-320, -1e308, 1e308, Limits::infinity(), Limits::quiet_NaN()};
    for (const double a : odd) {
      for (const double b : odd) {
        EXPECT_TRUE(in_bounds(law, law(a, Vector3d(b, 1, -b), anywhere))) << a << ' ' << b;
      }
    }
  }
}

}  // namespace
