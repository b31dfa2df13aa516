#pragma once

// A barrier that is the smooth maximum of its terms.

#include <array>
#include <concepts>
#include <limits>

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

/// A term whose weight is under e to this power is left out of the softmax: it is under half a unit
/// in the last place of the sum.
inline constexpr double negligible_exponent = -38;

/// The values of all terms at z, without their gradients.
template <std::copy_constructible Terms, std::floating_point Real, int N>
class TermValues {
 public:
  TermValues(const Terms& terms, const Vector<Real, N>& z) noexcept { append(terms, z); }

  [[nodiscard]] Real highest() const noexcept { return highest_; }
  [[nodiscard]] bool are_finite() const noexcept { return is_finite(sum_); }
  /// At least h - highest, times tau: the tangent of log(count) at 4.
  [[nodiscard]] Real blur() const noexcept {
    return count_ == 1 ? Real(0) : Real(0.3863) + Real(0.25) * static_cast<Real>(count_);
  }

  /// h and its gradient. A term that is NaN makes h so.
  [[nodiscard]] Graded<Real, N> softmax(const Terms& terms, const Vector<Real, N>& z,
                                        Real tau) const noexcept {
    Graded<Real, N> sum{0, Vector<Real, N>::Zero()};
    int next = 0;
    weigh(terms, z, tau, next, sum);
    if (sum.value == 1) return {highest_, sum.gradient};
    return {highest_ + log(sum.value) / tau, sum.gradient * (1 / sum.value)};
  }

 private:
  template <std::copy_constructible Group>
  void append(const Group& group, const Vector<Real, N>& z) noexcept {
    const auto add = [&](Real value) {
      values_[count_++] = value;
      sum_ += value;
      highest_ = value > highest_ ? value : highest_;
    };
    if constexpr (Joined<Group>) {
      append(group.first, z);
      append(group.second, z);
    } else if constexpr (FaceGroup<Group>) {
      for (int i = 0; i < group.count && i < Group::capacity; ++i) add(group.face(i, z).value);
    } else {
      add(value_of(group, z));
    }
  }

  template <std::copy_constructible Group>
  void weigh(const Group& group, const Vector<Real, N>& z, Real tau, int& next,
             Graded<Real, N>& sum) const noexcept {
    const auto add = [&](const auto& gradient) {
      const Real exponent = tau * (values_[next++] - highest_);
      if (exponent < Real(negligible_exponent)) return;
      const Real weight = exponent == 0 ? Real(1) : exp(exponent);
      sum.value += weight;
      sum.gradient += weight * gradient();
    };
    if constexpr (Joined<Group>) {
      weigh(group.first, z, tau, next, sum);
      weigh(group.second, z, tau, next, sum);
    } else if constexpr (FaceGroup<Group>) {
      for (int i = 0; i < group.count && i < Group::capacity; ++i) {
        add([&] { return group.face(i, z).gradient; });
      }
    } else {
      add([&] { return graded(group, z).gradient; });
    }
  }

  std::array<Real, most_terms<Terms>()> values_;
  int count_ = 0;
  Real sum_ = 0;
  Real highest_ = std::numeric_limits<Real>::lowest();
};

}  // namespace detail

/// h(z) = log(sum_i exp(tau h_i(z))) / tau, so that {h <= 1} lies inside every {h_i <= 1}.
template <std::copy_constructible Terms, std::floating_point Real = double>
struct SoftmaxBarrier {
  Terms terms;
  Real tau = 0;

  template <int N>
  Graded<Real, N> operator()(const Vector<Real, N>& z) const {
    return detail::TermValues<Terms, Real, N>(terms, z).softmax(terms, z, tau);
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
