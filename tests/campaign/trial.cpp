#include "campaign/trial.hpp"

#include <chrono>
#include <cmath>
#include <sstream>

#include "campaign/survey.hpp"
#include "support/planned.hpp"

namespace campaign {
namespace {

using judge::Numbers;
using judge::Push;
using judge::Robot;
using judge::World;

constexpr double planning_budget = 20;

std::string sentence(const auto&... parts) {
  std::ostringstream text;
  text.precision(3);
  (text << ... << parts);
  return text.str();
}

/// Any state, also in obstacles, a little outside the workspace, or too fast.
Numbers any_state(const World& world, judge::Dice& dice) {
  Numbers x{};
  const double beyond = 0.02 * world.size;
  for (int k = 0; k < world.dimension; ++k) {
    x[k] = dice.between(world.low[k] - beyond, world.high[k] + beyond);
    if (world.robot == Robot::point_mass)
      x[world.dimension + k] = dice.between(-1.2, 1.2) * world.speed(k, true);
  }
  const double unrest = world.robot == Robot::quadrotor ? std::pow(10, dice.between(-3, -1)) : 0;
  for (std::size_t i = 3; i < x.size() && unrest > 0; ++i)
    x[i] = world.start[i] + dice.between(-unrest, unrest);
  if (world.has_heading()) x[2] = dice.between(-4, 4);
  return x;
}

Numbers blend(Numbers a, const Numbers& b, double share) {
  for (std::size_t i = 0; i < a.size(); ++i) a[i] += share * (b[i] - a[i]);
  return a;
}

/// Draws ever nearer to the scene's start, until a state wins.
Numbers winning_state(const World& world, const judge::Planned& plan, judge::Dice& dice) {
  for (int tries = 0; tries < 1000; ++tries) {
    const Numbers x = blend(world.start, any_state(world, dice), std::min(1.0, 30.0 / (tries + 1)));
    if (plan.wins_from(x)) return x;
  }
  return world.start;
}

Numbers edge_state(const World& world, const judge::Planned& plan, judge::Dice& dice) {
  Numbers inside = winning_state(world, plan, dice);
  Numbers outside = any_state(world, dice);
  for (int n = 0; n < 100 && plan.wins_from(outside); ++n) outside = any_state(world, dice);
  for (int n = 0; n < 40; ++n) {
    const Numbers middle = blend(inside, outside, 0.5);
    (plan.wins_from(middle) ? inside : outside) = middle;
  }
  return inside;
}

void note_pace(const World& world, const judge::Verdict& run, Trial& trial) {
  const auto shortest = shortest_tour(world, run);
  const bool is_ideal = world.scene.input_rate.empty() && world.scene.stops.empty();
  if (!shortest || !is_ideal || world.robot == Robot::spacecraft || world.robot == Robot::quadrotor)
    return;
  const double allowed = world.robot == Robot::point_mass           ? 2.2
                         : world.robot == Robot::differential_drive ? 1.7
                                                                    : 1.5;
  // The shortest tour only touches its regions, and takes no time to turn or to stop.
  const double grace = 2 + 0.1 * world.size / world.speed(0, true);
  if (run.seconds > allowed * *shortest + grace) {
    trial.findings["slow"] = sentence(run.seconds / (*shortest + grace / allowed),
                                      " times: ", run.seconds, " s against ", *shortest, " s");
  }
}

void drive_plan(const World& world, const judge::Planned& plan, std::uint64_t seed, Trial& trial) {
  judge::Dice dice(~seed);
  const auto drive = [&](const Numbers& from, Push push, bool jitter) {
    ++trial.drives;
    const bool is_own_start = from == world.start;
    judge::Verdict run =
        judge::Drive(world, from, {push, jitter, seed + trial.drives, !is_own_start})
            .finish(plan.controller(), 2);
    const ltlpatch::Summary& claimed = plan.summary;
    if (run.violation.empty() &&
        ((is_own_start && run.first > claimed.proved_seconds.value_or(run.first)) ||
         run.seconds > claimed.lap_seconds.value_or(run.seconds))) {
      run.violation = "missed the deadline of the summary";
    }
    std::ostringstream how;
    how.precision(17);
    how << " (push " << static_cast<int>(push) << (jitter ? ", jitter" : "") << ", from";
    for (std::size_t i = 0; i < world.scene.start.size(); ++i) how << ' ' << from[i];
    how << ')';
    if (!run.violation.empty()) trial.findings.emplace("violation", run.violation + how.str());
    if (run.stalled) trial.findings.emplace("stall", "stalled" + how.str());
    return run;
  };
  const judge::Verdict calm = drive(world.start, Push::none, false);
  if (!calm.violation.empty()) return;
  if (calm.swings > 3) trial.findings["chatter"] = sentence(calm.swings, " swings/s");
  note_pace(world, calm, trial);
  if (!plan.summary.proved_seconds) trial.findings["nominal"] = "no time is proved";
  if (!world.scene.disturbance.empty() || !world.scene.noise.empty()) {
    drive(world.start, Push::headwind, false);
    const double swings = drive(world.start, Push::corners, false).swings;
    if (swings > 6) trial.findings.emplace("chatter", sentence(swings, " swings/s, disturbed"));
  }
  for (const Push push : {Push::corners, Push::to_wall, Push::to_border, Push::headwind}) {
    drive(winning_state(world, plan, dice), push, true);
    drive(edge_state(world, plan, dice), push, false);
  }
}

}  // namespace

Trial try_scene(const judge::Scene& scene, std::uint64_t seed) {
  using ltlpatch::Failure;
  const World world(scene);
  Trial trial;
  trial.plain = plainly_solvable(world);
  const auto began = std::chrono::steady_clock::now();
  const auto plan = judge::plan_scene(scene, planning_budget, judge::Hints::skipped);
  trial.planning_seconds =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
  trial.proved = static_cast<bool>(plan);
  if (trial.planning_seconds > 1) {
    trial.findings["long_planning"] =
        sentence(trial.planning_seconds, plan ? " s, proved" : " s, no plan");
  }
  if (plan) {
    drive_plan(world, *plan, seed, trial);
    return trial;
  }
  const ltlpatch::Error& error = plan.error();
  if (trial.plain) trial.findings["missed"] = error.message;
  if (error.kind == Failure::bad_input) trial.findings["bad_input"] = error.message;
  if (error.kind == Failure::impossible && (trial.plain || has_a_path(world))) {
    trial.findings["wrongly_impossible"] = error.message;
  }
  return trial;
}

}  // namespace campaign
