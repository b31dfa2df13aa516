#pragma once

// The steering of any model that tracks a reference: z is the point that the reference trails.

#include <concepts>

#include "ltlpatch/control/aim_patch.hpp"
#include "ltlpatch/control/schedule.hpp"
#include "ltlpatch/control/steering/tracked_point.hpp"

namespace ltlpatch::detail {

template <ControlAffine Model, std::floating_point Real = double>
struct Follower {
  static constexpr int D = dimension_of<Model>;
  using Sample = AimSample<D, reference_stages, Real>;
  using Command = Input<Model, Real>;
  using Memory = typename TrackedPoint<Model, Real>::Memory;

  TrackedPoint<Model, Real> law{};

  [[nodiscard]] Sample sample(const Model& /*model*/, const Memory& memory,
                              const State<Model, Real>& x) const noexcept {
    Sample at{law.point(memory), law.trail(memory)};
    at.trails = true;
    at.follows = law.follows(memory, x);
    return at;
  }

  bool begin(const Model& model, const State<Model, Real>& x, Memory& memory) const noexcept {
    return law.begin(model, x, memory);
  }
  static void enter(Memory& /*memory*/) noexcept {}
  static bool has_inertia() noexcept { return true; }
  static bool settles_before_holding() noexcept { return false; }
  /// `begin` judges by the state alone.
  static bool is_still(const Memory& /*memory*/) noexcept { return true; }

  Command input(const Model& model, const Metric<D, Real>& metric, const AimPatch<D, Real>& patch,
                const AimReading<D, Real>& reading, const Sample& at, const State<Model, Real>& x,
                const Duty& duty, Memory& memory, bool& settled) const noexcept {
    if (duty.rests && !settled) settled = has_arrived(metric, patch, at);
    return law.drive(model, memory, x, aim(patch, reading));
  }

  Command brake(const Model& model, const Metric<D, Real>& /*metric*/, Memory& memory,
                const State<Model, Real>& x, Real /*period*/) const noexcept {
    return law.brake(model, memory, x);
  }
  Command blind(const Model& model, const Metric<D, Real>& /*metric*/,
                Memory& memory) const noexcept {
    return law.hold(model, memory);
  }

  static constexpr void each_field(auto& self, auto&& visit) { visit("law", self.law); }
};

}  // namespace ltlpatch::detail
