#pragma once

// Chooses the speeds and the turn of a Drive.

#include <algorithm>
#include <cmath>
#include <numbers>

#include "ltlpatch/proof/steering/drive.hpp"
#include "ltlpatch/synthesis/steering/aim_choice.hpp"

namespace ltlpatch::detail {

/// The largest speed or turn rate, in one direction, whose inputs stay within `box`.
inline double most_along(const std::array<std::array<double, 2>, 2>& mix, int column, double sign,
                         const InputBox<2>& box) {
  // Where an input serves both, as a wheel's speed does, turning gets this share of it.
  constexpr double turning_share = 0.3;
  double most = infinity;
  for (int j = 0; j < 2; ++j) {
    const double used = sign * mix[j][column];
    const double share = mix[j][1 - column] == 0 ? 1
                         : column == 1           ? turning_share
                                                 : 1 - turning_share;
    const double bound = mix[j][1 - column] == 0 ? (used > 0 ? box.max[j] : -box.min[j])
                                                 : std::min(box.max[j], -box.min[j]);
    if (used != 0) most = std::min(most, share * bound / std::abs(used));
  }
  return a_little_less(most);
}

/// Sets the speed of corrections. A lower one ends nearer to x*, until the push takes over. It
/// takes the highest whose slack is within `allowance` of the least, and gives that least.
template <IsDrive Model>
Result<double> choose_creep(AimPilot<Model>& pilot, const Options& options,
                            const UnicycleError& error, double near_enough, double allowance) {
  Drive<Model>& law = pilot.steering;
  const double slower = std::min(law.forward, law.backward);
  const double faster = options.pace * std::max(law.forward, law.backward);
  law.creep = slower > faster / 4 ? std::min(slower, faster / 2) : faster / 2;
  DriveNeeds needs;
  const auto bounds = bound_moves(pilot, options, error, needs);
  if (!bounds) return bounds.error();
  law.blur = a_little_more(needs.half.blur);
  law.sway = a_little_more(needs.half.sway);
  law.spare_blur = needs.half.blur - needs.quarter.blur;
  law.spare_sway = needs.half.sway - needs.quarter.sway;
  law.astray = 1.2 * needs.astray;
  Moves moves = std::get<Moves>(bounds->motion);
  moves.blur = law.blur;
  moves.sway = law.sway;
  const auto slack_at = [&](double creep) {
    moves.creep = creep;
    moves.calm_speed = Drive<Model>::calm_share * creep;
    return moves.limit({}).slack;
  };
  constexpr double slowing = 0.8, slowest_share = 0.025;
  double least = infinity;
  for (double creep = law.creep; creep > slowest_share * faster; creep *= slowing) {
    if (const double slack = slack_at(creep); slack < least) least = slack;
  }
  const double wanted = std::max(near_enough, (1 + allowance) * least);
  while (least < infinity && !(slack_at(law.creep) <= wanted)) law.creep *= slowing;
  return least;
}

template <IsDrive Model>
Result<AimChoice<Model>> choose_steering(const Drive<Model>& /*kind*/,
                                         const Problem<Model>& problem, const Scales& scales,
                                         int fineness, const TimeBudget& /*budget*/) {
  const Model& model = problem.mission.model;
  const Options& options = problem.options;
  const double period = options.control_period;
  AimPilot<Model> pilot{model, model.input_box};
  Drive<Model>& law = pilot.steering;
  const Matrix<double, 3, 2> g = model.actuation(State<Model>(State<Model>::Zero()));
  const double determinant = g(0, 0) * g(2, 1) - g(0, 1) * g(2, 0);
  law.mix = {{{g(2, 1) / determinant, -g(0, 1) / determinant + 0.0},
              {-g(2, 0) / determinant + 0.0, g(0, 0) / determinant}}};
  law.forward = most_along(law.mix, 0, 1, pilot.bounds);
  law.backward = most_along(law.mix, 0, -1, pilot.bounds);
  const double top =
      std::min(most_along(law.mix, 1, 1, pilot.bounds), most_along(law.mix, 1, -1, pilot.bounds));
  if (!(top > 0)) return rest_is_out_of_bounds(1);
  if (!(law.forward >= 0 && law.backward >= 0)) return rest_is_out_of_bounds(0);
  if (law.forward < law.backward / 2) law.forward = 0;
  law.backward = law.forward > 0 ? std::min(law.backward, law.forward) : law.backward;

  double turn_slew = 0;
  if (!options.input_rate.empty()) {
    const auto steps =
        InputBox<2>::symmetric({options.input_rate[0] * period, options.input_rate[1] * period});
    law.slew = most_along(law.mix, 0, 1, steps);
    law.braking = period / (2 * law.slew) * (1 + rounding_room / 100);
    turn_slew = most_along(law.mix, 1, 1, steps);
  }
  const FadingMean mean(options);
  const UnicycleError error = unicycle_error(model, law.mix);
  law.hold = period;
  law.fading = mean.fading;
  law.span = mean.span;
  law.stands =
      options.brakes || (disturbance_on(options, 0) == 0 && disturbance_on(options, 1) == 0);
  law.heading_stands = options.brakes || disturbance_on(options, 2) == 0;
  // It backs up only where that is quicker than a quarter turn, and for a few route depths at most.
  law.backs = std::min(law.backward * std::numbers::pi / 2 / top, 3 * scales.preferred);
  // A bolder trim wins back the drift of a swing sooner, but wanders more.
  const double push = disturbance_on(options, 2);
  double least_slack = infinity;
  for (double boldness = 1; boldness < 5 && (boldness == 1 || (push > 0 && has_inertia(options)));
       boldness *= 2) {
    AimPilot<Model> trial = pilot;
    trial.steering.turn = choose_turn(options.pace * top, turn_slew, noise_on(options, 2), push,
                                      options, fineness, boldness);
    const auto slack =
        choose_creep(trial, options, error, scales.preferred / 8 / (1 + 4 * fineness),
                     0.15 / (1 + 3 * fineness * fineness));
    if (!slack && boldness == 1) return slack.error();
    if (!slack || (boldness > 1 && !(*slack < 0.97 * least_slack))) break;
    least_slack = *slack;
    pilot = trial;
  }
  const double speed = options.pace * std::max(law.forward, law.backward);

  return AimChoice<Model>{pilot, {speed, 1 / period}};
}

}  // namespace ltlpatch::detail
