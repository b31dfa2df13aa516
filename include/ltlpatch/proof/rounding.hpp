#pragma once

// The records of a plan, rounded to float and widened back.

#include <algorithm>
#include <cmath>
#include <concepts>
#include <limits>
#include <string>
#include <type_traits>
#include <vector>

#include "ltlpatch/math/to_float.hpp"
#include "ltlpatch/proof/plan.hpp"

namespace ltlpatch::detail {

template <int P>
InputBox<P, float> rounded_inward(const InputBox<P>& box) {
  InputBox<P, float> inner;
  std::transform(box.min.begin(), box.min.end(), inner.min.begin(), float_above);
  std::transform(box.max.begin(), box.max.end(), inner.max.begin(), float_below);
  return inner;
}

/// A record in float, blank but for the user's own model, CLF and barrier term. Those are generic
/// in their scalar and need not list their fields, so they are copied whole.
template <std::copy_constructible To, std::copy_constructible From>
To with_own_parts(const From& from) {
  if constexpr (std::same_as<const To, const From>) {
    return from;
  } else if constexpr (requires { from.model.input_box == from.box; }) {
    return {from.model, {}, {}};
  } else if constexpr (requires { from.model; }) {
    return {from.model, {}};
  } else if constexpr (requires { from.clbf; }) {
    return {{}, with_own_parts<decltype(To::clbf)>(from.clbf), {}};
  } else if constexpr (requires { from.clf; }) {
    return {with_own_parts<decltype(To::clf)>(from.clf),
            with_own_parts<decltype(To::barrier)>(from.barrier)};
  } else if constexpr (requires { from.terms; }) {
    return {with_own_parts<decltype(To::terms)>(from.terms)};
  } else if constexpr (requires { from.first; }) {
    return {with_own_parts<decltype(To::first)>(from.first),
            with_own_parts<decltype(To::second)>(from.second)};
  } else if constexpr (requires { from.field; }) {
    return {with_own_parts<decltype(To::field)>(from.field)};
  } else {
    return To();
  }
}

/// The same record with each number rounded to nearest. `fits` is cleared if one overflows.
template <std::copy_constructible To, std::copy_constructible From>
To rounded(const From& from, bool& fits) {
  std::vector<double> numbers;
  each_number(from, [&](auto number) { numbers.push_back(static_cast<double>(number)); });
  To to = with_own_parts<To>(from);
  auto next = numbers.begin();
  each_number(to, [&]<class Number>(Number& number) {
    if constexpr (std::same_as<Number, float>) {
      fits = fits && std::abs(*next) <= std::numeric_limits<float>::max();
      number = nearest_float(*next++);
    } else {
      number = static_cast<Number>(*next++);
    }
  });
  return to;
}

/// A first-order estimate of how far h in float is from h in double. The state, x* and their
/// difference are each rounded, and so is every product and sum of a term. Slopes are taken at the
/// ends of the patch's axes, which is exact for faces.
template <std::copy_constructible PatchType>
double barrier_rounding(const PatchType& patch) {
  constexpr int N = std::tuple_size_v<decltype(patch.center)>;
  constexpr double unit = std::numeric_limits<float>::epsilon() / 2;
  double worst = 0;
  for (int end = 0; end < 2 * N; ++end) {
    Vector<double, N> z = Vector<double, N>::Zero();
    z[end / 2] = end % 2 == 0 ? patch.reach[end / 2] : -patch.reach[end / 2];
    const TermList<decltype(patch.clbf.barrier.terms), double, N> terms(
        patch.clbf.barrier.terms, z, [&](const auto& field) { return graded(field, z); });
    for (int i = 0; i < terms.count; ++i) {
      double error = N + 4;
      for (int k = 0; k < N; ++k) {
        error += std::abs(terms.items[i].gradient[k]) *
                 (2 * std::abs(patch.center[k]) + (N + 4) * patch.reach[k]);
      }
      worst = std::max(worst, unit * error);
    }
  }
  return worst;
}

template <std::copy_constructible PatchType>
Outcome check_float_resolves(const PatchType& patch) {
  for (const double reach : patch.reach) {
    // The law takes squares of lengths and of their inverses.
    if (!(reach >= 1e-9 && reach <= 1e9)) {
      return bad_input("float can't hold a patch of size " + show(reach) + "; choose other units");
    }
  }
  const double error = barrier_rounding(patch);
  if (!(error <= patch.margin / 10)) {
    return bad_input("float is too coarse: rounding moves the barrier by " + show(error, 2) +
                     ", over a tenth of its margin of " + show(patch.margin, 2) +
                     "; move the origin nearer, lengthen control_period, or run in double");
  }
  return Done{};
}

/// A state in float is off by up to half a unit in its last place, which no stated noise covers.
template <int D>
Outcome check_float_resolves(const AimPatch<D>& patch) {
  // The law takes squares of lengths.
  if (!(patch.range >= 1e-9 && patch.range <= 1e9)) {
    return bad_input("float can't hold a patch of size " + show(patch.range) +
                     "; choose other units");
  }
  const double depth = -patch.faces.highest(Point<D>::Zero());
  const double error =
      as_vector<double>(patch.center).norm() * std::numeric_limits<float>::epsilon();
  if (!(error <= depth / 200)) {
    return bad_input("float is too coarse: rounding moves a position by " + show(error, 2) +
                     ", in a patch that is " + show(depth, 2) +
                     " deep; move the origin nearer, or run in double");
  }
  return Done{};
}

}  // namespace ltlpatch::detail
