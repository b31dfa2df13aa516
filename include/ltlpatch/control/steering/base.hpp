#pragma once

// The steering of a base whose inputs move a point p freely, p' = G(x) a, where a follows the
// command u through an unknown lag t.

#include <array>
#include <concepts>

#include "ltlpatch/control/schedule.hpp"
#include "ltlpatch/control/steering/free_point.hpp"
#include "ltlpatch/control/steering/turn.hpp"

namespace ltlpatch::detail {

/// The point q = p + t G a moves at G u, and p trails it. Each period T the command goes the share
/// T / k of its way to the input that is wanted, which keeps the rate limit. So the point
/// z = q + (k - T) G u, where the robot would stop, moves at the wanted velocity, and q trails it.
///
/// The estimate lacks a part of the recent commands that lies between nothing and `span` times
/// their fading mean. The law adds half of that, and counts the other half as blur.
template <ControlAffine Model, std::floating_point Real = double>
struct Base {
  static constexpr int D = dimension_of<Model>;
  static constexpr int P = Model::inputs;
  /// The last input is the turn rate, which only a stop's heading needs.
  static constexpr bool turns = HasHeading<Model> && P == 3;
  using Sample = AimSample<D, 1, Real>;
  using Command = Input<Model, Real>;

  struct Memory {
    std::array<Real, P> input{};  ///< The last one, without a turn on the spot.
    std::array<Real, P> mean{};   ///< The fading mean of the inputs,
    Real mean_speed = 0;          ///< and of their speeds.
    Real speed = 0;
    TurnMemory<Real> turn;
    bool arrived = false;
    bool braking = false;
    bool facing = false;
  };

  InputBox<P, Real> box{};       ///< What the law may use.
  std::array<Real, P> weight{};  ///< u = diag(weight) G^T c moves the point at c.
  Real lookahead = 0;
  Real blur = 0;
  bool timed = false;          ///< There is a rate limit, lag or delay.
  std::array<Real, P> slew{};  ///< The most that an input changes in a period, or zeros.
  Real blend = 1;              ///< T / k
  Real lead = 0;               ///< k - T
  Real fading = 0;             ///< Of the means, per period.
  Real span = 0;
  Real fit = 1;  ///< An input's speed is sqrt(fit sum u_j^2 / weight_j), in Euclid's norm.
  Real blur_per_speed = 0;
  Real coast = 0;       ///< The way that the lag adds to a stop, per speed.
  bool stands = false;  ///< Nothing moves the robot while its inputs are zero.
  bool heading_stands = false;
  bool turns_on_the_move = false;  ///< It must hold its place while it turns.
  Turn<Real> turn{};

  [[nodiscard]] Sample sample(const Model& model, const Memory& memory,
                              const State<Model, Real>& x) const noexcept {
    const Vector<Real, D> point = point_of(model, x, lookahead);
    Sample at{point, {point}, blur};
    if (!timed) return at;
    const Matrix<Real, D, P> moved = point_actuation(model, x, lookahead);
    for (int k = 0; k < D; ++k) {
      for (int j = 0; j < P; ++j) {
        at.trail[0][k] += moved(k, j) * memory.mean[j] * (span / 2);
        at.point[k] += moved(k, j) * (memory.mean[j] * (span / 2) + memory.input[j] * lead);
      }
    }
    at.trails = true;
    at.ready = at.may_start = turn.is_calm(memory.turn);
    at.speed = max(memory.speed, memory.mean_speed);
    at.blur += blur_per_speed * at.speed;
    return at;
  }

  static bool begin(const Model& /*model*/, const State<Model, Real>& /*x*/,
                    Memory& memory) noexcept {
    enter(memory);
    return true;
  }
  static void enter(Memory& memory) noexcept {
    memory.arrived = memory.braking = memory.facing = false;
  }
  [[nodiscard]] bool trails() const noexcept { return timed; }
  [[nodiscard]] bool has_inertia() const noexcept { return timed; }
  [[nodiscard]] bool settles_before_holding() const noexcept { return timed; }
  [[nodiscard]] bool is_still(const Memory& memory) const noexcept {
    return !timed || (memory.speed == 0 && memory.mean_speed == 0 && memory.turn.input == 0 &&
                      turn.is_calm(memory.turn));
  }

  Command input(const Model& model, const Metric<D, Real>& metric, const AimPatch<D, Real>& patch,
                const AimReading<D, Real>& reading, const Sample& at, const State<Model, Real>& x,
                const Duty& duty, Memory& memory, bool& settled) const noexcept {
    if (duty.rests) [[unlikely]] {
      return come_to_rest(model, metric, patch, aim(patch, reading), at, x, duty, memory, settled);
    }
    Command command = glide(model, metric, aim(patch, reading), x, memory);
    if constexpr (turns) {
      if (timed) command[2] += turn.halt(memory.turn);
    }
    return command;
  }

  Command brake(const Model& model, const Metric<D, Real>& metric, Memory& memory,
                const State<Model, Real>& x, Real /*period*/) const noexcept {
    return timed ? halt(metric, memory) : stop_input_of(model, x);
  }

