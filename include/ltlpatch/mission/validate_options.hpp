#pragma once

// Checks that options are well-formed, and reads their per-state figures.

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "ltlpatch/math/result.hpp"
#include "ltlpatch/mission/options.hpp"

namespace ltlpatch::detail {

inline bool is_positive(double value) { return value > 0 && std::isfinite(value); }

inline Outcome validate(const Options& options, int states) {
  const auto wrong = [](const char* name, double value, const char* rule) {
    return bad_input(std::string(name) + " is " + show(value) + ", and must be " + rule);
  };
  if (!(options.clearance == 0 || is_positive(options.clearance))) {
    return wrong("clearance", options.clearance, "finite and not negative");
  }
  if (!is_positive(options.control_period)) {
    return wrong("control_period", options.control_period, "finite and positive");
  }
  if (!(options.pace > 0 && options.pace <= 1)) return wrong("pace", options.pace, "in (0, 1]");
  if (!(options.time_budget >= 0)) return wrong("time_budget", options.time_budget, "at least 0");
  const auto given = static_cast<int>(options.disturbance.size());
  if (given != 0 && given != states) {
    return bad_input("disturbance has " + std::to_string(given) + " numbers, but the model has " +
                     std::to_string(states) + " states");
  }
  for (const double bound : options.disturbance) {
    if (!(bound == 0 || is_positive(bound))) {
      return wrong("a bound of disturbance", bound, "finite and not negative");
    }
  }
  const Tuning& tuning = options.tuning;
  if (tuning.tau && !is_positive(*tuning.tau)) return wrong("tau", *tuning.tau, "positive");
  if (tuning.rate && !is_positive(*tuning.rate)) return wrong("rate", *tuning.rate, "positive");
  if (tuning.epsilon && !(*tuning.epsilon > 0 && *tuning.epsilon < 1)) {
    return wrong("epsilon", *tuning.epsilon, "in (0, 1)");
  }
  if (options.word && options.word->cycle.empty()) return bad_input("the word's cycle is empty");
  return Done{};
}

/// One number of a list that is empty if all are zero.
inline double entry_of(const std::vector<double>& list, int index) {
  return list.empty() ? 0 : list[static_cast<std::size_t>(index)];
}

inline double disturbance_on(const Options& options, int state) {
  return entry_of(options.disturbance, state);
}

inline double noise_on(const Options& options, int state) { return entry_of(options.noise, state); }

inline bool any_positive(const std::vector<double>& list) {
  return std::any_of(list.begin(), list.end(), [](double value) { return value > 0; });
}

}  // namespace ltlpatch::detail
