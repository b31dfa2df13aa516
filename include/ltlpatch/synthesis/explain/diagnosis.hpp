#pragma once

// Says, in the user's terms, why no tour was found, and whether one can exist.

#include <algorithm>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "ltlpatch/synthesis/explain/misplaced.hpp"
#include "ltlpatch/synthesis/explain/reachability.hpp"
#include "ltlpatch/synthesis/order/remaining_task.hpp"
#include "ltlpatch/synthesis/order/tour_search.hpp"

namespace ltlpatch::detail {

/// What a failed search knows of its failure.
template <int D>
requires WorkspaceDimension<D>
struct Setback {
  std::optional<Error> unpatched;  ///< If there was a tour: why it could not be patched.
  std::vector<Waypoint<D>> waypoints;
  std::optional<BlockedLeg<D>> blocked;  ///< The first leg without a route.
  std::optional<std::string> limit;      ///< One that the search reached.
  Letters suspects{};  ///< In a large mission, the names to blame, likeliest first.
};

template <int D>
requires WorkspaceDimension<D>
class Diagnosis {
 public:
  /// `remaining` is not large. It may be of a weaker formula than the world's.
  Diagnosis(const World<D>& world, const RemainingTask& remaining, const Point<D>& start,
            const TimeBudget& budget)
      : world_(world),
        task_(world.task),
        remaining_(remaining),
        environment_{&world.obstacles, &world.labelling, &remaining.automaton.alphabet,
                     scales_of(world.obstacles, world.workspace, world.options.clearance, 0)},
        start_(start),
        budget_(budget) {}

  /// The reason, if the letters that the robot can get to are not enough for the formula.
  [[nodiscard]] std::optional<Error> impossibility() const {
    const Letters& alphabet = remaining_.automaton.alphabet;
    Letters reached{remaining_.start};
    Letters allowed;
    for (;;) {
      const std::size_t before = allowed.size();
      for (const std::uint32_t state : states_over(reached)) {
        for (std::size_t l = 0; l < alphabet.size(); ++l) {
          if (!remaining_.automaton.successors(state, l).empty()) include(allowed, alphabet[l]);
        }
      }
      if (allowed.size() == before) break;
      const auto letters = Reachability<D>(world_.workspace, task_, environment_, allowed)
                               .letters_from(start_, budget_);
      if (!letters) return std::nullopt;
      reached = *letters;
      if (suffice(reached)) return std::nullopt;
    }
    const std::optional<Letter> missing = wanted_beyond(reached, allowed);
    if (!missing) {
      return impossible("the regions that can be reached from the start don't satisfy the formula");
    }
    return impossible(why_not(start_, *missing, allowed)
                          .value_or(task_.describe(*missing) + " can't be reached from " +
                                    show(start_) + ": every way is blocked or too narrow"));
  }

  /// The best guess when the search has given up.
  [[nodiscard]] std::string guess(const Setback<D>& setback) const {
    Letters with_waypoint{Letter()};
    for (std::size_t i = 1; i < setback.waypoints.size(); ++i)
      include(with_waypoint, setback.waypoints[i].letter);
    if (!suffice(with_waypoint)) {
      if (const auto missing = wanted_beyond(with_waypoint, remaining_.automaton.alphabet)) {
        return misplaced(world_, *missing)
            .value_or("no room for a patch was found in " + task_.describe(*missing));
      }
    }
    const auto& blocked = setback.blocked;
    if (!blocked)
      return setback.limit.value_or(
          "no order of the regions satisfies the formula without a halt where there is no room");
    const std::string leg = " from " + show(blocked->from) + " to " + task_.describe(blocked->goal);
    if (setback.limit) return *setback.limit + ", on the way" + leg;
    return why_not(blocked->from, blocked->goal, blocked->allowed)
        .value_or("no way past the obstacles was found" + leg);
  }

