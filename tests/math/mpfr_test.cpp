#include <gtest/gtest.h>
#include <mpfr.h>

#include <ltlpatch/math/interval_functions.hpp>
#include <random>

namespace ltlpatch {
namespace {

using ExactUnary = int (*)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t);
using ExactBinary = int (*)(mpfr_ptr, mpfr_srcptr, mpfr_srcptr, mpfr_rnd_t);

class Mpfr : public testing::Test {
 protected:
  Mpfr() { mpfr_inits2(128, first_, second_, exact_, static_cast<mpfr_ptr>(nullptr)); }
  ~Mpfr() override { mpfr_clears(first_, second_, exact_, static_cast<mpfr_ptr>(nullptr)); }

  double uniform() { return std::uniform_real_distribution<double>(0, 1)(random_); }

  /// Ordinary numbers, those of any exponent, and those at which a function changes its ways.
  double number() {
    const double sign = random_() % 2 == 0 ? 1 : -1;
    switch (random_() % 8) {
      case 0:
        return sign * static_cast<double>(random_() % 3);
      case 1:
        return sign * std::ldexp(1 + uniform(), static_cast<int>(random_() % 2098) - 1075);
      case 2:
        return sign * static_cast<double>(random_() % (1ULL << random_() % 56)) * (M_PI / 2);
      case 3:
        return sign * std::nextafter(std::ldexp(1, static_cast<int>(random_() % 9) - 4), 0);
      default:
        return sign * std::ldexp(1 + uniform(), static_cast<int>(random_() % 20) - 10);
    }
  }

  Interval interval() {
    const double a = number();
    const double b = random_() % 3 == 0 ? a : (random_() % 2 == 0 ? a + 4 * uniform() : number());
    return {std::min(a, b), std::max(a, b)};
  }

  double member(const Interval& x) {
    const double share = std::clamp(2 * uniform() - 0.5, 0.0, 1.0);
    return std::clamp(x.lower() * (1 - share) + x.upper() * share, x.lower(), x.upper());
  }

  /// Rounding both ways keeps the oracle exact even where 128 bits are not.
  template <std::invocable<mpfr_rnd_t> Evaluate>
  bool encloses(const Interval& result, const Evaluate& evaluate) {
    evaluate(MPFR_RNDD);
    if (!(result.lower() <= mpfr_get_d(exact_, MPFR_RNDD))) return false;
    evaluate(MPFR_RNDU);
    return result.upper() >= mpfr_get_d(exact_, MPFR_RNDU);
  }

  std::mt19937_64 random_{1788};
  mpfr_t first_, second_, exact_;
};

TEST_F(Mpfr, ArithmeticEnclosesTheExactResult) {
  for (int trial = 0; trial < 100'000; ++trial) {
    const Interval x = interval(), y = interval();
    const double a = member(x), b = member(y);
    mpfr_set_d(first_, a, MPFR_RNDN);
    mpfr_set_d(second_, b, MPFR_RNDN);
    const auto holds = [&](const Interval& result, ExactBinary exact) {
      return encloses(result, [&](mpfr_rnd_t mode) { exact(exact_, first_, second_, mode); });
    };
    ASSERT_TRUE(holds(x + y, mpfr_add) && holds(x + b, mpfr_add)) << a << " + " << b;
    ASSERT_TRUE(holds(x - y, mpfr_sub) && holds(a - y, mpfr_sub)) << a << " - " << b;
    ASSERT_TRUE(holds(x * y, mpfr_mul) && holds(x * b, mpfr_mul) && holds(a * y, mpfr_mul))
        << a << " * " << b;
    if (y.contains(0)) continue;
    ASSERT_TRUE(holds(x / y, mpfr_div) && holds(x / b, mpfr_div)) << a << " / " << b;
  }
}

struct Function {
  const char* name;
  Interval (*enclosed)(const Interval&);
  double (*rounded)(double);
  ExactUnary exact;
  bool needs_positive = false;
};
const Function functions[] = {
    {"sqr", sqr, sqr, mpfr_sqr},     {"sqrt", sqrt, sqrt, mpfr_sqrt, true},
    {"exp", exp, exp, mpfr_exp},     {"log", log, log, mpfr_log, true},
    {"sin", sin, sin, mpfr_sin},     {"cos", cos, cos, mpfr_cos},
    {"tanh", tanh, tanh, mpfr_tanh}, {"atan", atan, atan, mpfr_atan}};

TEST_F(Mpfr, FunctionsEncloseTheExactResult) {
  for (const Function& f : functions) {
    for (int trial = 0; trial < 20'000; ++trial) {
      const Interval x = interval();
      if (f.needs_positive && x.lower() <= 0) continue;
      const double a = member(x);
      mpfr_set_d(first_, a, MPFR_RNDN);
      ASSERT_TRUE(encloses(f.enclosed(x), [&](mpfr_rnd_t mode) { f.exact(exact_, first_, mode); }))
          << f.name << " at " << a << " in [" << x.lower() << ", " << x.upper() << "]";
    }
  }
}

TEST_F(Mpfr, LibmKeepsWithinFourUlp) {
  for (const Function& f : functions) {
    for (int trial = 0; trial < 20'000; ++trial) {
      const double a = number(), rounded = f.rounded(a);
      if (!std::isfinite(rounded)) continue;
      mpfr_set_d(first_, a, MPFR_RNDN);
      f.exact(exact_, first_, MPFR_RNDN);
      mpfr_sub_d(exact_, exact_, rounded, MPFR_RNDN);
      const double ulp = std::nextafter(std::fabs(rounded), HUGE_VAL) - std::fabs(rounded);
      ASSERT_LE(std::fabs(mpfr_get_d(exact_, MPFR_RNDA)), 4 * ulp) << f.name << " at " << a;
    }
  }
}

TEST_F(Mpfr, ConstantsEnclosePi) {
  EXPECT_TRUE(encloses(Interval::pi(), [&](mpfr_rnd_t mode) { mpfr_const_pi(exact_, mode); }));
  mpfr_const_pi(first_, MPFR_RNDN);
  EXPECT_TRUE(
      encloses(detail::inverse_pi, [&](mpfr_rnd_t mode) { mpfr_ui_div(exact_, 1, first_, mode); }));
}

}  // namespace
}  // namespace ltlpatch
