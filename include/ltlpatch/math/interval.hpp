#pragma once

// Interval arithmetic, rounded outward without touching the rounding mode.
//
// Rounding to nearest leaves a result r within half a unit in the last place (ulp) of the truth,
// and |r| 2^-52 is at least one ulp, so r -+ |r| 2^-52 encloses the truth, also where the compiler
// fuses it with the product before. A sum that underflows is exact. A product or quotient that
// underflows is enclosed between 0 and the least normal number. So no bound ever crosses zero by
// rounding: zeros stay exact, and sqrt(2 * sqr(x)) is defined.
//
// arithmetic_check.hpp tests what this assumes of the machine and the compiler.

#include <cmath>
#include <limits>

#include "ltlpatch/math/scalar.hpp"

namespace ltlpatch {
namespace detail {

inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr double largest_double = std::numeric_limits<double>::max();
inline constexpr double least_normal = std::numeric_limits<double>::min();

/// A bound below every real that rounds to r, be r the result of an overflow. NaN stays NaN.
inline double round_down(double r) noexcept {
  const double finite = r > largest_double ? largest_double : r;
  return finite - std::fabs(finite) * 0x1p-52;
}
inline double round_up(double r) noexcept {
  const double finite = r < -largest_double ? -largest_double : r;
  return finite + std::fabs(finite) * 0x1p-52;
}

}  // namespace detail

/// A closed set of reals that holds the exact result of the operations that made it. Its bounds may
/// be infinite.
///
/// Whatever is undefined somewhere on its operands (a division by an interval that holds 0, a root
/// of one that reaches below 0) is *poisoned*: both bounds are NaN, and so are those of all that is
/// computed from it. Then `x.upper() < 0` and `x.lower() > 0` are both false, and nothing is
/// proved.
///
/// There are no comparisons: a model that branches on its state must not compile.
class Interval {
 public:
  constexpr Interval() noexcept = default;
  /// Poisoned unless the value is finite.
  constexpr Interval(double value) noexcept : Interval(value, value) {}
  /// Poisoned unless a real number lies between the bounds.
  constexpr Interval(double lower, double upper) noexcept : lower_(lower), upper_(upper) {
    if (!(lower <= upper && lower < detail::infinity && upper > -detail::infinity)) {
      lower_ = upper_ = std::numeric_limits<double>::quiet_NaN();
    }
  }

  static constexpr Interval entire() noexcept { return {-detail::infinity, detail::infinity}; }
  static constexpr Interval pi() noexcept { return {0x1.921fb54442d18p1, 0x1.921fb54442d19p1}; }
  static constexpr Interval poisoned() noexcept { return {1, 0}; }

  [[nodiscard]] constexpr double lower() const noexcept { return lower_; }
  [[nodiscard]] constexpr double upper() const noexcept { return upper_; }
  [[nodiscard]] constexpr bool is_poisoned() const noexcept { return !(lower_ <= upper_); }
  [[nodiscard]] constexpr bool contains(double x) const noexcept {
    return lower_ <= x && x <= upper_;
  }

  // The four measures are NaN for a poisoned interval.

  /// A finite member near the middle; 0 for entire().
  [[nodiscard]] double mid() const noexcept {
    const double lower = std::max(lower_, -detail::largest_double);
    const double upper = std::min(upper_, detail::largest_double);
    return std::min(std::max(0.5 * lower + 0.5 * upper, lower), upper);
  }
  /// upper - lower, rounded up.
  [[nodiscard]] double width() const noexcept { return detail::round_up(upper_ - lower_); }
  /// The largest |x|.
  [[nodiscard]] double magnitude() const noexcept {
    return std::max(std::fabs(lower_), std::fabs(upper_));
  }
  /// The least |x|.
  [[nodiscard]] double mignitude() const noexcept {
    return std::max(std::max(lower_, -upper_), 0.0);
  }

  friend constexpr Interval operator+(const Interval& x) noexcept { return x; }
  friend constexpr Interval operator-(const Interval& x) noexcept {
    return unchecked(-x.upper_, -x.lower_);
  }

  friend Interval operator+(const Interval& x, const Interval& y) noexcept {
    if (y.is_zero()) return x;
    if (x.is_zero()) return y;
    return outward(x.lower_ + y.lower_, x.upper_ + y.upper_);
  }
  friend Interval operator-(const Interval& x, const Interval& y) noexcept { return x + -y; }

  friend Interval operator*(const Interval& x, const Interval& y) noexcept {
    const double a = x.lower_ * y.lower_, b = x.lower_ * y.upper_;
    const double c = x.upper_ * y.lower_, d = x.upper_ * y.upper_;
    const double lower = std::min(std::min(a, b), std::min(c, d));
    const double upper = std::max(std::max(a, b), std::max(c, d));
    const double sum = (a + b) + (c + d);
    if (is_ordinary(lower, upper, sum)) return outward_of_finite(lower, upper);
    if (sum == 0 && (x.is_zero() || y.is_zero())) return {};
    return by_corners(x, y, corner_product);
  }
  friend Interval operator*(const Interval& x, double k) noexcept {
    const double a = x.lower_ * k, b = x.upper_ * k;
    if (is_ordinary(a, b, a + b)) return outward_of_finite(std::min(a, b), std::max(a, b));
    if (a + b == 0 && (k == 0 || x.is_zero())) return {};
    return by_corners(x, k, corner_product);
  }
  friend Interval operator*(double k, const Interval& x) noexcept { return x * k; }

  friend Interval operator/(const Interval& x, const Interval& y) noexcept {
    if (y.upper_ < 0) return divide_by_positive(-x, -y);
    return y.lower_ > 0 ? divide_by_positive(x, y) : poisoned();
  }

