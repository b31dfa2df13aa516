#pragma once

// Chains of patches on the whole state, for a small model of any form. A chain is built from its
// end: each patch is centred at rest, as far back as the one after it admits.

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "ltlpatch/synthesis/patches/state/maker.hpp"

namespace ltlpatch::detail {

template <ControlAffine Model>
class StatePatcher {
  static constexpr int N = Model::states;
  using Whole = StatePatch<Model>;
  using Maker = StatePatchMaker<Model>;

 public:
  static constexpr int dimension = dimension_of<Model>;
  static constexpr bool makes_gates = false;
  static constexpr std::size_t most_in_cover = 40;
  using Pilot = StatePilot<Model, Whole>;
  using Place = Point<dimension>;
  using Made = Candidate<Whole>;

  static Result<StatePatcher> make(const Problem<Model>& problem, Scales scales, int /*fineness*/,
                                   const TimeBudget& budget) {
    if (N > most_states) {
      return not_found("patches on the whole state are proved for at most " +
                       std::to_string(most_states) + " states");
    }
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
    const auto rest = rests_.near(point);
    if (!rest) return false;
    const auto reading = pilot().read(patch, {rest->state});
    return reading.in_core && patch.clbf.barrier(reading.offset).value <
                                  PatchFitter<Model>::entry * (1 - patch.clbf.epsilon);
  }
  [[nodiscard]] bool covers(const Whole& patch, const Place& point) const {
    return pilot().read(patch, {rest_state_of(model(), point)}).inside;
  }
  [[nodiscard]] bool contains_start(const Whole& patch) const {
    return pilot().read(patch, {problem_->mission.start}).inside;
  }

  [[nodiscard]] Result<std::vector<Made>> along(const Place& a, const Place& b,
                                                const FreeSpace<dimension>& space,
                                                Purpose purpose) const {
    if (purpose == Purpose::start) return from_the_start(a, b, space);
    const bool ends_leg = a == b && purpose == Purpose::route;
    for (const FailedEnd& end : failed_ends_) {
      if (ends_leg && end.letters == space.allowed() && space.depth(b) <= end.depth)
        return end.error;
    }
    std::vector<Made> chain;
    if (auto done = extend(chain, a, b, space, purpose); !done) {
      if (ends_leg && can_rest_near(b, space))
        failed_ends_.push_back({space.allowed(), space.depth(b), done.error()});
      return done.error();
    }
    return first_to_last(chain);
  }

  [[nodiscard]] std::optional<Made> checked(Made made) const {
    const auto letters =
        PatchProver<Pilot>::make(*problem_, pilot())
            ->prove(made.patch, PatchAssembler<Model>::heart_of(made.patch), false, {budget_});
    if (!letters) return std::nullopt;
    made.letters = *letters;
    return made;
  }

 private:
  static constexpr int most_states = 5;  ///< Beyond that, branch and bound has no hope.
  static constexpr std::size_t most_in_chain = 60;
  static constexpr double least_advance = 0.01;  ///< Of what is left of a stretch, per patch.
  static constexpr double retreat = 0.93;        ///< Between the advances that are tried.

  /// A letter in which the model can rest, but no patch was found. Less room there won't do either.
  struct FailedEnd {
    Letters letters;
    double depth = 0;
    Error error;
  };

  StatePatcher(const Problem<Model>& problem, const Scales& scales, const TimeBudget& budget)
      : problem_(&problem), rests_(problem), scales_(scales), budget_(&budget) {}

  [[nodiscard]] const Model& model() const { return problem_->mission.model; }

  [[nodiscard]] bool can_rest_near(const Place& point, const FreeSpace<dimension>& space) const {
    const auto rest = rests_.near(point);
    return rest && space.depth(position_of(model(), rest->state)) > space.depth(point) / 2;
  }

  static std::vector<Made> first_to_last(const std::vector<Made>& chain) {
    return {chain.rbegin(), chain.rend()};
  }

  /// Size is worth more where it is all that a patch is for, and less where proofs are dear.
  [[nodiscard]] PatchGoal<Model> goal_for(Purpose purpose, const State<Model>& state,
                                          bool is_last) const {
    const bool large = is_last || problem_->options.cover;
    return {.state = state,
            .in_core = purpose == Purpose::route,
            .of_holding = purpose == Purpose::start ? 20.0 : 3.0,
            .of_size = large   ? 2
                       : N > 2 ? 0.3
                               : 1,
            .of_speed = is_last ? 0.5 : 1};
  }

