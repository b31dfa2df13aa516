#pragma once

#include <array>
#include <concepts>

#include "ltlpatch/clbf/field.hpp"

namespace ltlpatch {
namespace detail {

/// Two groups of barrier terms as one.
template <std::copy_constructible First, std::copy_constructible Second>
struct JoinedTerms {
  First first;
  Second second;

  static constexpr void each_field(auto& self, auto&& visit) {
    visit("first", self.first);
    visit("second", self.second);
  }
};

template <class T>
concept Joined = requires(T terms) {
  JoinedTerms<decltype(terms.first), decltype(terms.second)>{terms};
};

template <class T>
concept FaceGroup = requires(T terms) {
  T::capacity + terms.count + terms.offset[0];
};

template <std::copy_constructible Terms>
constexpr int most_terms() {
  if constexpr (Joined<Terms>) {
    return most_terms<decltype(Terms::first)>() + most_terms<decltype(Terms::second)>();
  } else if constexpr (FaceGroup<Terms>) {
    return Terms::capacity;
  } else {
    return 1;
  }
}

/// The values and gradients of all terms at z. `evaluate(field)` treats a term that is no face.
template <std::copy_constructible Terms, Scalar S, int N>
struct TermList {
  std::array<Graded<S, N>, most_terms<Terms>()> items;
  int count = 0;

  TermList(const Terms& terms, const Vector<S, N>& z, const auto& evaluate) {
    append(terms, z, evaluate);
  }

 private:
  template <std::copy_constructible Group>
  void append(const Group& group, const Vector<S, N>& z, const auto& evaluate) {
    if constexpr (Joined<Group>) {
      append(group.first, z, evaluate);
      append(group.second, z, evaluate);
    } else if constexpr (FaceGroup<Group>) {
      for (int i = 0; i < group.count && i < Group::capacity; ++i) {
        items[count++] = group.face(i, z);
      }
    } else {
      items[count++] = evaluate(group);
    }
  }
};

}  // namespace detail

/// h(z) = log(sum_i exp(tau h_i(z))) / tau, so that {h <= 1} lies inside every {h_i <= 1}.
template <std::copy_constructible Terms, std::floating_point Real = double>
struct SoftmaxBarrier {
  Terms terms;
  Real tau = 0;

  template <int N>
  Graded<Real, N> operator()(const Vector<Real, N>& z) const {
    const detail::TermList<Terms, Real, N> list(
        terms, z, [&](const auto& field) { return detail::graded(field, z); });
    Real highest = Real(-0x1p100);
    for (int i = 0; i < list.count; ++i) {
      if (list.items[i].value > highest) highest = list.items[i].value;
    }
    Real total = 0;
    Vector<Real, N> gradient = Vector<Real, N>::Zero();
    for (int i = 0; i < list.count; ++i) {
      const Real exponent = tau * (list.items[i].value - highest);
      if (exponent < Real(-38)) continue;  // Under half a unit in the last place of the sum.
      const Real weight = exp(exponent);
      total += weight;
      gradient += weight * list.items[i].gradient;
    }
    return {highest + log(total) / tau, gradient / total};
  }

  static constexpr void each_field(auto& self, auto&& visit) {
    visit("terms", self.terms);
    visit("tau", self.tau);
  }
};

/// The softmax of any number of terms, each a ScalarField or a group of Faces.
template <std::copy_constructible First, std::copy_constructible... Rest>
auto softmax(double tau, const First& first, const Rest&... rest) {
  if constexpr (sizeof...(Rest) == 0) {
    return SoftmaxBarrier<First>{first, tau};
  } else {
    const auto others = softmax(tau, rest...).terms;
    using Terms = detail::JoinedTerms<First, std::remove_const_t<decltype(others)>>;
    return SoftmaxBarrier<Terms>{{first, others}, tau};
  }
}

}  // namespace ltlpatch
