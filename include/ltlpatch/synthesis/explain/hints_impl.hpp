#pragma once

// Looks for a weaker disturbance and a faster rate at which there is a plan.

#include <string>
#include <vector>

#include "ltlpatch/mission/validate_options.hpp"
#include "ltlpatch/synthesis/explain/hints.hpp"

namespace ltlpatch::detail {

template <int D>
Error with_hints(const Error& failure, const Options& options, const Retry& has_plan,
                 const TimeBudget& budget) {
  std::string message = "no plan was found, though one may exist: " + failure.message;
  const auto works = [&](double of_disturbance, double of_period) {
    budget.report("looking for a disturbance and a control period that would work");
    Options eased = options;
    eased.cover = false;
    eased.control_period *= of_period;
    for (double& bound : eased.disturbance) bound *= of_disturbance;
    return has_plan(eased);
  };
  std::vector<double> disturbance = options.disturbance;
  if (any_positive(disturbance) && works(0, 1)) {
    double share = 0.5;
    while (share > 0.01 && !works(share, 1)) share /= 2;
    for (double& bound : disturbance) bound *= share;
    message += ". The disturbance is too strong";
    if (share > 0.01) message += ": a plan was proved for " + show(disturbance);
  }
  const double shortest = options.control_period > 0.5 ? 0x1p-10 : 0x1p-6;
  if (works(1, shortest)) {
    double share = 0.5;
    while (share > shortest && !works(1, share)) share /= 2;
    message += ". The control_period is too long: a plan was proved for " +
               show(share * options.control_period) + " s";
  }
  return budget.expired() ? Error{Failure::stopped, budget.error().message + "; so far, " + message}
                          : not_found(message);
}

}  // namespace ltlpatch::detail
