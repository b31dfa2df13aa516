#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "ltlpatch/proof/default_pilot.hpp"
#include "ltlpatch/proof/patches/state_patch_prover.hpp"
#include "ltlpatch/synthesis/equilibrium.hpp"
#include "ltlpatch/synthesis/patches/outline.hpp"
#include "ltlpatch/synthesis/patches/patcher.hpp"
#include "ltlpatch/synthesis/patches/ray_survey.hpp"

namespace ltlpatch::detail {

/// Shapes one patch on the whole state. It starts from the given sides and a wide cap V <= c, and
/// answers each counterexample with a gentler gain, a cut or a lower cap.
template <ControlAffine Model>
class StatePatchShaper {
  static constexpr int N = Model::states;
  static constexpr int P = Model::inputs;
  using Parts = StatePatchParts<Model, double>;
  using Whole = typename Parts::Whole;
  using Clf = typename Parts::Clf;
  using Survey = RaySurvey<Model, Whole>;

 public:
  /// Each side n bounds the enlarged set by n . z <= 1.
  StatePatchShaper(const Problem<Model>& problem, const Equilibrium<Model>& rest, Clf clf,
                   std::vector<State<Model>> sides, const TimeBudget& budget)
      : problem_(problem),
        model_(problem.mission.model),
        options_(problem.mission.options),
        rest_(rest),
        cap_(std::move(clf)),
        sides_(std::move(sides)),
        given_sides_(sides_.size()),
        budget_(budget) {}

  /// A stand-in for the next patch: the same, capped close around x*.
  static Whole heart_of(Whole patch) {
    if constexpr (HasOwnBarrier<Model>) {
      patch.clbf.barrier.terms.first.second.scale *= 200;
    } else {
      patch.clbf.barrier.terms.second.scale *= 200;
    }
    return patch;
  }

  /// `wanted` is an offset that the patch should hold; cuts spare it if they can.
  Result<Candidate<Whole>> shape(const State<Model>& wanted, const Letters& allowed) {
    double level = 0;
    for (const State<Model>& side : sides_) {
      level = std::max(level, cap_.field(State<Model>(side / side.squaredNorm())));
    }
    const double needed = cap_.field(wanted);
    // Proofs in three or more dimensions are dear, so there a patch is no larger than it must be.
    const bool frugal = N > 2 && !options_.cover && needed > level / 100;
    cap_.scale = 1 / (frugal ? 2.2 * needed : std::max(3 * level, 2.2 * needed));
    const auto prover = PatchProver<StatePilot<Model, Whole>>::make(problem_, {model_, {}});
    Finding fault{"some cap leaves no counterexample", Verdict::undecided, {}};
    std::size_t boxes = 0;
    for (int round = 0; round < 400 && boxes < 2 * most_boxes && !budget_.expired(); ++round) {
      const Whole patch = fitted();
      if (const auto flaw = Survey(model_, patch, options_).first_flaw(demand_)) {
        mend(*flaw, wanted);
        continue;
      }
      const Whole heart = heart_of(patch);
      const StatePatchProof proof(model_, patch, heart, options_, {&budget_, most_boxes});
      std::vector<Finding> findings = proof.findings(false);
      for (const Finding& finding : findings) boxes += finding.boxes + most_boxes / 500;
      fault = findings.back();
      if (fault.verdict != Verdict::proved) {
        answer(fault, patch, wanted);
        continue;
      }
      PatchLetters letters;
      if (prover->clear(proof, patch).verdict == Verdict::proved &&
          prover->list_letters(proof, patch, letters.letters).verdict == Verdict::proved &&
          has_all(allowed, letters.letters)) {
        return Candidate<Whole>{patch, letters};
      }
      for (State<Model>& side : sides_) side *= 1.1;
      cap_.scale *= 1.1;
    }
    return Error{Failure::not_found,
                 "no patch was proved around " + show(rest_.state) +
                     (fault.where.empty() ? "" : ": " + error_of(fault).message)};
  }

 private:
  static constexpr std::size_t most_boxes = N > 3 ? 1'500'000 : 300'000;
  static constexpr std::size_t most_cuts = N > 2 ? 4 : 8;
  static constexpr std::array<double, 4> rate_factors{1, 0.4, 2.5, 6};

  /// The rate at which the law's linear part makes b_j decay.
  [[nodiscard]] double rate() const {
    const double brisk = std::min(5.0, 0.25 / options_.control_period) * rate_factors[rate_choice_];
    return options_.tuning.rate.value_or(std::min(brisk, 0.7 / options_.control_period));
  }

