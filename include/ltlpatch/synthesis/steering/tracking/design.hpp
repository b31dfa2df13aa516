#pragma once

// From a model to a proved tracking law: rest, tune at sample places, prove, and learn from where
// the proof fails.

#include <utility>
#include <vector>

#include "ltlpatch/synthesis/steering/tracking/diagnosis.hpp"
#include "ltlpatch/synthesis/steering/tracking/range.hpp"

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

/// `count` places along each axis that varies, from `low` to `high`; elsewhere, the anchor's.
inline std::vector<Numbers> grid(const Law& law, const std::vector<bool>& varies, int count) {
  std::vector<Numbers> places{law.anchor};
  for (int k = 0; k < law.anchor.rows(); ++k) {
    if (!varies[k]) continue;
    std::vector<Numbers> more;
    for (Numbers place : places) {
      for (int i = 0; i < count; ++i) {
        place[k] = law.low[k] + (law.high[k] - law.low[k]) * i / (count - 1);
        more.push_back(place);
      }
    }
    places = std::move(more);
  }
  return places;
}

/// Adds the places of a grid at which the candidate's inputs, remainder or offset are worst, if
/// they are much worse there than at the samples. Says whether it added any.
inline bool add_worst_places(Bench& bench, const Candidate& best, const std::vector<bool>& varies) {
  const auto varying = std::count(varies.begin(), varies.end(), true);
  if (varying == 0) return false;
  const double tolerated = std::pow(bench.spread, 0.125);
  const auto strain = [&](const Enclosure& found) {
    return std::array{largest(input_loads(bench.plant, best.law, found.input)), found.offset,
                      largest(in_units(found.remainder, best.law.remainder))};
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

/// Where b is bent, that may not have been enough.
inline void shrink_to_limits(const Plant& plant, Law& law) {
  constexpr int most_steps = 8;
  constexpr double kept = 0.98;
  for (int step = 0; step < most_steps && !check_states(plant, law, all_rest_states(law)); ++step) {
    law.low = law.anchor + kept * (law.low - law.anchor);
    law.high = law.anchor + kept * (law.high - law.anchor);
  }
}

inline Result<Candidate> tune_and_prove(Evaluator& evaluator, const std::vector<bool>& varies,
                                        const TimeBudget& budget) {
  constexpr int most_rounds = 12, tuning_rounds = 3;
  constexpr double wider = 1.03;
  Bench& bench = evaluator.bench;
  std::optional<Tuned> tuned = guess_knobs(evaluator);
  if (!tuned) return unstabilizable(bench.resting);
  const Candidate first = evaluator.finish(tuned->knobs, bench.trouble.times(tuned->share));
  if (first.works) add_worst_places(bench, first, varies);
  Error refusal = not_found("the model changes too much over the workspace to be tracked");
  for (int round = 0; round < most_rounds; ++round) {
    if (round < tuning_rounds || !evaluator.finish(tuned->knobs, bench.trouble).works) {
      tuned = tune(evaluator, *tuned, budget);
    }
    if (budget.expired()) return budget.error();
    Candidate best = evaluator.finish(tuned->knobs, bench.trouble);
    if (!best.works) return explain_failure(evaluator, *tuned);
    if (add_worst_places(bench, best, varies)) continue;
    keep_within_limits(bench.plant, best.law);
    shrink_to_limits(bench.plant, best.law);
    Numbers failed;
    const Outcome proved = check_claims(bench.plant, best.law, budget, &failed);
    if (proved) return best;
    refusal = proved.error();
    if (failed.size() > 0) add_sample(bench, failed);
    bench.margin *= wider;
    round = std::max(round, tuning_rounds - 1);
  }
  return refusal;
}

/// The units of a law's linear model.
struct Linearized {
  LinearModel model;
  Numbers authority;
  Mobility mobility;
  Numbers unit;
};

inline std::optional<Linearized> linearized(const Plant& plant, const Demand& demand,
                                            const Law& law) {
  const std::optional<LinearModel> model = linearize(plant, law);
  if (!model) return std::nullopt;
  const Numbers authority = authority_of(plant, law);
  const Mobility mobility(model->a, rescaled(ones(plant.states), model->b, authority),
                          plant.period);
  const Numbers unit = mobility.units(mobility.level_for(model->c, demand.offset));
  return Linearized{*model, authority, mobility, unit};
}

inline Result<Candidate> design_over(const Plant& plant, const Demand& demand, const Range& range,
                                     const std::vector<bool>& varies, const TimeBudget& budget) {
  // Cells can be wide only if the claims leave room for what changes across one.
  constexpr double spread_over_cells = 1.3;
  const Law& resting = range.law;
  const std::optional<Linearized> linear = linearized(plant, demand, resting);
  const auto held = linear ? held_flow(linear->model.a, plant.period, linear->unit) : std::nullopt;
  if (!held) return unstabilizable(resting);
  Numbers first = middles(plant.expand(demand.start).position);
  for (int k = 0; k < plant.dimension; ++k) {
    first[k] = std::clamp(first[k], resting.low[k], resting.high[k]);
  }
  const Numbers start = magnitudes(demand.start - middles(rest_states(resting, first).state));
  Bench bench{plant,
              demand,
              resting,
              range.misfit,
              magnitudes(all_rest_states(resting).turning),
              {start, plant.disturbance, plant.noise, plant.delay},
              linear->model,
              *held,
              {}};
  if (std::count(varies.begin(), varies.end(), true) > 0) bench.spread = spread_over_cells;
  add_sample(bench, resting.anchor);
  if (bench.cells.empty()) return unstabilizable(resting);
  Evaluator evaluator(std::move(bench), linear->mobility, linear->authority);
  return tune_and_prove(evaluator, varies, budget);
}

/// A law whose claims have been proved.
inline Result<Law> design(const Plant& plant, const Demand& demand, const TimeBudget& budget) {
  constexpr double near_rest = 0x1p-12, worth_less_room = 0.7;
  const Result<Law> resting = resting_law(plant, demand);
  if (!resting) return resting.error();
  const std::optional<Linearized> linear = linearized(plant, demand, *resting);
  if (!linear) return unstabilizable(*resting);
  const std::vector<bool> varies = varying_axes(plant, *resting, near_rest * linear->unit);
  std::optional<Result<Candidate>> best;
  for (const Range& range : ranges_of(plant, demand, *resting, varies)) {
    Result<Candidate> found = design_over(plant, demand, range, varies, budget);
    if (!best || !*best || (found && found->cost < (*best)->cost - worth_less_room)) {
      best = std::move(found);
    }
    if (*best && (*best)->law.offset <= demand.enough) break;
  }
  if (!*best) return best->error();
  return (*best)->law;
}

}  // namespace ltlpatch::detail::tracking
