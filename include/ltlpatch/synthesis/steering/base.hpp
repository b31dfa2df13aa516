#pragma once

// Chooses the filter, metric and turn of a Base.

#include <algorithm>
#include <cmath>

#include "ltlpatch/proof/steering/base.hpp"
#include "ltlpatch/synthesis/steering/aim_choice.hpp"
#include "ltlpatch/synthesis/steering/free_point.hpp"

namespace ltlpatch::detail {

/// Sets the lag k by which the command follows what is wanted. Against an input of B at the rate r,
/// the law has the authority k r - B. A robot that is slow to stop is slowed, to suit the scene.
template <ControlAffine Model>
void choose_filter(Base<Model>& law, const ActuationOf<Model>& shape, const Options& options,
                   const Scales& scales, int fineness) {
  // A short lag takes corners sooner; more authority proves a better time, and withstands more.
  const double lag_per_ramp = (options.deadline ? 1.9 : 1.4) + 0.3 * fineness;
  const double period = options.control_period;
  const double push = length(shape.moved_by(options.disturbance)).upper();
  double k = period;
  for (int j = 0; j < Model::inputs && !options.input_rate.empty(); ++j) {
    const double rate = entry_of(options.input_rate, j);
    law.slew[j] = a_little_less(rate * period);
    if (!(law.weight[j] > 0)) continue;
    const double brisk =
        std::sqrt(0.6 * rate * scales.stretch / shape.column[j].upper()) / (1 + fineness);
    law.box.max[j] = std::min(law.box.max[j], brisk);
    law.box.min[j] = std::max(law.box.min[j], -brisk);
    const double against = 3 * push / shape.column[j].upper();
    k = std::max(
        k, period + (lag_per_ramp * std::max(law.box.max[j], -law.box.min[j]) + against) / rate);
  }
  const FadingMean mean(options);
  law.timed = has_inertia(options);
  law.blend = period / k;
  law.lead = k - period;
  law.fading = mean.fading;
  law.span = mean.span;
}

/// Where the inputs are the point's velocity, its speed, the push and the noise are all bounded
/// axis by axis, and the norm of a box loses nothing. Against a strong push it is the inputs' own
/// box.
template <ControlAffine Model, int D = dimension_of<Model>>
Metric<D> choose_metric(const Base<Model>& law, const ActuationOf<Model>& shape,
                        const Options& options) {
  constexpr double strong = 0.25;  // Of the weakest input.
  if (!shape.is_identity) return {};
  Point<D> weak;
  for (int k = 0; k < D; ++k)
    weak[k] = std::min(-law.box.min[k % Model::inputs], law.box.max[k % Model::inputs]);
  const bool is_strong =
      length<D>(shape.moved_by(options.disturbance)).upper() > strong * weak.minCoeff();
  if (options.pace < 1 && !is_strong) return {};
  const Point<D> sides = is_strong ? Point<D>(weak / weak.maxCoeff()) : Point<D>::Ones();
  return {true, as_array(Point<D>(sides.cwiseInverse())), a_little_more(sides.norm())};
}

template <ControlAffine Model>
void choose_rest(Base<Model>& law, const ActuationOf<Model>& shape, const Options& options,
                 int fineness) {
  constexpr int N = Model::states, P = Model::inputs;
  const bool pushed = length(shape.moved_by(options.disturbance)).upper() > 0;
  const bool must_stand = law.timed || any_positive(options.noise) || !options.stops.empty();
  law.stands = must_stand && (!pushed || options.brakes);
  if (!Base<Model>::turns || !has_headings(options)) return;
  const double push = disturbance_on(options, N - 1);
  law.heading_stands = push == 0 || (options.brakes && law.stands);
  law.turns_on_the_move = pushed;
  double top = options.pace * std::min(-law.box.min[P - 1], law.box.max[P - 1]);
  if (pushed) {
    // Turning then skews every command, by about the angle that is turned in this time.
    constexpr double most_skew = 0.1;
    const double late = law.lead + law.span + options.delay + options.control_period;
    top = std::min(top, std::max(most_skew / late / (1 + fineness), 4 * push));
  }
  law.turn = choose_turn(top, law.slew[P - 1], noise_on(options, N - 1), push, options, fineness);
}

/// Near x* the law is linear. A high rate holds the point against a push; with inertia, a low one
/// keeps noise, and the blur of the robot's own speed, from driving it.
inline double rate_for(const Glide& glide, double speed, const Options& options,
                       const Scales& scales) {
  const double against_push = 8 * glide.push / std::max(scales.least, glide.blur);
  double rate = std::max(4 * speed / scales.preferred, against_push);
  if (glide.blur > 0) rate = std::min(rate, std::max(speed / 10, 3 * glide.push) / glide.blur);
  if (glide.counts_speed) rate = std::min({rate, 0.2 / glide.blur_per_speed, 8 / glide.lag});
  return approach_rate(options,
                       std::min(rate, std::max(0.5 / options.control_period, against_push)));
}

template <ControlAffine Model>
Result<AimChoice<Model>> choose_steering(const Base<Model>& /*kind*/, const Problem<Model>& problem,
                                         const Scales& scales, int fineness,
                                         const TimeBudget& /*budget*/) {
  const Options& options = problem.options;
  const Result<FreePointSettings<Model>> settings =
      free_point_settings(problem.mission, scales, fineness);
  if (!settings) return settings.error();
  const Model& model = problem.mission.model;
  AimPilot<Model> pilot{model, model.input_box};
  Base<Model>& law = pilot.steering;
  law.box = a_little_inside(pilot.bounds);
  law.weight = settings->pilot.weight;
  law.lookahead = settings->pilot.lookahead;
  const auto shape = bound_actuation(model, law.lookahead, law.weight);
  law.fit = 1 / a_little_more(1 + shape.gram.upper());
  choose_filter(law, shape, options, scales, fineness);
  pilot.metric = choose_metric(law, shape, options);
  choose_rest(law, shape, options, fineness);

  // Inputs that turn G are held back until the point goes nearly where it is told.
  constexpr double most_error = 0.3;
  for (int round = 0;; ++round) {
    BaseProof<Model> proof(pilot, options, shape);
    const auto bounds = proof.bounds();
    const Glide* glide = bounds ? std::get_if<Glide>(&bounds->motion) : nullptr;
    if (HasLead<Model> && round < 16 &&
        !(glide != nullptr && glide->skew + glide->drag < most_error)) {
      for (int j = 0; j < Model::inputs; ++j) {
        law.box.min[j] *= settings->turns_the_lead[j] ? 0.75 : 1;
        law.box.max[j] *= settings->turns_the_lead[j] ? 0.75 : 1;
      }
      continue;
    }
    if (glide == nullptr) return bounds.error();
    law.blur = a_little_more(proof.needs.blur);
    law.blur_per_speed = a_little_more(proof.needs.blur_per_speed) + rounding_room * law.lead;
    law.coast = a_little_more(proof.needs.coast);
    pilot.slip = a_little_more(proof.needs.slip);
    Glide tuned = *glide;
    tuned.blur = law.blur;
    tuned.blur_per_speed = law.blur_per_speed;
    double speed = 0;
    for (int j = 0; j < Model::inputs; ++j) {
      const double most = shape.column[j].upper() * std::max(law.box.max[j], -law.box.min[j]);
      speed = pilot.metric.is_box
                  ? std::max(speed, most * pilot.metric.scale[j % dimension_of<Model>])
                  : std::hypot(speed, most);
    }
    // So that rounding never takes a command past the box, which would cost a step a division.
    speed *= 1 - 0x1p-40;
    return AimChoice<Model>{
        pilot,
        {std::min(options.pace * speed, HasLead<Model> ? settings->top_speed : 1e18),
         rate_for(tuned, speed, options, scales)}};
  }
}

}  // namespace ltlpatch::detail
