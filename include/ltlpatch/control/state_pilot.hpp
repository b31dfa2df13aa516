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
    const Real a = dot(reading.direction, State<Model, Real>(model.drift(x)));
    const Matrix<Real, Model::states, Model::inputs> g = model.actuation(x);
    Input<Model, Real> b = transposed_times(g, reading.direction);
#pragma GCC unroll 4
    for (int j = 0; j < Model::inputs; ++j) b[j] = -b[j];
    return patch.law(a, b, reading.offset);
  }

  static constexpr void each_field(auto& self, auto&& visit) {
    visit("model", self.model);
    visit("bounds", self.bounds);
  }

 private:
  using Offset = State<Model, Real>;

  [[nodiscard]] static Reading read_up_to(Real level, const Patch& patch,
                                          const Sample& at) noexcept {
    Offset z;
#pragma GCC unroll 4
    for (int i = 0; i < coordinates; ++i) {
      z[i] = at.point[i] - patch.center[i];
      if (wraps(i)) z[i] = std::remainder(z[i], 2 * std::numbers::pi_v<Real>);
    }
    if (!patch.within_reach(z)) return {false, false, z, z};
    const auto& terms = patch.clbf.barrier.terms;
    if constexpr (requires { requires FaceGroup<decltype(terms.first)>; }) {
      // Most patches are a cap that no face cuts. Known at compile time, that costs a third.
      if (terms.first.count == 0) return read_terms(level, patch, terms.second, z);
    }
    return read_terms(level, patch, terms, z);
  }

  /// Reads the patch if h <= level. The highest term alone settles most states: h is at least that,
  /// and deep in the core W = V. A direction that is not finite puts the state outside.
  template <std::copy_constructible Terms>
  [[nodiscard]] static Reading read_terms(Real level, const Patch& patch, const Terms& terms,
                                          const Offset& z) noexcept {
    const TermValues<Terms, Real, coordinates> values(terms, z);
    if (values.highest() > level) return {false, false, z, z};
    const Real tau = patch.clbf.barrier.tau;
    const Real floor = 1 - patch.clbf.epsilon;
    if (values.are_finite() && values.blur() <= (floor - values.highest()) * tau) {
      return reading_of(floor <= level, true, z, graded(patch.clbf.clf, z).gradient);
    }
    const auto h = values.softmax(terms, z, tau);
    // Where the two gradients agree, so does every blend of them.
    const bool is_barrier = h.value >= 1 || graded(patch.clbf.clf, z).gradient == h.gradient;
    return reading_of(h.value <= level, h.value <= floor, z,
                      is_barrier ? h.gradient : patch.clbf.blend(z, h).direction);
  }

  [[nodiscard]] static Reading reading_of(bool inside, bool in_core, const Offset& z,
                                          const Offset& direction) noexcept {
    Real sum = 0;
#pragma GCC unroll 4
    for (int i = 0; i < coordinates; ++i) sum += direction[i];
    inside = inside && is_finite(sum);
    return {inside, inside && in_core, z, direction};
  }
};

}  // namespace ltlpatch::detail
