// Each enclosure must hold the values that plain formulas give at points of its box.

#include <random>

#include "ltlpatch/proof/patches/point_patch.hpp"
#include "proof/trial.hpp"

namespace enclosures_test {
namespace {

using namespace trial;
using lp::Interval;
template <int N>
using Cell = lp::Vector<Interval, N>;

class Enclosure : public testing::Test {
 protected:
  double between(double low, double high) {
    return std::uniform_real_distribution<double>(low, high)(random_);
  }
  /// Widths run from a point to the whole range.
  Interval range(double extent) {
    const double low = between(-extent, extent);
    return {low, low + extent * std::pow(between(0, 1), 6)};
  }
  /// The bounds are the likeliest places to fail.
  double member(const Interval& x) {
    const double t = between(-0.5, 1.5);
    return t <= 0 ? x.lower() : t >= 1 ? x.upper() : between(x.lower(), x.upper());
  }
  /// Allows for the rounding of the oracle.
  static testing::AssertionResult holds(const Interval& x, long double value) {
    if (x.lower() - 1e-15 <= value && value <= x.upper() + 1e-15)
      return testing::AssertionSuccess();
    return testing::AssertionFailure() << value << " is not in " << x.lower() << ", " << x.upper();
  }

 private:
  std::mt19937 random_{3};
};

struct Wave {
  template <lp::Scalar S>
  S operator()(const lp::Vector<S, 2>& z) const {
    return lp::sin(z[0] * z[1]) - lp::sqr(z[0]);
  }
};

TEST_F(Enclosure, OfTheBarrierAndItsGradient) {
  for (int round = 0; round < 3000; ++round) {
    lp::Faces<2, 3> faces;
    for (int i = 0; i < 3; ++i) {
      ASSERT_TRUE(faces.add({between(-2, 2), between(-2, 2)}, between(-1, 1)));
    }
    const double tau = std::pow(10, between(-0.5, 2));
    const Cell<2> cell(range(1), range(1));
    lp::detail::BarrierRange enclosure(lp::softmax(tau, faces, Wave()), cell);
    for (int sample = 0; sample < 8; ++sample) {
      const long double x = member(cell[0]);
      const long double y = member(cell[1]);
      long double total = std::exp(tau * (std::sin(x * y) - x * x));
      long double along_x = total * (y * std::cos(x * y) - 2 * x);
      long double along_y = total * x * std::cos(x * y);
      for (int i = 0; i < 3; ++i) {
        const long double weight =
            std::exp(tau * (faces.slope[0][i] * x + faces.slope[1][i] * y + faces.offset[i]));
        total += weight;
        along_x += weight * faces.slope[0][i];
        along_y += weight * faces.slope[1][i];
      }
      const auto h = static_cast<double>(std::log(total) / tau);
      ASSERT_TRUE(holds(enclosure.value(), std::log(total) / tau));
      ASSERT_TRUE(holds(enclosure.gradient()[0], along_x / total));
      ASSERT_TRUE(holds(enclosure.gradient()[1], along_y / total));
      ASSERT_FALSE(enclosure.above(h + 1e-14) || enclosure.below(h - 1e-14));
    }
    if (cell[0].width() + cell[1].width() < 1e-6) {
      ASSERT_LT(enclosure.value().width(), 1e-4);
    }
  }
}

struct Root {
  template <lp::Scalar S>
  S operator()(const lp::Vector<S, 2>& z) const {
    return lp::sqrt(z[0]);
  }
};

TEST_F(Enclosure, OfAnUndefinedBarrierSaysNothing) {
  lp::Faces<2, 1> faces;
  ASSERT_TRUE(faces.add({0, 1}, 5));
  const Cell<2> cell(Interval(-1, 1), Interval(0));
  lp::detail::BarrierRange undefined(lp::softmax(4, faces, Root()), cell);
  EXPECT_FALSE(undefined.above(1) || undefined.below(100));
  lp::detail::BarrierRange inverted(lp::softmax(-4, faces), cell);
  EXPECT_FALSE(inverted.above(1) || inverted.below(100));
  EXPECT_TRUE(inverted.gradient()[1].is_poisoned());
  EXPECT_FALSE(lp::detail::BarrierRange(lp::softmax(4, lp::Faces<2, 1>()), cell).above(-1));
  // The root has a value at 0, but no slope.
  EXPECT_TRUE(lp::detail::enclose_field(Root(), Cell<2>(Interval(0, 1), 0)).value.is_poisoned());
}

TEST_F(Enclosure, OfTheVertexLaw) {
  for (int round = 0; round < 3000; ++round) {
    lp::VertexLaw<3> law;
    law.rational = round % 2 == 0;
    Cell<3> b;
    for (int j = 0; j < 3; ++j) {
      law.rest[j] = between(-1, 1);
      law.box.min[j] = law.rest[j] - between(0.1, 2);
      law.box.max[j] = law.rest[j] + between(0.1, 2);
      law.gain[j] = std::pow(10, between(-2, 1));
      b[j] = between(0, 1) < 0.1 ? Interval(0) : range(1);
    }
    const Interval a = range(2);
    const Interval at_rest = a - lp::detail::dot(b, lp::detail::as_vector<Interval>(law.rest));
    const Cell<3> enclosure = lp::detail::enclose_law(law, at_rest, b, b);
    for (int sample = 0; sample < 8; ++sample) {
      const Eigen::Vector3d at(member(b[0]), member(b[1]), member(b[2]));
      const double drift = member(a);
      // The paper's formula, with eta_j such that its exponential is 1 - min(1, gain |b| / r).
      long double rise = drift;
      long double beta = 0;
      std::array<long double, 3> vertex{};
      for (int j = 0; j < 3; ++j) {
        vertex[j] =
            static_cast<long double>(at[j] >= 0 ? law.box.max[j] : law.box.min[j]) - law.rest[j];
        rise -= static_cast<long double>(at[j]) * law.rest[j];
        beta += vertex[j] * at[j];
      }
      const Eigen::Vector3d input = law(drift, at, at);
      for (int j = 0; j < 3; ++j) {
        const long double gamma = std::max(rise, 0.0L) / beta;
        const long double phi = vertex[j] * at[j] / beta;
        long double rho = at[j] == 0 ? 0 : 1;
        if (at[j] != 0 && gamma < 1) {
          rho -= (law.rational ? (1 - gamma) / (1 - gamma + 4 * gamma * phi)
                               : (1 - gamma * phi) * std::pow(1 - gamma, 3 * phi / (1 - gamma))) *
                 std::max(0.0L, 1 - law.gain[j] * at[j] / vertex[j]);
        }
        ASSERT_TRUE(holds(enclosure[j], law.rest[j] + rho * vertex[j]));
        ASSERT_NEAR(input[j], static_cast<double>(law.rest[j] + rho * vertex[j]), 1e-9);
      }
      // The theorem that the proof trusts.
      if (beta > 0 && rise < 0.999 * beta) {
        ASSERT_LT(drift - at.dot(input), 0);
      }
    }
  }
  const lp::VertexLaw<1> law{{{-1}, {2}}, {1}, {0}};
  const Cell<1> unknown(Interval::poisoned());
  const Interval any = lp::detail::enclose_law(law, 0, unknown, unknown)[0];
  EXPECT_TRUE(any.lower() == -1 && any.upper() == 2);
  const Cell<1> one(Interval(1));
  EXPECT_EQ(lp::detail::enclose_law(law, Interval::poisoned(), one, one)[0].lower(), -1);
  // Where beta overflows, any input of the box may come.
  const lp::Vector<double, 1> huge(1e308);
  const Cell<1> vast(Interval(1e308));
  EXPECT_TRUE(lp::detail::enclose_law(law, 0, vast, vast)[0].contains(law(0, huge, huge)[0]));
}

// The rate runs from 0 to 1 with the share, so a condition that fails on a stretch must be seen to.
TEST_F(Enclosure, OfEveryBlend) {
  const lp::detail::Rate<1> first{0, Cell<1>(Interval(0))};
  const lp::detail::Rate<1> second{1, Cell<1>(Interval(-1))};
  for (int round = 0; round < 100; ++round) {
    const double share = between(0, 1);
    EXPECT_FALSE(lp::detail::for_all_blends(first, second, 0.02, [&](const auto& blend) {
      return !(blend.a.contains(share) && blend.b[0].contains(-share));
    })) << share;
  }
  EXPECT_TRUE(lp::detail::for_all_blends(first, second, 0.02,
                                         [](const auto& blend) { return blend.a.width() < 0.02; }));
}

/// x' = side x^2 + u, which from x = side escapes at t = 1.
struct Runaway {
  static constexpr int states = 1;
  static constexpr int inputs = 1;
  lp::InputBox<1> input_box;
  double side = 1;

