#include "ltlpatch/clbf/patched_clbf.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "ltlpatch/clbf/faces.hpp"
#include "ltlpatch/clbf/quadratic_clf.hpp"
#include "ltlpatch/clbf/softmax_barrier.hpp"

namespace {

namespace lp = ltlpatch;
using Eigen::Vector2d;

/// A term with no gradient of its own.
struct Ripple {
  template <lp::Scalar S>
  S operator()(const lp::Vector<S, 2>& z) const {
    return lp::sqr(z[1]) + 0.2 * lp::sin(3.0 * z[0]);
  }
};

auto example() {
  const lp::QuadraticClf<2> v{{{{2, 0}, {0.5, 1}}}};
  lp::Faces<2, 3> faces;
  EXPECT_TRUE(faces.add({1, 0.3}, 0) && faces.add({-1.2, 0}, -0.1));
  return lp::PatchedClbf{lp::Scaled{v, 0.1}, lp::softmax(5.2, Ripple{}, faces), 0.5};
}

// The paper's definitions, written out for the same example.

double plain_clf(const Vector2d& z) { return 0.1 * (2 * z[0] * z[0] + z[0] * z[1] + z[1] * z[1]); }

double plain_barrier(const Vector2d& z) {
  return std::log(std::exp(5.2 * (z[1] * z[1] + 0.2 * std::sin(3 * z[0]))) +
                  std::exp(5.2 * (z[0] + 0.3 * z[1])) + std::exp(5.2 * (-1.2 * z[0] - 0.1))) /
         5.2;
}

double plain_clbf(const Vector2d& z) {
  const double h = plain_barrier(z);
  const double bump = h <= 0.5 ? 0 : h >= 1 ? 1 : std::exp(4 - 1 / (0.25 - (h - 1) * (h - 1)));
  return (1 - bump) * plain_clf(z) + bump * h;
}

Vector2d differences(double (*function)(const Vector2d&), const Vector2d& z) {
  const Vector2d dx(1e-6, 0);
  const Vector2d dy(0, 1e-6);
  return Vector2d(function(z + dx) - function(z - dx), function(z + dy) - function(z - dy)) / 2e-6;
}

TEST(PatchedClbf, HasThePapersValueAndTheGradientOfFiniteDifferences) {
  const auto clbf = example();
  std::mt19937 random(1);
  std::uniform_real_distribution<double> coordinate(-1.2, 1.2);
  int in_band = 0;
  for (int i = 0; i < 2000; ++i) {
    const Vector2d z{coordinate(random), coordinate(random)};
    const auto value = clbf(z);
    ASSERT_NEAR(value.barrier, plain_barrier(z), 1e-12);
    ASSERT_NEAR(value.clbf.value, plain_clbf(z), 1e-12);
    ASSERT_LT((clbf.barrier(z).gradient - differences(plain_barrier, z)).norm(), 1e-7);
    const Vector2d gradient = differences(plain_clbf, z);
    ASSERT_LT((value.clbf.gradient - gradient).norm(), 1e-5);
    ASSERT_LT((value.direction.normalized() - gradient.normalized()).norm(), 1e-4);
    in_band += value.bump > 0.01 && value.bump < 0.99 ? 1 : 0;
  }
  EXPECT_GT(in_band, 200);
}

TEST(SoftmaxBarrier, DoesNotOverflowFarOutside) {
  const auto h = example().barrier(Vector2d(1e6, 0));
  EXPECT_DOUBLE_EQ(h.value, 1e6);
  EXPECT_EQ(h.gradient, Vector2d(1, 0.3));
}

TEST(Bump, IsFiniteAtTheEndsOfTheBand) {
  for (const double h : {0.5, std::nextafter(0.5, 1.0), std::nextafter(1.0, 0.0), 1.0}) {
    const lp::Bump bump(h, 0.5);
    EXPECT_NEAR(bump.value, h < 0.75 ? 0 : 1, 1e-12);
    EXPECT_NEAR(bump.slope, 0, 1e-12);
  }
}

TEST(Bump, RisesInAVeryThinBandToo) {
  EXPECT_NEAR(lp::Bump(1 - 0x1p-40, 0x1p-20).value, std::exp(-1.0), 1e-3);
}

TEST(Faces, RefuseOneTooMany) {
  lp::Faces<2, 1> faces;
  EXPECT_TRUE(faces.add({1, 0}, 2));
  EXPECT_FALSE(faces.add({0, 1}, 9));
  EXPECT_EQ(faces.highest({3, 4}), 5);
}

}  // namespace
