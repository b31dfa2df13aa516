#pragma once

// Gives a pilot of the paper's patches, which needs no memory, the calls of one that has it.

#include <concepts>

#include "ltlpatch/control/plan_view.hpp"
#include "ltlpatch/control/steering/point_mass.hpp"

namespace ltlpatch::detail {

template <class Pilot>
concept HasMemory = Piloting<Pilot> && requires {
  typename Pilot::Memory;
};

template <Piloting Pilot>
struct ClbfGuide {
  using Model = typename Pilot::Model;
  using Real = typename Pilot::Real;
  using Patch = typename Pilot::Patch;
  using Sample = typename Pilot::Sample;
  using Reading = typename Pilot::Reading;
  using Command = Input<Model, Real>;

  const Pilot& pilot;

  Sample sample(const auto& /*memory*/, const State<Model, Real>& x) const noexcept {
    return pilot.sample(x);
  }
  [[nodiscard]] Reading read(const Patch& patch, const Sample& at) const noexcept {
    return pilot.read(patch, at);
  }
  [[nodiscard]] Reading read_entry(const Patch& patch, const Sample& at) const noexcept {
    return pilot.read_entry(patch, at);
  }
  [[nodiscard]] bool may_start(const Patch& patch, const Sample& at) const noexcept {
    return pilot.read(patch, at).inside;
  }
  static bool begin(auto& /*memory*/, const State<Model, Real>& /*x*/) noexcept { return true; }
  static void enter(auto& /*memory*/) noexcept {}
  static bool is_still(const auto& /*memory*/) noexcept { return true; }

  static bool starts_at_rest() noexcept { return false; }

  /// Such a law comes to rest only in the limit, so the robot waits anywhere in the patch.
  Command input(const Patch& patch, const Reading& reading, const Sample& /*at*/,
                const State<Model, Real>& x, const Duty& duty, auto& /*memory*/,
                bool& settled) const noexcept {
    settled = duty.rests;
    return pilot.input(patch, reading, x);
  }

  Command brake(auto& /*memory*/, const State<Model, Real>& x, Real period) const noexcept {
    if constexpr (motion_of<Model> == Motion::point_mass) {
      return PointMass::brake(pilot.model, x, period);
    } else {
      return stop_input_of(pilot.model, x);
    }
  }
  Command blind(auto& /*memory*/) const noexcept {
    if constexpr (motion_of<Model> == Motion::point_mass) {
      return PointMass::blind<Real>(pilot.model);
    } else {
      return Command::Zero();
    }
  }
};

template <Piloting Pilot>
decltype(auto) guide_of(const Pilot& pilot) noexcept {
  if constexpr (HasMemory<Pilot>) {
    return (pilot);
  } else {
    return ClbfGuide<Pilot>{pilot};
  }
}

/// What a controller must keep between steps for this pilot.
template <Piloting Pilot>
struct MemoryOf {
  struct Type {};
};
template <HasMemory Pilot>
struct MemoryOf<Pilot> {
  using Type = typename Pilot::Memory;
};

}  // namespace ltlpatch::detail
