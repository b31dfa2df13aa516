#pragma once

// A proved plan, rounded to float and proved again.

#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "ltlpatch/proof/prover.hpp"
#include "ltlpatch/proof/rounding.hpp"

namespace ltlpatch {
namespace detail {

template <Piloting Pilot>
using FloatPilot = std::conditional_t<HasMemory<Pilot>, AimPilot<typename Pilot::Model, float>,
                                      DefaultPilot<typename Pilot::Model, float>>;

template <Piloting Pilot>
struct FloatData {
  Pilot pilot;
  std::vector<typename Pilot::Patch> patches{};
  std::vector<IndexNode<Pilot::coordinates, float>> index{};
};

/// Input bounds are rounded inward, bounding boxes outward, and all else to nearest.
template <Piloting Exact, Piloting Pilot = FloatPilot<Exact>>
Result<FloatData<Pilot>> rounded_data(const PlanView<Exact>& exact) {
  bool fits = true;
  FloatData<Pilot> data{rounded<Pilot>(*exact.pilot, fits)};
  data.pilot.bounds = rounded_inward(exact.pilot->bounds);
  if constexpr (requires { data.pilot.box; }) data.pilot.box = rounded_inward(exact.pilot->box);
  for (int j = 0; j < Pilot::Model::inputs; ++j) {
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
  return data;
}

/// Proves the plan that has exactly the rounded numbers.
template <ControlAffine Model, Piloting Exact>
Result<Plan<Model>> prove_rounded(const Plan<Model>& plan, const PlanView<Exact>& exact,
                                  const FloatData<FloatPilot<Exact>>& data) {
  bool fits = true;
  UnprovedPlan<Exact> widened{
      rounded<Exact>(data.pilot, fits), {}, {exact.links.begin(), exact.links.end()}};
  for (const auto& patch : data.patches) {
    widened.patches.push_back(rounded<typename Exact::Patch>(patch, fits));
  }
  const Options no_limits;
  const auto& proved = certificate_of(plan);
  return Prover::prove(proved.problem, UnprovedPlan<PlanPilot<Model>>{std::move(widened)},
                       proved.history, TimeBudget(no_limits));
}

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
  using Pilot = detail::PlanPilot<Model, float>;

  /// The plan that was rounded.
  [[nodiscard]] const Plan<Model>& original() const { return original_; }
  /// Whether the rounded numbers have been proved. Only a plan without proved progress may lack
  /// that; docs/realtime.md says what then holds.
  [[nodiscard]] bool is_proved() const { return proved_.has_value(); }
  /// Of the rounded plan, if it is proved.
  [[nodiscard]] const Summary& summary() const {
    return (proved_ ? *proved_ : original_).summary();
  }

  /// For the controller. Its type is no part of the public interface.
  [[nodiscard]] detail::PlanView<Pilot> view() const { return view_; }

 private:
  friend Result<FloatPlan> to_float<>(const Plan<Model>& plan);

  template <detail::Piloting Exact, detail::Piloting Kind>
  FloatPlan(const Plan<Model>& original, const detail::PlanView<Exact>& exact,
            detail::FloatData<Kind> rounded, std::optional<Plan<Model>> proved)
      : original_(original), proved_(std::move(proved)) {
    const auto data = std::make_shared<const detail::FloatData<Kind>>(std::move(rounded));
    const auto timing =
        (proved_ ? *proved_ : original_).view().visit([](const auto& view) { return view.timing; });
    data_ = data;
    view_ = {detail::PlanView<Kind>{&data->pilot, data->patches, exact.links, data->index,
                                    exact.leg_roots, exact.fingerprint, exact.resumes, exact.ends,
                                    timing, exact.law, exact.period, exact.has_delay}};
  }

  Plan<Model> original_;
  std::optional<Plan<Model>> proved_;
  std::shared_ptr<const void> data_;
  detail::PlanView<Pilot> view_{};
};

/// Rounds a plan to float, and proves the result. Fails with Failure::bad_input where float is too
/// coarse or too narrow for the plan.
template <ControlAffine Model>
Result<FloatPlan<Model>> to_float(const Plan<Model>& plan) {
  return plan.view().visit([&](const auto& exact) -> Result<FloatPlan<Model>> {
    auto data = detail::rounded_data(exact);
    if (!data) return data.error();
    Result<Plan<Model>> proved = detail::prove_rounded(plan, exact, *data);
    if (!proved && !exact.timing.empty()) {
      return detail::bad_input(
          "float is too coarse; move the origin nearer, or run in double. "
          "After rounding: " +
          proved.error().message);
    }
    return FloatPlan<Model>(plan, exact, *std::move(data),
                            proved ? std::optional(*std::move(proved)) : std::nullopt);
  });
}

}  // namespace ltlpatch
