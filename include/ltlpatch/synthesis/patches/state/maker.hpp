#pragma once

// Makes one proved state patch: fits it within walls, and fits it again where the proof gets stuck.

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <utility>

#include "ltlpatch/proof/patches/state_patch_prover.hpp"
#include "ltlpatch/synthesis/patches/patcher.hpp"
#include "ltlpatch/synthesis/patches/state/fitter.hpp"
#include "ltlpatch/synthesis/patches/state/rest_states.hpp"

namespace ltlpatch::detail {

template <ControlAffine Model>
class StatePatchMaker {
  static constexpr int N = Model::states;
  static constexpr int D = dimension_of<Model>;
  using Spread = Matrix<double, D, D>;

 public:
  /// A fit that passes on the samples, or the reason that there is none.
  static Result<StatePatchMaker> fit(const Problem<Model>& problem, const FreeSpace<D>& space,
                                     const Point<D>& point, const PatchGoal<Model>& goal) {
    const Model& model = problem.mission.model;
    const RestStates<Model> rests(problem);
    const auto rest = rests.near(point);
    if (!rest) return rests.why_not_at(point);
    const Point<D> center = position_of(model, rest->state);
    const Spread spread =
        spread_along(position_of(model, goal.state) - center, rests.size_at(point));
    const auto walls =
        space.depth(center) > 0 ? WallFinder<D>(space, center, spread).find() : std::nullopt;
    if (!walls || problem.obstacles.buried(center)) return rests.why_not_at(point);
    if (!sides_at(model, rest->state, *walls)) {
      return not_found("the state of rest " + show(rest->state) + " is outside the state_limits");
    }
    PatchFitter<Model> fitter(model, problem.options, *walls, goal);
    const auto first = fitter.guess(*rest);
    if (!first) return without_a_clf(rest->state);
    StatePatchMaker maker(problem, space, std::move(fitter), *first);
    maker.refit(first->layout);
    if (!maker.best().holds()) maker.refit_walls();
    if (!maker.best().is_sound) return maker.too_little_room();
    return maker;
  }

  [[nodiscard]] const Fit<Model>& best() const { return *best_; }

  /// Lets the centre move, to hold the goal.
  void move_center() {
    for (int round = 0; round < 2 && !best().holds(); ++round) {
      const RestStates<Model> rests(*problem_);
      refit(best().layout, [&](const Point<D>& point) { return rests.near(point); });
      if (!best().holds()) refit_walls();
    }
  }

  /// Lets the walls cut the cap, which can then be larger.
  void add_faces() {
    Layout<Model> layout = best().layout;
    layout.faced = true;
    refit(layout);
  }

  /// `boxes` is what may yet be spent on proofs that fail.
  Result<Candidate<StatePatch<Model>>> proved(const TimeBudget& budget, std::size_t& boxes) {
    Finding fault;
    for (int round = 0; round < most_proofs && best().is_sound && !budget.expired(); ++round) {
      PatchLetters letters;
      fault = first_fault(best().patch, {&budget, std::min(boxes, most_boxes)}, letters);
      if (fault.verdict == Verdict::proved)
        return Candidate<StatePatch<Model>>{best().patch, letters};
      boxes -= std::min(boxes, fault.boxes);
      if (boxes == 0 || fault.where.empty()) break;
      const Layout<Model> layout = best().layout;
      fitter_.beware(best(), State<Model>(fault.where.data()));
      best_.emplace(fitter_.improve(layout));
    }
    return not_found("the inputs were not shown to keep the model near its state of rest " +
                     show(best().layout.rest.state) + ": " + error_of(fault).message);
  }

 private:
  static constexpr int most_proofs = 6;
  static constexpr std::size_t most_boxes = N == 2 ? 100'000 : N == 3 ? 250'000 : 1'500'000;

  StatePatchMaker(const Problem<Model>& problem, const FreeSpace<D>& space,
                  PatchFitter<Model> fitter, Fit<Model> first)
      : problem_(&problem), space_(&space), fitter_(std::move(fitter)), best_(std::move(first)) {}

