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
  /// A search that is longer than this, such as a maze's, first tries larger cells.
  static constexpr std::size_t long_steps = 100'000;
  static constexpr std::size_t endless = ~std::size_t{0};
  /// How much longer than the shortest a route may be for keeping away from walls.
  static constexpr double worth_of_room = 1.04;
  /// It spares the first search most cells of an open space. Straightening wins the length back.
  static constexpr double greed = 1.1;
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
    if (found.cut_short) found = search().connect(from, to, roomy(), long_steps);
    if (!found.points.empty()) return or_shorter(tidied(found.points));
    for (std::size_t level = searches_.size(); found.cut_short && level-- > 0;) {
      const Route<D> points =
          searches_[level].connect(from, to, short_cut(infinity), endless).points;
      if (!points.empty()) return tidied(points);
    }
    ran_out_ = ran_out_ || search().cells.is_full();
    return std::nullopt;
  }

  /// A way through narrower places, if that is much shorter.
  Route<D> or_shorter(const Route<D>& route) {
    const double length = length_of<D>(route);
    if (length < worth_of_room * (route.back() - route.front()).norm()) return route;
    // The way through the cells' centres is longer than the route that is made of it.
    const auto found = search().connect(route.front(), route.back(),
                                        short_cut(worth_of_room * length), 2 * long_steps);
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
