#pragma once

// What one patch on the whole state does on a box of offsets z = x - x*: its V, its h, its law, and
// how far h can rise while an input is held.

#include "ltlpatch/proof/patches/state_box.hpp"

namespace ltlpatch::detail {

template <ControlAffine Model, std::copy_constructible PatchType>
class StatePatchRanges {
  static constexpr int N = Model::states;
  static constexpr int P = Model::inputs;
  static constexpr bool has_vertex_law = std::same_as<decltype(PatchType::law), VertexLaw<P>>;
  using Cell = State<Model, Interval>;

 public:
  StatePatchRanges(const Model& model, const PatchType& patch, const Options& options)
      : model_(model), patch_(patch), options_(options) {}

  [[nodiscard]] auto barrier(const Cell& z) const { return BarrierRange(patch_.clbf.barrier, z); }
  [[nodiscard]] Graded<Interval, N> clf(const Cell& z) const {
    return enclose_field(patch_.clbf.clf, z);
  }
  [[nodiscard]] Dynamics<Model> dynamics_on(const Cell& z) const {
    return {model_, shifted(z, patch_.center), rest()};
  }

  /// The vertex law's box less u*, rounded inward and outward.
  [[nodiscard]] const InputBox<P>& inner_box() const { return inner_; }
  [[nodiscard]] const InputBox<P>& outer_box() const { return outer_; }

  /// True only if the law lowers W, where W has this rate.
  [[nodiscard]] bool falls(const Rate<P>& rate, const Cell& z) const {
    if constexpr (has_vertex_law) return can_lower(rate, inner_);
    return rate.under(law_on(rate, z)).upper() < 0;
  }
  /// True only if it does not.
  [[nodiscard]] bool cannot_fall(const Rate<P>& rate, const Cell& z) const {
    if constexpr (has_vertex_law) return cannot_lower_both(rate, rate, outer_);
    return rate.under(law_on(rate, z)).lower() >= 0;
  }

  /// The law's inputs, clamped as the controller clamps them. It takes an overflow for zero.
  [[nodiscard]] Input<Model, Interval> law_on(const Rate<P>& rate, const Cell& z) const {
    Input<Model, Interval> input = enclose_law(patch_.law, rate.a, rate.b, z);
    for (int j = 0; j < P; ++j) {
      if (input[j].magnitude() == infinity) input[j] = hull(input[j], Interval(0));
      input[j] = max(min(input[j], model_.input_box.max[j]), model_.input_box.min[j]);
    }
    return input;
  }

  /// Whether h stays within `level` for a whole period from z, for any disturbance, if it starts
  /// within `start`. On each step of the period, h is bounded by its start plus the step times its
  /// greatest rate, and also by its range on the step's sweep. More steps cost time, and pay only
  /// once the motion is long beside the box.
  [[nodiscard]] bool stays_within(double level, double start, const Cell& z,
                                  const Input<Model, Interval>& input) const {
    const double period = options_.control_period;
    if (!(start <= level)) return false;
    const auto whole = sweep(model_, patch_.center, z, input, options_, period);
    double stride = whole ? 0 : most_steps;  // The travel, in widths of the box.
    if (whole) {
      auto h = barrier(whole->offsets);
      if (h.below(level)) return true;
      const Interval rise = rise_on(whole->offsets, h, input) * period;
      if (rise.upper() <= 0 || (start + rise).upper() <= level) return true;
      for (int i = 0; i < N; ++i) {
        stride = std::max(stride, whole->offsets[i].width() / (z[i].width() + least_normal) - 1);
      }
    }
    if (!(stride > least_stride)) return false;
    int steps = least_steps;
    while (steps < 2 * stride && steps < most_steps) steps *= 2;
    return stays_within_by_steps(level, start, z, input, steps);
  }

 private:
  static constexpr double least_stride = 0.5;
  static constexpr int least_steps = 4;  // Powers of two, so that a step is exact.
  static constexpr int most_steps = 32;

  [[nodiscard]] bool stays_within_by_steps(double level, double start, Cell z,
                                           const Input<Model, Interval>& input, int steps) const {
    const double time = options_.control_period / steps;
    if (time * steps != options_.control_period) return false;
    for (int step = 0; step < steps; ++step) {
      const auto swept = sweep(model_, patch_.center, z, input, options_, time);
      if (!swept) return false;
      auto h = barrier(swept->offsets);
      // A line from a start within the level to an end within it is within it throughout.
      start = min(start + rise_on(swept->offsets, h, input) * time, h.value()).upper();
      if (!(start <= level)) return false;
      for (int i = 0; i < N; ++i) z[i] += swept->velocity[i] * time;
    }
    return true;
  }

  /// h' on a box, for any disturbance.
  [[nodiscard]] Interval rise_on(const Cell& z, auto& h, Input<Model, Interval> input) const {
    const Cell gradient = h.gradient();
    for (int j = 0; j < P; ++j) input[j] -= rest()[j];
    Interval rate = dynamics_on(z).rate_of(gradient).under(input);
    for (int i = 0; i < N; ++i) rate += gradient[i] * within(disturbance_on(options_, i));
    return rate;
  }

  /// The input that rates are measured from.
  [[nodiscard]] std::array<double, P> rest() const {
    if constexpr (has_vertex_law) return patch_.law.rest;
    return {};
  }
  [[nodiscard]] InputBox<P> usable(bool inward) const {
    InputBox<P> box;
    if constexpr (has_vertex_law) {
      for (int j = 0; j < P; ++j) {
        const Interval down = Interval(patch_.law.box.min[j]) - rest()[j];
        const Interval up = Interval(patch_.law.box.max[j]) - rest()[j];
        box.min[j] = inward ? down.upper() : down.lower();
        box.max[j] = inward ? up.lower() : up.upper();
      }
    }
    return box;
  }

  const Model& model_;
  const PatchType& patch_;
  const Options& options_;
  InputBox<P> inner_ = usable(true);
  InputBox<P> outer_ = usable(false);
};

}  // namespace ltlpatch::detail
