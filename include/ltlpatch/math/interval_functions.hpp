#pragma once

// Elementary functions of an interval, from the C library's values at its bounds.
//
// Trusted: libm's exp, log, sin, cos, tanh and atan err by at most 4 ulp. The tests measure this
// against MPFR. Each value is widened by twice as much.

#include <cmath>

#include "ltlpatch/math/interval.hpp"

namespace ltlpatch {
namespace detail {

/// Encloses the true value of a function for which libm returned r.
inline Interval around_libm(double r) noexcept {
  const double finite = std::clamp(r, -largest_double, largest_double);
  const double error = std::fabs(finite) * 0x1p-49 + least_normal;
  return {finite - error, finite + error};
}

/// The same for f(x) = r, exactly where x is f's known root.
inline Interval around_libm(double r, bool at_root) noexcept {
  return at_root ? Interval() : around_libm(r);
}

/// x, cut to the range that a function is known to have.
inline Interval within(const Interval& x, double lower, double upper) noexcept {
  return {std::max(x.lower(), lower), std::min(x.upper(), upper)};
}

/// Encloses 1 / pi.
inline constexpr Interval inverse_pi{0x1.45f306dc9c882p-2, 0x1.45f306dc9c883p-2};

/// The range of cos(x - shift pi), from its values at the `ends` of x. The phase x / pi - shift is
/// an even integer at each maximum and an odd one at each minimum.
inline Interval wave_range(const Interval& x, double shift, const Interval& ends) noexcept {
  const Interval range = within(ends, -1, 1);
  if (!(x.lower() < x.upper())) return range;
  const Interval phase = x * inverse_pi - shift;
  const double first = std::ceil(phase.lower()), last = std::floor(phase.upper());
  if (first < last) return {-1, 1};
  if (first > last) return range;
  const bool is_maximum = 2 * std::floor(first / 2) == first;
  return is_maximum ? Interval(range.lower(), 1) : Interval(-1, range.upper());
}

}  // namespace detail

inline Interval exp(const Interval& x) noexcept {
  return detail::within({detail::around_libm(std::exp(x.lower())).lower(),
                         detail::around_libm(std::exp(x.upper())).upper()},
                        0, detail::infinity);
}

/// Poisoned unless x > 0 throughout.
inline Interval log(const Interval& x) noexcept {
  if (!(x.lower() > 0)) return Interval::poisoned();
  return {detail::around_libm(std::log(x.lower()), x.lower() == 1).lower(),
          detail::around_libm(std::log(x.upper()), x.upper() == 1).upper()};
}

inline Interval sin(const Interval& x) noexcept {
  const Interval ends = hull(detail::around_libm(std::sin(x.lower()), x.lower() == 0),
                             detail::around_libm(std::sin(x.upper()), x.upper() == 0));
  return detail::wave_range(x, 0.5, ends);
}

inline Interval cos(const Interval& x) noexcept {
  const Interval ends =
      hull(detail::around_libm(std::cos(x.lower())), detail::around_libm(std::cos(x.upper())));
  return detail::wave_range(x, 0, ends);
}

inline Interval tanh(const Interval& x) noexcept {
  return detail::within({detail::around_libm(std::tanh(x.lower()), x.lower() == 0).lower(),
                         detail::around_libm(std::tanh(x.upper()), x.upper() == 0).upper()},
                        -1, 1);
}

inline Interval atan(const Interval& x) noexcept {
  return {detail::around_libm(std::atan(x.lower()), x.lower() == 0).lower(),
          detail::around_libm(std::atan(x.upper()), x.upper() == 0).upper()};
}

}  // namespace ltlpatch
