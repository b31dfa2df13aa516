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
    return impossible(why_not({start_, *missing, allowed}, "is too narrow for this clearance")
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
    if (auto sentence = why_not(*blocked, "leaves too little room for the clearance and a patch"))
      return *sentence;
    const auto in_goal = [&](const Waypoint<D>& waypoint) {
      return waypoint.letter == blocked->goal;
    };
    const auto tried = static_cast<std::size_t>(
        std::count_if(setback.waypoints.begin(), setback.waypoints.end(), in_goal));
    return "no way past the obstacles was found" + leg +
           (tried < 2
                ? ""
                : ", within the search's limit of " +
                      std::to_string(most_waypoints_for(most_attempts - 1)) + " places in a shape");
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

  /// A route to the goal through any letters, as points close together.
  [[nodiscard]] static std::optional<Route<D>> way_to(const BlockedLeg<D>& leg, Router<D>& router) {
    constexpr double samples_per_cell = 4;  // So that a thin region is seen.
    const Environment<D>& environment = router.space.environment();
    for (const Waypoint<D>& waypoint : WaypointFinder<D>(environment).find(0, leg.goal.none())) {
      if (waypoint.letter != leg.goal) continue;
      if (const auto route = router.route(leg.from, waypoint.point)) {
        return resampled<D>(*route, environment.scales.fine / samples_per_cell);
      }
    }
    return std::nullopt;
  }

  [[nodiscard]] std::optional<Letter> forbidden_on(const Route<D>& points,
                                                   const Letters& allowed) const {
    Letter before;
    for (const Point<D>& point : points) {
      Letter letter = environment_.labelling->at(point);
      // Between two regions that touch, both hold.
      const Letter both = letter | std::exchange(before, letter);
      if (has(allowed, letter) && has(*environment_.alphabet, both)) letter = both;
      if (!has(allowed, letter)) return letter;
    }
    return std::nullopt;
  }

  /// Lifts the forbidden letters, and then the clearance, until the goal can be reached.
  /// `too_narrow` is said of a gap that only the second opens.
  [[nodiscard]] std::optional<std::string> why_not(const BlockedLeg<D>& leg,
                                                   const std::string& too_narrow) const {
    if (auto sentence = misplaced(world_, leg.goal)) return sentence;
    const std::string name = task_.describe(leg.goal);
    const auto gap_on = [&](const Route<D>& points, const FreeSpace<D>& space) {
      const auto is_tighter = [&](const Point<D>& a, const Point<D>& b) {
        return space.depth(a) < space.depth(b);
      };
      return "on the way to " + name + ", the gap near " +
             show(*std::min_element(points.begin(), points.end(), is_tighter)) + " ";
    };
    Router<D> router(environment_, *environment_.alphabet, budget_);
    if (const auto points = way_to(leg, router)) {
      const std::optional<Letter> letter = forbidden_on(*points, leg.allowed);
      if (!letter) return gap_on(*points, router.space) + "leaves too little room for a patch";
      return name + " can be reached only through " + task_.describe(*letter) +
             ", which is forbidden there";
    }
    if (environment_.scales.clearance == 0) return std::nullopt;
    Environment<D> bare = environment_;
    bare.scales.clearance = 0;
    Router<D> bare_router(bare, *bare.alphabet, budget_);
    const auto points = way_to(leg, bare_router);
    return points ? std::optional(gap_on(*points, bare_router.space) + too_narrow) : std::nullopt;
  }

  const World<D>& world_;
  const Task& task_;
  const RemainingTask& remaining_;
  Environment<D> environment_;
  Point<D> start_;
  const TimeBudget& budget_;
};

}  // namespace ltlpatch::detail
