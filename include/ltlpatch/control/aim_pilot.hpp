#pragma once

// Runs aim patches. This is the one place that picks a model's steering.

#include <concepts>
#include <type_traits>

#include "ltlpatch/control/leeway.hpp"
#include "ltlpatch/control/plan_view.hpp"
#include "ltlpatch/control/steering/aimed_mass.hpp"
#include "ltlpatch/control/steering/base.hpp"
#include "ltlpatch/control/steering/drive.hpp"
#include "ltlpatch/control/steering/follower.hpp"

namespace ltlpatch::detail {

template <ControlAffine Model, std::floating_point Real = double>
using SteeringOf = std::conditional_t<
    motion_of<Model> == Motion::general, Follower<Model, Real>,
    std::conditional_t<motion_of<Model> == Motion::point_mass, AimedMass<Model, Real>,
                       std::conditional_t<IsDrive<Model>, Drive<Model, Real>, Base<Model, Real>>>>;

/// Whether the true point and all that trails it are in the patch, and deeper than `spare`.
template <int D, int Trailing, std::floating_point Real>
AimReading<D, Real> read_entry(const Metric<D, Real>& metric, const AimPatch<D, Real>& patch,
                               const AimSample<D, Trailing, Real>& at, Real spare) noexcept {
  const Vector<Real, D> center = as_vector<Real>(patch.center);
  const Real blur = at.blur + at.sway * patch.speed;

  AimReading<D, Real> reading{false, false, center - at.point};
  reading.distance = metric.norm(reading.offset);
  if (!(reading.distance + blur + spare <= patch.range)) return reading;
  reading.highest = highest_face(patch, -reading.offset);
  bool fits = holds_ball(metric, patch, -reading.offset, reading.highest, blur, spare) &&
              reading.distance >= patch.least && at.speed <= Real(speed_slack) * patch.speed &&
              at.follows && at.ready;
  for (int i = 0; fits && at.trails && i < Trailing; ++i) {
    const Vector<Real, D> offset = at.trail[i] - center;
    fits = holds_ball(metric, patch, offset, highest_face(patch, offset), blur, spare);
  }
  reading.inside = reading.in_core = fits;
  return reading;
}

template <ControlAffine ModelType, std::floating_point Number = double>
struct AimPilot {
  using Model = ModelType;
  using Real = Number;
  using Steering = SteeringOf<Model, Real>;
  static constexpr int coordinates = dimension_of<Model>;
  using Patch = AimPatch<coordinates, Real>;
  using Sample = typename Steering::Sample;
  using Reading = AimReading<coordinates, Real>;
  using Command = Input<Model, Real>;

  struct Memory {
    typename Steering::Memory steering{};
    Momentum<Real> momentum{};
    Real distance = 0;  ///< Bounds that from z to the centre of the active patch.
  };

  Model model;
  InputBox<Model::inputs, Real> bounds;  ///< The model's box, rounded inward to Real.
  Metric<coordinates, Real> metric{};
  Steering steering{};
  Real slip = 0;  ///< How far beyond a face the position may trail.

  /// Other models have points that trail z, which a leeway does not test.
  static constexpr bool has_leeway = motion_of<Model> == Motion::steered;

  static constexpr bool wraps(int /*coordinate*/) { return false; }

  [[nodiscard]] Sample sample(const Memory& memory, const State<Model, Real>& x) const noexcept {
    return steering.sample(model, memory.steering, x);
  }

  /// The way to the patch's centre, and no test.
  [[nodiscard]] Reading bearing(const Patch& patch, const Sample& at) const noexcept {
    Reading reading{false, false, as_vector<Real>(patch.center) - at.point};
    reading.distance = metric.norm(reading.offset);
    return reading;
  }

  /// `inside` is false only if the true state has surely left the patch.
  [[nodiscard]] Reading read(const Patch& patch, const Sample& at) const noexcept {
    const Real blur = metric.stretch * at.blur;
    Reading reading = bearing(patch, at);
    reading.highest = highest_face(patch, -reading.offset);
    reading.inside = at.follows && reading.highest <= blur &&
                     reading.distance <= patch.range + 2 * (at.blur + at.sway * patch.speed);
    if constexpr (std::tuple_size_v<decltype(at.trail)> == 1) {
      reading.inside =
          reading.inside &&
          (!at.trails || highest_face(patch, at.trail[0] - as_vector<Real>(patch.center)) <=
                             blur + metric.stretch * slip);
    }
    return reading;
  }

