#pragma once

// The lengths of routes between waypoints, found only when an order needs them.

#include <algorithm>
#include <functional>
#include <map>
#include <vector>

#include "ltlpatch/synthesis/order/task_automaton.hpp"
#include "ltlpatch/synthesis/order/waypoints.hpp"
#include "ltlpatch/synthesis/route/router.hpp"

namespace ltlpatch::detail {

/// A route avoids only the forbidden letters that were in its way. So few routers are needed, and
/// what one leg has shown holds for the same leg in many other states.
template <int D>
requires WorkspaceDimension<D>
class LegLengths {
 public:
  /// Whether the letter with this index may be crossed.
  using IsOpen = std::function<bool(std::size_t)>;

  LegLengths(const std::vector<Waypoint<D>>& waypoints, RouterCache<D>& routers)
      : waypoints_(waypoints),
        routers_(routers),
        alphabet_(*routers.environment.alphabet),
        barriers_(waypoints.size()) {
    for (const Waypoint<D>& from : waypoints) {
      letters_.push_back(index_of(alphabet_, from.letter));
      for (const Waypoint<D>& to : waypoints) bounds_.push_back((to.point - from.point).norm());
    }
  }

  [[nodiscard]] std::size_t size() const { return waypoints_.size(); }
  [[nodiscard]] std::size_t letter_of(std::size_t waypoint) const { return letters_[waypoint]; }

  /// A length that no route beats.
  [[nodiscard]] double bound(std::size_t from, std::size_t to) const {
    return bounds_[from * size() + to];
  }

  /// Whether letters that were found to shut the goal in are all closed.
  [[nodiscard]] bool is_shut_in(std::size_t to, const IsOpen& is_open) const {
    return std::any_of(barriers_[to].begin(), barriers_[to].end(), [&](const Indices& barrier) {
      return std::none_of(barrier.begin(), barrier.end(), is_open);
    });
  }

  /// Whether obstacles alone were found to shut the goal in.
  [[nodiscard]] bool is_cut_off(std::size_t to) const {
    return is_shut_in(to, [](std::size_t /*letter*/) { return true; });
  }

  /// The names of the closed letters that shut the goal in; its own, if obstacles do.
  [[nodiscard]] Letter names_in_the_way(std::size_t to, const IsOpen& is_open) const {
    Letter names;
    for (const Indices& barrier : barriers_[to]) {
      if (std::any_of(barrier.begin(), barrier.end(), is_open)) continue;
      for (const std::size_t letter : barrier) names |= alphabet_[letter];
      if (barrier.empty()) names |= waypoints_[to].letter;
    }
    return names;
  }

  /// Infinite if there is no route. The letters at its two ends must be open.
  double length(std::size_t from, std::size_t to, const IsOpen& is_open) {
    std::vector<Known>& known = routes_[std::minmax(from, to)];
    for (const Known& route : known) {
      if (std::all_of(route.crosses.begin(), route.crosses.end(), is_open)) return route.length;
    }
    if (is_shut_in(to, is_open)) return infinity;
    for (Indices avoided;;) {
      const auto route = route_avoiding(from, to, avoided);
      if (!route) return shut_in(to, avoided);
      known.push_back({length_of<D>(*route), letters_along(*route)});
      Known& found = known.back();
      if (avoided.empty()) bounds_[from * size() + to] = bounds_[to * size() + from] = found.length;
      std::erase_if(found.crosses,
                    [&](std::size_t l) { return std::count(avoided.begin(), avoided.end(), l); });
      const auto closed = std::find_if_not(found.crosses.begin(), found.crosses.end(), is_open);
      if (closed == found.crosses.end()) return found.length;
      avoided.push_back(*closed);
      if (avoided.size() <= most_detours) continue;
      avoided.clear();
      for (std::size_t l = 0; l < alphabet_.size(); ++l) {
        if (!is_open(l)) avoided.push_back(l);
      }
    }
  }

 private:
  using Indices = std::vector<std::size_t>;
  /// After this many letters in the way, one route around all closed letters is cheaper.
  static constexpr std::size_t most_detours = 4;

  struct Known {
    double length;
    Indices crosses;
  };

  std::optional<Route<D>> route_avoiding(std::size_t from, std::size_t to, const Indices& avoided) {
    Letters allowed = alphabet_;
    for (const std::size_t letter : avoided) std::erase(allowed, alphabet_[letter]);
    return routers_.within(allowed).route(waypoints_[from].point, waypoints_[to].point);
  }

  double shut_in(std::size_t goal, const Indices& barrier) {
    barriers_[goal].push_back(barrier);
    return infinity;
  }

  /// Each step goes just past the nearest boundary, so that a thin door is seen.
  [[nodiscard]] Indices letters_along(const Route<D>& route) const {
    const Labelling<D>& labelling = *routers_.environment.labelling;
    const double overshoot = routers_.environment.scales.fine / 16;
    Indices letters;
    for (std::size_t i = 1; i < route.size(); ++i) {
      const double length = (route[i] - route[i - 1]).norm();
      for (double along = 0; along < length;) {
        const Point<D> point = route[i - 1] + (route[i] - route[i - 1]) * (along / length);
        const std::size_t letter = index_of(alphabet_, labelling.at(point));
        if (letter < alphabet_.size() && std::count(letters.begin(), letters.end(), letter) == 0)
          letters.push_back(letter);
        double nearest = infinity;
        for (const auto& shape : labelling.shapes())
          nearest = std::min(nearest, std::abs(shape.distance(point)));
        along += nearest + overshoot;
      }
    }
    return letters;
  }

  const std::vector<Waypoint<D>>& waypoints_;
  RouterCache<D>& routers_;
  const Letters& alphabet_;
  Indices letters_;                             // Per waypoint,
  std::vector<std::vector<Indices>> barriers_;  // and the sets of letters that shut it in.
  std::vector<double> bounds_;
  std::map<std::pair<std::size_t, std::size_t>, std::vector<Known>> routes_;
};

}  // namespace ltlpatch::detail
