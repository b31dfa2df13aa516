#pragma once

// That the point of a Base glides, under the user's rate limits, lag, delay and noise.

#include <string>

#include "ltlpatch/control/aim_pilot.hpp"
#include "ltlpatch/proof/steering/cells.hpp"
#include "ltlpatch/proof/steering/turn.hpp"

namespace ltlpatch::detail {

/// Bounds, over all states, on G(x) and on the derivative J(x) of the point. W = diag(weight).
template <int D, int N, int P>
struct Actuation {
  Interval gram;                    ///< |G W G^T - I|
  std::array<Interval, N> slope{};  ///< |dG/dx_k W^(1/2)|
  std::array<Interval, P> column{};
  Matrix<Interval, D, N> jacobian;  ///< |J|, entry by entry.
  Matrix<Interval, N, P> rates;     ///< |g|, likewise.
  Interval lead;
  bool is_identity = D == P;
  bool last_input_turns = N == 3 && P == 3;  ///< It alone moves the last state, and nothing else.

  /// |J| v, for bounds v that are zero if there are none.
  [[nodiscard]] IntervalPoint<D> moved_by(const std::vector<double>& bounds) const {
    IntervalPoint<D> moved;
    for (int i = 0; i < D; ++i) {
      for (int k = 0; k < N; ++k) moved[i] += jacobian(i, k) * entry_of(bounds, k);
    }
    return moved;
  }
};

template <ControlAffine Model>
using ActuationOf = Actuation<dimension_of<Model>, Model::states, Model::inputs>;

/// M W M^T - shift I, where `entry` gives those of M.
template <int D, Scalar S, std::size_t P>
std::array<std::array<S, D>, D> gram_of(const auto& entry, const std::array<double, P>& weight,
                                        double shift) {
  std::array<std::array<S, D>, D> gram{};
  for (int i = 0; i < D; ++i) {
    for (int k = 0; k < D; ++k) {
      gram[i][k] = S(i == k ? -shift : 0.0);
      for (int j = 0; j < int{P}; ++j)
        gram[i][k] = gram[i][k] + entry(i, j) * entry(k, j) * weight[j];
    }
  }
  return gram;
}

template <ControlAffine Model>
ActuationOf<Model> bound_actuation(const Model& model, double lookahead,
                                   const std::array<double, Model::inputs>& weight) {
  constexpr int D = dimension_of<Model>, N = Model::states, P = Model::inputs;
  using Slope = typename Cell<Model>::Slope;
  ActuationOf<Model> bound;
  each_cell<Model>([&](const Cell<Model>& cell) {
    const auto middle = point_actuation(model, cell.middle, Interval(lookahead));
    const auto whole =
        point_actuation(model, State<Model, Slope>(seed(cell.whole)), Slope(lookahead));
    const auto at_middle = gram_of<D, Interval>(middle, weight, 1);
    const auto on_whole = gram_of<D, Slope>(whole, weight, 1);
    Matrix<Interval, D, D> square;
    for (int i = 0; i < D * D; ++i) {
      square(i / D, i % D) = cell.centred(at_middle[i / D][i % D], on_whole[i / D][i % D]);
    }
    bound.gram = max(bound.gram, spectral_bound(square));
    const auto jacobian = point_jacobian(model, cell.whole, Interval(lookahead));
    const Matrix<Interval, N, P> g = model.actuation(cell.whole);
    for (int k = 0; k < N; ++k) {
      const auto slopes =
          gram_of<D, Interval>([&](int i, int j) { return whole(i, j).slope[k]; }, weight, 0);
      for (int i = 0; i < D * D; ++i) square(i / D, i % D) = slopes[i / D][i % D];
      bound.slope[k] = max(bound.slope[k], sqrt(spectral_bound(square)));
      for (int i = 0; i < D; ++i)
        bound.jacobian(i, k) = max(bound.jacobian(i, k), abs(jacobian(i, k)));
      for (int j = 0; j < P; ++j) {
        bound.rates(k, j) = max(bound.rates(k, j), abs(g(k, j)));
        if (k == 2 || j == 2) bound.last_input_turns &= is_exactly(g(k, j), k == j ? 1 : 0);
      }
    }
    for (int j = 0; j < P; ++j) {
      IntervalPoint<D> column;
      for (int i = 0; i < D; ++i) {
        column[i] = whole(i, j).value;
        bound.is_identity &= is_exactly(column[i], i == j ? 1 : 0);
      }
      bound.column[j] = max(bound.column[j], length<D>(column));
    }
    if constexpr (HasLead<Model>) {
      bound.lead = max(bound.lead, length<D>(IntervalPoint<D>(lead_of(model, cell.whole))));
    }
  });
  return bound;
}

/// The argument of control/steering/base.hpp, with its errors. Let L >= t be the means' lag, and
/// let G turn at `spin` per unit of speed and second. With w the push, at the speed V,
///
///   q' = G u + w + t G' a,   p' = (q - p) / t + w,   z moves at G u_wanted + w + (k + L) spin V,
///
/// and each period q goes the share T / k of its way to z. An input has the speed
/// sqrt(fit u^T W^-1 u), which is at most |c| if it is wanted, and moves the point at gamma times
/// that at most. The estimate's G is off by `tilt`.
template <ControlAffine Model>
class BaseProof {
  static constexpr int D = dimension_of<Model>, N = Model::states, P = Model::inputs;

