#pragma once

#include <cmath>
#include <concepts>
#include <numbers>

#include "ltlpatch/clbf/patched_clbf.hpp"
#include "ltlpatch/control/patch.hpp"
#include "ltlpatch/control/vertex_law.hpp"
#include "ltlpatch/system/traits.hpp"

namespace ltlpatch::detail {

/// Runs patches that are written on the whole state, as in the paper. A pilot tells the
/// switching controller whether a state is in a patch, and which input the patch gives there.
template <ControlAffine ModelType, std::copy_constructible PatchType>
struct StatePilot {
  using Model = ModelType;
  using Patch = PatchType;
  using Real = typename Patch::Number;
  static constexpr int coordinates = Model::states;
  static_assert(FeedbackLaw<decltype(Patch::law), coordinates, Model::inputs, Real>);

  Model model;
  InputBox<Model::inputs, Real> bounds;  ///< The model's box, rounded inward to Real.

  struct Sample {
    State<Model, Real> point;
  };

  struct Reading {
    bool inside = false;  ///< In the enlarged set.
    bool in_core = false;
    State<Model, Real> offset;
    State<Model, Real> direction;
  };

  static constexpr bool wraps(int coordinate) { return is_periodic<Model>(coordinate); }

  [[nodiscard]] Sample sample(const State<Model, Real>& x) const noexcept { return {x}; }

  [[nodiscard]] Reading read(const Patch& patch, const Sample& at) const noexcept {
    Reading reading{false, false, at.point - as_vector<Real>(patch.center), at.point};
    for (int i = 0; i < coordinates; ++i) {
      if (wraps(i)) {
        reading.offset[i] = std::remainder(reading.offset[i], 2 * std::numbers::pi_v<Real>);
      }
    }
    if (!patch.within_reach(reading.offset)) return reading;
    const auto value = patch.clbf(reading.offset);
    reading.inside = value.barrier <= 1 + patch.margin;
    reading.in_core = value.barrier <= 1 - patch.clbf.epsilon;
    reading.direction = value.direction;
    return reading;
  }

  /// The reading of a patch that may take over; it need be complete only if `in_core`.
  [[nodiscard]] Reading read_entry(const Patch& patch, const Sample& at) const noexcept {
    return read(patch, at);
  }

  [[nodiscard]] Input<Model, Real> input(const Patch& patch, const Reading& reading,
                                         const State<Model, Real>& x) const noexcept {
    const Real a = reading.direction.dot(State<Model, Real>(model.drift(x)));
    const Matrix<Real, Model::states, Model::inputs> g = model.actuation(x);
    const Input<Model, Real> b = -transposed_times(g, reading.direction);
    return patch.law(a, b, reading.offset);
  }

  static constexpr void each_field(auto& self, auto&& visit) {
    visit("model", self.model);
    visit("bounds", self.bounds);
  }
};

}  // namespace ltlpatch::detail
