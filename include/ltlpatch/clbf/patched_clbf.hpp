#pragma once

// The blend W of a CLF V and a barrier h.

#include <concepts>

#include "ltlpatch/clbf/field.hpp"

namespace ltlpatch {

/// The bump b(h), which rises smoothly from 0 at h = 1 - epsilon to 1 at h = 1, and db/dh.
template <std::floating_point Real>
struct Bump {
  Real value = 0;
  Real slope = 0;

  Bump(Real h, Real epsilon) noexcept {
    const Real gap = epsilon * epsilon - sqr(1 - h);
    if (h >= 1) {
      value = 1;
    } else if (gap > 0) {
      const Real inverse = 1 / gap;
      value = exp(1 / (epsilon * epsilon) - inverse);
      slope = value * 2 * (1 - h) * inverse * inverse;
    }
  }
};

/// W and what a feedback law needs of it at one point.
template <std::floating_point Real, int N>
struct ClbfValue {
  Graded<Real, N> clbf;  ///< W
  Real barrier;          ///< h
  Real bump;             ///< b
  /// grad W over the sum of its two weights: a convex combination of grad V and grad h, free of
  /// the bump's steepness. Any positive multiple of grad W serves the vertex law.
  Vector<Real, N> direction;
};

/// The control Lyapunov-barrier function W = (1 - b) V + b h. Where V <= h on the band
/// 1 - epsilon <= h <= 1, grad W = (1 - b) grad V + (b + (h - V) b') grad h has no negative
/// weight, so an input that lowers both V and h lowers W.
template <std::copy_constructible Clf, std::copy_constructible Barrier,
          std::floating_point Real = double>
struct PatchedClbf {
  Clf clf;
  Barrier barrier;
  Real epsilon = 0;

  template <int N>
  ClbfValue<Real, N> operator()(const Vector<Real, N>& z) const {
    return blend(z, Graded<Real, N>(barrier(z)));
  }

  /// W, given h at z. Where b = 1 this does not evaluate V, and where b = 0 it does not use grad h:
  /// a weight of zero would not cancel a NaN.
  template <int N>
  [[nodiscard]] ClbfValue<Real, N> blend(const Vector<Real, N>& z, const Graded<Real, N>& h) const {
    if (h.value >= 1) return {h, h.value, 1, h.gradient};
    const Graded<Real, N> v = detail::graded(clf, z);
    const Bump<Real> bump(h.value, epsilon);
    if (!(bump.value > 0)) return {v, h.value, 0, v.gradient};
    const Real of_clf = 1 - bump.value;
    const Real of_barrier = bump.value + (h.value - v.value) * bump.slope;
    const Vector<Real, N> gradient = of_clf * v.gradient + of_barrier * h.gradient;
    return {{of_clf * v.value + bump.value * h.value, gradient},
            h.value,
            bump.value,
            gradient * (1 / (of_clf + of_barrier))};
  }

  static constexpr void each_field(auto& self, auto&& visit) {
    visit("clf", self.clf);
    visit("barrier", self.barrier);
    visit("epsilon", self.epsilon);
  }
};

template <std::copy_constructible Clf, std::copy_constructible Barrier>
PatchedClbf(Clf, Barrier, double) -> PatchedClbf<Clf, Barrier>;

}  // namespace ltlpatch
