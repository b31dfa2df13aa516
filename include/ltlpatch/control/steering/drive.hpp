#pragma once

// The steering of a differential drive that turns first, and then drives straight.

#include <array>
#include <cmath>
#include <concepts>
#include <numbers>

#include "ltlpatch/control/schedule.hpp"
#include "ltlpatch/control/steering/base.hpp"

namespace ltlpatch::detail {

/// Two inputs, and a point ahead that they move freely. The proof checks that it is a unicycle.
template <class Model>
concept IsDrive = HasHeading<Model> &&(Model::inputs == 2) && HasLead<Model> && !HasPosition<Model>;

/// The robot makes straight moves. Each takes its heading and length from one estimate, toward x*.
/// If the next patch has not taken over when a move ends, the robot pauses, and creeps nearer in
/// another. The steered point is the position itself.
template <ControlAffine Model, std::floating_point Real = double>
struct Drive {
  struct Sample : AimSample<2, 0, Real> {
    Real heading = 0;
    Real coast = 0;  ///< The way still to come of past commands.
    bool reverses = false;
  };
  using Command = Input<Model, Real>;

  enum class Phase { entering, moving, pausing, facing, standing };
  struct Memory {
    TurnMemory<Real> turn;
    Real speed = 0;             ///< The last command.
    Real mean_speed = 0;        ///< The fading mean of its size.
    Real cruise = 0;            ///< Of this move, negative in reverse.
    Real left = 0;              ///< Of its length.
    std::array<Real, 2> way{};  ///< Its direction.
    Phase phase = Phase::entering;
  };

  std::array<std::array<Real, 2>, 2> mix{};  ///< The inputs are mix (speed, turn rate).
  Real forward = 0;                          ///< Top speeds.
  Real backward = 0;
  Real creep = 0;
  Real backs = 0;  ///< The longest way to a leg's end that is driven in reverse.
  Real slew = 0;   ///< The most that the speed changes in a period, or zero.
  Real hold = 0;   ///< The period.
  Real fading = 0;
  Real span = 0;        ///< The way still to come of past commands, per mean speed.
  Real braking = 0;     ///< The way to a stop, per speed squared.
  Real blur = 0;        ///< The estimate's error, and the drift while the robot turns.
  Real sway = 0;        ///< How far the end of a turn puts it off its line, per speed.
  Real spare_blur = 0;  ///< What a turn of up to a right angle does not need of those two.
  Real spare_sway = 0;
  Real astray = 0;  ///< An error of the heading that the proof rules out.
  bool stands = false;
  bool heading_stands = false;
  Turn<Real> turn{};

  /// The share of `creep` to which the mean speed falls in a pause.
  static constexpr Real calm_share = 0.125;

  [[nodiscard]] Sample sample(const Model& model, const Memory& memory,
                              const State<Model, Real>& x) const noexcept {
    Sample at{
        {position_of(model, x)}, x[2], span * memory.mean_speed + braking * sqr(memory.speed)};
    at.blur = blur + at.coast;
    at.speed = has_inertia() ? max(abs(memory.speed), memory.mean_speed) : Real(0);
    at.sway = sway;
    at.reverses = memory.cruise < 0;
    at.ready = at.may_start = turn.is_calm(memory.turn);
    return at;
  }

  /// A patch is deep enough for a half turn from rest. Under way, it takes over only for a lesser
  /// turn, and if the robot can't coast farther off its new line than that turn spares.
  [[nodiscard]] bool can_enter(const AimPatch<2, Real>& patch, const AimReading<2, Real>& reading,
                               const Sample& at) const noexcept {
    const Real excess = at.coast - span * calm_share * creep;
    if (!(excess > 0)) return true;
    const Real cosine = cos(at.heading), sine = sin(at.heading);
    const Real along = cosine * reading.offset[0] + sine * reading.offset[1];
    const Real across = abs(cosine * reading.offset[1] - sine * reading.offset[0]);
    if (!((forward > 0 ? along : -along) > 0) || at.reverses != (forward == 0)) return false;
    const Real aside = at.coast * min(Real(1), across / reading.distance + astray);
    return aside <= at.coast - excess + spare_blur + spare_sway * patch.speed;
  }

