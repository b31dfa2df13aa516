#pragma once

// Forward-mode differentiation. A dual number a + b e, with e^2 = 0, obeys
//
//   f(a + b e) = f(a) + f'(a) b e,
//
// so a function that is generic in its scalar carries its exact derivative along with its value.
// With N such e there is a whole gradient; over intervals it is enclosed on a whole box.

#include <array>
#include <concepts>
#include <cstddef>
#include <type_traits>

#include "ltlpatch/math/scalar.hpp"

namespace ltlpatch {
namespace detail {

/// What may stand for a constant beside a Dual over S.
template <class C, class S>
concept ConstantFor = std::is_arithmetic_v<C> ||(Scalar<C>&& std::is_convertible_v<C, S>);

/// The constant in the cheapest type that S computes with. Beside a float it is a float.
template <Scalar S, ConstantFor<S> C>
constexpr auto as_constant(const C& constant) noexcept {
  if constexpr (std::floating_point<S>) {
    return static_cast<S>(constant);
  } else if constexpr (std::is_arithmetic_v<C>) {
    return static_cast<double>(constant);
  } else {
    return constant;
  }
}

}  // namespace detail

/// A value and its partial derivatives by N variables. Like Interval, it has no comparisons.
template <class S, int N>
struct Dual {
  static_assert(Scalar<S> && N >= 0, "Dual<S, N> needs a Scalar S and a fixed size N");

  S value{};
  std::array<S, N> slope{};

  constexpr Dual() noexcept = default;
  template <detail::ConstantFor<S> C>
  constexpr Dual(const C& constant) noexcept : value(detail::as_constant<S>(constant)) {}
  constexpr Dual(const S& at, const std::array<S, N>& partials) noexcept
      : value(at), slope(partials) {}

  friend Dual operator+(const Dual& x) noexcept { return x; }
  friend Dual operator-(const Dual& x) noexcept {
    return with(-x.value, [&](std::size_t i) { return -x.slope[i]; });
  }

  friend Dual operator+(const Dual& x, const Dual& y) noexcept {
    return with(x.value + y.value, [&](std::size_t i) { return x.slope[i] + y.slope[i]; });
  }
  friend Dual operator-(const Dual& x, const Dual& y) noexcept {
    return with(x.value - y.value, [&](std::size_t i) { return x.slope[i] - y.slope[i]; });
  }
  /// (x y)' = x' y + x y'
  friend Dual operator*(const Dual& x, const Dual& y) noexcept {
    return with(x.value * y.value,
                [&](std::size_t i) { return x.slope[i] * y.value + x.value * y.slope[i]; });
  }
  /// (x / y)' = (x' - (x / y) y') / y
  friend Dual operator/(const Dual& x, const Dual& y) noexcept {
    const S ratio = x.value / y.value;
    return with(ratio, [&](std::size_t i) { return (x.slope[i] - ratio * y.slope[i]) / y.value; });
  }

  template <detail::ConstantFor<S> C>
  friend Dual operator+(const Dual& x, const C& k) noexcept {
    return {x.value + detail::as_constant<S>(k), x.slope};
  }
  template <detail::ConstantFor<S> C>
  friend Dual operator+(const C& k, const Dual& x) noexcept {
    return x + k;
  }
  template <detail::ConstantFor<S> C>
  friend Dual operator-(const Dual& x, const C& k) noexcept {
    return {x.value - detail::as_constant<S>(k), x.slope};
  }
  template <detail::ConstantFor<S> C>
  friend Dual operator-(const C& k, const Dual& x) noexcept {
    return -x + k;
  }
  template <detail::ConstantFor<S> C>
  friend Dual operator*(const Dual& x, const C& k) noexcept {
    const auto factor = detail::as_constant<S>(k);
    return with(x.value * factor, [&](std::size_t i) { return x.slope[i] * factor; });
  }
  template <detail::ConstantFor<S> C>
  friend Dual operator*(const C& k, const Dual& x) noexcept {
    return x * k;
  }
  template <detail::ConstantFor<S> C>
  friend Dual operator/(const Dual& x, const C& k) noexcept {
    const auto divisor = detail::as_constant<S>(k);
    return with(x.value / divisor, [&](std::size_t i) { return x.slope[i] / divisor; });
  }
  /// (k / x)' = -(k / x^2) x'
  template <detail::ConstantFor<S> C>
  friend Dual operator/(const C& k, const Dual& x) noexcept {
    const S ratio = detail::as_constant<S>(k) / x.value;
    const S derivative = -ratio / x.value;
    return with(ratio, [&](std::size_t i) { return derivative * x.slope[i]; });
  }

