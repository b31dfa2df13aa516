#pragma once

// Covers a steered model's states by cells, on which functions are enclosed in centred form.

#include <concepts>

#include "ltlpatch/proof/steering/steering_bounds.hpp"

namespace ltlpatch::detail {

/// One periodic coordinate is split, and every other is left unbounded.
template <ControlAffine Model>
struct Cell {
  using Slope = Dual<Interval, Model::states>;

  State<Model, Interval> whole = every_state<Model>();
  State<Model, Interval> middle = whole;
  int angle = 0;
  Interval half;

  /// From a function's value at the middle, and its slopes on the whole.
  [[nodiscard]] Interval centred(const Interval& at_middle, const Slope& on_whole) const {
    if (is_exactly(half, 0)) return on_whole.value;
    return at_middle + on_whole.slope[angle] * half;
  }
};

template <ControlAffine Model, std::invocable<const Cell<Model>&> Visit>
void each_cell(const Visit& visit) {
  constexpr int cells = 128;
  Cell<Model> cell;
  while (cell.angle < Model::states && !is_periodic<Model>(cell.angle)) ++cell.angle;
  if (cell.angle == Model::states) return visit(cell);
  for (int i = 0; i < cells; ++i) {
    const Interval range = Interval::pi() * Interval(2.0 * i / cells, 2.0 * (i + 1) / cells);
    cell.whole[cell.angle] = range;
    cell.middle[cell.angle] = range.mid();
    cell.half = range - range.mid();
    visit(cell);
  }
}

template <ControlAffine Model>
Outcome check_no_drift(const Model& model) {
  const State<Model, Interval> drift = model.drift(every_state<Model>());
  for (int i = 0; i < Model::states; ++i) {
    if (!is_exactly(drift[i], 0)) return undecided("Motion::steered needs a drift that is zero");
  }
  return Done{};
}

}  // namespace ltlpatch::detail
