#pragma once

// The feedback law of a patch on the whole state.

#include <array>
#include <concepts>

#include "ltlpatch/system/input_box.hpp"

namespace ltlpatch {

/// A feedback law maps a = n . f(x), b = -g(x)^T n and the offset z from the patch's centre to
/// an input, where n is ClbfValue::direction. W falls when a - b . u < 0. A law other than
/// VertexLaw must be generic in its scalar, since the proof evaluates it on intervals.
template <class Law, int N, int P, class Real = double>
concept FeedbackLaw = std::copy_constructible<Law> &&
    requires(const Law& law, Real a, const Vector<Real, P>& b, const Vector<Real, N>& z) {
  { law(a, b, z) } -> std::convertible_to<Vector<Real, P>>;
};

/// The bounded law of Leyva, Solis-Daun and Suarez: u_j = u*_j + rho_j omega_j, where omega is
/// the vertex of the shifted box that lowers W fastest, r = |omega|, and
///
///   beta = sum_j r_j |b_j|,  phi_j = r_j |b_j| / beta,  Gamma = max(a, 0) / beta,
///   lambda = 1 - Gamma,      rho_j = 1 - (1 - Gamma phi_j) lambda^(p phi_j / lambda) (1 - s_j).
///
/// The paper has 1 - s_j = exp(-eta r_j |b_j| phi_j). W falls wherever a < beta for any positive
/// eta_j(x), and we take the one that makes s_j = min(1, gain_j |b_j| / r_j): linear feedback
/// near x*. At beta = 0 and at a >= beta the law takes its limits, u* and the vertex.
///
/// With `rational`, a quotient that agrees to first order in Gamma replaces the powers:
///
///   rho_j = 1 - (1 - s_j) lambda / (lambda + (p + 1) Gamma phi_j).
///
/// phi / (lambda + (p + 1) Gamma phi) is concave in phi, so its sum over j is at most 1. Then
/// sum_j phi_j rho_j > Gamma, which again says that W falls wherever a < beta.
template <int P, std::floating_point Real = double>
requires(P > 0) struct VertexLaw {
  InputBox<P, Real> box;       ///< The model's box, or a part of it.
  std::array<Real, P> gain{};  ///< Positive.
  std::array<Real, P> rest{};  ///< u*, strictly inside the box.
  bool rational = false;       ///< Needs no logarithm or exponential.

  template <int N>
  Vector<Real, P> operator()(Real a, const Vector<Real, P>& b,
                             const Vector<Real, N>& /*z*/) const noexcept {
    Vector<Real, P> input;
    Vector<Real, P> vertex;
    Vector<Real, P> unused;  // (1 - s_j) omega_j
    Real beta = 0;
    Real rise = a;
    bool saturated = true;
#pragma GCC unroll 4
    for (int j = 0; j < P; ++j) {
      const Real linear = rest[j] + gain[j] * b[j];
      const Real corner = b[j] >= 0 ? box.max[j] : box.min[j];
      const Real capped = linear < box.max[j] ? linear : box.max[j];
      input[j] = capped > box.min[j] ? capped : box.min[j];
      vertex[j] = corner - rest[j];
      unused[j] = corner - input[j];
      saturated = saturated && unused[j] == 0;
      beta += vertex[j] * b[j];
      rise -= b[j] * rest[j];
    }
    if (!(beta > 0)) return detail::as_vector<Real>(rest);
    if (saturated || !(beta - rise < beta)) return input;  // Gamma = 0, to the last place.
    const Real gamma = rise / beta;
    const Real lambda = 1 - gamma;
    if (rational) {
#pragma GCC unroll 4
      for (int j = 0; j < P; ++j) {
        const Real need = (P + 1) * gamma * (vertex[j] * b[j]);  // Times beta.
        if (!(need > 0)) continue;
        const Real share = lambda > 0 ? need / (beta - rise + need) : Real(1);
        const Real wanted = input[j] + unused[j] * share;
        const Real capped = wanted < box.max[j] ? wanted : box.max[j];
        input[j] = capped > box.min[j] ? capped : box.min[j];
      }
      return input;
    }
    const Real decay = lambda > 0 ? P * log(lambda) / lambda : Real(0);
#pragma GCC unroll 4
    for (int j = 0; j < P; ++j) {
      const Real phi = vertex[j] * b[j] / beta;
      if (!(phi > 0) || unused[j] == 0) continue;
      input[j] += unused[j] * (lambda > 0 ? 1 - (1 - gamma * phi) * exp(decay * phi) : Real(1));
    }
    return box.clamp(input);
  }

  static constexpr void each_field(auto& self, auto&& visit) {
    visit("box", self.box);
    visit("gain", self.gain);
    visit("rest", self.rest);
    visit("rational", self.rational);
  }
  static constexpr const char* optional_field = "rational";  ///< Older plans lack it.
};

}  // namespace ltlpatch
