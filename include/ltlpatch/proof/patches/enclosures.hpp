#pragma once

// The ranges of a barrier and of a feedback law over a box.

#include <algorithm>
#include <array>

#include "ltlpatch/clbf/softmax_barrier.hpp"
#include "ltlpatch/control/vertex_law.hpp"
#include "ltlpatch/math/interval_functions.hpp"
#include "ltlpatch/proof/branch_and_bound.hpp"

namespace ltlpatch::detail {

/// Both enclose the same values. Poison in either is kept.
inline Interval intersection(const Interval& a, const Interval& b) {
  if (a.is_poisoned() || b.is_poisoned()) return Interval::poisoned();
  return {std::max(a.lower(), b.lower()), std::min(a.upper(), b.upper())};
}

/// True only if the entries of a matrix of intervals are defined, and within `bound`.
template <int R, int C>
bool is_within(const Matrix<Interval, R, C>& matrix, double bound) {
  return std::all_of(matrix.data(), matrix.data() + R * C,
                     [&](const Interval& entry) { return entry.magnitude() <= bound; });
}

template <int N>
bool is_within(const Graded<Interval, N>& range, double bound) {
  return range.value.magnitude() <= bound && is_within(range.gradient, bound);
}

/// The natural extension, tightened by the mean-value form.
template <int N, std::copy_constructible F>
Graded<Interval, N> enclose_field(const F& field, const Vector<Interval, N>& z) {
  Graded<Interval, N> range = graded(field, z);
  // An overflow in the controller's arithmetic shows only in the natural extension, so keep it.
  if (range.value.magnitude() == infinity) return range;
  const Vector<Interval, N> middle = middle_of(z);
  Interval centred = value_of(field, middle);
  for (int i = 0; i < N; ++i) centred += range.gradient[i] * (z[i] - middle[i]);
  range.value = intersection(range.value, centred);
  return range;
}

/// A softmax barrier over a box. The terms come first, since they alone settle most boxes.
template <std::copy_constructible Terms, int N>
class BarrierRange {
 public:
  BarrierRange(const SoftmaxBarrier<Terms>& barrier, const Vector<Interval, N>& z)
      : list_(barrier.terms, z, [&](const auto& field) { return enclose_field(field, z); }),
        tau_(barrier.tau) {
    highest_ = list_.count > 0 && tau_ > 0 ? list_.items[0].value : Interval::poisoned();
    for (int i = 1; i < list_.count; ++i) {
      if (list_.items[i].value.mid() > list_.items[leader_].value.mid()) leader_ = i;
      highest_ = max(highest_, list_.items[i].value);
    }
  }

  /// True only if h > level on the whole box.
  [[nodiscard]] bool above(const Interval& level) {
    return highest_.lower() > level.upper() || value().lower() > level.upper();
  }
  /// True only if h < level on the whole box.
  [[nodiscard]] bool below(const Interval& level) {
    return highest_.upper() < level.lower() && value().upper() < level.lower();
  }

  /// True only if the value and the gradient of each term are within `bound`.
  [[nodiscard]] bool terms_within(double bound) const {
    return std::all_of(list_.items.begin(), list_.items.begin() + list_.count,
                       [&](const Graded<Interval, N>& term) { return is_within(term, bound); });
  }

  Interval value() {
    if (!weighed_) weigh();
    return value_;
  }

  /// grad h = g_l + sum_i p_i (g_i - g_l), about the leading term l, with the softmax weights p_i.
  Vector<Interval, N> gradient() {
    if (!weighed_) weigh();
    Vector<Interval, N> sum = list_.items[leader_].gradient;
    for (int i = 0; i < list_.count; ++i) {
      if (i == leader_) continue;
      const Interval least(weights_[i].lower());
      const Interval most(weights_[i].upper());
      const Interval low = least / (Interval(total_.upper()) - most + least);
      const Interval high = most / (Interval(total_.lower()) - least + most);
      const Interval share(low.lower() > 0 ? low.lower() : 0, high.upper() < 1 ? high.upper() : 1);
      for (int k = 0; k < N; ++k) {
        sum[k] += share * (list_.items[i].gradient[k] - list_.items[leader_].gradient[k]);
      }
    }
    if (value_.is_poisoned()) sum.setConstant(value_);
    return sum;
  }

 private:
  // Saves most calls of exp: e^-16 < 1.2e-7.
  static constexpr double faint_exponent = -16;
  static constexpr double faint_weight = 1.2e-7;

