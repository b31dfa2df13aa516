#pragma once

// Searches for the weights, lag and speeds with which a model tracks fast and closely.

#include <algorithm>
#include <cmath>
#include <vector>

#include "ltlpatch/synthesis/steering/tracking/evolution.hpp"
#include "ltlpatch/synthesis/steering/tracking/forecast.hpp"
#include "ltlpatch/synthesis/steering/tracking/gains.hpp"

namespace ltlpatch::detail::tracking {

/// The variables of the search. Each is a binary logarithm of a ratio that has no unit.
struct Knob {
  enum : int {
    pace,     ///< Of all speeds, in offsets per horizon.
    lag,      ///< In horizons.
    horizon,  ///< In periods. The weights are the inverse squares of how far states move in it.
    leeway,   ///< The share of the offset and of the inputs that the start's error may take.
    preview,  ///< Not logarithms: they scale the higher terms of the feedforward.
    speeds = preview + reference_stages,  ///< One per axis, and then a weight per state.
  };
};

struct Candidate {
  double cost = infinity;
  bool works = false;
  Law law{};
  Forecast forecast{};
};

class Tuner {
 public:
  Bench bench;

  Tuner(Bench given, Mobility mobility, Numbers authority)
      : bench(std::move(given)),
        at_(layout_of(bench.plant, bench.resting)),
        mobility_(std::move(mobility)),
        authority_(std::move(authority)),
        integral_(middles(bench.held.integral)),
        level_(mobility_.level_for(bench.model.c, bench.demand.offset)),
        motion_(steady_motion(bench.model, integral_, bench.resting,
                              stacked(mobility_.units(level_), authority_))) {}

  /// The best of a range of horizons and of weights on the position, at a crawl. Nothing if none
  /// gives a stable loop.
  [[nodiscard]] std::optional<Numbers> first_guess() {
    constexpr int levels_around = 5;
    std::optional<Numbers> best;
    double least = infinity;
    for (int level = std::max(level_ - levels_around, 0); level <= level_ + levels_around;
         ++level) {
      for (const int slack : {0, 2, 4}) {
        Numbers knobs(Knob::speeds + at_.dimension + at_.states);
        knobs[Knob::horizon] = level;
        knobs[Knob::lag] = 1 + slack;
        knobs[Knob::pace] = -2 - slack;
        knobs[Knob::leeway] = -4 - slack;
        for (int i = 0; i < at_.states; ++i) {
          if (is_carried(i)) knobs[Knob::speeds + at_.dimension + i] = -1.5 * slack;
        }
        const double cost = evaluate(knobs, search_rounds).cost;
        if (cost < least) best = knobs;
        least = std::min(least, cost);
      }
    }
    return best;
  }

  /// The search runs too few rounds to be sure that claims close, so its result may be slowed.
  [[nodiscard]] Numbers improve(const Numbers& knobs, const TimeBudget& budget) {
    constexpr int most_retreats = 12;
    constexpr double retreat = 0.125;
    Numbers best =
        minimize([&](const Numbers& x) { return evaluate(x, search_rounds).cost; }, knobs, budget);
    Numbers slower = best;
    for (int i = 1; i <= most_retreats; ++i) {
      if (finish(slower).works) return slower;
      slower[Knob::pace] -= retreat * i;
      slower[Knob::leeway] -= retreat * i;
    }
    return best;
  }

  /// The law of these knobs, with claims that have had the time to close.
  [[nodiscard]] Candidate finish(const Numbers& knobs) { return evaluate(knobs, finishing_rounds); }

 private:
  static constexpr int search_rounds = 5;
  static constexpr int finishing_rounds = 60;
  static constexpr double most_leeway = 0.75;
  /// Of the leeway, this much goes to a least remainder, which keeps every claim positive.
  static constexpr double floor_share = 0.03;

  [[nodiscard]] Candidate evaluate(const Numbers& knobs, int rounds) {
    Candidate result;
    if (!set_gains(knobs)) return result;
    Law& law = result.law = gains_;
    const double horizon = mobility_.seconds(knobs[Knob::horizon]);
    for (int k = 0; k < at_.dimension; ++k) {
      const double pace = std::exp2(knobs[Knob::pace] + knobs[Knob::speeds + k]);
      law.speed[k] = law.low[k] < law.high[k] ? pace * bench.demand.offset / horizon : 0;
    }
    const double share = most_leeway / (1 + std::exp2(-knobs[Knob::leeway]));
    const Numbers leeway = share * leeway_;
    law.start = start_error() + leeway;
    Forecast& found = result.forecast;
    found = forecast(bench, *responses_, share * floor_share * floor_, rounds, law);
    found.load = std::pow(bench.spread, 0.25) * bench.margin * found.load;
    result.works = found.closes && largest(found.load) < 1;
    result.cost = cost_of(law, found, leeway, rounds);
    if (!(result.cost < infinity)) result.cost = infinity;
    return result;
  }

