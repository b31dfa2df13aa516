#pragma once

// A proof is only as good as the arithmetic under it. What the compiler announces is refused here;
// clang announces few parts of -ffast-math, and any library in the process can change the rounding
// mode or flush subnormals, so the rest is tested at run time.

#if defined(__FAST_MATH__) || (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__) || \
    defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__) || defined(_M_FP_FAST)
#error "ltlpatch cannot prove under -ffast-math or its parts: add -fno-fast-math for this file"
#endif

#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <string>

#include "ltlpatch/math/result.hpp"

namespace ltlpatch::detail {

static_assert(sizeof(0.1) == sizeof(std::uint64_t) && std::numeric_limits<double>::digits == 53,
              "ltlpatch needs IEEE 754 doubles, also for constants, to prove anything");

/// A value that the optimizer cannot see through.
inline double opaque(double x) noexcept {
  const volatile double hidden = x;
  return hidden;
}

/// Compares bits, since == is itself under test.
inline bool has_bits(double x, std::uint64_t bits) noexcept {
  return std::bit_cast<std::uint64_t>(opaque(x)) == bits;
}
inline bool is_exactly(double x, double expected) noexcept {
  return has_bits(x, std::bit_cast<std::uint64_t>(expected));
}

/// What is wrong with the arithmetic, or null. Each test is an expression that the flag or mode in
/// question changes. Always inlined, so as to be compiled with its caller's flags.
[[gnu::always_inline]] inline const char* arithmetic_fault() noexcept {
  const double one = opaque(1), small = opaque(0x1p-60);
  if (!is_exactly(one + small, 1) || !is_exactly(one - small, 1)) {
    return "the rounding mode is not round-to-nearest";
  }

  const double large = opaque(0x1p60);
  if (!is_exactly((one + large) - large, 0) || !is_exactly((one + 0x1p60) - 0x1p60, 0)) {
    return "sums are reordered or kept in excess precision (-fassociative-math, -mfpmath=387)";
  }
  // 5 * (1 / 3) is one ulp under 5 / 3.
  if (!is_exactly(opaque(5) / 3, 0x1.aaaaaaaaaaaabp0)) {
    return "divisions are replaced by products (-freciprocal-math)";
  }

  const double subnormal = opaque(std::bit_cast<double>(std::uint64_t{1} << 51));
  if (!is_exactly(subnormal * opaque(4), 0x1p-1021) ||
      !has_bits(opaque(0x1p-1022) * opaque(0.5), std::uint64_t{1} << 51)) {
    return "subnormal numbers are flushed to zero (as after linking with -ffast-math)";
  }

  const double huge = opaque(0x1p1000);
  const double overflow = huge * huge;
  if (!std::isinf(overflow) || overflow != std::numeric_limits<double>::infinity()) {
    return "infinities are assumed not to occur (-fno-honor-infinities)";
  }
  const double zero = opaque(0);
  const double undefined = opaque(overflow) * zero;
  if (!std::isnan(undefined) || undefined <= one || undefined >= one) {
    return "NaN is assumed not to occur (-fno-honor-nans)";
  }
  return nullptr;
}

/// Whether interval arithmetic is sound here. Modes belong to a thread: call it in each that
/// proves.
[[gnu::always_inline]] inline Outcome check_arithmetic() {
  if (const char* fault = arithmetic_fault()) {
    return Error{Failure::undecided, std::string("nothing can be proved while ") + fault};
  }
  return Done{};
}

}  // namespace ltlpatch::detail