 public:
  BaseProof(const AimPilot<Model>& pilot, const Options& options, const ActuationOf<Model>& shape)
      : pilot_(pilot), law_(pilot.steering), options_(options), shape_(shape) {}

  /// The least values of the law's `blur`, `blur_per_speed` and `coast`, and of the pilot's `slip`.
  struct Needs {
    double blur = 0;
    double blur_per_speed = 0;
    double coast = 0;
    double slip = 0;
  } needs;

  /// They hold if the pilot meets the `needs`.
  Result<AimBounds<D>> bounds() {
    if (Outcome formed = check_form(); !formed) return formed.error();
    if (Outcome turns = check_turning(); !turns) return turns.error();
    const Interval period = options_.control_period;
    const Interval k = period / law_.blend;
    const Interval mean_lag = mean_lag_of(law_.fading, law_.span, options_);
    const Interval per_speed = 1.0 / sqrt(Interval(law_.fit));
    const Interval gamma = sqrt(shape_.gram + 1.0) * per_speed;
    const Interval spin = slope_along([&](int state) { return rate_of(state); }) * per_speed;
    const Interval tilt =
        slope_along([&](int state) { return noise_on(options_, state); }) * per_speed +
        spin * options_.delay;
    const Interval push = bounds_.norm(shape_.moved_by(options_.disturbance));
    const Interval noise = bounds_.norm(shape_.moved_by(options_.noise));
    const Interval error = push + (mean_lag + period) * spin * top_speed();
    const Interval slip = law_.timed ? k * error + push * options_.input_lag : Interval();
    const Interval blur_per_speed = gamma * (law_.span / 2.0 + abs(k - period - law_.lead)) +
                                    tilt * (Interval(law_.span) + law_.lead);
    needs = {(noise + error * options_.delay).upper(), law_.timed ? blur_per_speed.upper() : 0,
             (gamma * law_.span).upper(), slip.upper()};

    Glide glide{options_.control_period,
                (shape_.gram + tilt + (law_.timed ? Interval() : spin * period)).upper(),
                push.upper(),
                law_.timed ? ((k + mean_lag) * spin).upper() : 0,
                authority(),
                law_.blur};
    const Interval halting = (law_.timed ? k + period : Interval()) + turn_.halting + period;
    if (law_.stands) glide.overrun = (slip + (law_.timed ? error * halting : Interval())).upper();
    glide.halting = halting.upper();
    glide.facing = (turn_.facing + period).upper();
    glide.coast = law_.coast;
    if (law_.timed) {
      glide.blur_per_speed = law_.blur_per_speed;
      glide.stages = 1;
      glide.lag = k.upper();
      glide.slip = (k * error).upper();
      glide.behind_per_speed = (gamma * (k - period)).upper();
      glide.counts_speed = true;
      glide.mean_lag = mean_lag.upper();
    }
    if (mean_lag.is_poisoned()) return ill_formed("its means do not cover input_lag and delay");
    if (!(glide.skew < 1 && glide.authority > 0)) {
      return undecided("the inputs can't be shown to move the point freely for a control_period");
    }
    bounds_.motion = glide;
    bounds_.offset = (shape_.lead * std::abs(law_.lookahead)).upper();
    bounds_.slip = pilot_.slip;
    bounds_.noise = noise.upper();
    bounds_.settles = law_.timed;
    return bounds_;
  }

 private:
  Outcome check_form() {
    if (Outcome still = check_no_drift(pilot_.model); !still) return still;
    const bool limited = law_.slew[0] > 0;
    bool formed = bounds_.measure_by(pilot_.metric) && law_.blend > 0 && law_.blend <= 1 &&
                  law_.lead >= 0 && law_.fit > 0 && law_.coast >= 0 &&
                  ((shape_.gram + 1.0) * law_.fit).upper() <= 1 &&
                  law_.timed == has_inertia(options_) && law_.turn.trim >= 0 &&
                  (law_.timed || !limited) && (limited || options_.input_rate.empty());
    if (pilot_.metric.is_box) formed = formed && shape_.is_identity;
    for (int j = 0; j < P; ++j) {
      formed = formed && law_.weight[j] >= 0 && law_.box.min[j] < 0 && law_.box.max[j] > 0 &&
               law_.box.min[j] >= pilot_.bounds.min[j] && law_.box.max[j] <= pilot_.bounds.max[j] &&
               (!limited || (law_.slew[j] > 0 && keeps_rate(j, law_.slew[j])));
    }
    return formed ? Outcome(Done{}) : ill_formed("a parameter is out of range");
  }

