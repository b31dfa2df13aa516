#pragma once

// Encloses the state of rest b(r) of a tracking law, and its derivative, over boxes of references.

#include <algorithm>
#include <array>

#include "ltlpatch/proof/steering/tracking/plant.hpp"

namespace ltlpatch::detail::tracking {

struct RestStates {
  Intervals state;    ///< b
  Intervals turning;  ///< db/dr - shift
};

inline bool is_bent(const Law& law) {
  return std::any_of(law.scale.begin(), law.scale.end(), [](double scale) { return scale != 0; });
}

/// Per monomial, its value and then its derivative by each axis.
inline Intervals monomials_over(const Law& law, const Intervals& places) {
  const int d = places.rows();
  Intervals power(d, bend_degree(d) + 1, 1), terms(monomials(d), d + 1);
  for (int k = 0; k < d; ++k) {
    const Interval s = (places[k] - law.anchor[k]) * law.scale[k];
    for (int p = 1; p < power.columns(); ++p) {
      power(k, p) = p % 2 == 0 ? sqr(power(k, p / 2)) : power(k, p - 1) * s;
    }
  }
  each_monomial(d, [&](int index, std::array<int, 3> powers) {
    for (int by = -1; by < d; ++by) {
      if (by >= 0 && powers[by] == 0) continue;
      Interval term = by < 0 ? Interval(1) : Interval(powers[by]) * law.scale[by];
      for (int k = 0; k < d; ++k) term *= power(k, powers[k] - (k == by ? 1 : 0));
      terms(index, by + 1) = term;
    }
  });
  return terms;
}

inline RestStates rest_states(const Law& law, const Intervals& places) {
  const int n = law.rest.rows(), d = places.rows();
  const Intervals straight = Intervals(law.rest) + Intervals(law.shift) * (places - law.anchor);
  if (!is_bent(law)) return {straight, Intervals(n, d)};
  const Intervals bent = Intervals(law.bend) * monomials_over(law, places);
  return {straight + bent.column(0), bent.block(0, 1, n, d)};
}

/// Over the reference's whole box, as the hull over small parts of it if b is bent.
inline RestStates all_rest_states(const Law& law) {
  const int d = law.low.rows(), parts = d == 2 ? 48 : 12;
  Intervals places(d);
  RestStates all;
  for (int part = 0, left = 0; left == 0; ++part) {
    left = part;
    for (int k = 0; k < d; ++k) {
      const int count = law.scale[k] != 0 ? parts : 1, index = left % count;
      const Interval step = (Interval(law.high[k]) - law.low[k]) / Interval(count);
      places[k] = Interval(index, index + 1) * step + law.low[k];
      left /= count;
    }
    const RestStates here = rest_states(law, places);
    if (part == 0) all = here;
    all = {hulls(all.state, here.state), hulls(all.turning, here.turning)};
  }
  return all;
}

}  // namespace ltlpatch::detail::tracking