  Interval& operator+=(const Interval& y) noexcept { return *this = *this + y; }
  Interval& operator-=(const Interval& y) noexcept { return *this = *this - y; }
  Interval& operator*=(const Interval& y) noexcept { return *this = *this * y; }
  Interval& operator*=(double k) noexcept { return *this = *this * k; }
  Interval& operator/=(const Interval& y) noexcept { return *this = *this / y; }

 private:
  static constexpr Interval unchecked(double lower, double upper) noexcept {
    Interval x;
    x.lower_ = lower;
    x.upper_ = upper;
    return x;
  }
  static Interval outward(double lower, double upper) noexcept {
    return unchecked(detail::round_down(lower), detail::round_up(upper));
  }
  static Interval outward_of_finite(double lower, double upper) noexcept {
    return unchecked(lower - std::fabs(lower) * 0x1p-52, upper + std::fabs(upper) * 0x1p-52);
  }

  [[nodiscard]] constexpr bool is_zero() const noexcept { return lower_ == 0 && upper_ == 0; }

  /// Neither bound is zero or has underflowed, and no term of the sum is infinite or NaN.
  static bool is_ordinary(double a, double b, double sum) noexcept {
    return std::min(std::fabs(a), std::fabs(b)) >= detail::least_normal &&
           std::fabs(sum) <= detail::largest_double;
  }

  static Interval divide_by_positive(const Interval& x, const Interval& y) noexcept {
    const double lower = x.lower_ / (x.lower_ < 0 ? y.lower_ : y.upper_);
    const double upper = x.upper_ / (x.upper_ < 0 ? y.upper_ : y.lower_);
    if (is_ordinary(lower, upper, lower + upper)) return outward_of_finite(lower, upper);
    return x.is_zero() ? x : by_corners(x, y, corner_quotient);
  }

  /// Encloses a nonzero real that was rounded to r. After an underflow r no longer tells its sign.
  static Interval around_nonzero(double r, bool is_negative) noexcept {
    if (std::fabs(r) >= detail::least_normal) return outward(r, r);
    return is_negative ? Interval(-detail::least_normal, 0) : Interval(0, detail::least_normal);
  }
  // An infinite bound is a limit that no member reaches, so 0 * inf and x / inf count as 0.
  static Interval corner_product(double a, double b) noexcept {
    return a == 0 || b == 0 ? Interval() : around_nonzero(a * b, (a < 0) != (b < 0));
  }
  /// For b > 0.
  static Interval corner_quotient(double a, double b) noexcept {
    return a == 0 || b == detail::infinity ? Interval() : around_nonzero(a / b, a < 0);
  }

  /// The rare cases of * and /: the hull of the operation at the four corners.
  [[gnu::noinline]] static Interval by_corners(Interval x, Interval y,
                                               Interval (*corner)(double, double)) noexcept {
    if (x.is_poisoned() || y.is_poisoned()) return poisoned();
    const Interval a = corner(x.lower_, y.lower_), b = corner(x.lower_, y.upper_);
    const Interval c = corner(x.upper_, y.lower_), d = corner(x.upper_, y.upper_);
    return unchecked(std::min({a.lower_, b.lower_, c.lower_, d.lower_}),
                     std::max({a.upper_, b.upper_, c.upper_, d.upper_}));
  }

  // Both NaN, or lower <= upper with lower < inf and upper > -inf.
  double lower_ = 0;
  double upper_ = 0;
};

inline Interval abs(const Interval& x) noexcept { return {x.mignitude(), x.magnitude()}; }

inline Interval sqr(const Interval& x) noexcept {
  const double least = x.mignitude(), most = x.magnitude();
  if (most == 0) return {};
  return {least * least < detail::least_normal ? 0 : detail::round_down(least * least),
          std::max(detail::round_up(most * most), detail::least_normal)};
}

/// IEEE 754 rounds the root correctly; below 0 it is NaN, which poisons.
inline Interval sqrt(const Interval& x) noexcept {
  return {detail::round_down(std::sqrt(x.lower())), detail::round_up(std::sqrt(x.upper()))};
}

// std::min and std::max return their first argument if either is NaN, so only y needs a test.

inline Interval min(const Interval& x, const Interval& y) noexcept {
  if (y.is_poisoned()) return y;
  return {std::min(x.lower(), y.lower()), std::min(x.upper(), y.upper())};
}
inline Interval max(const Interval& x, const Interval& y) noexcept {
  if (y.is_poisoned()) return y;
  return {std::max(x.lower(), y.lower()), std::max(x.upper(), y.upper())};
}
/// The least interval that holds both.
inline Interval hull(const Interval& x, const Interval& y) noexcept {
  if (y.is_poisoned()) return y;
  return {std::min(x.lower(), y.lower()), std::max(x.upper(), y.upper())};
}

}  // namespace ltlpatch

namespace Eigen {

template <>
struct NumTraits<ltlpatch::Interval> : NumTraits<double> {
  using Real = ltlpatch::Interval;
  using NonInteger = ltlpatch::Interval;
  using Nested = ltlpatch::Interval;
  enum { RequireInitialization = 1, ReadCost = 2, AddCost = 4, MulCost = 8 };
};
template <class Operation>
struct ScalarBinaryOpTraits<ltlpatch::Interval, double, Operation> {
  using ReturnType = ltlpatch::Interval;
};
template <class Operation>
struct ScalarBinaryOpTraits<double, ltlpatch::Interval, Operation> {
  using ReturnType = ltlpatch::Interval;
};

}  // namespace Eigen
