#pragma once

// Searches for the weights, lag and speeds with which a model tracks fast and closely.

#include <algorithm>
#include <cmath>
#include <optional>

#include "ltlpatch/synthesis/steering/tracking/candidate.hpp"
#include "ltlpatch/synthesis/steering/tracking/descent.hpp"

namespace ltlpatch::detail::tracking {

/// Knobs, and the share of the trouble under which they work.
struct Tuned {
  Numbers knobs;
  double share = 0;
};

/// Where to start: a first guess for as much of the trouble as one withstands. Its share is 0 if
/// none works. Nothing if no loop is stable.
inline std::optional<Tuned> guess_knobs(const Evaluator& evaluator) {
  std::optional<Numbers> knobs;
  for (const double share : {1.0, 0.25, 0x1p-4, 0x1p-8}) {
    const Trouble trouble = evaluator.bench.trouble.times(share);
    knobs = evaluator.first_guess(trouble);
    if (knobs && evaluator.finish(*knobs, trouble).works) return Tuned{*knobs, share};
  }
  if (!knobs) return std::nullopt;
  return Tuned{*knobs, 0};
}

/// The largest share, to within a tenth, that `works`. It is 0 if a thousandth is too much.
inline double largest_share(const std::function<bool(double)>& works) {
  constexpr int bisections = 7;
  double good = -10, bad = 0;
  if (works(1)) return 1;
  if (!works(std::exp2(good))) return 0;
  for (int i = 0; i < bisections; ++i) {
    const double middle = (good + bad) / 2;
    (works(std::exp2(middle)) ? good : bad) = middle;
  }
  return std::exp2(good);
}

/// Under too much trouble all laws fail alike, which teaches nothing. So the logarithm of the
/// trouble's share joins the knobs, and is driven up until all of the trouble is withstood.
inline Tuned toughen(const Evaluator& evaluator, const Tuned& from, const TimeBudget& budget) {
  constexpr double reward = 2, beyond = 0.25, least_share = 0x1p-6, of_cost = 0.05,
                   least_gain = 0.2;
  const Trouble& trouble = evaluator.bench.trouble;
  const int last = from.knobs.rows();
  const auto cost = [&](const Numbers& x) {
    const double level = std::min(x[last], beyond);
    const Candidate found = evaluator.sketch(x.slice(0, last), trouble.times(std::exp2(level)));
    return found.strain + of_cost * found.cost - reward * level;
  };
  const auto enough = [&](const Numbers& x) {
    return x[last] > -beyond && evaluator.finish(x.slice(0, last), trouble).works;
  };
  const Numbers level(1, 1, std::log2(std::max(from.share, least_share)));
  const Numbers knobs =
      minimize(cost, stacked(from.knobs, level), least_gain, budget, enough).slice(0, last);
  return {knobs, largest_share([&](double share) {
            return evaluator.finish(knobs, trouble.times(share)).works;
          })};
}

/// The search sees only sketches, so its result may have to be slowed until it works.
inline Tuned tune(const Evaluator& evaluator, Tuned tuned, const TimeBudget& budget) {
  constexpr int most_retreats = 12;
  constexpr double retreat = 0.125, least_gain = 0.02;
  const Trouble& trouble = evaluator.bench.trouble;
  if (!evaluator.finish(tuned.knobs, trouble).works) {
    tuned = toughen(evaluator, tuned, budget);
    if (tuned.share < 1) return tuned;
  }
  Numbers best = minimize([&](const Numbers& x) { return evaluator.sketch(x, trouble).cost; },
                          tuned.knobs, least_gain, budget);
  for (int i = 1; i <= most_retreats; ++i) {
    if (evaluator.finish(best, trouble).works) return {best, 1};
    best[Knob::pace] -= retreat * i;
    best[Knob::leeway] -= retreat * i;
  }
  return {tuned.knobs, 1};
}

}  // namespace ltlpatch::detail::tracking