  static bool begin(const Model& /*model*/, const State<Model, Real>& /*x*/,
                    Memory& memory) noexcept {
    enter(memory);
    return true;
  }
  static void enter(Memory& memory) noexcept { memory.phase = Phase::entering; }
  static bool trails() noexcept { return false; }
  [[nodiscard]] bool has_inertia() const noexcept { return turn.period > 0; }
  [[nodiscard]] bool settles_before_holding() const noexcept { return has_inertia(); }
  [[nodiscard]] bool is_still(const Memory& memory) const noexcept {
    return !has_inertia() || (memory.mean_speed == 0 && memory.speed == 0 &&
                              memory.turn.input == 0 && turn.is_calm(memory.turn));
  }

  Command input(const Model& /*model*/, const Metric<2, Real>& /*metric*/,
                const AimPatch<2, Real>& patch, const AimReading<2, Real>& reading,
                const Sample& /*at*/, const State<Model, Real>& x, const Duty& duty, Memory& memory,
                bool& settled) const noexcept {
    if (memory.phase != Phase::moving) [[unlikely]] {
      decide(patch, reading, x[2], duty, memory, settled);
      if (memory.phase == Phase::standing || memory.phase == Phase::entering) {
        const bool trims = memory.phase == Phase::standing && duty.faces() && !heading_stands;
        return command(memory, 0,
                       trims ? turn.steer(memory.turn, x[2], false) : turn.halt(memory.turn));
      }
    }
    // Steering makes the memory that of the next estimate, so this one is judged first.
    const bool is_lost = is_astray(x[2], memory);
    const Real turn_rate = turn.steer(memory.turn, x[2], memory.phase == Phase::facing);
    return command(memory, memory.phase == Phase::moving ? speed_for(reading, is_lost, memory) : 0,
                   turn_rate);
  }

  Command brake(const Model& model, const Metric<2, Real>& /*metric*/, Memory& memory,
                const State<Model, Real>& x, Real /*period*/) const noexcept {
    return has_inertia() ? command(memory, 0, turn.halt(memory.turn)) : stop_input_of(model, x);
  }

  /// Without a rate limit no time need have passed, so the memory is kept.
  Command blind(const Model& /*model*/, const Metric<2, Real>& /*metric*/,
                Memory& memory) const noexcept {
    if (!(slew > 0)) return Command::Zero();
    if (memory.phase != Phase::standing) enter(memory);
    return command(memory, 0, turn.halt(memory.turn));
  }

  static constexpr void each_field(auto& self, auto&& visit) {
    visit("mix", self.mix);
    visit("forward", self.forward);
    visit("backward", self.backward);
    visit("creep", self.creep);
    visit("backs", self.backs);
    visit("slew", self.slew);
    visit("hold", self.hold);
    visit("fading", self.fading);
    visit("span", self.span);
    visit("braking", self.braking);
    visit("blur", self.blur);
    visit("sway", self.sway);
    visit("spare_blur", self.spare_blur);
    visit("spare_sway", self.spare_sway);
    visit("astray", self.astray);
    visit("stands", self.stands);
    visit("heading_stands", self.heading_stands);
    visit("turn", self.turn);
  }

 private:
  Command command(Memory& memory, Real wanted, Real turn_rate) const noexcept {
    memory.speed = slewed(memory.speed, wanted, slew);
    const Real size = abs(memory.speed);
    memory.mean_speed = size + fading * (memory.mean_speed - size);
    if (memory.mean_speed < Real(0x1p-40) * creep) memory.mean_speed = 0;
    if (wanted != 0) memory.left -= hold * size;
    return {mix[0][0] * memory.speed + mix[0][1] * turn_rate,
            mix[1][0] * memory.speed + mix[1][1] * turn_rate};
  }

