#pragma once

// Guarantees 1 to 4 for one patch of a plan, for each kind of pilot.

#include <string>

#include "ltlpatch/mission/problem.hpp"
#include "ltlpatch/proof/language/traces.hpp"
#include "ltlpatch/proof/patches/one_way.hpp"
#include "ltlpatch/proof/patches/state_patch.hpp"

namespace ltlpatch::detail {

inline Error error_of(const Finding& finding) {
  if (finding.verdict == Verdict::refuted) {
    return refuted("\"" + finding.condition + "\" is false at " + show(finding.where));
  }
  return undecided("\"" + finding.condition + "\" is undecided near " + show(finding.where));
}

inline Error too_many_boundaries() {
  return undecided("too many regions' boundaries meet in the patch to list its letters");
}

template <Piloting Pilot>
class PatchProver;

template <ControlAffine Model>
class PatchProver<PointPilot<Model>> {
  static constexpr int D = dimension_of<Model>;

 public:
  static Result<PatchProver> make(const Problem<Model>& problem, const PointPilot<Model>& pilot) {
    const Result<SteeringBounds> steering = bound_steering(pilot, problem.mission.options);
    if (!steering) return steering.error();
    return PatchProver(problem, *steering, PointPilot<Model>::lags ? pilot.trail : 0);
  }

  [[nodiscard]] Result<PatchLetters> prove(const PointPatch<D>& patch, const PointPatch<D>& next,
                                           bool one_way, const Effort& effort) const {
    if (!is_well_formed(patch) || !is_well_formed(next)) {
      return refuted("a parameter of the patch or of the next is out of range");
    }
    const Options& options = problem_->mission.options;
    const auto footprint = footprint_of(patch, trail_, steering_.offset);
    if (!footprint) return undecided("the faces are not shown to bound a set around x*");
    if (auto held = check_clbf(patch, *footprint); !held) return held.error();
    if (auto held = check_hand_off(patch, next); !held) return held.error();
    const double period = options.control_period;
    if (auto held = check_held_inputs(patch, *footprint, steering_, period); !held) {
      return held.error();
    }
    // A connected set that touches no piece and has one free point is free.
    const auto touched = problem_->obstacles.first_unclear(
        [&](const Piece<D>& piece) { return footprint->clears(piece, options.clearance); });
    if (touched || problem_->obstacles.buried(footprint->origin())) {
      const Point<D>& center = footprint->origin();
      return undecided(
          "the clearance is not shown near " +
          show(touched ? Point<D>(center + touched->way_from(center, center)) : center));
    }
    std::optional<Letters> letters = problem_->labelling.letters_in(*footprint);
    if (!letters) return too_many_boundaries();
    PatchLetters result{*std::move(letters), {}, {}, 0};
    if (one_way) return with_crossings(std::move(result), patch, *footprint, effort);
    return result;
  }

  [[nodiscard]] const SteeringBounds& steering() const { return steering_; }

 private:
  PatchProver(const Problem<Model>& problem, const SteeringBounds& steering, double trail)
      : problem_(&problem), steering_(steering), trail_(trail) {}

  [[nodiscard]] Result<PatchLetters> with_crossings(PatchLetters result, const PointPatch<D>& patch,
                                                    const ConvexSet<D>& footprint,
                                                    const Effort& effort) const {
    if (PointPilot<Model>::lags || HasLead<Model>) {
      return undecided("a one-way crossing can't be proved for this model");
    }
    Letter changing;
    for (const Letter& letter : result.letters) changing |= letter ^ result.letters[0];
    const Letter at_center = problem_->labelling.at(footprint.origin());
    for (std::size_t name = 0; name < changing.size(); ++name) {
      if (!changing[name]) continue;
      Finding finding =
          check_one_way(patch, footprint, steering_, problem_->labelling, name, at_center[name],
                        problem_->mission.options.control_period, effort);
      result.boxes += finding.boxes;
      if (finding.verdict != Verdict::proved) {
        for (int k = 0; k < D; ++k) finding.where[k] += patch.center[k];
        return error_of(finding);
      }
      (at_center[name] ? result.never_left : result.never_entered).set(name);
    }
    return result;
  }

  const Problem<Model>* problem_;
  SteeringBounds steering_;
  double trail_;
};

template <ControlAffine Model, std::copy_constructible PatchType>
class PatchProver<StatePilot<Model, PatchType>> {
  static constexpr int D = dimension_of<Model>;
  using Cell = State<Model, Interval>;
  using Proof = StatePatchProof<Model, PatchType>;

