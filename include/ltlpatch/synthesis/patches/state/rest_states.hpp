#pragma once

// The state of rest that stands for a point of the workspace, or why there is none.

#include <algorithm>
#include <optional>
#include <string>

#include "ltlpatch/mission/problem.hpp"
#include "ltlpatch/synthesis/equilibrium.hpp"

namespace ltlpatch::detail {

template <ControlAffine Model>
class RestStates {
  static constexpr int D = dimension_of<Model>;

 public:
  explicit RestStates(const Problem<Model>& problem)
      : problem_(&problem), usable_(model().input_box) {
    for (int j = 0; j < Model::inputs; ++j) {
      const double spare = spare_input * (usable_.max[j] - usable_.min[j]);
      usable_.min[j] += spare;
      usable_.max[j] -= spare;
    }
  }

  /// The nearest that the inputs can hold.
  [[nodiscard]] std::optional<Equilibrium<Model>> near(const Point<D>& point) const {
    return solver_at(point).solve(&usable_);
  }

  /// Why the state of rest that is nearest to a point is not there.
  [[nodiscard]] Error why_not_at(const Point<D>& point) const {
    const auto unbounded = solver_at(point).solve();
    const auto& box = model().input_box;
    for (int j = 0; unbounded && j < Model::inputs; ++j) {
      const double needed = unbounded->input[j];
      if (usable_.min[j] <= needed && needed <= usable_.max[j]) continue;
      return not_found("input " + std::to_string(j + 1) + " is too weak: to hold the model at " +
                       show(unbounded->state) + " takes " + show(needed) +
                       " and some to spare, and its bounds are " + show(box.min[j]) + " and " +
                       show(box.max[j]));
    }
    return not_found("no input holds the model at rest at " + show(point) +
                     (unbounded ? ". The nearest state of rest is " + show(unbounded->state) +
                                      ", where the mission leaves it no room"
                                : ", or near it"));
  }

  /// A typical length on each axis: of the smallest region that has the point, else of the
  /// workspace.
  [[nodiscard]] Point<D> size_at(const Point<D>& point) const {
    Point<D> size = problem_->obstacles.extent().max - problem_->obstacles.extent().min;
    for (const auto& shape : problem_->labelling.shapes()) {
      const Point<D> own = shape.bounds.max - shape.bounds.min;
      if (contains(shape.bounds, point) && own.prod() > 0 && own.prod() < size.prod()) size = own;
    }
    return size;
  }

 private:
  static constexpr double spare_input = 0.02;  ///< Of its range, to steer with on either side.

  [[nodiscard]] const Model& model() const { return problem_->mission.model; }
  [[nodiscard]] EquilibriumSolver<Model> solver_at(const Point<D>& point) const {
    return {model(), rest_state_of(model(), point), size_at(point)};
  }

  const Problem<Model>* problem_;
  InputBox<Model::inputs> usable_;
};

}  // namespace ltlpatch::detail
