#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "ltlpatch/synthesis/patches/state_patch_shaper.hpp"
#include "ltlpatch/synthesis/steering/steering_choice.hpp"

namespace ltlpatch::detail {

/// Makes patches on the whole state, for any model. It works back from a stretch's end: each patch
/// is centred at rest as far back as the one after it admits.
template <ControlAffine Model>
class StatePatcher {
  static constexpr int N = Model::states;
  using Whole = typename StatePatchParts<Model, double>::Whole;

 public:
  static constexpr int dimension = dimension_of<Model>;
  static constexpr bool makes_gates = false;
  static constexpr std::size_t most_in_cover = 40;
  using Pilot = StatePilot<Model, Whole>;
  using Place = Point<dimension>;
  using Made = Candidate<Whole>;

  static Result<StatePatcher> make(const Problem<Model>& problem, Scales scales, int /*fineness*/,
                                   const TimeBudget& budget) {
    scales.preferred *= 3;  // These patches are round, and so need width to have length.
    return StatePatcher(problem, scales, budget);
  }

  [[nodiscard]] Pilot pilot() const { return {model(), model().input_box}; }
  [[nodiscard]] const Scales& scales() const { return scales_; }
  [[nodiscard]] double least_waypoint_depth() const { return 0; }
  [[nodiscard]] Place start() const { return position_of(model(), problem_->mission.start); }
  [[nodiscard]] Place place_of(const Whole& patch) const {
    return position_of(model(), as_vector<double>(patch.center));
  }

  [[nodiscard]] bool admits(const Whole& patch, const Place& point) const {
    const auto rest = rest_at(point);
    if (!rest) return false;
    const auto reading = pilot().read(patch, {rest->state});
    return reading.in_core &&
           patch.clbf.barrier(reading.offset).value < 0.85 * (1 - patch.clbf.epsilon);
  }
  [[nodiscard]] bool covers(const Whole& patch, const Place& point) const {
    return pilot().read(patch, {rest_state_of(model(), point)}).inside;
  }
  [[nodiscard]] bool contains_start(const Whole& patch) const {
    return pilot().read(patch, {problem_->mission.start}).inside;
  }

  [[nodiscard]] Result<std::vector<Made>> along(const Place& a, Place b,
                                                const FreeSpace<dimension>& space,
                                                Purpose purpose) const {
    const State<Model> wanted =
        purpose == Purpose::start ? problem_->mission.start : rest_state_of(model(), a);
    std::vector<Made> chain;
    while (chain.size() < most_in_chain) {
      Result<Made> made = around(b, a, wanted, space);
      if (!made) return made.error();
      chain.insert(chain.begin(), *std::move(made));
      const Whole& patch = chain.front().patch;
      if (purpose == Purpose::route ? admits(patch, a) : pilot().read(patch, {wanted}).inside)
        return chain;
      double share = 1;
      while (share > 1e-3 && !admits(patch, b + share * (a - b))) share *= 0.9;
      const Place behind = b + share * (a - b);
      if (share <= 1e-3 || covers_same(patch, behind)) break;
      b = behind;
    }
    return not_found(purpose == Purpose::start
                         ? "no proved patch was found that holds the start " + show(wanted)
                         : "the proved patches don't reach from " + show(b) + " back to " +
                               show(a));
  }

  [[nodiscard]] std::optional<Made> checked(Made made) const {
    const auto letters =
        PatchProver<Pilot>::make(*problem_, pilot())
            ->prove(made.patch, StatePatchShaper<Model>::heart_of(made.patch), false, {budget_});
    if (!letters) return std::nullopt;
    made.letters = *letters;
    return made;
  }

 private:
  static constexpr std::size_t most_in_chain = 100;

  StatePatcher(const Problem<Model>& problem, const Scales& scales, const TimeBudget& budget)
      : problem_(&problem), scales_(scales), budget_(&budget) {}

  [[nodiscard]] const Model& model() const { return problem_->mission.model; }

  [[nodiscard]] Result<Equilibrium<Model>> rest_at(const Place& point) const {
    auto rest = equilibrium_near(model(), rest_state_of(model(), point));
    for (int j = 0; rest && j < Model::inputs; ++j) {
      const double spare = 0.02 * (model().input_box.max[j] - model().input_box.min[j]);
      if (!(rest->input[j] > model().input_box.min[j] + spare &&
            rest->input[j] < model().input_box.max[j] - spare)) {
        return at("at " + show(point), rest_is_out_of_bounds(j));
      }
    }
    return rest;
  }

  /// Whether a patch at `point` would have about the same centre, and so gain nothing.
  [[nodiscard]] bool covers_same(const Whole& patch, const Place& point) const {
    const State<Model> shift = rest_at(point)->state - as_vector<double>(patch.center);
    return (shift.cwiseAbs().array() < 0.02 * as_vector<double>(patch.reach).array()).all();
  }

  [[nodiscard]] Result<Made> around(const Place& point, const Place& toward,
                                    const State<Model>& wanted,
                                    const FreeSpace<dimension>& space) const {
    const auto rest = rest_at(point);
    if (!rest) return rest.error();
    const Place center = position_of(model(), rest->state);
    const Box<dimension>& extent = problem_->obstacles.extent();
    const double pad = (extent.max - extent.min).norm();
    const OutlineGrower<dimension> long_way(space, toward, center);
    const OutlineGrower<dimension> close_by(space, center, center);
    const OutlineGrower<dimension>& grower = long_way.depth(pad) > 0 ? long_way : close_by;
    const double depth = std::min(grower.depth(pad), space.depth(center));
    // The proof's boxes must be as small as the gap that is left.
    const double spare = std::max(0.05 * depth, std::min(0.2 * depth, 0.01 * pad));
    const auto outline = depth > 0 ? grower.grow(depth, pad, spare) : std::nullopt;
    if (!outline)
      return not_found("the model's rest state " + show(rest->state) + " has no room around it");

    const auto jacobian = point_jacobian(model(), rest->state, 0.0);
    std::vector<State<Model>> sides;
    for (const auto& face : outline->faces) {
      if (face.bound * outline->unit < 0.99 * pad)
        sides.push_back(jacobian.transpose() * face.normal / face.bound);
    }
    for (int i = 0; i < 2 * N; ++i) {
      const int k = i / 2;
      double gap = is_periodic<Model>(k) ? 3 : infinity;
      if constexpr (HasStateLimits<Model>) {
        const auto& limits = model().state_limits;
        gap = std::min(gap, 0.98 * (i % 2 == 0 ? limits.max[k] - rest->state[k]
                                               : rest->state[k] - limits.min[k]));
      }
      if (!(gap > 0))
        return not_found("the rest state " + show(rest->state) + " is outside the state_limits");
      if (gap < infinity) sides.push_back(State<Model>::Unit(k) / (i % 2 == 0 ? gap : -gap));
    }
    const auto shaped = [&](const auto& clf) {
      return StatePatchShaper<Model>(*problem_, *rest, {clf}, sides, *budget_)
          .shape(wanted - rest->state, space.allowed());
    };
    if constexpr (HasOwnClf<Model>) {
      return shaped(model().clf(rest->state));
    } else {
      const auto clf = riccati_clf(model(), rest->state, rest->input);
      return clf ? shaped(*clf) : clf.error();
    }
  }

  const Problem<Model>* problem_;
  Scales scales_;
  const TimeBudget* budget_;
};

}  // namespace ltlpatch::detail
