#include "support/judge.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <sstream>

#include "ltl/reference.hpp"

namespace judge {
namespace {

constexpr double hold_seconds = 5;

/// The labelled letters of the prefix and some passes of the cycle, without repeats.
Trace labelled_letters(const Trace& prefix, const Trace& cycle, std::size_t count) {
  Trace letters;
  for (std::size_t i = 0; i < prefix.size() + count * cycle.size(); ++i) {
    const Label label = i < prefix.size() ? prefix[i] : cycle[(i - prefix.size()) % cycle.size()];
    if (label != 0 && (letters.empty() || letters.back() != label)) letters.push_back(label);
  }
  letters.resize(std::min(letters.size(), count));
  return letters;
}

}  // namespace

Rules::Rules(const World& world) {
  const reference::Reader reader(world.scene.formula);
  Trace atoms;
  for (const std::string& name : reader.names) atoms.push_back(world.label_of({name}));
  formula_holds = [atoms, tree = reader.tree](const Trace& prefix, const Trace& cycle) {
    reference::Word lasso;
    for (const Trace* part : {&prefix, &cycle}) {
      for (const Label label : *part) {
        reference::Letter letter;
        for (std::size_t i = 0; i < atoms.size(); ++i) letter[i] = (label & atoms[i]) != 0;
        (part == &prefix ? lasso.prefix : lasso.cycle).push_back(letter);
      }
    }
    return reference::holds(tree, lasso);
  };
  mentioned = world.label_of(world.scene.word ? world.names : reader.names);
  if (const auto& given = world.scene.word) {
    word.emplace();
    for (const auto& letter : given->prefix) word->prefix.push_back(world.label_of(letter));
    for (const auto& letter : given->cycle) word->cycle.push_back(world.label_of(letter));
  }
}

bool Rules::follows_word(const Trace& prefix, const Trace& cycle) const {
  if (!word) return true;
  if (word->cycle.size() == 1 && cycle != word->cycle) return false;
  // Two lassos that agree this far agree for ever.
  const std::size_t count = prefix.size() + cycle.size() + word->size() + 2;
  return labelled_letters(prefix, cycle, count) ==
         labelled_letters(word->prefix, word->cycle, count);
}

Drive::Drive(const World& where, const Numbers& from, const Plant& plant)
    : world_(where), plant_(plant), dice_(plant.seed), origin_(from), x_(from) {
  teleport(from);
}

void Drive::teleport(const Numbers& to) {
  x_ = to;
  wall_slack_ = border_slack_ = 0;
  if (trace_.empty() || trace_.back() != world_.label(to)) trace_.push_back(world_.label(to));
  inspect(to);
}

void Drive::change_world(const World& changed) {
  world_ = changed;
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

bool Drive::step(const Steer& steer) {
  if (!violation_.empty()) return false;
  Numbers measured = x_;
  if (world_.has_heading() && std::abs(x_[2]) > 4) {
    measured[2] = std::remainder(x_[2], 2 * std::numbers::pi);
  }
  const Reply reply = steer(measured);
  if (reply.status != "holding" && (settled_ || reply.status != "running")) {
    return fail((settled_ ? "after holding, status " : "status ") + std::string(reply.status));
  }
  const Moment now{time_, trace_.size() - 1, x_};
  if (reply.status == "holding" && !settled_) settled_ = now;
  if (reply.laps < laps_.size()) return fail("the count of laps fell");
  if (reply.laps > laps_.size()) laps_.push_back(now);

  const ltlpatch::ModelDescription& model = world_.scene.model;
  for (std::size_t j = 0; j < model.input_min.size(); ++j) {
    const double u = reply.input[j];
    if (!(model.input_min[j] <= u && u <= model.input_max[j])) return fail("input out of bounds");
    const double change = last_input_ ? std::abs(u - (*last_input_)[j]) : 0;
    variation_ += change / (model.input_max[j] - model.input_min[j]);
  }
  choose_push(reply.input);
  last_input_ = reply.input;
  const double share = plant_.jitter && dice_.chance(0.5) ? dice_.between(0.05, 1) : 1;
  hold(reply.input, share * world_.scene.control_period);
  return violation_.empty();
}

void Drive::choose_push(const Numbers& input) {
  const Numbers bound = numbers_of(world_.scene.disturbance);
  if (plant_.push == Push::none || bound == Numbers{}) {
    push_ = {};
    return;
  }
  if (!last_input_ || dice_.chance(world_.scene.control_period)) {
    for (std::size_t i = 0; i < bound.size(); ++i)
      push_[i] = dice_.chance(0.5) ? bound[i] : -bound[i];
  }
  if (plant_.push == Push::corners) return;
  Numbers toward{};
  if (plant_.push == Push::to_wall) {
    toward = world_.room(x_, world_.scene.clearance + 0.05 * world_.size).toward;
  } else if (plant_.push == Push::to_border) {
    toward = world_.border(x_).toward;
  } else {
    toward = world_.flow(x_, input, {});
    for (double& component : toward) component = -component;
  }
  for (int k = 0; k < world_.dimension; ++k) {
    if (toward[k] == 0) continue;
    push_[k] = std::copysign(bound[k], toward[k]);
    if (world_.robot == Robot::point_mass) push_[k + 2] = std::copysign(bound[k + 2], toward[k]);
  }
}

void Drive::hold(const Numbers& input, double seconds) {
  const double length = world_.distance(x_, world_.advance(x_, input, push_, seconds));
  const int parts = 2 * length < std::min(wall_slack_, border_slack_) ? 2 : 16;
  for (int part = 0; part < parts; ++part) {
    const Numbers before = x_;
    x_ = world_.advance(x_, input, push_, seconds / parts);
    time_ += seconds / parts;
    inspect(before);
  }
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
  const double fastest = std::max(std::abs(x_[2]), std::abs(x_[3]));
  if (world_.robot == Robot::point_mass && fastest > world_.scene.model.max_speed * (1 + 1e-12)) {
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
    return settled_ ? time_ > settled_->time + hold_seconds : laps_.size() >= laps;
  };
  bool arrived = run_until(steer, done);
  if (!arrived && violation_.empty() && push_ != Numbers{}) {
    // Only safety is proved under disturbance, so the run must still be able to end well.
    verdict.stalled = true;
    plant_.push = Push::none;
    arrived = run_until(steer, done);
  }
  if (arrived) {
    const Moment& cut = settled_ ? *settled_ : laps_[laps_.size() - 2];
    const auto split = trace_.begin() + static_cast<std::ptrdiff_t>(cut.letter);
    verdict.holds = settled_.has_value();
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