  /// Only a push turns the robot this far off.
  [[nodiscard]] bool is_astray(Real heading, const Memory& memory) const noexcept {
    return has_inertia() && turn.is_calm(memory.turn) &&
           abs(wrapped(heading - memory.turn.target)) > astray;
  }

  /// The speed that a move wants. With inertia its length is reckoned, and else measured.
  Real speed_for(const AimReading<2, Real>& reading, bool is_lost, Memory& memory) const noexcept {
    if (!memory.turn.nearly || (slew > 0 && memory.speed * memory.cruise < 0)) return 0;
    if (!has_inertia()) memory.left = dot(reading.offset, as_vector<Real>(memory.way));
    const Real next = abs(slewed(memory.speed, memory.cruise, slew));
    if (memory.left > braking * sqr(next) + hold * next / 2 && !is_lost) return memory.cruise;
    memory.phase = Phase::pausing;
    return 0;
  }

  void start_move(const AimReading<2, Real>& reading, Real speed, Real heading, Real onward,
                  Memory& memory) const noexcept {
    constexpr Real pi = std::numbers::pi_v<Real>;
    const bool is_there = !(reading.distance > hold * min(speed, creep) / 2);
    const Real bearing = is_there ? heading : std::atan2(reading.offset[1], reading.offset[0]);
    const bool is_behind = abs(wrapped(bearing - heading)) > pi / 2;
    const bool reverses =
        speed > forward || (speed <= backward && is_behind && reading.distance + onward <= backs);
    turn.aim(memory.turn, heading, reverses && !is_there ? bearing + pi : bearing);
    memory.cruise = reverses ? -speed : speed;
    memory.left = reading.distance;
    if (!is_there) memory.way = as_array(Vector<Real, 2>(reading.offset / reading.distance));
    memory.phase = is_there ? Phase::pausing : Phase::moving;
  }

  /// What follows when the robot is not on a move.
  [[gnu::noinline]] void decide(const AimPatch<2, Real>& patch, const AimReading<2, Real>& reading,
                                Real heading, const Duty& duty, Memory& memory,
                                bool& settled) const noexcept {
    if (!turn.is_calm(memory.turn)) return;
    const Real onward = duty.timing != nullptr ? duty.timing->onward : Real(0);
    const bool has_paused = memory.speed == 0 && memory.mean_speed <= calm_share * creep;
    const bool is_placed = duty.rests && reading.distance <= patch.rest;
    if (memory.phase == Phase::entering) {
      // After a lost estimate, a robot that was turning to a stop's heading goes on with that.
      if (!(has_paused && is_placed))
        return start_move(reading, patch.speed, heading, onward, memory);
      memory.phase = Phase::pausing;
    }
    if (memory.phase == Phase::facing && memory.turn.aligned) memory.phase = Phase::standing;
    if (memory.phase == Phase::standing) {
      settled = duty.rests && (settled || !heading_stands || memory.turn.input == 0);
      if (duty.rests && (stands || reading.distance <= patch.rest)) return;
      memory.phase = Phase::pausing;
    }
    if (memory.phase != Phase::pausing || !has_paused) return;
    if (is_placed) {
      if (duty.faces()) turn.aim(memory.turn, heading, duty.end->heading);
      memory.phase = duty.faces() ? Phase::facing : Phase::standing;
      return;
    }
    // Only a push leaves the robot farther off than the patch is deep.
    const bool is_near =
        reading.distance + patch.faces.highest(Vector<Real, 2>::Zero()) / Real(shortest_normal) <=
        2 * blur + span * creep;
    start_move(reading, is_near ? creep : patch.speed, heading,
               is_near ? -reading.distance : onward, memory);
  }
};

}  // namespace ltlpatch::detail
