#pragma once

// Guarantees 1 to 4 for one state patch of a plan.

#include <array>
#include <optional>
#include <vector>

#include "ltlpatch/mission/problem.hpp"
#include "ltlpatch/proof/patches/patch_prover.hpp"
#include "ltlpatch/proof/patches/state_patch.hpp"

namespace ltlpatch::detail {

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
      return cell && !problem_->obstacles.first_unclear([&](const Piece<D>& piece) {
        return clears(*cell, piece, problem_->mission.options.clearance);
      }) && !problem_->obstacles.buried(cell->min);
    };
    Finding finding =
        proof.on_enlarged_set("the set keeps the clearance and the state's limits", holds);
    if (finding.verdict != Verdict::proved || !HasPeriodic<Model>) return finding;
    Finding single = proof.on_enlarged_set(
        "no state a turn away from the set is elsewhere in the workspace",
        [&](const Cell& z) { return has_one_place(shifted(z, patch.center)); });
    single.boxes += finding.boxes;
    return single;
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
    return proof.on_enlarged_set("the set's letters are listed", settled);
  }

 private:
  explicit PatchProver(const Problem<Model>& problem) : problem_(&problem) {
    const auto position = [&](const Cell& x) { return position_of(problem.mission.model, x); };
    for (int i = 0; i < Model::states; ++i) {
      moves_on_[i] = is_periodic<Model>(i) && is_shown_aperiodic<Model>(position, i);
    }
  }

  /// The controller takes states a whole turn apart for one. If their positions differ, as when an
  /// angle is an axis of the workspace, only the one that is proved may lie in the workspace.
  [[nodiscard]] bool has_one_place(const Cell& x) const {
    const std::optional<Box<D>> cell = positions(x);
    for (int side = 0; side < 2 * Model::states; ++side) {
      if (!is_periodic<Model>(side / 2)) continue;
      Cell turned = x;
      turned[side / 2] += Interval::pi() * (side % 2 == 0 ? 2.0 : -2.0);
      const std::optional<Box<D>> twin = positions(turned);
      if (!cell || !twin) return false;
      const bool is_same = !moves_on_[side / 2] && overlap(*twin, *cell);
      if (!is_same && overlap(*twin, problem_->obstacles.extent())) return false;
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
  std::array<bool, Model::states> moves_on_{};  ///< A turn of this angle changes the position.
};

}  // namespace ltlpatch::detail
