#pragma once

// The kind of patch that `synthesize` makes for a model.

#include <concepts>
#include <type_traits>

#include "ltlpatch/control/point_pilot.hpp"
#include "ltlpatch/control/state_pilot.hpp"
#include "ltlpatch/system/optional_members.hpp"

namespace ltlpatch::detail {

/// Faces against obstacles, limits and counterexamples, the cap V <= c, and the model's own term.
template <ControlAffine Model, std::floating_point Real>
struct StatePatchParts {
  static auto clf_type(const Model& model) {
    check_forms<Model>();
    if constexpr (ClfFits<Model>) {
      return model.clf(State<Model>());
    } else {
      return QuadraticClf<Model::states, Real>{};
    }
  }
  using Clf = Scaled<decltype(clf_type(std::declval<Model>())), Real>;
  using Sides = Faces<Model::states, most_faces<dimension_of<Model>> + 4, Real>;

  static auto terms_type(const Model& model, const JoinedTerms<Sides, Clf>& shared) {
    if constexpr (BarrierFits<Model>) {
      using Own = decltype(model.barrier(State<Model>()));
      return JoinedTerms<JoinedTerms<Sides, Clf>, Own>{shared, model.barrier(State<Model>())};
    } else {
      return shared;
    }
  }
  using Terms =
      decltype(terms_type(std::declval<Model>(), std::declval<JoinedTerms<Sides, Clf>>()));
  using Whole = Patch<Model::states, PatchedClbf<Clf, SoftmaxBarrier<Terms, Real>, Real>,
                      VertexLaw<Model::inputs, Real>, Real>;
};

template <ControlAffine Model, std::floating_point Real = double>
using DefaultPilot =
    std::conditional_t<motion_of<Model> == Motion::general,
                       StatePilot<Model, typename StatePatchParts<Model, Real>::Whole>,
                       PointPilot<Model, Real>>;

}  // namespace ltlpatch::detail