  [[nodiscard]] bool keeps_rate(int input, double slew) const {
    return options_.input_rate.empty() ||
           slew <=
               (Interval(entry_of(options_.input_rate, input)) * options_.control_period).lower();
  }

  /// A robot turns on the spot only where nothing pushes it, or else under the feedback for z.
  Outcome check_turning() {
    const bool pushed = shape_.moved_by(options_.disturbance)
                            .unaryExpr([](const Interval& push) { return !is_exactly(push, 0); })
                            .any();
    bool formed = !law_.stands || !pushed || options_.brakes;
    if (has_headings(options_)) {
      if (!(Base<Model>::turns && shape_.last_input_turns && is_exactly(shape_.column[P - 1], 0))) {
        return undecided("a stop's heading needs a last input that turns the robot on the spot");
      }
      const Turn<>& turn = law_.turn;
      const double push = disturbance_on(options_, N - 1);
      const Result<TurnBounds> bounds = bound_turn(turn, noise_on(options_, N - 1), push, options_);
      if (!bounds) return bounds.error();
      turn_ = *bounds;
      turning_ = law_.turns_on_the_move ? Interval(turn.top) : turn_.spin;
      bounds_.heading_error = turn_.accuracy.upper();
      formed = formed && law_.weight[P - 1] == 0 && turn.top <= pilot_.bounds.max[P - 1] &&
               -turn.top >= pilot_.bounds.min[P - 1] && (turn.period > 0) == law_.timed &&
               keeps_rate(P - 1, turn.slew) &&
               (law_.turns_on_the_move || (law_.stands && !pushed)) &&
               (!law_.heading_stands || push == 0 || (options_.brakes && law_.stands)) &&
               (law_.heading_stands || !law_.stands || !pushed);
      // Without inertia nothing of a turn outlasts its last period.
      if (!law_.timed && !law_.turns_on_the_move) turning_ = 0;
    }
    return formed ? Outcome(Done{}) : ill_formed("it stands still where it is pushed");
  }

  [[nodiscard]] Interval largest(int input) const {
    return law_.weight[input] > 0 ? std::max(-law_.box.min[input], law_.box.max[input]) : 0;
  }
  [[nodiscard]] Interval top_speed() const {
    Interval squares;
    for (int j = 0; j < P; ++j) {
      if (law_.weight[j] > 0) squares += sqr(largest(j)) / law_.weight[j];
    }
    return sqrt(squares * law_.fit);
  }
  [[nodiscard]] Interval rate_of(int state) const {
    Interval rate = disturbance_on(options_, state) + (state == N - 1 ? turning_ : Interval());
    for (int j = 0; j < P; ++j) rate += shape_.rates(state, j) * largest(j);
    return rate;
  }
  [[nodiscard]] Interval slope_along(const auto& change) const {
    Interval sum;
    for (int state = 0; state < N; ++state) sum += shape_.slope[state] * change(state);
    return sum;
  }

  /// No input is scaled down while |c| is within this, whatever the last one was.
  [[nodiscard]] double authority() const {
    Interval least = largest_double;
    for (int j = 0; j < P; ++j) {
      Interval room = std::min(-law_.box.min[j], law_.box.max[j]);
      if (law_.slew[0] > 0) room = min(room, Interval(law_.slew[j]) / law_.blend - largest(j));
      const Interval load = pilot_.metric.is_box ? Interval(bounds_.sides[std::min(j, D - 1)])
                                                 : shape_.column[j] * law_.weight[j];
      if (!is_exactly(load, 0)) least = min(least, room / load.upper());
    }
    return least.lower();
  }

  const AimPilot<Model>& pilot_;
  const Base<Model>& law_;
  const Options& options_;
  const ActuationOf<Model>& shape_;
  AimBounds<D> bounds_;
  TurnBounds turn_;
  Interval turning_;  // The most that a turn adds to the heading's rate while z is steered.
};

template <ControlAffine Model>
Result<AimBounds<dimension_of<Model>>> bound_steering(const Base<Model>& law,
                                                      const AimPilot<Model>& pilot,
                                                      const Options& options,
                                                      const TimeBudget& /*budget*/) {
  const auto shape = bound_actuation(pilot.model, law.lookahead, law.weight);
  BaseProof<Model> proof(pilot, options, shape);
  auto bounds = proof.bounds();
  const auto& needs = proof.needs;
  if (bounds && !(needs.blur <= law.blur && needs.blur_per_speed <= law.blur_per_speed &&
                  needs.coast <= law.coast && needs.slip <= pilot.slip)) {
    return refuted(
        "the steering allows for less noise, delay, input_lag or disturbance than there is");
  }
  return bounds;
}

}  // namespace ltlpatch::detail
