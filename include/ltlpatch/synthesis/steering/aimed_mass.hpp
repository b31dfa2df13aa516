#pragma once

// Chooses the lag and the speed of an AimedMass.

#include <algorithm>
#include <cmath>

#include "ltlpatch/proof/steering/aimed_mass.hpp"
#include "ltlpatch/synthesis/route/scene_scales.hpp"
#include "ltlpatch/synthesis/steering/aim_choice.hpp"

namespace ltlpatch::detail {

struct MassTuning {
  double slowing = 1;  ///< Divides the speed limit.
  double share = 0;    ///< The authority's, of that limit, beyond what the push and the noise take.
  double firmness = 1;  ///< Multiplies the rate of approach that holds against the push.
};

/// With the lag k the law has the authority k thrust - limit at any speed. The position trails the
/// point by k times the speed, so a fast robot in a small room is slowed.
template <ControlAffine Model>
Result<AimChoice<Model>> tuned_mass(const Problem<Model>& problem, const Scales& scales,
                                    const MassTuning& tuning) {
  constexpr int D = dimension_of<Model>;
  const Model& model = problem.mission.model;
  const Options& options = problem.options;
  if (Outcome covered = check_no_input_dynamics(options); !covered) return covered.error();
  const State<Model> at_rest = model.drift(State<Model>(State<Model>::Zero()));
  AimPilot<Model> pilot{model, model.input_box};
  AimedMass<Model>& law = pilot.steering;
  law.bounds = a_little_inside(pilot.bounds);
  double thrust = infinity;
  double on_speed = 0;
  double noise = 0;
  for (int j = 0; j < D; ++j) {
    const double forward = law.bounds.max[j] + at_rest[D + j];
    const double backward = -law.bounds.min[j] - at_rest[D + j];
    thrust = std::min({thrust, forward, backward});
    if (!(thrust > 0)) return rest_is_out_of_bounds(j);
    on_speed = std::max(on_speed, disturbance_on(options, D + j));
    noise = std::max(
        noise, noise_on(options, D + j) + options.delay * (std::max(forward, backward) + on_speed));
  }
  const double initial = problem.mission.start.template tail<D>().cwiseAbs().maxCoeff();
  if (initial > model.max_speed) return impossible("the start is faster than max_speed");
  const double brisk =
      std::max(std::min(model.max_speed, std::sqrt(thrust * scales.stretch)) / tuning.slowing,
               5 * (noise + on_speed * options.control_period));
  law.speed_limit = std::min(
      model.max_speed, std::max(initial + 2.1 * noise,
                                options.pace * a_little_less(std::min(model.max_speed, brisk))));

  pilot.metric = {true, as_array(Point<D>(Point<D>::Ones())), a_little_more(std::sqrt(double{D}))};
  const double spare = std::max(thrust - 1.5 * on_speed, 0.3 * thrust);
  law.lookahead = std::max(((1 + tuning.share) * law.speed_limit + 2 * noise) / spare,
                           3 * options.control_period);
  for (int j = 0; j < D; ++j) {
    law.box.max[j] = (1 - 10 * rounding_room) * law.speed_limit - noise - law.lookahead * on_speed;
    law.box.min[j] = -law.box.max[j];
  }
  if (!(law.box.max[0] > 0)) return not_found("the inputs can't outweigh the disturbance");
  MassNeeds needs;
  const auto bounds = bound_mass(pilot, options, needs);
  if (!bounds) return bounds.error();
  law.speed_blur = a_little_more(needs.speed_blur);
  law.blur = a_little_more(needs.blur);
  pilot.slip = a_little_more(needs.slip);
  const double push = std::get<Glide>(bounds->motion).push;
  double rate = std::max(6 / law.lookahead, 8 * push / scales.preferred * tuning.firmness);
  if (law.blur > 0) rate = std::min(rate, std::max(law.speed_limit / 4, 6 * push) / law.blur);
  return AimChoice<Model>{pilot, {law.box.max[0], approach_rate(options, rate)}};
}

/// About the least depth of a patch, with what the position trails beyond it.
template <ControlAffine Model>
double room_for(const Result<AimChoice<Model>>& choice, const Options& options) {
  constexpr double range_per_depth = 4;
  MassNeeds needs;
  const auto bounds = choice ? bound_mass(choice->pilot, options, needs) : choice.error();
  if (!bounds) return infinity;
  const Glide& glide = std::get<Glide>(bounds->motion);
  PatchFigures patch{0, choice->pace.speed, choice->pace.rate};
  const double slack = glide.limit(patch).slack;
  patch.range = range_per_depth * slack;
  if (!(slack > 0) || !glide.approach(patch)) return infinity;
  return slack + needs.slip;
}

/// Later attempts are slower, to fit narrower places. But a push takes speed to withstand, so
/// against one the last attempt takes whatever needs the least room.
template <ControlAffine Model>
Result<AimChoice<Model>> choose_steering(const AimedMass<Model>& /*kind*/,
                                         const Problem<Model>& problem, const Scales& scales,
                                         int fineness, const TimeBudget& /*budget*/) {
  const Options& options = problem.options;
  MassTuning tuning{1 + 0.5 * fineness, 0.4 + 0.15 * fineness, std::pow(3, fineness)};
  Result<AimChoice<Model>> best = tuned_mass(problem, scales, tuning);
  if (fineness + 1 < most_attempts || !any_positive(options.disturbance)) return best;
  for (const double slowing : {0.8, 1.0, 1.25, 1.6, 2.0}) {
    for (const double share : {0.25, 0.32, 0.4, 0.5, 0.7}) {
      auto other = tuned_mass(problem, scales, {slowing, share, tuning.firmness});
      if (room_for(other, options) < room_for(best, options)) best = std::move(other);
    }
  }
  return best;
}

}  // namespace ltlpatch::detail