  /// Without a rate limit no time need have passed, so the memory is kept.
  Command blind(const Model& /*model*/, const Metric<D, Real>& metric,
                Memory& memory) const noexcept {
    if (!(slew[0] > 0)) return Command::Zero();
    memory.facing = memory.facing && memory.turn.aligned;
    return halt(metric, memory);
  }

  static constexpr void each_field(auto& self, auto&& visit) {
    visit("box", self.box);
    visit("weight", self.weight);
    visit("lookahead", self.lookahead);
    visit("blur", self.blur);
    visit("timed", self.timed);
    visit("slew", self.slew);
    visit("blend", self.blend);
    visit("lead", self.lead);
    visit("fading", self.fading);
    visit("span", self.span);
    visit("fit", self.fit);
    visit("blur_per_speed", self.blur_per_speed);
    visit("coast", self.coast);
    visit("stands", self.stands);
    visit("heading_stands", self.heading_stands);
    visit("turns_on_the_move", self.turns_on_the_move);
    visit("turn", self.turn);
  }

 private:
  /// In the box's norm G is the identity.
  Command glide(const Model& model, const Metric<D, Real>& metric, const Vector<Real, D>& velocity,
                const State<Model, Real>& x, Memory& memory) const noexcept {
    Command wanted;
    if constexpr (P == D) wanted = velocity;
    if (P != D || !metric.is_box) {
      wanted = transposed_times(point_actuation(model, x, lookahead), velocity);
#pragma GCC unroll 4
      for (int j = 0; j < P; ++j) wanted[j] *= weight[j];
    }
    if (!timed) return scaled_into(box, wanted);
    InputBox<P, Real> open = box;
    for (int j = 0; j < P && slew[0] > 0; ++j) {
      open.min[j] = max(open.min[j], memory.input[j] - slew[j] / blend);
      open.max[j] = min(open.max[j], memory.input[j] + slew[j] / blend);
    }
    const Command last = as_vector<Real>(memory.input);
    return remember(metric, memory, last + blend * (scaled_into(open, wanted) - last));
  }

  /// Slows all inputs alike, as fast as their rates allow. So z moves back toward q.
  Command slow_down(const Metric<D, Real>& metric, Memory& memory) const noexcept {
    Real kept = 0;
    for (int j = 0; j < P && slew[0] > 0; ++j) {
      if (abs(memory.input[j]) > slew[j]) kept = max(kept, 1 - slew[j] / abs(memory.input[j]));
    }
    return remember(metric, memory, kept * as_vector<Real>(memory.input));
  }

  Command halt(const Metric<D, Real>& metric, Memory& memory) const noexcept {
    Command command = slow_down(metric, memory);
    if constexpr (turns) command[2] += turn.halt(memory.turn);
    return command;
  }

  Command remember(const Metric<D, Real>& metric, Memory& memory,
                   const Command& command) const noexcept {
    Real squares = 0;
    for (int j = 0; j < P; ++j) {
      memory.input[j] = command[j];
      memory.mean[j] = command[j] + fading * (memory.mean[j] - command[j]);
      if (weight[j] > 0) squares += sqr(command[j]) / weight[j];
    }
    memory.speed = sqrt(fit * squares);
    if constexpr (P == D) memory.speed = metric.is_box ? metric.norm(command) : memory.speed;
    memory.mean_speed = memory.speed + fading * (memory.mean_speed - memory.speed);
    // Means that have died away are dropped before they turn subnormal, and slow to compute with.
    if (memory.mean_speed < Real(0x1p-40) * box.max[0]) memory.mean = {}, memory.mean_speed = 0;
    return command;
  }

  [[gnu::noinline]] Command come_to_rest(const Model& model, const Metric<D, Real>& metric,
                                         const AimPatch<D, Real>& patch,
                                         const Vector<Real, D>& velocity, const Sample& at,
                                         const State<Model, Real>& x, const Duty& duty,
                                         Memory& memory, bool& settled) const noexcept {
    const bool near = has_arrived(metric, patch, at, coast * at.speed);
    const bool faces = turns && duty.faces();
    const bool aligned = !faces || (memory.facing && memory.turn.aligned);
    memory.arrived = memory.arrived || near;
    memory.braking = memory.braking || (stands && near && (aligned || !turns_on_the_move));
    Command command =
        memory.braking ? slow_down(metric, memory) : glide(model, metric, velocity, x, memory);
    const bool placed = stands ? memory.braking && memory.speed == 0 : memory.arrived;
    bool faced = aligned;
    if constexpr (turns) {
      if (faces && !memory.facing && turn.is_calm(memory.turn) &&
          (turns_on_the_move ? memory.arrived : placed)) {
        turn.aim(memory.turn, x[2], duty.end->heading);
        memory.facing = true;
      }
      const bool halts = !memory.facing || (aligned && placed && heading_stands);
      command[2] += halts ? turn.halt(memory.turn) : turn.steer(memory.turn, x[2], true);
      faced = aligned && (!heading_stands || (halts && memory.turn.input == 0));
    }
    settled = settled || (placed && faced);
    return command;
  }
};

}  // namespace ltlpatch::detail
