#pragma once

// The law that turns a robot to a heading and keeps it there.

#include <cmath>
#include <concepts>
#include <numbers>

#include "ltlpatch/control/aim_patch.hpp"

namespace ltlpatch::detail {

/// The angle in [-pi, pi] that differs by whole turns.
template <std::floating_point Real>
Real wrapped(Real angle) noexcept {
  constexpr Real turn = 2 * std::numbers::pi_v<Real>;
  return abs(angle) > turn / 2 ? angle - turn * std::round(angle / turn) : angle;
}

template <std::floating_point Real>
struct TurnMemory {
  Real target = 0;
  Real input = 0;  ///< The last one.
  Real side = 0;   ///< The sign of the error, once feedback has seen it.
  Real step = 0;   ///< The swing's input is step min(tick + 1, ticks - tick, ramp).
  int tick = 0;
  int ticks = 0;
  int ramp = 0;
  int wait = 0;
  bool nearly = false;   ///< Near enough to the target to drive on.
  bool aligned = false;  ///< The error has been seen to pass zero.
};

/// Without lag, delay or a rate limit this is feedback, `rate` times the error and at most `top`.
/// With them, fast feedback would be loose. So the robot swings through the measured angle by dead
/// reckoning, waits `settle` periods for its estimate to catch up, and is then trimmed by feedback
/// of at most `trim`.
template <std::floating_point Real = double>
struct Turn {
  using Memory = TurnMemory<Real>;

  Real top = 0;
  Real trim = 0;
  Real rate = 0;
  Real gate = 0;    ///< The robot may drive through a turn of up to this angle,
  int lead_in = 0;  ///< and through the last so many periods of any swing.
  Real period = 0;  ///< Zero unless it swings.
  Real slew = 0;    ///< The most that the input changes in a period.
  int settle = 0;

  /// Whether the estimate is good enough to `aim` by.
  [[nodiscard]] static bool is_calm(const Memory& memory) noexcept {
    return memory.tick >= memory.ticks && memory.wait == 0;
  }

  void aim(Memory& memory, Real heading, Real target) const noexcept {
    const Real angle = wrapped(target - heading);
    memory = {target, memory.input};
    memory.nearly = abs(angle) <= gate;
    if (!(period > 0)) {
      memory.side = angle < 0 ? -1 : 1;
    } else if (angle != 0 && abs(angle) < 4) {
      const Real area = abs(angle) / period;
      const Real ramp = max(Real(1), std::ceil(min(sqrt(area / slew), top / slew)));
      const Real cruise = max(ramp, std::ceil(area / min(top, ramp * slew)));
      memory.ramp = static_cast<int>(ramp);
      memory.ticks = static_cast<int>(ramp - 1 + cruise);
      memory.step = angle / (period * ramp * cruise);
    }
  }

  /// The input for one period. While `seeking`, feedback is at least `trim`, and so passes zero.
  Real steer(Memory& memory, Real heading, bool seeking) const noexcept {
    if (memory.tick < memory.ticks) return swing(memory);
    if (memory.wait > 0) {
      --memory.wait;
      return memory.input = 0;
    }
    constexpr Real pi = std::numbers::pi_v<Real>;
    Real error = wrapped(memory.target - heading);
    // Noise must not change the way round.
    if (!memory.nearly && error * memory.side < -pi / 2) error += 2 * pi * memory.side;
    if (memory.side == 0) memory.side = error < 0 ? -1 : 1;
    memory.nearly = memory.nearly || abs(error) <= gate;
    memory.aligned = memory.aligned || error * memory.side <= 0 || abs(error) * rate <= trim / 8;
    const Real least = seeking && !memory.aligned ? trim : Real(0);
    const Real size = max(least, min(period > 0 ? trim : top, rate * abs(error)));
    return memory.input = slewed(memory.input, error < 0 ? -size : size, slew);
  }

  /// The input for one period of coming to a halt.
  Real halt(Memory& memory) const noexcept {
    if (memory.tick < memory.ticks || (period > 0 && abs(memory.input) > trim)) {
      memory.tick = memory.ticks = 0;
      memory.wait = settle + 1;
    } else if (memory.wait > 0) {
      --memory.wait;
    }
    return memory.input = slewed(memory.input, Real(0), slew);
  }

  static constexpr void each_field(auto& self, auto&& visit) {
    visit("top", self.top);
    visit("trim", self.trim);
    visit("rate", self.rate);
    visit("gate", self.gate);
    visit("lead_in", self.lead_in);
    visit("period", self.period);
    visit("slew", self.slew);
    visit("settle", self.settle);
  }

 private:
  Real swing(Memory& memory) const noexcept {
    const int left = memory.ticks - memory.tick;
    memory.nearly = memory.nearly || left <= lead_in;
    if (memory.tick == 0 && memory.input != 0) {
      return memory.input = slewed(memory.input, Real(0), slew);
    }
    memory.wait = settle;
    ++memory.tick;
    return memory.input = memory.step * static_cast<Real>(min(min(memory.tick, left), memory.ramp));
  }
};

}  // namespace ltlpatch::detail
