#pragma once

// The entry point of the proofs that know the model of an aim pilot.

#include <optional>
#include <vector>

#include "ltlpatch/proof/plan_data.hpp"
#include "ltlpatch/proof/steering/aimed_mass.hpp"
#include "ltlpatch/proof/steering/base.hpp"
#include "ltlpatch/proof/steering/drive.hpp"
#include "ltlpatch/proof/steering/follower.hpp"
#include "ltlpatch/proof/steering/proved_steering.hpp"

namespace ltlpatch::detail {

struct SteeringProver {
  /// `known` must be for the same model. It is the result if all else is the same too.
  template <ControlAffine Model, int D = dimension_of<Model>>
  static Result<ProvedSteering<D>> prove(const AimPilot<Model>& pilot, const Options& options,
                                         const TimeBudget& budget,
                                         const std::optional<ProvedSteering<D>>& known = {}) {
    std::vector<double> premises = figures_of(options);
    each_number(pilot, [&](auto number) { premises.push_back(static_cast<double>(number)); });
    if (known && known->premises_ == premises) return *known;
    auto bounds = bound_steering(pilot.steering, pilot, options, budget);
    if (!bounds) return bounds.error();
    return ProvedSteering<D>(std::move(premises), *std::move(bounds));
  }

 private:
  /// All of the options that a steering's proof reads.
  static std::vector<double> figures_of(const Options& options) {
    std::vector<double> figures{options.control_period, options.input_lag, options.delay,
                                options.brakes ? 1.0 : 0.0, has_headings(options) ? 1.0 : 0.0};
    for (const auto* list : {&options.disturbance, &options.noise, &options.input_rate}) {
      figures.push_back(static_cast<double>(list->size()));
      figures.insert(figures.end(), list->begin(), list->end());
    }
    return figures;
  }
};

}  // namespace ltlpatch::detail
