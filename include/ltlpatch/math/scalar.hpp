#pragma once

// The scalars that a model is evaluated on, and the functions that it may call on them:
//
//   template <ltlpatch::Scalar S>
//   S height(const ltlpatch::Vector<S, 2>& x) { return ltlpatch::sin(x[0]) * ltlpatch::sqr(x[1]); }
//
// `using std::sin;` followed by `sin(x)` works as well.

#include <Eigen/Core>
#include <algorithm>
#include <bit>
#include <cmath>
#include <concepts>
#include <cstdint>
#include <limits>
#include <type_traits>

namespace ltlpatch {

template <class S, int N>
using Vector = Eigen::Matrix<S, N, 1>;
template <class S, int R, int C>
using Matrix = Eigen::Matrix<S, R, C>;

class Interval;
template <class S, int N>
struct Dual;

namespace detail {

template <class S>
inline constexpr bool is_scalar =
    std::same_as<S, double> || std::same_as<S, float> || std::same_as<S, Interval>;
template <class S, int N>
inline constexpr bool is_scalar<Dual<S, N>> = is_scalar<S>;

/// An Eigen expression of intervals or dual numbers.
template <class E>
concept OfCompoundScalars = is_scalar<typename Eigen::internal::traits<E>::Scalar> &&
    !std::floating_point<typename Eigen::internal::traits<E>::Scalar>;

// These read the exponent's bits, since -ffast-math turns std::isfinite into `true`. The volatile
// keeps a compiler from recognising the test and removing it likewise.
inline bool is_finite(double x) noexcept {
  constexpr std::uint64_t exponent = 0x7ff0'0000'0000'0000;
  const volatile auto bits = std::bit_cast<std::uint64_t>(x);
  return (bits & exponent) != exponent;
}
inline bool is_finite(float x) noexcept {
  constexpr std::uint32_t exponent = 0x7f80'0000;
  const volatile auto bits = std::bit_cast<std::uint32_t>(x);
  return (bits & exponent) != exponent;
}

/// One test for all coordinates: adding one to an exponent of all ones carries into the sign.
template <std::floating_point Real, int N>
bool all_finite(const Vector<Real, N>& x) noexcept {
  using Bits = std::conditional_t<sizeof(Real) == 8, std::uint64_t, std::uint32_t>;
  constexpr Bits sign = Bits{1} << (8 * sizeof(Real) - 1);
  constexpr Bits one = Bits{1} << (std::numeric_limits<Real>::digits - 1);
  Bits carries = 0;
#pragma GCC unroll 4
  for (int i = 0; i < N; ++i) carries |= (std::bit_cast<Bits>(x[i]) & (sign - one)) + one;
  const volatile Bits seen = carries;
  return (seen & sign) == 0;
}

}  // namespace detail

/// double, float, Interval, or a Dual of a Scalar.
template <class S>
concept Scalar = detail::is_scalar<S>;

// The standard functions themselves, not wrappers, so that no using-directive makes a call
// ambiguous.
using std::abs;
using std::atan;
using std::cos;
using std::exp;
using std::log;
using std::max;
using std::min;
using std::sin;
using std::sqrt;
using std::tanh;

/// x^2. On an interval this is tighter than x * x, and never negative.
template <std::floating_point S>
constexpr S sqr(S x) noexcept {
  return x * x;
}

// A qualified call in a template sees only the overloads declared before that template, so all are
// declared here. They are defined in interval.hpp, interval_functions.hpp and dual.hpp.
inline Interval abs(const Interval& x) noexcept;
inline Interval atan(const Interval& x) noexcept;
inline Interval cos(const Interval& x) noexcept;
inline Interval exp(const Interval& x) noexcept;
inline Interval log(const Interval& x) noexcept;
inline Interval max(const Interval& x, const Interval& y) noexcept;
inline Interval min(const Interval& x, const Interval& y) noexcept;
inline Interval sin(const Interval& x) noexcept;
inline Interval sqr(const Interval& x) noexcept;
inline Interval sqrt(const Interval& x) noexcept;
inline Interval tanh(const Interval& x) noexcept;

template <Scalar S, int N>
Dual<S, N> abs(const Dual<S, N>& x) noexcept;
template <Scalar S, int N>
Dual<S, N> atan(const Dual<S, N>& x) noexcept;
template <Scalar S, int N>
Dual<S, N> cos(const Dual<S, N>& x) noexcept;
template <Scalar S, int N>
Dual<S, N> exp(const Dual<S, N>& x) noexcept;
template <Scalar S, int N>
Dual<S, N> log(const Dual<S, N>& x) noexcept;
template <Scalar S, int N>
Dual<S, N> sin(const Dual<S, N>& x) noexcept;
template <Scalar S, int N>
Dual<S, N> sqr(const Dual<S, N>& x) noexcept;
template <Scalar S, int N>
Dual<S, N> sqrt(const Dual<S, N>& x) noexcept;
template <Scalar S, int N>
Dual<S, N> tanh(const Dual<S, N>& x) noexcept;

}  // namespace ltlpatch

namespace Eigen::internal {

// From size 8 on Eigen multiplies by blocked kernels, which compare scalars and may allocate.
// Intervals and dual numbers keep to the plain product at every size.
template <class Left, class Right>
requires ltlpatch::detail::OfCompoundScalars<Left> || ltlpatch::detail::OfCompoundScalars<Right>
struct product_type<Left, Right> {
  static constexpr bool is_inner =
      traits<Left>::RowsAtCompileTime == 1 && traits<Right>::ColsAtCompileTime == 1;
  enum { value = is_inner ? InnerProduct : CoeffBasedProductMode, ret = value };
};

}  // namespace Eigen::internal
