#include <gtest/gtest.h>

#include <cfenv>
#include <cstdlib>
#include <fstream>
#include <ltlpatch/math/arithmetic_check.hpp>
#include <ltlpatch/math/interval_functions.hpp>
#include <map>
#include <string>
#include <vector>

namespace ltlpatch {
namespace {

constexpr double inf = std::numeric_limits<double>::infinity();
constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

template <class T>
concept Comparable = requires(T x) {
  x < x;
}
|| requires(T x) { x > 0.0; }
|| requires(T x) { x == x; };
static_assert(Comparable<double> && !Comparable<Interval>);
static_assert(!std::is_convertible_v<Interval, double>);

using Operation = Interval (*)(Interval, Interval);

/// By their names in ITF1788. Those of one operand ignore the second.
const std::map<std::string, Operation> unary{
    {"pos", [](Interval x, Interval) { return +x; }},
    {"neg", [](Interval x, Interval) { return -x; }},
    {"recip", [](Interval x, Interval) { return 1 / x; }},
    {"abs", [](Interval x, Interval) { return abs(x); }},
    {"sqr", [](Interval x, Interval) { return sqr(x); }},
    {"sqrt", [](Interval x, Interval) { return sqrt(x); }},
    {"exp", [](Interval x, Interval) { return exp(x); }},
    {"log", [](Interval x, Interval) { return log(x); }},
    {"sin", [](Interval x, Interval) { return sin(x); }},
    {"cos", [](Interval x, Interval) { return cos(x); }},
    {"tanh", [](Interval x, Interval) { return tanh(x); }},
    {"atan", [](Interval x, Interval) { return atan(x); }},
    {"mid", [](Interval x, Interval) { return Interval(x.mid()); }},
    {"mig", [](Interval x, Interval) { return Interval(x.mignitude()); }},
    {"mag", [](Interval x, Interval) { return Interval(0, x.magnitude()); }},
    {"wid", [](Interval x, Interval) { return Interval(0, x.width()); }}};
const std::map<std::string, Operation> binary{
    {"add", [](Interval x, Interval y) { return x + y; }},
    {"sub", [](Interval x, Interval y) { return x - y; }},
    {"mul", [](Interval x, Interval y) { return x * y; }},
    {"div", [](Interval x, Interval y) { return x / y; }},
    {"min", [](Interval x, Interval y) { return min(x, y); }},
    {"max", [](Interval x, Interval y) { return max(x, y); }},
    {"convexHull", [](Interval x, Interval y) { return hull(x, y); }}};

bool both_nan(const Interval& x) { return std::isnan(x.lower()) && std::isnan(x.upper()); }
std::pair<double, double> bounds(const Interval& x) { return {x.lower(), x.upper()}; }
std::pair<double, double> bounds(double lower, double upper) { return {lower, upper}; }

double read_rounded(const char* text, int mode) {
  std::fesetround(mode);
  const volatile double value = std::strtod(text, nullptr);
  std::fesetround(FE_TONEAREST);
  return value;
}

/// The intervals of a line, in order. The empty set, which we do not have, is read as poison.
std::vector<Interval> read_intervals(const std::string& line) {
  std::vector<Interval> intervals;
  for (auto at = line.find('['); at != std::string::npos; at = line.find('[', at + 1)) {
    if (line.compare(at, 7, "[empty]") == 0) {
      intervals.push_back(Interval::poisoned());
    } else if (line.compare(at, 8, "[entire]") == 0) {
      intervals.push_back(Interval::entire());
    } else {
      intervals.emplace_back(read_rounded(&line[at + 1], FE_DOWNWARD),
                             read_rounded(&line[line.find(',', at) + 1], FE_UPWARD));
    }
  }
  return intervals;
}

void check_vector(const std::string& name, const std::string& line) {
  SCOPED_TRACE(line);
  const auto equals = line.find('=');
  const std::vector<Interval> operands = read_intervals(line.substr(0, equals));
  const Interval x = operands.front(), y = operands.back();
  const Interval result = (unary.contains(name) ? unary : binary).at(name)(x, y);

  const bool undefined = both_nan(x) || both_nan(y) || (name == "sqrt" && x.lower() < 0) ||
                         (name == "log" && x.lower() <= 0) ||
                         ((name == "div" || name == "recip") && y.lower() <= 0 && y.upper() >= 0);
  if (undefined) {
    EXPECT_TRUE(both_nan(result));
    return;
  }

  const std::vector<Interval> stated = read_intervals(line.substr(equals));
  const double number = std::strtod(&line[equals + 1], nullptr);
  const Interval expected = !stated.empty()                  ? stated.front()
                            : name == "mag" || name == "wid" ? Interval(0, number)
                                                             : Interval(number);
  const auto slack = [](double bound) { return 1e-14 * std::fabs(bound) + 1e-307; };
  EXPECT_LE(result.lower(), expected.lower());
  EXPECT_GE(result.upper(), expected.upper());
  EXPECT_GE(result.lower(), expected.lower() - slack(expected.lower()));
  EXPECT_LE(result.upper(), expected.upper() + slack(expected.upper()));
}

TEST(Interval, EnclosesEveryItf1788ResultTightly) {
  const char* data = std::getenv("LTLPATCH_DATA");
  if (data == nullptr) GTEST_SKIP() << "LTLPATCH_DATA is not set";
  int count = 0;
  for (const char* file : {"c-xsc", "fi_lib", "libieeep1788_elem", "mpfi"}) {
    std::ifstream stream(std::string(data) + "/interval/" + file + ".itl");
    for (std::string name, rest; stream >> name && std::getline(stream, rest);) {
      const bool decorated = rest.find("]_") != rest.npos || rest.find("[nai]") != rest.npos;
      if (decorated || !(unary.contains(name) || binary.contains(name))) continue;
      check_vector(name, name + rest);
      ++count;
    }
  }
  EXPECT_EQ(count, 1878);
}

TEST(Interval, WhatIsUndefinedIsPoisoned) {
  const Interval x(1, 2), zero;
  for (const Interval& poisoned :
       {Interval(not_a_number), Interval(not_a_number, 1), Interval(1, not_a_number),
        Interval(2, 1), Interval(inf), Interval(-inf), x / Interval(0, 1), zero / zero, x / 0.0,
        sqrt(Interval(-1e-300, 4)), log(Interval(0, 1)), x + not_a_number, zero * not_a_number,
        x * inf, zero * inf, x / inf, Interval::poisoned() * 0.0}) {
    EXPECT_TRUE(both_nan(poisoned));
    EXPECT_TRUE(poisoned.is_poisoned());
    EXPECT_FALSE(poisoned.contains(0));
  }
}

TEST(Interval, PoisonPassesThroughEveryOperation) {
  const Interval poison = Interval::poisoned();
  for (const auto& [name, operation] : unary) EXPECT_TRUE(both_nan(operation(poison, {}))) << name;
  for (const auto& [name, operation] : binary) {
    for (const Interval& x : {Interval(), Interval(1, 2), Interval(-2, -1), Interval::entire()}) {
      EXPECT_TRUE(both_nan(operation(poison, x))) << name;
      EXPECT_TRUE(both_nan(operation(x, poison))) << name;
    }
  }
}

TEST(Interval, ZerosStayExact) {
  const Interval zero, x(0.1, 0.3), around(-1, 2);
  for (const Interval& result :
       {zero * x, Interval::entire() * zero, Interval::entire() * 0.0, zero * 3.0, zero / x,
        sqr(zero), sqrt(zero), sin(zero), tanh(zero), atan(zero), log(Interval(1))}) {
    EXPECT_EQ(bounds(result), bounds(0, 0));
  }
  EXPECT_EQ(bounds(x + zero), bounds(x));
  EXPECT_EQ(bounds(zero - x), bounds(-0.3, -0.1));
  EXPECT_EQ((x - 0.1).lower(), 0);
  EXPECT_EQ(exp(Interval::entire()).lower(), 0);
  EXPECT_EQ(sqrt(2 * sqr(around) + sqr(around) * x / 3).lower(), 0);
  EXPECT_EQ(sqrt(Interval(1e-200) * 1e-200).lower(), 0);
}

TEST(Interval, OverflowStaysAnEnclosure) {
  const Interval huge(1.7e308);
  for (const Interval& result : {huge + huge, huge * huge, huge * 2, huge / 0.1, sqr(huge),
                                 exp(huge), -(-huge - huge), -(huge * -2)}) {
    EXPECT_GT(result.lower(), 1.79e308);
    EXPECT_LT(result.lower(), inf);
    EXPECT_EQ(result.upper(), inf);
  }
}

TEST(Interval, UnboundedOnesAreLegal) {
  EXPECT_EQ(bounds(sin(Interval::entire())), bounds(-1, 1));
  EXPECT_EQ(bounds(Interval::entire() - Interval::entire()), bounds(-inf, inf));
  EXPECT_EQ(Interval::entire().mid(), 0);
  EXPECT_TRUE(Interval(1, inf).contains(Interval(1, inf).mid()));
  EXPECT_TRUE(std::isfinite(Interval(1, inf).mid()));
}

template <int N>
void check_products() {
  const Matrix<double, N, N> ones = Matrix<double, N, N>::Ones();
  const Vector<Interval, N> x = Vector<Interval, N>::Constant(Interval(1, 2));
  const Vector<Interval, N> y = ones * x - 2 * ones.col(0) + x * 0.5;
  EXPECT_NEAR(y[1].lower(), N - 1.5, 1e-12);
  EXPECT_NEAR(y[1].upper(), 2 * N - 1, 1e-12);
  EXPECT_NEAR(x.dot(ones.template cast<Interval>() * x).upper(), 4 * N * N, 1e-11);
  const Interval form = x.transpose() * (ones * (x * x.transpose())) * x;
  EXPECT_NEAR(form.lower(), N * N * N, 1e-9);
}

TEST(Interval, MixesWithDoublesInEigen) {
  check_products<3>();
  check_products<12>();  // where Eigen turns to its blocked product
}

TEST(ArithmeticCheck, AcceptsOnlyRoundingToNearest) {
  EXPECT_TRUE(detail::check_arithmetic());
  for (const int mode : {FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO}) {
    std::fesetround(mode);
    const Outcome outcome = detail::check_arithmetic();
    std::fesetround(FE_TONEAREST);
    ASSERT_FALSE(outcome);
    EXPECT_EQ(outcome.error().kind, Failure::undecided);
    EXPECT_NE(outcome.error().message.find("rounding mode"), std::string::npos);
  }
}

}  // namespace
}  // namespace ltlpatch