  template <detail::ConstantFor<Dual> Y>
  Dual& operator+=(const Y& y) noexcept {
    return *this = *this + y;
  }
  template <detail::ConstantFor<Dual> Y>
  Dual& operator-=(const Y& y) noexcept {
    return *this = *this - y;
  }
  template <detail::ConstantFor<Dual> Y>
  Dual& operator*=(const Y& y) noexcept {
    return *this = *this * y;
  }
  template <detail::ConstantFor<Dual> Y>
  Dual& operator/=(const Y& y) noexcept {
    return *this = *this / y;
  }

 private:
  template <std::invocable<std::size_t> Partial>
  static Dual with(const S& at, const Partial& partial) noexcept {
    Dual result;
    result.value = at;
    for (std::size_t i = 0; i != result.slope.size(); ++i) result.slope[i] = partial(i);
    return result;
  }
};

namespace detail {

/// The chain rule: f(x), given f and f' at x's value.
template <Scalar S, int N>
Dual<S, N> chain(const Dual<S, N>& x, const S& value, const S& derivative) noexcept {
  Dual<S, N> result{value, x.slope};
  for (S& partial : result.slope) partial *= derivative;
  return result;
}

/// The slope of |x|. Over an interval that holds 0 it is every slope from -1 to 1, which keeps the
/// mean value theorem true. A second derivative does not exist there, and is NaN or poisoned.
template <Scalar S>
S slope_of_abs(const S& x) noexcept {
  if constexpr (std::floating_point<S>) {
    return x > 0 ? S(1) : (x < 0 ? S(-1) : x);
  } else if constexpr (std::same_as<S, Interval>) {
    return x.is_poisoned() ? x : S(x.lower() > 0 ? 1 : -1, x.upper() < 0 ? -1 : 1);
  } else {
    return x / abs(x);
  }
}

/// x as the variables of differentiation: coordinate i has slope 1 in place i.
template <Scalar S, int N>
Vector<Dual<S, N>, N> seed(const Vector<S, N>& x) noexcept {
  Vector<Dual<S, N>, N> variables;
  for (int i = 0; i < N; ++i) {
    variables[i] = x[i];
    variables[i].slope[static_cast<std::size_t>(i)] = S(1);
  }
  return variables;
}

}  // namespace detail

template <Scalar S, int N>
Dual<S, N> abs(const Dual<S, N>& x) noexcept {
  return detail::chain(x, abs(x.value), detail::slope_of_abs(x.value));
}
/// atan' = 1 / (1 + x^2)
template <Scalar S, int N>
Dual<S, N> atan(const Dual<S, N>& x) noexcept {
  return detail::chain(x, atan(x.value), 1 / (1 + sqr(x.value)));
}
template <Scalar S, int N>
Dual<S, N> cos(const Dual<S, N>& x) noexcept {
  return detail::chain(x, cos(x.value), -sin(x.value));
}
template <Scalar S, int N>
Dual<S, N> exp(const Dual<S, N>& x) noexcept {
  const S power = exp(x.value);
  return detail::chain(x, power, power);
}
template <Scalar S, int N>
Dual<S, N> log(const Dual<S, N>& x) noexcept {
  return detail::chain(x, log(x.value), 1 / x.value);
}
template <Scalar S, int N>
Dual<S, N> sin(const Dual<S, N>& x) noexcept {
  return detail::chain(x, sin(x.value), cos(x.value));
}
template <Scalar S, int N>
Dual<S, N> sqr(const Dual<S, N>& x) noexcept {
  return detail::chain(x, sqr(x.value), 2 * x.value);
}
/// sqrt' = 1 / (2 sqrt x), which is undefined at 0.
template <Scalar S, int N>
Dual<S, N> sqrt(const Dual<S, N>& x) noexcept {
  const S root = sqrt(x.value);
  return detail::chain(x, root, 1 / (2 * root));
}
/// tanh' = 1 - tanh^2
template <Scalar S, int N>
Dual<S, N> tanh(const Dual<S, N>& x) noexcept {
  const S value = tanh(x.value);
  return detail::chain(x, value, 1 - sqr(value));
}

}  // namespace ltlpatch

namespace Eigen {

template <class S, int N>
struct NumTraits<ltlpatch::Dual<S, N>> : NumTraits<double> {
  using Real = ltlpatch::Dual<S, N>;
  using NonInteger = ltlpatch::Dual<S, N>;
  using Nested = ltlpatch::Dual<S, N>;
  enum { RequireInitialization = 1, ReadCost = N + 1, AddCost = N + 1, MulCost = 3 * N + 1 };
};
template <class S, int N, ltlpatch::detail::ConstantFor<S> C, class Operation>
struct ScalarBinaryOpTraits<ltlpatch::Dual<S, N>, C, Operation> {
  using ReturnType = ltlpatch::Dual<S, N>;
};
template <class S, int N, ltlpatch::detail::ConstantFor<S> C, class Operation>
struct ScalarBinaryOpTraits<C, ltlpatch::Dual<S, N>, Operation> {
  using ReturnType = ltlpatch::Dual<S, N>;
};

}  // namespace Eigen