  void weigh() {
    weighed_ = true;
    if (list_.count == 1) {
      value_ = highest_;
      return;
    }
    const Interval shift(highest_.upper());
    for (int i = 0; i < list_.count; ++i) {
      const Interval exponent = (list_.items[i].value - shift) * tau_;
      weights_[i] = exponent.upper() < faint_exponent ? Interval(0, faint_weight) : exp(exponent);
      // The controller leaves such a term out, however steep it is.
      if (exponent.lower() < negligible_exponent + 1) weights_[i] = hull(weights_[i], Interval());
      total_ += weights_[i];
    }
    const auto level = [&](double total) { return shift + log(Interval(total)) / tau_; };
    const double least = total_.lower() > 0 ? level(total_.lower()).lower() : -infinity;
    value_ = intersection(Interval(least, level(total_.upper()).upper()),
                          highest_ + Interval(0, infinity));
  }

  TermList<Terms, Interval, N> list_;
  double tau_;
  Interval highest_;
  int leader_ = 0;
  bool weighed_ = false;
  std::array<Interval, most_terms<Terms>()> weights_;
  Interval total_;
  Interval value_;
};

/// The vertex law's rho at one point of (Gamma, phi, s), in each of which it rises.
inline Interval vertex_share(double gamma, double phi, double linear, int inputs, bool rational) {
  if (linear >= 1 || (gamma >= 1 && phi > 0)) return 1;
  if (gamma <= 0 || phi <= 0) return linear;
  const Interval lambda = Interval(1) - gamma;
  const Interval need = Interval(gamma) * phi;
  const Interval left =
      rational ? lambda / (lambda + need * (inputs + 1.0))
               : (1.0 - need) * exp(log(lambda) / lambda * phi * static_cast<double>(inputs));
  const Interval share = 1.0 - (Interval(1) - linear) * left;
  return share.is_poisoned() ? Interval(0, 1) : share;
}

/// part / whole, within [0, 1], for quantities that are not negative.
inline Interval fraction(double part, const Interval& whole) {
  if (part <= 0) return 0;
  const Interval ratio = Interval(part) / whole;
  return ratio.is_poisoned() ? Interval(0, 1) : min(ratio, Interval(1));
}

/// `rise` is a - b . u*, the rate under the input at rest.
template <int P, int N>
Vector<Interval, P> enclose_law(const VertexLaw<P>& law, const Interval& rise,
                                const Vector<Interval, P>& b, const Vector<Interval, N>& /*z*/) {
  Vector<Interval, P> input;
  Vector<Interval, P> up;
  Vector<Interval, P> down;
  Vector<Interval, P> effect;  // r_j |b_j|
  Interval beta;
  for (int j = 0; j < P; ++j) {
    input[j] = Interval(law.box.min[j], law.box.max[j]);
    up[j] = Interval(law.box.max[j]) - law.rest[j];
    down[j] = Interval(law.box.min[j]) - law.rest[j];
    effect[j] = max(max(up[j] * b[j], down[j] * b[j]), Interval(0));
    beta += effect[j];
  }
  if (!(beta.upper() < infinity && rise.magnitude() < infinity)) return input;
  const double least_gamma = fraction(rise.lower(), beta.upper()).lower();
  const double most_gamma = fraction(rise.upper(), beta.lower()).upper();
  for (int j = 0; j < P; ++j) {
    Interval others;
    for (int k = 0; k < P; ++k) others += k == j ? Interval() : effect[k];
    const double least = effect[j].lower();
    const double most = effect[j].upper();
    const double least_phi = fraction(least, Interval(least) + others.upper()).lower();
    const double most_phi = fraction(most, Interval(most) + others.lower()).upper();
    const auto towards = [&](const Interval& vertex, double least_b, double most_b) {
      const Interval linear = Interval(least_b, most_b) * law.gain[j] / abs(vertex);
      const double low =
          vertex_share(least_gamma, least_phi, linear.lower(), P, law.rational).lower();
      const double high =
          vertex_share(most_gamma, most_phi, linear.upper(), P, law.rational).upper();
      return vertex * Interval(least_b > 0 ? low : 0, high);
    };
    Interval shift;
    if (b[j].upper() > 0) shift = towards(up[j], std::max(b[j].lower(), 0.0), b[j].upper());
    if (b[j].lower() < 0) {
      const Interval back = towards(down[j], std::max(-b[j].upper(), 0.0), -b[j].lower());
      shift = b[j].upper() > 0 ? hull(shift, back) : back;
    }
    input[j] = intersection(input[j], shift + law.rest[j]);
  }
  return input;
}

template <std::copy_constructible Law, int P, int N>
Vector<Interval, P> enclose_law(const Law& law, const Interval& a, const Vector<Interval, P>& b,
                                const Vector<Interval, N>& z) {
  return law(a, b, z);
}

}  // namespace ltlpatch::detail
