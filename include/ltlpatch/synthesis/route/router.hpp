#pragma once

// The entry point of this folder: short routes with few corners through a free space.

#include <algorithm>
#include <array>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "ltlpatch/synthesis/route/cell_search.hpp"

namespace ltlpatch::detail {

template <int D>
requires WorkspaceDimension<D>
class Router {
 public:
  Router(const Environment<D>& environment, Letters allowed, const TimeBudget& budget)
      : space(environment, std::move(allowed)) {
    for (const double factor : {1.0, 2.0, 4.0}) {
      searches_.emplace_back(space, factor * environment.scales.fine, budget);
    }
  }
  Router(const Router&) = delete;
  Router& operator=(const Router&) = delete;
  ~Router() = default;

  const FreeSpace<D> space;

  std::optional<Route<D>> route(const Point<D>& from, const Point<D>& to) {
    std::array<double, 2 * D> key{};
    for (int k = 0; k < 2 * D; ++k) key[k] = k < D ? from[k] : to[k - D];
    const auto [entry, is_new] = routes_.try_emplace(key);
    if (is_new) entry->second = find(from, to);
    return entry->second;
  }

  /// The search on the finest cells.
  CellSearch<D>& search() { return searches_[0]; }

  /// Whether a route may have been missed because the cells were past their limit.
  [[nodiscard]] bool ran_out_of_cells() const { return ran_out_; }

 private:
  /// Most searches end within so many steps.
  static constexpr std::size_t quick_steps = 6000;
  /// A search that is longer than this, such as a maze's, first tries larger cells. In 3-D
  /// cells are so many that each search which is not quick does.
  static constexpr std::size_t long_steps = 100'000;
  static constexpr std::size_t endless = ~std::size_t{0};
  /// How much longer than the shortest a route may be for keeping away from walls.
  static constexpr double worth_of_room = 1.04;
  /// It spares the first search most cells of an open space. Straightening wins the length back.
  static constexpr double greed = 1.1;
  /// To the ends of a known route, as a share of its length. Straightening wins most of it back.
  static constexpr double longest_detour = 0.7;
  /// In least depths: where the room is less, a patch is slow.
  static constexpr double slow_depth = 4;
  /// The cost of a tight place sets in gently, so it must begin above the brisk depth.
  static constexpr double brisk_margin = 1.5;

  [[nodiscard]] RouteCost roomy() const { return {space.scales().preferred, greed}; }
  [[nodiscard]] RouteCost short_cut(double longest) const {
    const Scales& scales = space.scales();
    const double slow = std::max(slow_depth * scales.least, brisk_margin * scales.brisk);
    return {std::min(scales.preferred, slow), 1, longest};
  }

  std::optional<Route<D>> find(const Point<D>& from, const Point<D>& to) {
    const Scales& scales = space.scales();
    const double ends = std::min(space.depth(from), space.depth(to));
    if (!(ends > 0)) return std::nullopt;
    const bool is_in_sight = space.passes(from, to, depth_to_keep(ends, scales));
    if (is_in_sight && (ends > scales.preferred / 2 || (to - from).norm() < scales.coarse)) {
      return Route<D>{from, to};
    }
    if (std::optional<Route<D>> route = beside_a_costly_one(from, to)) return route;
    if (std::optional<Route<D>> route = through_cells(from, to)) return route;
    return is_in_sight ? std::optional(Route<D>{from, to}) : std::nullopt;
  }

  std::optional<Route<D>> through_cells(const Point<D>& from, const Point<D>& to) {
    auto found = search().connect(from, to, roomy(), quick_steps);
    if (found.cut_short) {
      // A goal that is shut in is found out sooner from the inside.
      found = search().connect(to, from, roomy(), quick_steps / 2);
      std::reverse(found.points.begin(), found.points.end());
    }
    if (found.cut_short && D == 2) found = search().connect(from, to, roomy(), long_steps);
    if (!found.points.empty()) return or_shorter(tidied(found.points), search());
    for (std::size_t level = searches_.size(); found.cut_short && level-- > 0;) {
      const RouteCost cost = D == 2 ? short_cut(infinity) : roomy();
      const Route<D> points = searches_[level].connect(from, to, cost, endless).points;
      if (points.empty()) continue;
      if (D == 2) return tidied(points);
      return costly_.emplace_back(or_shorter(tidied(points), searches_[level]));
    }
    ran_out_ = ran_out_ || search().cells.is_full();
    return std::nullopt;
  }

