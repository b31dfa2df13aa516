#pragma once

// Functions of the offset from a patch's centre, and their gradients.

#include <concepts>

#include "ltlpatch/math/dual.hpp"
#include "ltlpatch/system/input_box.hpp"
#include "ltlpatch/system/member_forms.hpp"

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

template <class F, class S, int N>
concept GradientFits = !requires {
  requires TakesOtherThan<decltype(&F::gradient), S, N>;
}
&&requires(const F& field, const Vector<S, N>& z) {
  { field.gradient(z) } -> VectorOf<S, N>;
};

template <class F, class S, int N>
concept EvaluatesOn = !requires {
  requires TakesOtherThan<decltype(&F::operator()), S, N>;
}
&&requires(const F& field, const Vector<S, N>& z) {
  { field(z) } -> std::convertible_to<S>;
};

template <Scalar S, int N, std::copy_constructible F>
S value_of(const F& field, const Vector<S, N>& z) {
  if constexpr (EvaluatesOn<F, S, N>) {
    return field(z);
  } else {
    static_assert(EvaluatesOn<F, S, N>,
                  "`operator()` of a clf or barrier term must have the form: template <Scalar S> S "
                  "operator()(const Vector<S, states>& z) const");
    return S(0);
  }
}

template <Scalar S, int N, std::copy_constructible F>
Graded<S, N> graded(const F& field, const Vector<S, N>& z) {
  check_each_field<F>();
  if constexpr (GradientFits<F, S, N>) {
    return {value_of(field, z), field.gradient(z)};
  } else {
    static_assert(!Names_gradient<F>,
                  "`gradient` must have the form: template <Scalar S> Vector<S, states> "
                  "gradient(const Vector<S, states>& z) const");
    const Dual<S, N> dual = value_of(field, seed(z));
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
    return S(scale) * detail::value_of(field, z);
  }

  template <Scalar S, int N>
  [[nodiscard]] Vector<S, N> gradient(const Vector<S, N>& z) const {
    Vector<S, N> slope = detail::graded(field, z).gradient;
#pragma GCC unroll 4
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
