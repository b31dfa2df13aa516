#pragma once

// Turns the variables of the search into a tracking law, and says how good that is.

#include <algorithm>
#include <cmath>
#include <vector>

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
    terms,    ///< No logarithm: rounded down, how many higher terms the feedforward has.
    preview,  ///< No logarithms either: they scale those terms.
    speeds = preview + reference_stages,  ///< One per axis, and then a weight per state.
  };
};

struct Candidate {
  double cost = infinity;
  double strain = infinity;  ///< The part of the cost that says how near the claims are to failing.
  bool works = false;
  Law law{};
  Forecast forecast{};
};

class Evaluator {
 public:
  Bench bench;

  Evaluator(Bench given, Mobility mobility, Numbers authority)
      : bench(std::move(given)),
        at_(layout_of(bench.plant, bench.resting)),
        mobility_(std::move(mobility)),
        authority_(std::move(authority)),
        integral_(middles(bench.held.integral)),
        unexplained_(Numbers::identity(at_.states) - bench.resting.shift * bench.model.c),
        level_(mobility_.level_for(bench.model.c, bench.demand.offset)),
        motion_(steady_motion(bench.model, integral_, bench.resting,
                              stacked(mobility_.units(level_), authority_))) {}

  /// The best of a range of horizons and of weights on the position, at a crawl. Nothing if none
  /// gives a stable loop.
  [[nodiscard]] std::optional<Numbers> first_guess(const Trouble& trouble) const {
    constexpr int levels_around = 5;
    std::optional<Numbers> best;
    Candidate least;
    // Where a part of the model is much slower than its position, it is best left to itself.
    for (const int terms : {reference_stages, 1, 0}) {
      for (int level = std::max(level_ - levels_around, 0); level <= level_ + levels_around;
           ++level) {
        for (const int slack : {0, 2, 4}) {
          const Numbers knobs = knobs_for(level, slack, terms);
          Candidate found = sketch(knobs, trouble);
          if (!(found.cost < least.cost)) continue;
          best = knobs;
          least = std::move(found);
        }
      }
      if (least.strain < 1 && least.law.offset < bench.demand.most_offset) break;
    }
    return best;
  }

  /// The law of these knobs, with too few rounds to be sure that its claims close.
  [[nodiscard]] Candidate sketch(const Numbers& knobs, const Trouble& trouble) const {
    return evaluate(knobs, trouble, 5);
  }
  /// The same, with claims that have had the time to close.
  [[nodiscard]] Candidate finish(const Numbers& knobs, const Trouble& trouble) const {
    return evaluate(knobs, trouble, 60);
  }

 private:
  static constexpr double most_leeway = 0.75;
  /// Of the leeway, this much goes to a least remainder, which keeps every claim positive.
  static constexpr double floor_share = 0.03;

  struct Loop {
    Law law;
    Responses responses;
    Numbers steady;  ///< The error that a constant disturbance leaves, beside the position's.
  };

  [[nodiscard]] Numbers knobs_for(int level, int slack, int terms) const {
    constexpr double ignored = -12;
    Numbers knobs(Knob::speeds + at_.dimension + at_.states);
    knobs[Knob::horizon] = level;
    knobs[Knob::lag] = 1 + slack;
    knobs[Knob::pace] = -2 - slack;
    knobs[Knob::leeway] = -4 - slack;
    knobs[Knob::terms] = terms + 0.5;
    for (int i = 0; i < at_.states; ++i) {
      double& weight = knobs[Knob::speeds + at_.dimension + i];
      if (is_carried(i)) weight = -1.5 * slack;
      if (terms < reference_stages && largest(bench.model.c.column(i)) == 0) weight = ignored;
    }
    return knobs;
  }

  [[nodiscard]] Candidate evaluate(const Numbers& knobs, const Trouble& trouble, int rounds) const {
    // A robot that hovers in a steady wind must be a proved start, or it could not recover.
    constexpr double above_steady = 1.1;
    std::optional<Loop> loop = loop_for(knobs);
    if (!loop) return {};
    Candidate result{.law = std::move(loop->law)};
    Law& law = result.law;
    const int n = at_.states;
    const double horizon = mobility_.seconds(knobs[Knob::horizon]);
    for (int k = 0; k < at_.dimension; ++k) {
      const double pace = std::exp2(knobs[Knob::pace] + knobs[Knob::speeds + k]);
      law.speed[k] = law.low[k] < law.high[k] ? pace * bench.demand.offset / horizon : 0;
    }
    Numbers peak(n, at_.outputs());
    for (const Span& span : loop->responses) peak = larger(peak, span.slice(at_.variables(), n));
    const Numbers sum = loop->responses.back().slice(0, n).transposed() * bench.held.sum;
    const double share = most_leeway / (1 + std::exp2(-knobs[Knob::leeway]));
    const Numbers leeway = share * allowance(peak.transposed());
    const Numbers steady = above_steady * (loop->steady * trouble.disturbance);
    law.start = larger(trouble.start, steady + magnitudes(unexplained_) * bench.misfit) +
                magnitudes(unexplained_) * trouble.noise + leeway;
    Forecast& found = result.forecast;
    found = forecast(bench, trouble, loop->responses, share * floor_share * allowance(sum), rounds,
                     law);
    found.load = std::pow(bench.spread, 0.25) * bench.margin * found.load;
    result.works = found.closes && largest(found.load) < 1;
    const double strain = strain_of(found, rounds), cost = strain + cost_of(law, leeway);
    if (cost < infinity) result.cost = cost;
    if (cost < infinity) result.strain = strain;
    return result;
  }