  /// Sets `gains_` and `responses_`, unless they are those of these knobs already.
  bool set_gains(Numbers value) {
    value[Knob::pace] = value[Knob::leeway] = 0;
    value.put(Knob::speeds, 0, Numbers(at_.dimension));
    if (std::equal(value.begin(), value.end(), shape_.begin(), shape_.end())) {
      return responses_.has_value();
    }
    shape_ = value;
    responses_.reset();
    const int n = at_.states;
    const double level = value[Knob::horizon];
    const Numbers unit = mobility_.units(level), inverse = reciprocals(unit);
    Numbers weight = mobility_.moved(level);
    for (int i = 0; i < n; ++i) {
      weight[i] = weight[i] > 0 ? std::exp2(2 * value[Knob::speeds + at_.dimension + i]) : 0;
    }
    const std::optional<Numbers> scaled =
        regulator(rescaled(inverse, Numbers::identity(n) + integral_ * bench.model.a, unit),
                  rescaled(inverse, integral_ * bench.model.b, authority_), weight);
    if (!scaled) return false;
    const Numbers gain = rescaled(authority_, *scaled, inverse);
    std::array<double, reference_stages + 1> share{1};
    for (int i = 0; i < reference_stages; ++i) share[i + 1] = 1 + value[Knob::preview + i] / 2;
    gains_ = bench.resting;
    gains_.speed = Numbers(at_.dimension);
    gains_.lag = std::max(mobility_.seconds(level + value[Knob::lag]), 2 * gains_.period);
    gains_.feedback = gain + bench.model.a.pick(gains_.rows);
    gains_.feedforward = feedforward_for(motion_, gain, gains_.lag, share);
    const Numbers speeds(reference_stages * at_.dimension, 1, bench.demand.offset / gains_.lag);
    responses_ =
        responses_of(at_, close_loop(at_, bench.model, integral_, gains_), stacked(unit, speeds));
    if (!responses_) return false;
    Numbers peak(at_.outputs(), n);
    for (const Span& span : *responses_) {
      for (int i = 0; i < peak.size(); ++i) peak[i] = std::max(peak[i], span.peak[i]);
    }
    leeway_ = allowance(peak);
    floor_ = allowance(responses_->back().sum.block(0, 0, at_.outputs(), n) * bench.held.sum);
    return true;
  }

  [[nodiscard]] bool is_carried(int state) const {
    return largest(bench.resting.shift.slice(state, 1)) > 0;
  }

  /// The error of the mission's own start, however noise shifts its estimate and its reference.
  [[nodiscard]] Numbers start_error() const {
    const Numbers& noise = bench.plant.noise;
    const Law& law = bench.resting;
    const Numbers unexplained = Numbers::identity(at_.states) - law.shift * bench.model.c;
    return magnitudes(unexplained * (bench.demand.start - law.rest)) +
           magnitudes(unexplained) * noise;
  }

  /// A bound per state that through `gain` takes at most all of the offset and of each channel, and
  /// that each state has a like part in. A state that only sets the position needs next to none.
  [[nodiscard]] Numbers allowance(const Numbers& gain) const {
    constexpr double carried_share = 0.1;
    const Numbers room = stacked(authority_, Numbers(at_.dimension, 1, bench.demand.offset));
    const Numbers effect =
        rescaled(reciprocals(room), gain.slice(at_.efforts(), room.rows()), ones(at_.states));
    const Numbers unit = mobility_.units(level_);
    Numbers bound(at_.states);
    for (int i = 0; i < at_.states; ++i) {
      bound[i] = (is_carried(i) ? carried_share : 1) /
                 std::hypot(soft_largest(effect.column(i), 2), gain(i, i) / unit[i] / 4);
    }
    return 1 / soft_largest(effect * bound, 4) * bound;
  }

  /// The logarithm of the time of a typical run, with penalties for a small set of starts, a wide
  /// offset, bounds that are all but reached, and claims that close slowly.
  [[nodiscard]] double cost_of(const Law& law, const Forecast& forecast, const Numbers& leeway,
                               int rounds) const {
    constexpr double lags_per_run = 4, start_weight = 0.25, lost_round = 50;
    constexpr double easy_load = 0.97, easy_growth = 0.1;
    const auto penalty = [](double share, double power) {
      return std::log1p(std::pow(share, power));
    };
    const Demand& demand = bench.demand;
    const Numbers extent = demand.high - demand.low;
    double squared = 0, cost = 0;
    for (int k = 0; k < at_.dimension; ++k) {
      if (law.speed[k] > 0) squared += sqr(extent[k] / largest(extent) / law.speed[k]);
    }
    for (const double bound : leeway) cost -= start_weight * std::log(bound) / at_.states;
    cost += std::log(demand.stretch * std::sqrt(squared / 2) + lags_per_run * law.lag);
    cost += penalty(forecast.growth / easy_growth, 3) + lost_round * (rounds - forecast.rounds);
    if (forecast.rounds == 0) return cost + lost_round;
    return cost + demand.thrift * penalty(law.offset / demand.offset, 4) +
           penalty(soft_largest(forecast.load, 16) / easy_load, 24) / 2;
  }

  Layout at_;
  Mobility mobility_;
  Numbers authority_;  ///< Per channel, the most effort that the inputs allow.
  Numbers integral_;
  int level_;
  Numbers motion_;
  Numbers shape_;
  Law gains_;
  std::optional<Responses> responses_;
  Numbers leeway_, floor_;
};

}  // namespace ltlpatch::detail::tracking
