#pragma once

// Says, in the user's terms, why no tracking law was found.

#include <array>
#include <functional>
#include <string>

#include "ltlpatch/synthesis/steering/tracking/tuner.hpp"

namespace ltlpatch::detail::tracking {

inline Error unstabilizable(const Law& law) {
  return not_found("the model's linearization at rest at " + show(law.anchor) +
                   " can't be stabilized at this control_period: some motion neither dies out nor "
                   "is reached by the inputs, as a car's sideways one");
}

/// What gives out first under the best law that was found.
inline std::string symptom_of(const Plant& plant, const Candidate& best) {
  const Numbers& load = best.forecast.load;
  if (!best.forecast.closes) return "the tracking error can't be bounded";
  const auto i = static_cast<int>(std::max_element(load.begin(), load.end()) - load.begin());
  const std::string times = show(std::max(load[i], 1.0) * 1.1, 2) + " times its room around ";
  if (i < plant.inputs) {
    return input_name(i) + " is too weak: it would need about " + times + show(best.law.trim[i]) +
           ", its value at rest";
  }
  return state_name(i - plant.inputs) + " may leave its state_limits: it would need about " +
         times + "rest";
}

/// Lessens each trouble in turn, and names the one that must give way least.
inline Error explain_failure(Tuner& tuner, const Numbers& knobs, const TimeBudget& budget) {
  constexpr int most_halvings = 7;
  struct Trouble {
    const char* name;
    Numbers size;
    std::function<void(Bench&, const Numbers&)> set;
  };
  const Bench& given = tuner.bench;
  const Numbers& rest = given.resting.rest;
  const std::array<Trouble, 4> troubles{
      {{"a start that differs from rest by", given.demand.start - rest,
        [&](Bench& bench, const Numbers& size) { bench.demand.start = rest + size; }},
       {"a disturbance of", given.plant.disturbance,
        [](Bench& bench, const Numbers& size) { bench.plant.disturbance = size; }},
       {"noise of", given.plant.noise,
        [](Bench& bench, const Numbers& size) { bench.plant.noise = size; }},
       {"a delay of", Numbers(1, 1, given.plant.delay),
        [](Bench& bench, const Numbers& size) { bench.plant.delay = size[0]; }}}};
  const std::string symptom = symptom_of(given.plant, tuner.finish(knobs));
  for (int halvings = 1; halvings <= most_halvings && !budget.expired(); ++halvings) {
    for (const Trouble& trouble : troubles) {
      if (!(largest(trouble.size) > 0)) continue;
      Tuner eased = tuner;
      const Numbers size = std::ldexp(1.0, -halvings) * trouble.size;
      trouble.set(eased.bench, size);
      if (!eased.finish(knobs).works && !eased.finish(eased.first_guess().value_or(knobs)).works) {
        continue;
      }
      return not_found(symptom + ". It would work with " + trouble.name + " " +
                       (size.rows() == 1 ? show(size[0]) : show(size)) + ", which is 1/" +
                       std::to_string(1 << halvings) + " of the given");
    }
  }
  return not_found(symptom + ". A shorter control_period or stronger inputs may help, or a " +
                   "workspace over which the model changes less");
}

}  // namespace ltlpatch::detail::tracking