  // As z moves by 1, a face changes by at most 1, and a distance by at most `metric.steepest()`.
  // Blur only makes it harder to leave a patch or to enter one, and so is left out of these balls.

  [[nodiscard]] OpenBall<coordinates, Real> ball_within(const Patch& patch, const Reading& reading,
                                                        const Sample& at) const noexcept {
    return ball_around(at.point,
                       min((patch.range - reading.distance) / metric.steepest(), -reading.highest));
  }
  /// `refused` is the reading of its entry.
  [[nodiscard]] OpenBall<coordinates, Real> ball_short_of(const Patch& next, const Reading& refused,
                                                          const Sample& at) const noexcept {
    return ball_around(at.point,
                       max((refused.distance + next.margin - next.range) / metric.steepest(),
                           refused.highest + next.margin));
  }

  [[nodiscard]] Reading read_entry(const Patch& patch, const Sample& at) const noexcept {
    return entry_with(patch, at, patch.margin);
  }
  [[nodiscard]] bool may_start(const Patch& patch, const Sample& at,
                               Real spare = 0) const noexcept {
    return at.may_start && entry_with(patch, at, spare).inside;
  }

  /// Prepares the memory for a start, or a recovery, at x. False if that is not proved.
  [[nodiscard]] bool begin(Memory& memory, const State<Model, Real>& x) const noexcept {
    return steering.begin(model, x, memory.steering);
  }
  void enter(Memory& memory) const noexcept { steering.enter(memory.steering); }
  [[nodiscard]] bool is_still(const Memory& memory) const noexcept {
    return steering.is_still(memory.steering);
  }

  /// Whether a fresh memory stands for a robot at rest, whatever the state.
  [[nodiscard]] bool starts_at_rest() const noexcept { return steering.settles_before_holding(); }

  /// Sets `settled` once the robot is at rest as its duty asks.
  Command input(const Patch& patch, const Reading& reading, const Sample& at,
                const State<Model, Real>& x, const Duty& duty, Memory& memory,
                bool& settled) const noexcept {
    memory.distance = reading.distance + at.blur;
    if (steering.has_inertia()) remember_momentum(at, memory.momentum);
    Command command =
        steering.input(model, metric, patch, reading, at, x, duty, memory.steering, settled);
    if (duty.rests && !duty.is_stop() && !steering.settles_before_holding()) settled = true;
    return command;
  }

  Command brake(Memory& memory, const State<Model, Real>& x, Real period) const noexcept {
    memory.momentum = {};
    return steering.brake(model, metric, memory.steering, x, period);
  }
  Command blind(Memory& memory) const noexcept {
    return steering.blind(model, metric, memory.steering);
  }

  static constexpr void each_field(auto& self, auto&& visit) {
    visit("model", self.model);
    visit("bounds", self.bounds);
    visit("metric", self.metric);
    visit("steering", self.steering);
    visit("slip", self.slip);
  }

 private:
  [[nodiscard]] Reading entry_with(const Patch& patch, const Sample& at,
                                   Real spare) const noexcept {
    Reading reading = detail::read_entry(metric, patch, at, spare);
    if constexpr (IsDrive<Model>) {
      reading.inside = reading.in_core = reading.inside && steering.can_enter(patch, reading, at);
    }
    return reading;
  }

  static void remember_momentum(const Sample& at, Momentum<Real>& momentum) noexcept {
    momentum.known = true;
    momentum.blur = at.blur;
    momentum.speed = at.speed;
    for (int k = 0; k < coordinates; ++k) {
      momentum.point[k] = momentum.tail[k] = at.point[k];
      if constexpr (std::tuple_size_v < decltype(at.trail) >> 0) momentum.tail[k] = at.trail[0][k];
    }
  }
};

}  // namespace ltlpatch::detail
