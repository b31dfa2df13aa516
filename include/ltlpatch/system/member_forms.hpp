#pragma once

// Tells whether a type has a member of some name, whatever its form, and whether a form fits.
// An optional member is found by its name alone, so that one that does not fit is never passed
// over.

#include <concepts>
#include <type_traits>

#include "ltlpatch/math/scalar.hpp"

namespace ltlpatch::detail {

template <class T, class Decoy>
struct BesideDecoy : T, Decoy {};

template <class T>
concept Derivable = std::is_class_v<T> && !std::is_final_v<T>;

/// Converts to anything, so that a call with it finds a function whatever that takes.
struct AnyArgument {
  template <class T>
  operator T&() const;
};

// Names_x<T>: T has a member x. Beside a decoy's x, the name is then ambiguous. Nothing derives
// from a final class, so there we ask for each form that a member can have. C++ can't pass a name
// to a template, hence the macro.
#define LTLPATCH_MEMBER_NAME(name)                                                               \
  struct Decoy_##name {                                                                          \
    int name;                                                                                    \
  };                                                                                             \
  template <class T>                                                                             \
  concept Names_##name =                                                                         \
      (Derivable<T> && !requires { &BesideDecoy<T, Decoy_##name>::name; }) ||                    \
      (!Derivable<T> && (                                                                        \
                            requires { &T::name; } || requires { &T::template name<double>; } || \
                            requires { &T::template name<double, 2>; } ||                        \
                            requires(T & value) { value.name(AnyArgument{}); }))

LTLPATCH_MEMBER_NAME(barrier);
LTLPATCH_MEMBER_NAME(clf);
LTLPATCH_MEMBER_NAME(defect);
LTLPATCH_MEMBER_NAME(dimension);
LTLPATCH_MEMBER_NAME(each_field);
LTLPATCH_MEMBER_NAME(gradient);
LTLPATCH_MEMBER_NAME(lead);
LTLPATCH_MEMBER_NAME(max_speed);
LTLPATCH_MEMBER_NAME(motion);
LTLPATCH_MEMBER_NAME(periodic);
LTLPATCH_MEMBER_NAME(position);
LTLPATCH_MEMBER_NAME(rest_input);
LTLPATCH_MEMBER_NAME(rest_state);
LTLPATCH_MEMBER_NAME(state_limits);
LTLPATCH_MEMBER_NAME(stop_input);

#undef LTLPATCH_MEMBER_NAME

/// Eigen declares a conversion between any two matrices, and refuses a wrong one only in its body.
template <class T, class S, int N>
concept OtherMatrixThan = requires {
  T::SizeAtCompileTime;
}
&&!(std::same_as<typename T::Scalar, S> &&
    (int{T::SizeAtCompileTime} == N || int{T::SizeAtCompileTime} == Eigen::Dynamic));

template <class T, class S, int N>
concept VectorOf =
    !OtherMatrixThan<std::remove_cvref_t<T>, S, N> && std::convertible_to<T, Vector<S, N>>;

template <class Result, class Class, class Parameter>
std::remove_cvref_t<Parameter> parameter_of(Result (Class::*)(Parameter) const);
template <class Result, class Parameter>
std::remove_cvref_t<Parameter> parameter_of(Result (*)(Parameter));

/// A function that is no template, and takes another matrix than a Vector<S, N>.
template <class Pointer, class S, int N>
concept TakesOtherThan = OtherMatrixThan<decltype(parameter_of(std::declval<Pointer>())), S, N>;

/// Stops the compilation if T has an `each_field` that plan files could not call.
template <class T>
constexpr void check_each_field() {
  constexpr auto visit = [](const char*, auto&) {};
  static_assert(
      !Names_each_field<T> ||
          requires(T & value, const T& constant) {
            T::each_field(value, visit);
            T::each_field(constant, visit);
          },
      "`each_field` must have the form: static constexpr void each_field(auto& self, auto&& "
      "visit)");
}

}  // namespace ltlpatch::detail