  /// A region has several waypoints, and the routes from all of them are much the same.
  [[nodiscard]] std::optional<Route<D>> beside_a_costly_one(const Point<D>& from,
                                                            const Point<D>& to) const {
    const auto joins = [&](const Point<D>& a, const Point<D>& b) {
      const double ends = std::min(space.depth(a), space.depth(b));
      return a == b || space.passes(a, b, depth_to_keep(ends, space.scales()));
    };
    std::optional<Route<D>> best;
    for (Route<D> known : costly_) {
      const auto detour = [&] {
        return (to - known.front()).norm() + (from - known.back()).norm();
      };
      const double other_way = (from - known.front()).norm() + (to - known.back()).norm();
      if (other_way < detour()) std::reverse(known.begin(), known.end());
      if (detour() > longest_detour * length_of<D>(known) || !joins(to, known.front()) ||
          !joins(from, known.back()))
        continue;
      if (to != known.front()) known.insert(known.begin(), to);
      if (from != known.back()) known.push_back(from);
      Route<D> route = tidied(resampled<D>(known, space.scales().preferred));
      if (!best || length_of<D>(route) < length_of<D>(*best)) best = std::move(route);
    }
    return best;
  }

  /// A way through narrower places, if that is much shorter.
  Route<D> or_shorter(const Route<D>& route, CellSearch<D>& cells) {
    const double length = length_of<D>(route);
    if (length < worth_of_room * (route.back() - route.front()).norm()) return route;
    // The way through the cells' centres is longer than the route that is made of it.
    const auto found = cells.connect(route.front(), route.back(), short_cut(worth_of_room * length),
                                     2 * long_steps);
    if (found.points.empty()) return route;
    const Route<D> other = tidied(found.points);
    return worth_of_room * length_of<D>(other) < length ? other : route;
  }

  /// Straightening overshoots each corner; a pass the other way pulls it back.
  [[nodiscard]] Route<D> tidied(const Route<D>& backward) const {
    Route<D> points = resampled<D>(straightened<D>(backward, space), space.scales().preferred);
    std::reverse(points.begin(), points.end());
    return straightened<D>(points, space);
  }

  std::vector<CellSearch<D>> searches_;  // On ever larger cells.
  std::map<std::array<double, 2 * D>, std::optional<Route<D>>> routes_;
  std::vector<Route<D>> costly_;  // Those in 3-D that no quick search found.
  bool ran_out_ = false;
};

/// A router for each set of allowed letters that has been asked for.
template <int D>
requires WorkspaceDimension<D>
class RouterCache {
 public:
  RouterCache(const Environment<D>& view, const TimeBudget& budget)
      : environment(view), budget_(&budget) {}

  const Environment<D> environment;

  Router<D>& within(const Letters& allowed) {
    std::vector<bool> key;
    for (const Letter& letter : *environment.alphabet) key.push_back(has(allowed, letter));
    std::unique_ptr<Router<D>>& router = routers_[key];
    if (!router) router = std::make_unique<Router<D>>(environment, allowed, *budget_);
    return *router;
  }

  [[nodiscard]] bool ran_out_of_cells() const {
    return std::any_of(routers_.begin(), routers_.end(),
                       [](const auto& entry) { return entry.second->ran_out_of_cells(); });
  }

 private:
  const TimeBudget* budget_;
  std::map<std::vector<bool>, std::unique_ptr<Router<D>>> routers_;
};

}  // namespace ltlpatch::detail