  template <lp::Scalar S>
  [[nodiscard]] lp::Vector<S, 1> drift(const lp::Vector<S, 1>& x) const {
    return lp::Vector<S, 1>(side * lp::sqr(x[0]));
  }
  template <lp::Scalar S>
  [[nodiscard]] lp::Matrix<S, 1, 1> actuation(const lp::Vector<S, 1>& /*x*/) const {
    return lp::Matrix<S, 1, 1>(S(1));
  }
};

TEST_F(Enclosure, OfAMotionThatEscapesDoesNotExist) {
  for (const double side : {-1.0, 1.0}) {
    const auto over = [&](double period) {
      return lp::detail::sweep(Runaway{{}, side}, {side}, {}, {}, {}, period);
    };
    EXPECT_FALSE(over(1));
    ASSERT_TRUE(over(0.1));
    EXPECT_TRUE(holds(over(0.1)->offsets[0], side / 0.9 - side));
  }
}

TEST_F(Enclosure, OfTheMotionWithinAPeriod) {
  const lp::Spacecraft craft{lp::InputBox<3>::symmetric({1, 1, 1}), {0.5, 1, 3}};
  int closed = 0;
  for (int round = 0; round < 400; ++round) {
    const lp::Options options{.control_period = between(0.01, 0.5), .disturbance = {0.1, 0, 0.3}};
    const std::array<double, 3> center{between(-1, 1), between(-1, 1), between(-1, 1)};
    const Cell<3> z(range(1), range(1), range(1));
    const Cell<3> input(range(0.5), range(0.5), range(0.5));
    const auto swept = lp::detail::sweep(craft, center, z, input, options, options.control_period);
    closed += swept ? 1 : 0;
    for (int sample = 0; swept && sample < 4; ++sample) {
      Eigen::Vector3d x(center.data());
      x += Eigen::Vector3d(member(z[0]), member(z[1]), member(z[2]));
      const Eigen::Vector3d u(member(input[0]), member(input[1]), member(input[2]));
      const Eigen::Vector3d push(member({-0.1, 0.1}), 0, member({-0.3, 0.3}));
      for (int step = 0; step < 10; ++step) {
        x = advanced(craft, x, u, push, options.control_period / 10);
        for (int i = 0; i < 3; ++i) ASSERT_TRUE(holds(swept->offsets[i], x[i] - center[i]));
      }
    }
  }
  EXPECT_GT(closed, 100);
  EXPECT_LT(closed, 400);
}

TEST_F(Enclosure, OfTheBestInputAgreesWithAGrid) {
  const lp::InputBox<2> box{{-1, -0.5}, {0.5, 1}};
  int decided = 0;
  for (int round = 0; round < 500; ++round) {
    std::array<double, 6> n{};
    for (double& number : n) number = between(-1, 1);
    const lp::detail::Rate<2> first{n[0], {n[1], n[2]}};
    const lp::detail::Rate<2> second{n[3], {n[4], n[5]}};
    double best = infinity;
    for (int i = 0; i <= 60; ++i) {
      for (int k = 0; k <= 60; ++k) {
        const double u = -1 + i / 40.0;
        const double v = -0.5 + k / 40.0;
        best = std::min(best, std::max(n[0] - n[1] * u - n[2] * v, n[3] - n[4] * u - n[5] * v));
      }
    }
    if (best >= 0 && best < 0.03) continue;  // Between the grid's points it may be lower.
    ++decided;
    ASSERT_EQ(lp::detail::can_lower_both(first, second, box), best < 0);
    ASSERT_EQ(lp::detail::cannot_lower_both(first, second, box), best > 0);
    // One rate is lowest at a corner.
    const double least = n[0] - std::max(-n[1], 0.5 * n[1]) - std::max(-0.5 * n[2], n[2]);
    ASSERT_EQ(lp::detail::can_lower(first, box), least < 0);
  }
  EXPECT_GT(decided, 400);
}

TEST_F(Enclosure, OfTheLeastSlopeInTheShell) {
  for (int round = 0; round < 100; ++round) {
    PointPatch patch = rectangle({{-between(0.3, 3), -between(0.3, 3)}, {1, 0.5}}, {0, 0});
    add_face(patch, {std::round(between(1, 6)), std::round(between(-6, 6))}, {0.6, 0});
    patch.clbf.barrier.tau = between(3, 30);
    const double least =
        lp::detail::least_slope(patch, *lp::detail::footprint_of(patch, 0, 0), 0.95);
    ASSERT_GT(least, 0);
    for (int sample = 0; sample < 2000; ++sample) {
      const auto h = patch.clbf.barrier(Vector2(between(-3, 1.1), between(-3, 0.6)));
      if (h.value >= 1 && h.value <= 1.05) {
        ASSERT_GE(h.gradient.norm(), least);
      }
    }
  }
}

}  // namespace
}  // namespace enclosures_test
