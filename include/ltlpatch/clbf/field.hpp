#pragma once

#include <concepts>

#include "ltlpatch/math/dual.hpp"
#include "ltlpatch/system/input_box.hpp"

namespace ltlpatch {

/// A smooth function of z, the offset from a patch's centre, generic in its scalar: a CLF or a
/// barrier term. Its gradient comes from dual numbers unless it has a `gradient` member.
template <class F, int N>
concept ScalarField = std::copy_constructible<F> && requires(const F& f, Vector<double, N> z) {
  { f(z) } -> std::convertible_to<double>;
};

/// A function's value and gradient at one point, or their enclosures over a box.
template <Scalar S, int N>
struct Graded {
  S value;
  Vector<S, N> gradient;
};

namespace detail {

template <Scalar S, int N, ScalarField<N> F>
Graded<S, N> graded(const F& field, const Vector<S, N>& z) {
  if constexpr (requires { field.gradient(z); }) {
    return {field(z), field.gradient(z)};
  } else {
    const Dual<S, N> dual = field(seed(z));
    Graded<S, N> result{dual.value, {}};
    for (int i = 0; i < N; ++i) result.gradient[i] = dual.slope[i];
    return result;
  }
}

}  // namespace detail

/// A field times a constant. It scales V under h, and makes the cap V / c <= 1 a barrier term.
template <std::copy_constructible F, std::floating_point Real = double>
struct Scaled {
  F field;
  Real scale = 1;

  template <Scalar S, int N>
  S operator()(const Vector<S, N>& z) const {
    return S(scale) * S(field(z));
  }

  template <Scalar S, int N>
  [[nodiscard]] Vector<S, N> gradient(const Vector<S, N>& z) const requires requires {
    field.gradient(z);
  }
  {
    Vector<S, N> slope = field.gradient(z);
    for (int i = 0; i < N; ++i) slope[i] = S(scale) * slope[i];
    return slope;
  }

  static constexpr void each_field(auto& self, auto&& visit) {
    visit("field", self.field);
    visit("scale", self.scale);
  }
};

template <std::copy_constructible F>
Scaled(F, double) -> Scaled<F>;

}  // namespace ltlpatch
