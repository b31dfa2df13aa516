#pragma once

// The proof that a model follows its reference. tracking/claims.hpp has the argument.

#include <concepts>
#include <string>

#include "ltlpatch/control/steering/tracked_point.hpp"
#include "ltlpatch/mission/time_budget.hpp"
#include "ltlpatch/proof/steering/tracking/plant.hpp"

namespace ltlpatch::detail {

template <std::same_as<tracking::Plant> Plant>
Outcome check_tracking_claims(const Plant& plant, const tracking::Law& law,
                              const TimeBudget& budget);

/// Refuses what the argument does not cover.
inline Outcome check_tracking_options(const Options& options) {
  if (options.input_rate.empty() && options.input_lag == 0) return Done{};
  return not_found(std::string(options.input_rate.empty() ? "input_lag" : "input_rate") +
                   " is not proved for this kind of model. Make each input a state of the model, "
                   "and what drives it the new input");
}

/// Shows that from any start that `law.begin` accepts, and while the reference stays in the law's
/// box, the position is within `law.offset` of it, the inputs and states keep their bounds, and
/// `law.follows` is true.
template <ControlAffine Model>
Outcome check_tracking(const Model& model, const TrackedPoint<Model>& law, const Options& options,
                       const TimeBudget& budget) {
  if (Outcome covered = check_tracking_options(options); !covered) return covered;
  bool formed = law.channels > 0 && law.channels <= Model::inputs;
  for (int j = formed ? law.channels : Model::inputs; j < Model::inputs; ++j) {
    for (int l = 0; l < Model::inputs; ++l) formed = formed && law.mix[l][j] == 0;
  }
  if (!formed) return refuted("the tracking law is ill-formed");
  return check_tracking_claims(tracking::plant_of(model, options), tracking::law_of(law), budget);
}

}  // namespace ltlpatch::detail

#ifndef LTLPATCH_COMPILED
#include "ltlpatch/proof/steering/tracked_point_impl.hpp"
#endif