  /// Appends patches, last to first, from one at b until one serves a.
  Outcome extend(std::vector<Made>& chain, const Place& a, Place b,
                 const FreeSpace<dimension>& space, Purpose purpose) const {
    const auto target = rests_.near(a);
    if (!target) return rests_.why_not_at(a);
    const bool covering = purpose == Purpose::cover;
    const State<Model> state = covering ? rest_state_of(model(), a) : target->state;
    const PatchGoal<Model> goal = goal_for(covering ? purpose : Purpose::route, state, a == b);
    while (chain.size() < most_in_chain && !budget_->expired()) {
      Result<Maker> maker = Maker::fit(*problem_, space, b, goal);
      if (!maker) return maker.error();
      if (covering) maker->add_faces();
      Result<Made> made = maker->proved(*budget_, spare_boxes_);
      if (!made) return made.error();
      const Whole& patch = chain.emplace_back(*std::move(made)).patch;
      if (covering ? covers(patch, a) : admits(patch, a)) return Done{};
      if (purpose == Purpose::start && contains_start(patch)) return Done{};
      double share = 1;
      while (share > least_advance && !admits(patch, b + share * (a - b))) share *= retreat;
      if (share <= least_advance) break;
      b += share * (a - b);
    }
    return not_found("no way was found from " + show(a) + " to " + show(b) +
                     " along states at which the model can rest");
  }

  /// The patch that holds the start comes first, since a hopeless mission mostly fails there.
  [[nodiscard]] Result<std::vector<Made>> from_the_start(const Place& a, const Place& b,
                                                         const FreeSpace<dimension>& space) const {
    Result<Made> first = around_the_start(a, b, space);
    if (!first) return first.error();
    const Place center = place_of(first->patch);
    const auto end = rests_.near(b);
    std::vector<Made> chain;
    if (!end || end->state != as_vector<double>(first->patch.center)) {
      const bool straight =
          space.passes(b, center, std::min(space.depth(b), space.depth(center)) / 8);
      Outcome done = extend(chain, straight ? center : a, b, space, Purpose::start);
      if (done && !straight && !contains_start(chain.back().patch) &&
          !admits(chain.back().patch, center)) {
        done = extend(chain, center, a, space, Purpose::start);
      }
      if (!done) return done.error();
    }
    if (chain.empty() || !contains_start(chain.back().patch)) chain.push_back(*std::move(first));
    return first_to_last(chain);
  }

  /// An ellipsoid at b or at a if one will do, else one elsewhere, else one that the walls cut.
  [[nodiscard]] Result<Made> around_the_start(const Place& a, const Place& b,
                                              const FreeSpace<dimension>& space) const {
    const State<Model>& start = problem_->mission.start;
    const PatchGoal<Model> goal = goal_for(Purpose::start, start, false);
    std::vector<Maker> makers;
    std::optional<Error> failure;
    const auto proved = [&](Maker& maker) -> std::optional<Made> {
      if (!maker.best().holds()) return std::nullopt;
      Result<Made> made = maker.proved(*budget_, spare_boxes_);
      if (!made) failure = made.error();
      if (!made || !contains_start(made->patch)) return std::nullopt;
      return *std::move(made);
    };
    for (const Place& center : {b, a}) {
      Result<Maker> maker = Maker::fit(*problem_, space, center, goal);
      if (!maker && makers.empty()) return maker.error();
      if (!maker) break;
      if (auto made = proved(makers.emplace_back(*std::move(maker)))) return *std::move(made);
    }
    for (const auto loosen : {&Maker::move_center, &Maker::add_faces}) {
      for (Maker& maker : makers) {
        if (budget_->expired()) return budget_->error();
        (maker.*loosen)();
        if (auto made = proved(maker)) return *std::move(made);
      }
    }
    double shortfall = infinity;
    for (const Maker& maker : makers) shortfall = std::min(shortfall, maker.best().shortfall);
    return failure.value_or(not_found("the start " + show(start) +
                                      " is too far from rest for these inputs and this room: the "
                                      "sets that they can keep the model in reach only " +
                                      show(100 * std::exp(-shortfall), 2) + "% of the way to it"));
  }

  const Problem<Model>* problem_;
  RestStates<Model> rests_;
  Scales scales_;
  const TimeBudget* budget_;
  mutable std::vector<FailedEnd> failed_ends_;
  /// What may yet be spent on proofs that fail, so that a hopeless search ends soon.
  mutable std::size_t spare_boxes_ = N == 2 ? 400'000 : N == 3 ? 500'000 : 4'000'000;
};

}  // namespace ltlpatch::detail
