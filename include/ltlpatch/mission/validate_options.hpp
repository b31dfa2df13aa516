#pragma once

// Checks that options are well-formed, and reads their per-state figures.

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "ltlpatch/math/result.hpp"
#include "ltlpatch/mission/options.hpp"

namespace ltlpatch::detail {

inline bool is_positive(double value) { return value > 0 && std::isfinite(value); }

inline Error wrong(const std::string& name, double value, const std::string& rule) {
  return bad_input(name + " is " + show(value) + ", and must be " + rule);
}

/// A list that is empty, or has one bound for each state.
inline Outcome validate_bounds(const std::string& name, const std::vector<double>& list,
                               int states) {
  if (!list.empty() && std::ssize(list) != states) {
    return bad_input(name + " has " + std::to_string(list.size()) + " numbers, but the model has " +
                     std::to_string(states) + " states");
  }
  for (const double bound : list) {
    if (!(bound == 0 || is_positive(bound)))
      return wrong("a bound of " + name, bound, "finite and not negative");
  }
  return Done{};
}

/// What the user states of the robot's loop and its stops.
inline Outcome validate_loop(const Options& options, int states) {
  if (auto valid = validate_bounds("disturbance", options.disturbance, states); !valid)
    return valid;
  if (auto valid = validate_bounds("noise", options.noise, states); !valid) return valid;
  for (const auto& [name, seconds] :
       {std::pair("input_lag", options.input_lag), {"delay", options.delay}}) {
    if (!(seconds == 0 || is_positive(seconds)))
      return wrong(name, seconds, "finite and not negative");
  }
  for (const double rate : options.input_rate) {
    if (!is_positive(rate)) return wrong("a bound of input_rate", rate, "finite and positive");
  }
  if (options.deadline && !is_positive(*options.deadline)) {
    return wrong("deadline", *options.deadline, "finite and positive");
  }
  for (const auto& [name, stop] : options.stops) {
    const std::string place = "stop '" + name + "': ";
    if (stop.heading && !(std::abs(*stop.heading) <= 1e6))
      return wrong(place + "heading", *stop.heading, "within 1e6 radians");
    if (!is_positive(stop.tolerance))
      return wrong(place + "tolerance", stop.tolerance, "finite and positive");
  }
  return Done{};
}

inline Outcome validate(const Options& options, int states) {
  if (!(options.clearance == 0 || is_positive(options.clearance))) {
    return wrong("clearance", options.clearance, "finite and not negative");
  }
  if (!is_positive(options.control_period)) {
    return wrong("control_period", options.control_period, "finite and positive");
  }
  if (!(options.pace > 0 && options.pace <= 1)) return wrong("pace", options.pace, "in (0, 1]");
  if (!(options.time_budget >= 0)) return wrong("time_budget", options.time_budget, "at least 0");
  if (auto valid = validate_loop(options, states); !valid) return valid;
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