 private:
  [[nodiscard]] States states_over(const Letters& letters) const {
    States states = remaining_.initial;
    std::vector<bool> seen(remaining_.automaton.size());
    for (std::size_t i = 0; i < states.size(); ++i) {
      for (const Letter& letter : letters) {
        for (const auto& edge : remaining_.automaton.successors(
                 states[i], index_of(remaining_.automaton.alphabet, letter))) {
          if (!seen[edge.target]) states.push_back(edge.target);
          seen[edge.target] = true;
        }
      }
    }
    return states;
  }

  /// Whether some accepted word goes on with these letters alone.
  [[nodiscard]] bool suffice(const Letters& letters) const {
    Automaton cut = remaining_.automaton;
    const std::size_t size = cut.alphabet.size();
    for (std::size_t l = 0; l < size; ++l) {
      const bool kept = has(letters, cut.alphabet[l]);
      for (std::size_t i = l; !kept && i < cut.edges.size(); i += size) cut.edges[i].clear();
    }
    // A copy of state 0 takes its place, and state 0 leads to the initial states.
    const auto copy = static_cast<std::uint32_t>(cut.size());
    for (auto& edges : cut.edges) {
      for (auto& edge : edges) edge.target = edge.target == 0 ? copy : edge.target;
    }
    for (std::size_t l = 0; l < size; ++l) cut.edges.push_back(std::exchange(cut.edges[l], {}));
    for (const std::uint32_t state : remaining_.initial)
      cut.edges[0].push_back({state == 0 ? copy : state, {}});
    return !is_empty(cut);
  }

  /// An allowed letter that is not among `letters` and would take the mission further.
  [[nodiscard]] std::optional<Letter> wanted_beyond(const Letters& letters,
                                                    const Letters& allowed) const {
    std::optional<Letter> wanted;
    for (const Letter& letter : allowed) {
      if (has(letters, letter)) continue;
      Letters more = letters;
      more.push_back(letter);
      if (suffice(more)) return letter;
      Letters others = remaining_.automaton.alphabet;
      std::erase(others, letter);
      if (!wanted || !suffice(others)) wanted = letter;
    }
    return wanted;
  }

  /// Lifts one restriction after another until the goal can be reached.
  [[nodiscard]] std::optional<std::string> why_not(const Point<D>& from, const Letter& goal,
                                                   const Letters& allowed) const {
    if (auto sentence = misplaced(world_, goal)) return sentence;
    const std::string name = task_.describe(goal);
    Environment<D> bare = environment_;
    bare.scales.clearance = 0;
    for (const Environment<D>& environment : {environment_, bare}) {
      Router<D> router(environment, *environment.alphabet, budget_);
      for (const Waypoint<D>& waypoint : WaypointFinder<D>(environment).find(0, goal.none())) {
        const auto route =
            waypoint.letter == goal ? router.route(from, waypoint.point) : std::nullopt;
        if (!route) continue;
        const Route<D> points = resampled<D>(*route, environment.scales.fine / 4);
        const Point<D>* tightest = &points[0];
        Letter before;
        for (const Point<D>& point : points) {
          if (router.space.depth(point) < router.space.depth(*tightest)) tightest = &point;
          Letter letter = environment.labelling->at(point);
          // Between two regions that touch, both hold.
          const Letter both = letter | std::exchange(before, letter);
          if (has(allowed, letter) && has(*environment.alphabet, both)) letter = both;
          if (has(allowed, letter) || environment.scales.clearance != environment_.scales.clearance)
            continue;
          return name + " can be reached only through " + task_.describe(letter) +
                 ", which is forbidden there";
        }
        return "on the way to " + name + ", the gap near " + show(*tightest) +
               (environment.scales.clearance == environment_.scales.clearance
                    ? " leaves too little room for a patch"
                    : " is too narrow for this clearance");
      }
    }
    return std::nullopt;
  }

  const World<D>& world_;
  const Task& task_;
  const RemainingTask& remaining_;
  Environment<D> environment_;
  Point<D> start_;
  const TimeBudget& budget_;
};

}  // namespace ltlpatch::detail
