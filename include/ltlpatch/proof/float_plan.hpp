#pragma once

// A proved plan, rounded to float. docs/realtime.md says how that relates to the proof.

#include <algorithm>
#include <cmath>
#include <concepts>
#include <limits>
#include <memory>
#include <string>
#include <type_traits>
#include <vector>

#include "ltlpatch/proof/plan.hpp"

namespace ltlpatch {
namespace detail {

inline constexpr float float_infinity = std::numeric_limits<float>::infinity();

inline float nearest_float(double x) {
  constexpr double largest = std::numeric_limits<float>::max();
  return static_cast<float>(std::clamp(x, -largest, largest));
}

inline float float_below(double x) {
  const float near = nearest_float(x);
  return near <= x ? near : std::nextafter(near, -float_infinity);
}

inline float float_above(double x) { return -float_below(-x); }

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

template <Piloting Pilot>
struct FloatData {
  Pilot pilot;
  std::vector<typename Pilot::Patch> patches{};
  std::vector<IndexNode<Pilot::coordinates, float>> index{};
};

}  // namespace detail

template <ControlAffine Model>
class FloatPlan;

template <ControlAffine Model>
Result<FloatPlan<Model>> to_float(const Plan<Model>& plan);

/// A plan for a Controller that computes in float. That controller's `progress()` is also valid
/// for the original plan, so it can `adopt` what `replan` and `to_float` make of it. A FloatPlan
/// never changes, and its copies share their data.
template <ControlAffine Model>
class FloatPlan {
 public:
  using Pilot = detail::DefaultPilot<Model, float>;

  /// The plan that was proved.
  [[nodiscard]] const Plan<Model>& original() const { return original_; }

  /// For the controller. Its type is no part of the public interface.
  [[nodiscard]] detail::PlanView<Pilot> view() const {
    const auto exact = original_.view();
    return {&data_->pilot,   data_->patches,    exact.links,  data_->index,
            exact.leg_roots, exact.fingerprint, exact.resumes};
  }

 private:
  friend Result<FloatPlan> to_float<>(const Plan<Model>& plan);
  FloatPlan(const Plan<Model>& original, detail::FloatData<Pilot> data)
      : original_(original),
        data_(std::make_shared<const detail::FloatData<Pilot>>(std::move(data))) {}

  Plan<Model> original_;
  std::shared_ptr<const detail::FloatData<Pilot>> data_;
};

/// Rounds a plan to float: input bounds inward, bounding boxes outward, all else to nearest. Fails
/// with Failure::bad_input where float is too coarse or too narrow for the plan.
template <ControlAffine Model>
Result<FloatPlan<Model>> to_float(const Plan<Model>& plan) {
  using namespace detail;
  using Pilot = typename FloatPlan<Model>::Pilot;
  const auto exact = plan.view();
  bool fits = true;
  FloatData<Pilot> data{rounded<Pilot>(*exact.pilot, fits)};
  data.pilot.bounds = rounded_inward(exact.pilot->bounds);
  if constexpr (requires { data.pilot.box; }) data.pilot.box = rounded_inward(exact.pilot->box);
  for (int j = 0; j < Model::inputs; ++j) {
    if (!(data.pilot.bounds.min[j] < data.pilot.bounds.max[j])) {
      return bad_input("input " + std::to_string(j + 1) + ": float can't tell its bounds apart");
    }
  }
  for (const auto& patch : exact.patches) {
    if (auto resolved = check_float_resolves(patch); !resolved) {
      return at("the patch at " + show(patch.center), resolved.error());
    }
    auto& copy = data.patches.emplace_back(rounded<typename Pilot::Patch>(patch, fits));
    std::transform(patch.reach.begin(), patch.reach.end(), copy.reach.begin(), float_above);
    if constexpr (requires { copy.law.box; }) copy.law.box = rounded_inward(patch.law.box);
  }
  for (const auto& node : exact.index) {
    auto& copy = data.index.emplace_back(rounded<IndexNode<Pilot::coordinates, float>>(node, fits));
    std::transform(node.min.begin(), node.min.end(), copy.min.begin(), float_below);
    std::transform(node.max.begin(), node.max.end(), copy.max.begin(), float_above);
  }
  if (!fits) return bad_input("a number of the plan is too large for float; choose other units");
  return FloatPlan<Model>(plan, std::move(data));
}

}  // namespace ltlpatch
