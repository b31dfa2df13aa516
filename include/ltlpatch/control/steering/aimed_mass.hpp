#pragma once

// The steering of a point mass by aim patches: z = p + lag v, as in point_mass.hpp.

#include <concepts>

#include "ltlpatch/control/aim_patch.hpp"
#include "ltlpatch/control/schedule.hpp"
#include "ltlpatch/control/steering/point_mass.hpp"

namespace ltlpatch::detail {

template <ControlAffine Model, std::floating_point Real = double>
struct AimedMass {
  static constexpr int D = dimension_of<Model>;
  using Sample = AimSample<D, 1, Real>;
  using Command = Input<Model, Real>;
  struct Memory {};

  InputBox<D, Real> box{};     ///< Of the velocities that the law may want.
  InputBox<D, Real> bounds{};  ///< Of the inputs that it may use.
  Real lookahead = 0;
  Real speed_limit = 0;  ///< On each |v_i|.
  Real speed_blur = 0;   ///< Bounds the error of each v_i.
  Real blur = 0;

  [[nodiscard]] Sample sample(const Model& /*model*/, const Memory& /*memory*/,
                              const State<Model, Real>& x) const noexcept {
    Sample at{x.template head<D>(), {x.template head<D>()}, blur};
    Real fastest = 0;
#pragma GCC unroll 4
    for (int k = 0; k < D; ++k) {
      at.point[k] += lookahead * x[D + k];
      fastest = max(fastest, abs(x[D + k]));
    }
    at.trails = true;
    at.follows = fastest <= speed_limit + speed_blur;
    at.may_start = fastest + speed_blur <= speed_limit;
    return at;
  }

  static bool begin(const Model& /*model*/, const State<Model, Real>& /*x*/,
                    Memory& /*memory*/) noexcept {
    return true;
  }
  static void enter(Memory& /*memory*/) noexcept {}
  static bool has_inertia() noexcept { return false; }
  static bool settles_before_holding() noexcept { return false; }
  static bool is_still(const Memory& /*memory*/) noexcept { return true; }

  Command input(const Model& model, const Metric<D, Real>& metric, const AimPatch<D, Real>& patch,
                const AimReading<D, Real>& reading, const Sample& at, const State<Model, Real>& x,
                const Duty& duty, Memory& /*memory*/, bool& settled) const noexcept {
    if (duty.rests && !settled) [[unlikely]] {
      settled = has_arrived(metric, patch, at);
    }
    return PointMass::input(model, *this, x, aim(patch, reading));
  }

  static Command brake(const Model& model, const Metric<D, Real>& /*metric*/, Memory& /*memory*/,
                       const State<Model, Real>& x, Real period) noexcept {
    return PointMass::brake(model, x, period);
  }
  static Command blind(const Model& model, const Metric<D, Real>& /*metric*/,
                       Memory& /*memory*/) noexcept {
    return PointMass::blind<Real>(model);
  }

  static constexpr void each_field(auto& self, auto&& visit) {
    visit("box", self.box);
    visit("bounds", self.bounds);
    visit("lookahead", self.lookahead);
    visit("speed_limit", self.speed_limit);
    visit("speed_blur", self.speed_blur);
    visit("blur", self.blur);
  }
};

}  // namespace ltlpatch::detail
