#pragma once

// Says, in the user's terms, why no tracking law was found.

#include <array>
#include <string>

#include "ltlpatch/synthesis/steering/tracking/tuning.hpp"

namespace ltlpatch::detail::tracking {

inline Error unstabilizable(const Law& law) {
  return not_found("the model's linearization at rest at " + show(law.anchor) +
                   " can't be stabilized at this control_period: some motion neither dies out nor "
                   "is reached by the inputs, as a car's sideways one");
}

/// What gives out first under the best law that was found.
inline std::string symptom_of(const Evaluator& evaluator, const Tuned& tuned) {
  const Bench& bench = evaluator.bench;
  const Candidate found = evaluator.finish(tuned.knobs, bench.trouble);
  if (!found.forecast.closes && (tuned.share > 0 || bench.cells.size() == 1)) {
    return "no input was found that keeps the model near enough to rest for its linearization to "
           "hold";
  }
  if (!found.forecast.closes) {
    return "the model changes too much between " + show(bench.resting.anchor) + " and " +
           show(bench.cells.back().centre) + " for one law to track it";
  }
  const Numbers& load = found.forecast.load;
  const auto i = static_cast<int>(std::max_element(load.begin(), load.end()) - load.begin());
  const std::string times = show(std::max(load[i], 1.1), 2) + " times its room around ";
  if (i < bench.plant.inputs) {
    return input_name(i) + " is too weak: it would need about " + times + show(found.law.trim[i]) +
           ", its value at rest";
  }
  return state_name(i - bench.plant.inputs) + " may leave its state_limits: it would need about " +
         times + "rest";
}

/// Lessens each trouble in turn, and names the one that must give way least.
inline std::string remedy_for(const Evaluator& evaluator, const Tuned& tuned) {
  const Trouble& given = evaluator.bench.trouble;
  const std::array<const char*, 4> names{"distance of the start from rest", "disturbance", "noise",
                                         "delay"};
  const std::array sizes{given.start, given.disturbance, given.noise, Numbers(1, 1, given.delay)};
  std::string all, one;
  double most = 0;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (!(largest(sizes[i]) > 0)) continue;
    all += (all.empty() ? "" : ", and of the ") + std::string(names[i]);
    const double share = largest_share([&](double part) {
      std::array eased = sizes;
      eased[i] = part * sizes[i];
      return evaluator.finish(tuned.knobs, {eased[0], eased[1], eased[2], eased[3][0]}).works;
    });
    if (share > most) one = names[i];
    most = std::max(most, share);
  }
  if (most == 0 && (tuned.share == 0 || all.empty())) {
    return "A shorter control_period or stronger inputs may help, or a workspace over which the "
           "model changes less";
  }
  const bool alone = most > tuned.share / 2;
  return "It would work with about " + show(alone ? most : tuned.share, 2) + " of the " +
         (alone ? one : all);
}

inline Error explain_failure(const Evaluator& evaluator, const Tuned& tuned) {
  return not_found(symptom_of(evaluator, tuned) + ". " + remedy_for(evaluator, tuned));
}

}  // namespace ltlpatch::detail::tracking
