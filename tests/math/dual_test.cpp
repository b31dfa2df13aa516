#include <gtest/gtest.h>

#include <ltlpatch/math/scalar.hpp>

namespace {

// Stands before the headers of Interval and Dual, as a user's model may. It uses every operation,
// and calls functions both by their qualified names and by argument-dependent lookup.
template <ltlpatch::Scalar S>
S everything(const ltlpatch::Vector<S, 3>& x) {
  using std::cos;
  using std::exp;
  S sum = ltlpatch::sin(x[0] * x[1]) * cos(x[2]) - exp(-x[0]) / (2 + ltlpatch::sqr(x[1]));
  sum += ltlpatch::log(x[0] + 3) * 2 + 3 / ltlpatch::sqrt(4 - x[1]);
  sum -= ltlpatch::tanh(x[2] - 1) / 4 + 2 * ltlpatch::atan(+x[0]) * ltlpatch::abs(x[1]);
  sum *= x.squaredNorm();
  sum /= 2 + x[2];
  sum *= 0.5;
  return sum;
}

}  // namespace

#include <ltlpatch/math/dual.hpp>
#include <ltlpatch/math/interval_functions.hpp>
#include <random>

namespace ltlpatch {
namespace {

static_assert(Scalar<float> && Scalar<Dual<Interval, 2>> && Scalar<Dual<Dual<double, 2>, 2>>);
static_assert(!Scalar<int> && !Scalar<long double>);
static_assert(std::same_as<decltype(ltlpatch::sin(1.0F) + ltlpatch::abs(1.0F) + sqr(1.0F)), float>);
static_assert(std::same_as<decltype(0.5 * Dual<float, 2>() + 1.0), Dual<float, 2>>);
static_assert(!std::totally_ordered<Dual<double, 2>>);

Eigen::Vector3d random_point(std::mt19937& random) {
  std::uniform_real_distribution<double> coordinate(-1, 1);
  return {coordinate(random), coordinate(random), coordinate(random)};
}

double central_difference(const Eigen::Vector3d& x, int i) {
  const Eigen::Vector3d step = 1e-6 * Eigen::Vector3d::Unit(i);
  return (everything<double>(x + step) - everything<double>(x - step)) / 2e-6;
}

TEST(Dual, GradientsMatchFiniteDifferences) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 500; ++trial) {
    const Eigen::Vector3d x = random_point(random);
    const Dual<double, 3> precise = everything(detail::seed(x));
    const Dual<float, 3> rough = everything(detail::seed<float, 3>(x.cast<float>()));
    EXPECT_NEAR(precise.value, everything(x), 1e-13);
    EXPECT_NEAR(rough.value, everything<float>(x.cast<float>()), 1e-5);
    for (int i = 0; i < 3; ++i) {
      EXPECT_NEAR(precise.slope[i], central_difference(x, i), 1e-7);
      EXPECT_NEAR(rough.slope[i], central_difference(x, i), 1e-4);
    }
  }
}

TEST(Dual, EnclosesTheGradientOverABox) {
  std::mt19937 random(2);
  for (int trial = 0; trial < 500; ++trial) {
    const Eigen::Vector3d centre = random_point(random);
    Vector<Interval, 3> box;
    for (int i = 0; i < 3; ++i) box[i] = centre[i] + Interval(-0.01, 0.01);
    const Dual<Interval, 3> enclosure = everything(detail::seed(box));
    const Eigen::Vector3d x = centre + 0.0099 * random_point(random);
    EXPECT_TRUE(everything(box).contains(everything(x)));
    EXPECT_TRUE(enclosure.value.contains(everything(x)));
    for (int i = 0; i < 3; ++i) {
      EXPECT_TRUE(enclosure.slope[i].contains(central_difference(x, i)));
      EXPECT_LT(enclosure.slope[i].width(), box[1].contains(0) ? 5 : 2);
    }
  }
}

TEST(Dual, NestsForSecondDerivatives) {
  const Eigen::Vector3d x(0.3, -0.7, 0.2), step(0, 1e-4, 0);
  const auto twice = everything(detail::seed(detail::seed(x)));
  EXPECT_NEAR(twice.slope[0].slope[1],
              (central_difference(x + step, 0) - central_difference(x - step, 0)) / 2e-4, 1e-5);
}

TEST(Dual, AbsHasEverySlopeAtItsCorner) {
  const auto slope = [](const Interval& x) { return abs(Dual<Interval, 1>(x, {1.0})).slope[0]; };
  for (const Interval& x : {Interval(-1, 2), Interval(0, 2), Interval(0)}) {
    EXPECT_TRUE(slope(x).contains(-1) && slope(x).contains(1));
  }
  EXPECT_NEAR(slope({-2, -1}).upper(), -1, 1e-15);
  EXPECT_NEAR(slope({1, 2}).lower(), 1, 1e-15);
  EXPECT_TRUE(slope(Interval::poisoned()).is_poisoned());
  const auto twice = detail::seed(detail::seed(Vector<Interval, 1>(Interval(-1, 1))));
  EXPECT_TRUE(abs(twice[0]).slope[0].slope[0].is_poisoned());
}

TEST(Dual, AnUnusedVariableHasSlopeExactlyZeroOnAllOfSpace) {
  const auto x = detail::seed(Vector<Interval, 2>(Interval::entire(), Interval::entire()));
  const Interval slope = (sin(x[0]) * x[0] + 3 * sqr(x[0]) / 7).slope[1];
  EXPECT_EQ(slope.lower(), 0);
  EXPECT_EQ(slope.upper(), 0);
}

TEST(Dual, MixesWithConstantMatrices) {
  const Eigen::Matrix2d a{{1, 2}, {3, 4}};
  const Vector<Dual<float, 2>, 2> y = a * detail::seed(Eigen::Vector2f(1, 1)) - a.col(0);
  EXPECT_EQ(y[1].value, 4);
  EXPECT_EQ(y[1].slope[0], 3);
  const Vector<Interval, 2> box(Interval(0, 1), Interval(2));
  const Dual<Interval, 2> product = (a * detail::seed(box) * 2.0).dot(box);
  EXPECT_NEAR(product.slope[1].lower(), 16, 1e-12);
  EXPECT_NEAR(product.slope[1].upper(), 20, 1e-12);
}

TEST(Scalar, IsFiniteKnowsEveryKindOfNumber) {
  const auto check = []<class S>(S) {
    using Limits = std::numeric_limits<S>;
    for (S x : {S(0), Limits::denorm_min(), Limits::lowest()}) EXPECT_TRUE(detail::is_finite(x));
    for (S x : {Limits::infinity(), -Limits::infinity(), Limits::quiet_NaN()}) {
      EXPECT_FALSE(detail::is_finite(x));
    }
  };
  check(0.0);
  check(0.0F);
}

}  // namespace
}  // namespace ltlpatch
