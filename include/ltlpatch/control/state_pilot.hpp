#pragma once

// Runs patches that are written on the whole state, as in the paper.

#include <cmath>
#include <concepts>
#include <numbers>

#include "ltlpatch/clbf/patched_clbf.hpp"
#include "ltlpatch/clbf/softmax_barrier.hpp"
#include "ltlpatch/control/patch.hpp"
#include "ltlpatch/control/vertex_law.hpp"
#include "ltlpatch/system/traits.hpp"

namespace ltlpatch::detail {

/// A pilot tells the controller whether a state is in a patch, and which input the patch gives
/// there.
template <ControlAffine ModelType, std::copy_constructible PatchType>
struct StatePilot {
  using Model = ModelType;
  using Patch = PatchType;
  using Real = typename Patch::Number;
  static constexpr int coordinates = Model::states;
  static_assert(FeedbackLaw<decltype(Patch::law), coordinates, Model::inputs, Real>,
                "a law must have the form: template <Scalar S> Vector<S, inputs> operator()(const "
                "S& a, const Vector<S, inputs>& b, const Vector<S, states>& z) const");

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
    return read_up_to(1 + patch.margin, patch, at);
  }

  /// The reading of a patch that may take over; it is complete only if `in_core`.
  [[nodiscard]] Reading read_entry(const Patch& patch, const Sample& at) const noexcept {
    return read_up_to(1 - patch.clbf.epsilon, patch, at);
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

 private:
  /// Reads the patch if h <= level. The highest term alone settles most states: h is at least that,
  /// and deep in the core W = V. A direction that is not finite puts the state outside.
  [[nodiscard]] static Reading read_up_to(Real level, const Patch& patch,
                                          const Sample& at) noexcept {
    State<Model, Real> z = at.point - as_vector<Real>(patch.center);
#pragma GCC unroll 4
    for (int i = 0; i < coordinates; ++i) {
      if (wraps(i)) z[i] = std::remainder(z[i], 2 * std::numbers::pi_v<Real>);
    }
    Reading reading{false, false, z, z};
    if (!patch.within_reach(z)) return reading;
    const auto& barrier = patch.clbf.barrier;
    const TermValues<decltype(barrier.terms), Real, coordinates> terms(barrier.terms, z);
    if (terms.highest() > level) return reading;
    const Real floor = 1 - patch.clbf.epsilon;
    Real h = floor;
    if (terms.are_finite() && terms.blur() <= (floor - terms.highest()) * barrier.tau) {
      reading.direction = graded(patch.clbf.clf, z).gradient;
    } else {
      const auto value = patch.clbf.blend(z, terms.softmax(barrier.terms, z, barrier.tau));
      h = value.barrier;
      reading.direction = value.direction;
    }
    reading.inside = h <= level && is_finite(reading.direction.sum());
    reading.in_core = reading.inside && h <= floor;
    return reading;
  }
};

}  // namespace ltlpatch::detail