  [[nodiscard]] std::optional<Loop> loop_for(const Numbers& knobs) const {
    // The lower a term of the feedforward is, the more it costs to get it wrong.
    constexpr std::array<double, reference_stages> gearing{0x1p-6, 0x1p-3, 0x1p-1};
    const int n = at_.states;
    const double level = knobs[Knob::horizon];
    const Numbers unit = mobility_.units(level), inverse = reciprocals(unit);
    Numbers weight = mobility_.moved(level);
    for (int i = 0; i < n; ++i) {
      weight[i] = weight[i] > 0 ? std::exp2(2 * knobs[Knob::speeds + at_.dimension + i]) : 0;
    }
    const std::optional<Numbers> scaled =
        regulator(rescaled(inverse, Numbers::identity(n) + integral_ * bench.model.a, unit),
                  rescaled(inverse, integral_ * bench.model.b, authority_), weight);
    if (!scaled) return std::nullopt;
    const Numbers gain = rescaled(authority_, *scaled, inverse);
    std::array<double, reference_stages + 1> share{1};
    for (int i = 0; i < reference_stages && i + 1 < knobs[Knob::terms]; ++i) {
      share[i + 1] = 1 + gearing[i] * knobs[Knob::preview + i];
    }
    Law law = bench.resting;
    law.speed = Numbers(at_.dimension);
    law.lag = std::max(mobility_.seconds(level + knobs[Knob::lag]), 2 * law.period);
    law.feedback = gain + bench.model.a.pick(law.rows);
    law.feedforward = feedforward_for(motion_, gain, law.lag, share);
    const Numbers speeds(reference_stages * at_.dimension, 1, bench.demand.offset / law.lag);
    std::optional<Responses> responses =
        responses_of(at_, close_loop(at_, bench.model, integral_, law), stacked(unit, speeds),
                     law.lag / law.period);
    const auto steady = solve(bench.model.a + bench.model.b * gain, Numbers::identity(n));
    if (!responses || !steady) return std::nullopt;
    return Loop{std::move(law), std::move(*responses), magnitudes(unexplained_ * *steady)};
  }

  [[nodiscard]] bool is_carried(int state) const {
    return largest(bench.resting.shift.slice(state, 1)) > 0;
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

  /// Next to nothing under a share of 1, and `power` times its logarithm above.
  static double penalty(double share, double power) { return std::log1p(std::pow(share, power)); }

  /// Penalties for claims that close slowly, and for bounds that are all but reached.
  static double strain_of(const Forecast& forecast, int rounds) {
    constexpr double lost_round = 50, easy_load = 0.97, easy_growth = 0.1;
    const double slow =
        penalty(forecast.growth / easy_growth, 3) + lost_round * (rounds - forecast.rounds);
    if (forecast.rounds == 0) return slow + lost_round;
    return slow + penalty(soft_largest(forecast.load, 16) / easy_load, 24) / 2;
  }

  /// The logarithm of the time of a typical run, with penalties for a small set of starts and a
  /// wide offset.
  [[nodiscard]] double cost_of(const Law& law, const Numbers& leeway) const {
    constexpr double lags_per_run = 3, start_weight = 0.15;
    const Demand& demand = bench.demand;
    const Numbers extent = demand.high - demand.low;
    double squared = 0, cost = 0;
    for (int k = 0; k < at_.dimension; ++k) {
      if (law.speed[k] > 0) squared += sqr(extent[k] / largest(extent) / law.speed[k]);
    }
    for (const double bound : leeway) cost -= start_weight * std::log(bound) / at_.states;
    return cost + std::log(demand.stretch * std::sqrt(squared / 2) + lags_per_run * law.lag) +
           demand.thrift * penalty(law.offset / demand.offset, 4) +
           penalty(law.offset / demand.most_offset, 12) / 2;
  }

  Layout at_;
  Mobility mobility_;
  Numbers authority_;  ///< Per channel, the most effort that the inputs allow.
  Numbers integral_;
  Numbers unexplained_;  ///< Takes from an error what moving the reference to the position would.
  int level_;
  Numbers motion_;
};

}  // namespace ltlpatch::detail::tracking
