#pragma once

// From a model to a proved tracking law: rest, tune at sample places, prove, and learn from where
// the proof fails.

#include <utility>
#include <vector>

#include "ltlpatch/synthesis/steering/tracking/diagnosis.hpp"

namespace ltlpatch::detail::tracking {

/// Per channel, the effort at which the first input meets its bound.
inline Numbers authority_of(const Plant& plant, const Law& law) {
  Numbers authority(law.channels(), 1, infinity);
  for (int j = 0; j < plant.inputs; ++j) {
    const double room =
        std::min(plant.input_max[j] - law.trim[j], law.trim[j] - plant.input_min[j]);
    for (int c = 0; c < law.channels(); ++c) {
      authority[c] = std::min(authority[c], room / std::abs(law.mix(j, c)));
    }
  }
  return authority;
}

inline void add_sample(Bench& bench, const Numbers& place) {
  const Numbers point(bench.plant.dimension);
  if (auto cell = cell_at(bench.plant, bench.resting, place, point)) bench.cells.push_back(*cell);
}

/// Adds the places of a grid at which the candidate's inputs, remainder or offset are worst, if
/// they are much worse there than at the samples. Says whether it added any.
inline bool add_worst_places(Bench& bench, const Candidate& best, const std::vector<bool>& varies) {
  const auto varying = std::count(varies.begin(), varies.end(), true);
  if (varying == 0) return false;
  const double tolerated = std::pow(bench.spread, 0.125);
  const auto strain = [&](const Enclosure& found) {
    return std::array{largest(input_loads(bench.plant, best.law, found.input)), found.offset,
                      largest(rescaled(reciprocals(best.law.remainder), found.remainder, ones(1)))};
  };
  const std::optional<Enclosure> sampled = forecast_enclosure(bench, best.forecast.signals);
  if (!sampled) return false;
  std::array worst = strain(*sampled);
  worst[2] = 1 / bench.spread;
  for (double& value : worst) value *= tolerated;
  std::array<std::optional<Numbers>, 3> where;
  for (const Numbers& place : grid(bench.resting, varies, varying < 3 ? 21 : 9)) {
    const auto cell = cell_at(bench.plant, bench.resting, place, Numbers(place.rows()));
    if (!cell) continue;
    const auto found = enclose(bench.plant, best.law, bench.model, *cell, best.forecast.signals);
    const std::array here = found ? strain(*found) : std::array{infinity, 0.0, 0.0};
    for (std::size_t i = 0; i < here.size(); ++i) {
      if (here[i] > worst[i]) where[i] = place;
      worst[i] = std::max(worst[i], here[i]);
    }
  }
  const std::size_t before = bench.cells.size();
  for (const auto& place : where) {
    if (place) add_sample(bench, *place);
  }
  return bench.cells.size() > before;
}

/// Pulls the reference's box in from where the state of rest comes within `reach` of a limit.
inline void keep_within_limits(const Plant& plant, Law& law) {
  constexpr double short_of = 0.999;
  for (int i = 0; i < plant.states; ++i) {
    for (const double sign : {-1.0, 1.0}) {
      const double limit = sign > 0 ? plant.state_max[i] : plant.state_min[i];
      const double room = short_of * (sign * (limit - law.rest[i]) - law.reach[i]);
      const auto edge = [&](int k) -> double& {
        return sign * law.shift(i, k) > 0 ? law.high[k] : law.low[k];
      };
      double taken = 0;
      for (int k = 0; k < plant.dimension; ++k) {
        taken += sign * law.shift(i, k) * (edge(k) - law.anchor[k]);
      }
      for (int k = 0; k < plant.dimension && taken > room; ++k) {
        if (law.shift(i, k) != 0)
          edge(k) = law.anchor[k] + room / taken * (edge(k) - law.anchor[k]);
      }
    }
  }
}

/// Under much trouble a first guess may be too poor to learn from. Then the law is tuned for a
/// small share of the trouble first, and for twice as much each time.
inline Numbers tune(Tuner& tuner, const Numbers& guess, const TimeBudget& budget) {
  Numbers knobs = tuner.improve(guess, budget);
  if (tuner.finish(knobs).works) return knobs;
  std::optional<Numbers> eased;
  for (const double share : {0.125, 0.25, 0.5, 0.75, 1.0}) {
    Tuner easier = tuner;
    Bench& bench = easier.bench;
    bench.demand.start = bench.resting.rest + share * (bench.demand.start - bench.resting.rest);
    bench.plant.disturbance = share * bench.plant.disturbance;
    bench.plant.noise = share * bench.plant.noise;
    bench.plant.delay *= share;
    const Numbers next =
        easier.improve(eased ? *eased : easier.first_guess().value_or(knobs), budget);
    if (!easier.finish(next).works) break;
    eased = next;
  }
  return eased.value_or(knobs);
}

inline Result<Law> tune_and_prove(Tuner& tuner, const std::vector<bool>& varies,
                                  const TimeBudget& budget) {
  constexpr int most_rounds = 12, tuning_rounds = 3;
  constexpr double wider = 1.03;
  Bench& bench = tuner.bench;
  std::optional<Numbers> knobs = tuner.first_guess();
  if (!knobs) return unstabilizable(bench.resting);
  Error refusal = not_found("the model changes too much over the workspace to be tracked");
  for (int round = 0; round < most_rounds; ++round) {
    if (round < tuning_rounds || !tuner.finish(*knobs).works) knobs = tune(tuner, *knobs, budget);
    Candidate best = tuner.finish(*knobs);
    if (budget.expired()) return budget.error();
    if (!best.works) return explain_failure(tuner, *knobs, budget);
    if (add_worst_places(bench, best, varies)) continue;
    keep_within_limits(bench.plant, best.law);
    Numbers failed;
    const Outcome proved = check_claims(bench.plant, best.law, budget, &failed);
    if (proved) return best.law;
    refusal = proved.error();
    if (failed.size() > 0) add_sample(bench, failed);
    bench.margin *= wider;
  }
  return refusal;
}

/// A law whose claims have been proved.
inline Result<Law> design(const Plant& plant, const Demand& demand, const TimeBudget& budget) {
  // Cells can be wide only if the claims leave room for what changes across one.
  constexpr double spread_over_cells = 1.3;
  Result<Law> resting = resting_law(plant, demand);
  if (!resting) return resting.error();
  const std::optional<LinearModel> model = linearize(plant, *resting);
  if (!model) return unstabilizable(*resting);
  Numbers authority = authority_of(plant, *resting);
  Mobility mobility(model->a, rescaled(ones(plant.states), model->b, authority), plant.period);
  const Numbers unit = mobility.units(mobility.level_for(model->c, demand.offset));
  const std::optional<HeldFlow> held = held_flow(model->a, plant.period, unit);
  if (!held) return unstabilizable(*resting);
  const std::vector<bool> varies = varying_axes(plant, *resting, 0.125 * unit);
  *resting = with_box(plant, demand, varies, *resting);

  Bench bench{plant, demand, *resting, *model, *held, {}};
  if (std::count(varies.begin(), varies.end(), true) > 0) bench.spread = spread_over_cells;
  add_sample(bench, resting->anchor);
  if (bench.cells.empty()) return unstabilizable(*resting);
  Tuner tuner(std::move(bench), std::move(mobility), std::move(authority));
  return tune_and_prove(tuner, varies, budget);
}

}  // namespace ltlpatch::detail::tracking
