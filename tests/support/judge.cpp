#include "support/judge.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <sstream>

namespace judge {
namespace {

constexpr double hold_seconds = 5;

}  // namespace

Drive::Drive(const World& where, const Numbers& from, const Plant& plant)
    : world_(where), plant_(plant), dice_(plant.seed), origin_(from), x_(from) {
  if (plant.push != Push::none) {
    const Numbers noise = numbers_of(where.scene.noise);
    for (std::size_t i = 0; i < noise.size(); ++i) {
      if (noise[i] > 0) error_[i] = dice_.chance(0.5) ? noise[i] : -noise[i];
      if (plant.is_seen_at_start) x_[i] -= error_[i];
    }
    lag_ = where.scene.input_lag;
    if (lag_ > 0 && dice_.chance(0.25)) lag_ *= dice_.between(0, 1);
  }
  teleport(x_);
}

void Drive::teleport(const Numbers& to) {
  if (to != x_) due_ = std::numeric_limits<double>::infinity();
  x_ = to;
  past_.assign(1, {time_, to});
  wall_slack_ = border_slack_ = 0;
  if (trace_.empty() || trace_.back() != world_.label(to)) trace_.push_back(world_.label(to));
  inspect(to);
}

void Drive::change_world(const World& changed) {
  world_ = changed;
  due_ = std::numeric_limits<double>::infinity();
  teleport(x_);
}

bool Drive::fail(const std::string& what) {
  std::ostringstream text;
  text.precision(12);
  text << what << " at t = " << time_ << ", x =";
  for (std::size_t i = 0; i < world_.scene.start.size(); ++i) text << ' ' << x_[i];
  if (violation_.empty()) violation_ = text.str();
  return false;
}

Numbers Drive::estimate() {
  if (!last_input_ && plant_.is_seen_at_start) return origin_;
  const double delay = plant_.push == Push::none ? 0 : world_.scene.delay;
  while (past_.size() > 1 && past_.front().first < time_ - delay) past_.pop_front();
  const bool is_late = delay > 0 && (plant_.push != Push::corners || dice_.chance(0.5));
  Numbers measured = is_late ? past_.front().second : x_;
  for (std::size_t i = 0; i < measured.size(); ++i) measured[i] += error_[i];
  if (world_.has_heading() && std::abs(measured[2]) > 4) {
    measured[2] = std::remainder(measured[2], 2 * std::numbers::pi);
  }
  return measured;
}

bool Drive::step(const Steer& steer) {
  if (!violation_.empty()) return false;
  const Scene& scene = world_.scene;
  const Reply reply = steer(estimate());
  const bool goes_on =
      reply.status == "running" || (reply.status == "waiting" && !scene.stops.empty());
  if (reply.status != "holding" && (settled_ || !goes_on)) {
    return fail((settled_ ? "after holding, status " : "status ") + std::string(reply.status));
  }
  check_time(reply);
  const Moment now{time_ - waited_, trace_.size() - 1, x_};
  if (reply.status == "holding" && !settled_) settled_ = now;
  if (reply.laps < laps_.size()) return fail("the count of laps fell");
  if (reply.laps > laps_.size()) laps_.push_back(now);
  check_inputs(reply);
  serve_stop(reply);
  choose_push(reply.input);
  last_input_ = reply.input;

  const bool counts_periods =
      !scene.input_rate.empty() || scene.input_lag > 0 || scene.delay > 0 ||
      world_.robot == Robot::quadrotor ||
      (world_.robot == Robot::spacecraft && std::isfinite(reply.seconds_left));
  const double share =
      plant_.jitter && !counts_periods && dice_.chance(0.5) ? dice_.between(0.05, 1) : 1;
  hold(reply.input, share * scene.control_period);
  if (reply.status == "waiting") waited_ += share * scene.control_period;
  return violation_.empty();
}

/// Every bound that the controller gives on the way must be kept.
void Drive::check_time(const Reply& reply) {
  if (settled_) return;
  const double now = time_ - waited_;
  if (now > due_ * (1 + 1e-9)) fail("missed the deadline of " + std::to_string(due_) + " s");
  if (reply.laps > laps_.size()) due_ = std::numeric_limits<double>::infinity();
  due_ = std::min(due_, now + reply.seconds_left);
}

void Drive::check_inputs(const Reply& reply) {
  constexpr double still_after = 4;
  const Scene& scene = world_.scene;
  const ltlpatch::ModelDescription& model = scene.model;
  for (std::size_t j = 0; j < model.input_min.size(); ++j) {
    const double u = reply.input[j];
    if (!(model.input_min[j] <= u && u <= model.input_max[j])) fail("input out of bounds");
    const double change = std::abs(u - last_input_.value_or(Numbers{})[j]);
    if (last_input_) variation_ += change / (model.input_max[j] - model.input_min[j]);
    if (!scene.input_rate.empty() && change > scene.input_rate[j] * scene.control_period) {
      fail("input over its rate");
    }
  }
  if (reply.status == "running") still_since_ = time_;
  const bool is_pushed = numbers_of(scene.disturbance) != Numbers{} && !scene.brakes;
  if (!scene.input_rate.empty() && !is_pushed && time_ > still_since_ + still_after &&
      reply.input != Numbers{}) {
    fail("does not stand still");
  }
}

void Drive::serve_stop(const Reply& reply) {
  if (reply.status == "running") {
    if (!stop_.empty()) fail("left a stop unreleased");
    return;
  }
  if (reply.stop == nullptr) {
    if (reply.status == "waiting") fail("waits at no stop");
    return;
  }
  if (stop_.empty()) {
    stops_.emplace_back(stop_ = reply.stop);
    release_at_ = time_ + dice_.between(0, 6);
  }
  check_stop();
  if (reply.status == "waiting" && time_ >= release_at_) {
    reply.release();
    stop_.clear();
  }
}

void Drive::check_stop() {
  if (stop_.empty()) return;
  if ((world_.label(x_) & world_.label_of({stop_})) == 0) fail("waits outside " + stop_);
  const ltlpatch::Stop& stop = world_.scene.stops.at(stop_);
  if (stop.heading &&
      std::abs(std::remainder(x_[2] - *stop.heading, 2 * std::numbers::pi)) > stop.tolerance) {
    fail("faces the wrong way at " + stop_);
  }
}

Numbers Drive::hostile_way(const Numbers& input) const {
  if (plant_.push == Push::to_wall) {
    return world_.room(x_, world_.scene.clearance + 0.05 * world_.size).toward;
  }
  if (plant_.push == Push::to_border) return world_.border(x_).toward;
  Numbers toward = world_.flow(x_, input, {});
  for (double& component : toward) component = -component;
  return toward;
}

void Drive::choose_push(const Numbers& input) {
  const Numbers bound = numbers_of(world_.scene.disturbance);
  const Numbers noise = numbers_of(world_.scene.noise);
  if (plant_.push == Push::none || (bound == Numbers{} && noise == Numbers{})) {
    push_ = {};
    return;
  }
  if (!last_input_ || dice_.chance(world_.scene.control_period)) {
    for (std::size_t i = 0; i < bound.size(); ++i) {
      push_[i] = dice_.chance(0.5) ? bound[i] : -bound[i];
      if (noise[i] > 0) error_[i] = dice_.chance(0.5) ? noise[i] : -noise[i];
    }
  }
  if (plant_.push == Push::corners) return;
  const Numbers toward = hostile_way(input);
  const auto oppose = [&](int state, double way) {
    if (way == 0) return;
    push_[state] = std::copysign(bound[state], way);
    error_[state] = -std::copysign(noise[state], way);
  };
  for (int k = 0; k < world_.dimension; ++k) {
    oppose(k, toward[k]);
    if (world_.has_velocity()) oppose(world_.dimension + k, toward[k]);
  }
  if (world_.has_heading() && plant_.push == Push::headwind) oppose(2, toward[2]);
}

void Drive::hold(const Numbers& input, double seconds) {
  const Numbers push = world_.scene.brakes && input == Numbers{} ? Numbers{} : push_;
  const double length = world_.distance(x_, world_.advance(x_, input, push, seconds));
  const int parts = 2 * length < std::min(wall_slack_, border_slack_) ? (lag_ > 0 ? 4 : 2) : 16;
  const double step = seconds / parts;
  const double left = lag_ > 0 ? std::exp(-step / lag_) : 0;
  for (int part = 0; part < parts; ++part) {
    Numbers mean = input;
    for (std::size_t j = 0; j < input.size() && lag_ > 0; ++j) {
      mean[j] += (acting_[j] - input[j]) * (1 - left) * lag_ / step;
      acting_[j] = input[j] + (acting_[j] - input[j]) * left;
    }
    const Numbers before = x_;
    x_ = world_.advance(x_, mean, push, step);
    time_ += step;
    if (world_.scene.delay > 0) past_.emplace_back(time_, x_);
    inspect(before);
  }
  check_stop();
}

void Drive::inspect(const Numbers& before) {
  const double moved = world_.distance(before, x_);
  const double clearance = world_.scene.clearance;
  if (!((wall_slack_ -= moved) > 0)) {
    const double room = world_.room(x_, clearance + 0.03 * world_.size).distance;
    const double rounding = 1e-15 * (world_.size + world_.distance(x_, {}));
    if (!(room > 0 && room >= clearance - rounding)) fail("clearance " + std::to_string(room));
    wall_slack_ = room - clearance;
  }
  if ((border_slack_ -= moved) <= 0) {
    record_crossings(before, x_, world_.label(x_), 40);
    border_slack_ = world_.border(x_).distance;
  }
  for (int k = 0; k < world_.dimension && world_.robot == Robot::point_mass; ++k) {
    if (std::abs(x_[world_.dimension + k]) > world_.scene.model.max_speed * (1 + 1e-12))
      fail("speed over max_speed");
  }
}

/// Finds the letters between two near points by bisection.
void Drive::record_crossings(const Numbers& a, const Numbers& b, Label at_b, int halvings) {
  if (at_b == trace_.back()) return;
  if (halvings == 0) {
    // Regions are closed, so where two touch the robot is in both for an instant.
    const Label both = trace_.back() | at_b;
    if (both != trace_.back() && both != at_b) trace_.push_back(both);
    trace_.push_back(at_b);
    return;
  }
  Numbers middle = a;
  for (std::size_t i = 0; i < a.size(); ++i) middle[i] += (b[i] - a[i]) / 2;
  record_crossings(a, middle, world_.label(middle), halvings - 1);
  record_crossings(middle, b, at_b, halvings - 1);
}

bool Drive::run_until(const Steer& steer, const std::function<bool()>& done) {
  double slowest = world_.speed(0, false);
  for (int k = 1; k < world_.dimension; ++k) slowest = std::min(slowest, world_.speed(k, false));
  const double deadline = time_ + 60 + 300 * world_.size / (slowest * world_.scene.pace);
  while (!done()) {
    if (time_ > deadline || !step(steer)) return false;
  }
  return violation_.empty();
}

Verdict Drive::finish(const Steer& steer, unsigned laps) {
  Verdict verdict;
  const auto done = [&] {
    return settled_ ? time_ - waited_ > settled_->time + hold_seconds : laps_.size() >= laps;
  };
  bool arrived = run_until(steer, done);
  if (!arrived && violation_.empty() && push_ != Numbers{}) {
    // Where progress is only nominal, the run must still be able to end well.
    verdict.stalled = true;
    plant_.push = Push::none;
    arrived = run_until(steer, done);
  }
  if (arrived) {
    const Moment& cut = settled_ ? *settled_ : laps_[laps_.size() - 2];
    const auto split = trace_.begin() + static_cast<std::ptrdiff_t>(cut.letter);
    verdict.holds = settled_.has_value();
    verdict.first = settled_ ? cut.time : laps_.front().time;
    verdict.stops = stops_;
    verdict.seconds = settled_ ? cut.time : laps_.back().time - cut.time;
    verdict.from = settled_ ? origin_ : cut.state;
    verdict.swings = variation_ / std::max(time_, 1.0);
    verdict.prefix.assign(trace_.begin(), split);
    const std::size_t last = settled_ ? trace_.size() - 1 : laps_.back().letter;
    verdict.cycle.assign(split, trace_.begin() + static_cast<std::ptrdiff_t>(last + 1));
    const Rules rules(world_);
    const auto differs = [&](Label label) { return ((label ^ *split) & rules.mentioned) != 0; };
    if (settled_ && std::any_of(split, trace_.end(), differs))
      fail("changed regions while holding");
    if (differs(trace_[last])) fail("a lap ends in other regions than it began in");
    if (!rules.formula_holds(verdict.prefix, verdict.cycle)) fail("broke the formula:" + spelt());
    if (!rules.follows_word(verdict.prefix, verdict.cycle)) fail("left the word:" + spelt());
  } else {
    fail("no progress");
  }
  verdict.violation = violation_;
  return verdict;
}

int Drive::visits(const std::string& name) const {
  const Label region = world_.label_of({name});
  int count = 0;
  for (std::size_t i = 0; i < trace_.size(); ++i) {
    if ((trace_[i] & region) != 0 && (i == 0 || (trace_[i - 1] & region) == 0)) ++count;
  }
  return count;
}

std::string Drive::spelt() const {
  std::string text;
  for (std::size_t i = 0; i < std::min<std::size_t>(trace_.size(), 40); ++i) {
    std::string letter;
    for (std::size_t n = 0; n < world_.names.size(); ++n) {
      if ((trace_[i] >> n & 1) != 0) letter += (letter.empty() ? "" : "+") + world_.names[n];
    }
    text += " " + (letter.empty() ? "." : letter);
  }
  return text;
}

}  // namespace judge