  /// An ellipsoid that is long in one direction, so that the walls leave that way open.
  static Spread spread_along(const Point<D>& way, const Point<D>& size) {
    constexpr double slender = 0.2;
    const double length = way.cwiseQuotient(size).norm();
    Spread spread;
    for (int i = 0; i < D * D; ++i) {
      spread(i / D, i % D) = (length > 0 ? way[i / D] * way[i % D] / sqr(length) : 0) +
                             (i / D == i % D ? sqr(slender * size[i / D]) : 0);
    }
    return spread;
  }

  static Error without_a_clf(const State<Model>& rest) {
    return not_found(HasOwnClf<Model> ? "the model's clf has no strict minimum at " + show(rest)
                                      : "the model's linearization at " + show(rest) +
                                            " can't be stabilized: it has a motion that does not "
                                            "decay, and that no input reaches");
  }

  void refit(const Layout<Model>& from, const typename PatchFitter<Model>::RestAt& rest_at = {}) {
    Fit<Model> fit = fitter_.improve(from, rest_at);
    if (fit.beats(best())) best_.emplace(std::move(fit));
  }

  /// Walls that suit the ellipsoid as it now is, and a fit within those.
  void refit_walls() {
    constexpr double rounder = 1.01;  // Keeps the spread definite.
    const Model& model = problem_->mission.model;
    const Layout<Model> layout = best().layout;
    const Matrix<double, D, N> axes =
        point_jacobian(model, layout.rest.state, 0.0) * layout.cap.axes;
    Spread spread = axes * axes.transpose();
    for (int k = 0; k < D; ++k) spread(k, k) *= rounder;
    const auto walls = WallFinder<D>(*space_, position_of(model, layout.rest.state), spread).find();
    if (!walls) return;
    const Walls<D> before = std::exchange(fitter_.walls, *walls);
    Fit<Model> fit = fitter_.improve(layout);
    if (fit.beats(best())) {
      best_.emplace(std::move(fit));
    } else {
      fitter_.walls = before;
    }
  }

  /// Looks for the room in which there would be a patch.
  Error too_little_room() {
    constexpr double widening = 6;
    constexpr int most_widenings = 2;
    const Model& model = problem_->mission.model;
    const Equilibrium<Model> rest = best().layout.rest;
    const std::string failure = "no set around the state of rest " + show(rest.state) +
                                " was found that the inputs can keep the model in";
    fitter_.goal = {rest.state, false, 0, -1, 0};
    for (int round = 0; round < most_widenings; ++round) {
      for (auto& wall : fitter_.walls.sides) wall.bound *= widening;
      const auto first = fitter_.guess(rest);
      if (!first) break;
      const Fit<Model> fit = fitter_.improve(first->layout);
      if (!fit.is_sound) continue;
      const auto jacobian = point_jacobian(model, rest.state, 0.0);
      Point<D> width;
      for (int k = 0; k < D; ++k)
        width[k] = 2 * fit.layout.cap.support(jacobian.row(k).transpose());
      return not_found(failure + ". The region or gap there must be about " + show(width) +
                       " wide");
    }
    return not_found(failure + ", even in " + show(std::pow(widening, most_widenings)) +
                     " times the room");
  }

  [[nodiscard]] Finding first_fault(const StatePatch<Model>& patch, const Effort& effort,
                                    PatchLetters& letters) const {
    const Model& model = problem_->mission.model;
    const auto prover =
        PatchProver<StatePilot<Model, StatePatch<Model>>>::make(*problem_, {model, {}});
    const StatePatch<Model> heart = PatchAssembler<Model>::heart_of(patch);
    const StatePatchProof proof(model, patch, heart, problem_->options, effort);
    Finding finding = proof.findings(false).back();
    if (finding.verdict == Verdict::proved) finding = prover->clear(proof, patch);
    if (finding.verdict == Verdict::proved)
      finding = prover->list_letters(proof, patch, letters.letters);
    if (finding.verdict == Verdict::proved && !has_all(space_->allowed(), letters.letters)) {
      finding = {"the set meets no forbidden region", Verdict::undecided};
    }
    return finding;
  }

  const Problem<Model>* problem_;
  const FreeSpace<D>* space_;
  PatchFitter<Model> fitter_;
  std::optional<Fit<Model>> best_;  ///< Never empty. A user's CLF need not be assignable.
};

}  // namespace ltlpatch::detail