  void mend(const Flaw<N>& flaw, const State<Model>& wanted) {
    if (flaw.from_holding && rates_tried_ + 1 < rate_factors.size()) {
      rate_choice_ = ++rates_tried_;
      return;
    }
    // No rate served everywhere: go on with the one that is best at this flaw.
    double best = -infinity;
    std::size_t choice = rate_choice_;
    for (rate_choice_ = 0; flaw.from_holding && rate_choice_ < rate_factors.size();
         ++rate_choice_) {
      const Whole patch = assembled(options_.pace, least_margin);
      const double slack = Survey(model_, patch, options_, 0).held_slack(flaw.offset);
      if (slack > best + 0.02) choice = rate_choice_;
      best = std::max(best, slack);
    }
    rate_choice_ = choice;
    const State<Model> normal = graded(cap_, flaw.offset).gradient;
    const State<Model> cut = normal / (0.85 * normal.dot(flaw.offset));
    if (sides_.size() < std::min<std::size_t>(Parts::Sides::capacity, given_sides_ + most_cuts) &&
        cut.dot(wanted) < 0.9) {
      sides_.push_back(cut);
    } else {
      sides_.resize(given_sides_);
      // A softer barrier turns more slowly under a held input.
      const bool softens = flaw.from_holding && std::exchange(tau_, soft_tau) != soft_tau;
      if (!softens) cap_.scale *= 1.25;
      demand_ = std::max(least_demand, 0.85 * demand_);
      rates_tried_ = rate_choice_ = 0;
    }
  }

  /// Where the prover got stuck tells what to change.
  void answer(const Finding& fault, const Whole& patch, const State<Model>& wanted) {
    const State<Model> offset = State<Model>(fault.where.data()) - rest_.state;
    const double h = patch.clbf.barrier(offset).value;
    const bool undecided = fault.verdict == Verdict::undecided;
    if (!patch.within_reach(1.001 * offset)) {
      reach_factor_ *= 1.5;
    } else if (undecided && h < 0.5 && box_factor_ > 0.1) {
      box_factor_ *= 0.6;
    } else if (undecided && h < 1 && fault.boxes < most_boxes / 3 && patch.margin < most_margin) {
      margin_floor_ = 1.7 * patch.margin;
    } else {
      if (undecided) demand_ = std::min(0.15, 1.25 * demand_);
      mend({offset, false}, wanted);
    }
  }

  /// The patch with its input box, margin and reach fitted to its size. A small patch gets a small
  /// box, so that no input can carry the state across it in one period.
  [[nodiscard]] Whole fitted() const {
    const double period = options_.control_period;
    Whole patch = assembled(options_.pace, least_margin);
    const Survey survey(model_, patch, options_);
    const double share = std::min(1.0, 0.5 * box_factor_ / (period * survey.strongest_effect()));
    patch = assembled(share * options_.pace, least_margin);  // The survey sees this.
    const double margin =
        std::min(std::max(2 * period * survey.fastest_rise(), margin_floor_), most_margin);
    const State<Model> reach = reach_factor_ * (1 + margin) * survey.extent();
    patch = assembled(share * options_.pace, margin);
    for (int i = 0; i < N; ++i) {
      patch.reach[i] = is_periodic<Model>(i) ? std::min(reach[i], 3.14) : reach[i];
    }
    return patch;
  }

  [[nodiscard]] Whole assembled(double share_of_box, double margin) const {
    typename Parts::Sides faces;
    for (const State<Model>& side : sides_) {
      if (!faces.add(side * (1 + margin), 0)) break;
    }
    const double epsilon = options_.tuning.epsilon.value_or(0.4);
    Clf clf = cap_;
    clf.scale *= 0.9 * (1 - epsilon);
    VertexLaw<P> law{model_.input_box, {}, as_array(rest_.input)};
    const Matrix<double, N, P> g = model_.actuation(rest_.state);
    for (int j = 0; j < P; ++j) {
      law.box.min[j] = std::lerp(law.rest[j], law.box.min[j], share_of_box);
      law.box.max[j] = std::lerp(law.rest[j], law.box.max[j], share_of_box);
      // This gain makes b_j decay at the chosen rate.
      const double nudge = 1e-4 * options_.control_period * (law.box.max[j] - law.box.min[j]);
      const double curvature =
          graded(clf, State<Model>(nudge * g.col(j))).gradient.dot(g.col(j)) / nudge;
      law.gain[j] = curvature > 0 ? rate() / curvature : 1;
    }
    const double tau = options_.tuning.tau.value_or(tau_);
    const auto patch_with = [&](const typename Parts::Terms& terms) {
      return Whole{as_array(rest_.state), {clf, {terms, tau}, epsilon}, law, margin};
    };
    if constexpr (HasOwnBarrier<Model>) {
      return patch_with({{faces, cap_}, model_.barrier(rest_.state)});
    } else {
      return patch_with({faces, cap_});
    }
  }

  static constexpr double soft_tau = 6;
  static constexpr double least_demand = 0.03;
  static constexpr double least_margin = 0.06;
  static constexpr double most_margin = 0.5;

  const Problem<Model>& problem_;
  const Model& model_;
  const Options& options_;
  Equilibrium<Model> rest_;
  Clf cap_;
  std::vector<State<Model>> sides_;
  std::size_t given_sides_;
  const TimeBudget& budget_;
  std::size_t rate_choice_ = 0;
  std::size_t rates_tried_ = 0;
  double tau_ = 10;
  double demand_ = 0.04;
  double margin_floor_ = least_margin;
  double box_factor_ = 1;
  double reach_factor_ = 1.3;
};

}  // namespace ltlpatch::detail
