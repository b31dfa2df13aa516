#pragma once

// Says, in the user's terms, why no tour was found, and whether one can exist.

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "ltlpatch/synthesis/brief.hpp"
#include "ltlpatch/synthesis/tour_search.hpp"

namespace ltlpatch::detail {

/// The letters that a path from `start` through a room may meet. It floods every cell that is not
/// wholly outside the room, so it errs toward too many. Nothing if that is too much work.
template <int D>
std::optional<Letters> letters_within_reach(const Room<D>& room, const Point<D>& start,
                                            const Watch& watch) {
  const Box<D>& extent = room.scenery().obstacles->extent();
  const Point<D> size = extent.max - extent.min;
  const double side = std::max(room.scales().fine, std::pow(size.prod() / 1e6, 1.0 / D));
  const Vector<int, D> counts = (size / side).array().floor().template cast<int>() + 1;
  const double radius = 0.501 * side * std::sqrt(double{D});
  std::vector<bool> seen(static_cast<std::size_t>(counts.prod()));
  std::vector<Vector<int, D>> queue;
  const auto offer = [&](const Vector<int, D>& cell) {
    if ((cell.array() < 0).any() || (cell.array() >= counts.array()).any()) return;
    std::size_t index = 0;
    for (int k = 0; k < D; ++k) index = index * counts[k] + cell[k];
    if (!seen[index]) queue.push_back(cell);
    seen[index] = true;
  };
  offer(((start - extent.min) / side).template cast<int>());
  Letters letters;
  for (std::size_t i = 0; i < queue.size(); ++i) {
    if (i % 4096 == 0 && watch.expired()) return std::nullopt;
    const Point<D> low = extent.min + queue[i].template cast<double>() * side;
    const Point<D> center = low.array() + side / 2;
    double depth = room.depth(center);
    if (room.scenery().obstacles->buried(center)) {
      depth = -std::abs(room.scenery().obstacles->distance(center, side)) - room.scales().clearance;
    }
    if (depth + radius < 0) continue;
    const auto possible = room.scenery().labelling->letters_at_a_glance({low, low.array() + side});
    if (!possible) return std::nullopt;
    for (const Letter& letter : *possible) {
      if (has(room.allowed(), letter)) include(letters, letter);
    }
    for (int way = 0; way < 2 * D; ++way)
      offer(queue[i] + Vector<int, D>::Unit(way / 2) * (way % 2 == 0 ? 1 : -1));
  }
  return letters;
}

template <int D>
requires WorkspaceDimension<D>
class Diagnosis {
 public:
  Diagnosis(const Task& task, const Brief& brief, const Scenery<D>& scenery, const Point<D>& start,
            const Watch& watch)
      : task_(task), brief_(brief), scenery_(scenery), start_(start), watch_(watch) {}

  /// The reason, if the letters that the robot can get to are not enough for the formula.
  [[nodiscard]] std::optional<Error> impossibility() const {
    const Letters& alphabet = brief_.automaton.alphabet;
    Letters reached{brief_.start};
    Letters allowed;
    for (;;) {
      const std::size_t before = allowed.size();
      for (const std::uint32_t state : states_over(reached)) {
        for (std::size_t l = 0; l < alphabet.size(); ++l) {
          if (!brief_.automaton.successors(state, l).empty()) include(allowed, alphabet[l]);
        }
      }
      if (allowed.size() == before) break;
      const auto letters = letters_within_reach(Room<D>(scenery_, allowed), start_, watch_);
      if (!letters) return std::nullopt;
      reached = *letters;
      if (suffice(reached)) return std::nullopt;
    }
    const std::optional<Letter> missing = wanted_beyond(reached, allowed);
    return impossible(
        missing ? why_not(start_, *missing, allowed)
                : "the regions that can be reached from the start don't satisfy the formula");
  }

  /// The best guess when the search has given up.
  [[nodiscard]] Error guess(const std::vector<Site<D>>& sites,
                            const std::optional<Move<D>>& blocked) const {
    Letters with_site{Letter()};
    for (std::size_t i = 1; i < sites.size(); ++i) include(with_site, sites[i].letter);
    std::string why =
        "no order of the regions satisfies the formula without a stop where there is no room";
    if (!suffice(with_site)) {
      const auto missing = wanted_beyond(with_site, brief_.automaton.alphabet);
      if (missing) why = "no room for a patch was found in " + task_.describe(*missing);
    } else if (blocked) {
      why = why_not(blocked->from.point, blocked->to.letter, blocked->letters.all);
    }
    return {Failure::not_found, why};
  }

 private:
  [[nodiscard]] States states_over(const Letters& letters) const {
    States states = brief_.initial;
    std::vector<bool> seen(brief_.automaton.size());
    for (std::size_t i = 0; i < states.size(); ++i) {
      for (const Letter& letter : letters) {
        for (const auto& edge :
             brief_.automaton.successors(states[i], index_of(brief_.automaton.alphabet, letter))) {
          if (!seen[edge.target]) states.push_back(edge.target);
          seen[edge.target] = true;
        }
      }
    }
    return states;
  }

  /// Whether some accepted word goes on with these letters alone.
  [[nodiscard]] bool suffice(const Letters& letters) const {
    Automaton cut = brief_.automaton;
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
    for (const std::uint32_t state : brief_.initial)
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
      Letters others = brief_.automaton.alphabet;
      std::erase(others, letter);
      if (!wanted || !suffice(others)) wanted = letter;
    }
    return wanted;
  }

  /// Lifts one restriction after another until the goal can be reached.
  [[nodiscard]] std::string why_not(const Point<D>& from, const Letter& goal,
                                    const Letters& allowed) const {
    const std::string name = task_.describe(goal);
    Scenery<D> bare = scenery_;
    bare.scales.clearance = 0;
    for (const Scenery<D>& scenery : {scenery_, bare}) {
      Router<D> router(scenery, *scenery.alphabet, watch_);
      for (const Site<D>& site : SiteFinder<D>(scenery).find(0, goal.none())) {
        const auto route = site.letter == goal ? router.route(from, site.point) : std::nullopt;
        if (!route) continue;
        const Route<D> points = resampled<D>(*route, scenery.scales.fine / 4);
        const Point<D>* tightest = &points[0];
        for (const Point<D>& point : points) {
          if (router.room.depth(point) < router.room.depth(*tightest)) tightest = &point;
          const Letter letter = scenery.labelling->at(point);
          if (has(allowed, letter) || scenery.scales.clearance != scenery_.scales.clearance)
            continue;
          return name + " can be reached only through " + task_.describe(letter) +
                 ", which is forbidden there";
        }
        return "on the way to " + name + ", the gap near " + show(*tightest) +
               " is too narrow for this clearance";
      }
    }
    return name + " can't be reached from " + show(from) + ": obstacles cover it or wall it off";
  }

  const Task& task_;
  const Brief& brief_;
  Scenery<D> scenery_;
  Point<D> start_;
  const Watch& watch_;
};

}  // namespace ltlpatch::detail