 public:
  static Result<PatchProver> make(const Problem<Model>& problem,
                                  const StatePilot<Model, PatchType>& /*pilot*/) {
    return PatchProver(problem);
  }

  [[nodiscard]] Result<PatchLetters> prove(const PatchType& patch, const PatchType& next,
                                           bool one_way, const Effort& effort) const {
    if (one_way) return undecided("a one-way crossing can't be proved for this model");
    const Proof proof(problem_->mission.model, patch, next, problem_->mission.options, effort);
    std::vector<Finding> findings = proof.findings(false);
    PatchLetters result;
    if (findings.back().verdict == Verdict::proved) findings.push_back(clear(proof, patch));
    if (findings.back().verdict == Verdict::proved) {
      findings.push_back(list_letters(proof, patch, result.letters));
    }
    if (findings.back().verdict != Verdict::proved) return error_of(findings.back());
    for (const Finding& finding : findings) result.boxes += finding.boxes;
    return result;
  }

  /// Guarantee 4: the enlarged set keeps the clearance and the state's limits.
  [[nodiscard]] Finding clear(const Proof& proof, const PatchType& patch) const {
    const auto holds = [&](const Cell& z) {
      const Cell x = shifted(z, patch.center);
      if constexpr (HasStateLimits<Model>) {
        const auto& limits = problem_->mission.model.state_limits;
        for (int i = 0; i < Model::states; ++i) {
          if (!(limits.min[i] <= x[i].lower() && x[i].upper() <= limits.max[i])) return false;
        }
      }
      const std::optional<Box<D>> cell = positions(x);
      return cell && has_one_place(x, *cell) &&
             !problem_->obstacles.first_unclear([&](const Piece<D>& piece) {
               return clears(*cell, piece, problem_->mission.options.clearance);
             }) &&
             !problem_->obstacles.buried(cell->min);
    };
    return proof.on_enlarged_set(
        "the set keeps the clearance and the state's limits", holds,
        [&](const Cell& z) { return holds(z) ? Witness::silent : Witness::hopeless; });
  }

  /// Splits boxes while they may hold a letter that is not yet listed. It lists those that it
  /// sees at a point of the set, and all that it can't rule out in a very small box.
  Finding list_letters(const Proof& proof, const PatchType& patch, Letters& letters) const {
    const auto settled = [&](const Cell& z) {
      const std::optional<Box<D>> cell = positions(shifted(z, patch.center));
      const auto possible = cell ? problem_->labelling.letters_at_a_glance(*cell) : std::nullopt;
      if (!possible) return false;
      bool small = true;
      for (int i = 0; i < Model::states; ++i) small = small && z[i].width() < patch.reach[i] / 200;
      for (std::size_t i = 0; small && i < possible->size(); ++i) include(letters, (*possible)[i]);
      return has_all(letters, *possible);
    };
    return proof.on_enlarged_set("the set's letters are listed", settled, [&](const Cell& z) {
      return settled(z) ? Witness::silent : Witness::hopeless;
    });
  }

 private:
  explicit PatchProver(const Problem<Model>& problem) : problem_(&problem) {}

  /// The controller takes states a whole turn apart for one. If their positions differ, as when an
  /// angle is an axis of the workspace, only the one that is proved may lie in the workspace.
  [[nodiscard]] bool has_one_place(const Cell& x, const Box<D>& cell) const {
    for (int side = 0; side < 2 * Model::states; ++side) {
      if (!is_periodic<Model>(side / 2)) continue;
      Cell turned = x;
      turned[side / 2] += Interval::pi() * (side % 2 == 0 ? 2.0 : -2.0);
      const std::optional<Box<D>> twin = positions(turned);
      if (!twin || (!overlap(*twin, cell) && overlap(*twin, problem_->obstacles.extent()))) {
        return false;
      }
    }
    return true;
  }

  [[nodiscard]] std::optional<Box<D>> positions(const Cell& x) const {
    const IntervalPoint<D> range = position_of(problem_->mission.model, x);
    Box<D> cell;
    for (int k = 0; k < D; ++k) {
      if (!(range[k].magnitude() < infinity)) return std::nullopt;
      cell.min[k] = range[k].lower();
      cell.max[k] = range[k].upper();
    }
    return cell;
  }

  const Problem<Model>* problem_;
};

}  // namespace ltlpatch::detail
