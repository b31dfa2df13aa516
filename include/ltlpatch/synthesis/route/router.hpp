#pragma once

#include <algorithm>
#include <map>
#include <memory>
#include <optional>
#include <queue>
#include <vector>

#include "ltlpatch/mission/time_budget.hpp"
#include "ltlpatch/synthesis/route/cell_tree.hpp"

namespace ltlpatch::detail {

template <int D>
using Route = std::vector<Point<D>>;

template <int D>
double length_of(const Route<D>& route) {
  double sum = 0;
  for (std::size_t i = 1; i < route.size(); ++i) sum += (route[i] - route[i - 1]).norm();
  return sum;
}

/// The route's corners, and points between them about `spacing` apart, or less.
template <int D>
Route<D> resampled(const Route<D>& route, double spacing) {
  Route<D> points{route.front()};
  for (std::size_t i = 1; i < route.size(); ++i) {
    const Point<D> step = route[i] - route[i - 1];
    const int parts = static_cast<int>(std::min(2000.0, std::ceil(step.norm() / spacing)));
    // Even shares of a symmetric route would fall exactly on boundaries.
    for (int k = 1; k < parts; ++k) points.push_back(route[i - 1] + step * ((k - 0.0137) / parts));
    points.push_back(route[i]);
  }
  return points;
}

/// Short routes with few corners through one free space, by A* on its cells.
template <int D>
requires WorkspaceDimension<D>
class Router {
 public:
  using Id = typename CellTree<D>::Id;
  static constexpr Id none = 0xffffffff;

  Router(const Environment<D>& environment, Letters allowed, const TimeBudget& budget)
      : space(environment, std::move(allowed)), cells(space), budget_(&budget) {}
  Router(const Router&) = delete;
  Router& operator=(const Router&) = delete;
  ~Router() = default;

  std::optional<Route<D>> route(const Point<D>& from, const Point<D>& to) {
    std::array<double, 2 * D> key{};
    for (int k = 0; k < 2 * D; ++k) key[k] = k < D ? from[k] : to[k - D];
    const auto [entry, is_new] = routes_.try_emplace(key);
    if (is_new) entry->second = find(from, to);
    return entry->second;
  }

  /// Every cell that can be reached, nearest first. `parent` then leads back.
  std::vector<Id> flood(const Point<D>& from) {
    std::vector<Id> order;
    expand(from, nullptr, [&](Id id) {
      order.push_back(id);
      return false;
    });
    return order;
  }
  [[nodiscard]] Id parent(Id id) const { return labels_[id].parent; }
  /// Where a patch that stands for the cell is centred.
  [[nodiscard]] Point<D> place_of(Id id) const {
    return space.environment().snap(cells[id].center);
  }

  /// Drops points while the straight way keeps most of the depth that they had.
  [[nodiscard]] Route<D> straightened(const Route<D>& points) const {
    std::vector<double> depths;
    for (const Point<D>& point : points) depths.push_back(space.depth(point));
    const auto reaches = [&](std::size_t i, std::size_t j) {
      const auto at = [&](std::size_t k) {
        return depths.begin() + static_cast<std::ptrdiff_t>(k);
      };
      return space.passes(points[i], points[j], to_keep(*std::min_element(at(i), at(j + 1))));
    };
    Route<D> corners{points.front()};
    for (std::size_t i = 0; i + 1 < points.size();) {
      std::size_t good = i + 1;
      std::size_t bad = points.size() - 1;
      if (good == bad || reaches(i, bad)) good = bad;
      for (std::size_t stride = 2; good + stride < bad; stride *= 2) {
        (reaches(i, good + stride) ? good : bad) = good + stride;
      }
      while (good + 1 < bad) (reaches(i, (good + bad) / 2) ? good : bad) = (good + bad) / 2;
      corners.push_back(points[i = good]);
    }
    return corners;
  }

  const FreeSpace<D> space;
  CellTree<D> cells;

 private:
  struct Label {
    double cost = infinity;
    Id parent = none;
    bool closed = false;
  };

  [[nodiscard]] double to_keep(double depth) const {
    const Scales& scales = space.scales();
    return std::max(0.8 * std::min(depth, scales.preferred), std::min(0.99 * depth, scales.least));
  }

  std::optional<Route<D>> find(const Point<D>& from, const Point<D>& to) {
    const double ends = std::min(space.depth(from), space.depth(to));
    if (!(ends > 0)) return std::nullopt;
    const bool short_or_deep =
        ends > space.scales().preferred / 2 || (to - from).norm() < space.scales().coarse;
    if (short_or_deep && space.passes(from, to, to_keep(ends))) return Route<D>{from, to};
    Search search = connect(from, to, 6000);
    // A goal that is shut in is found out sooner from the inside.
    if (search.cut_short && !connect(to, from, 3000).is_hopeless()) {
      search = connect(from, to, CellTree<D>::most_cells);
    }
    const Id last = search.last;
    if (last == none) {
      if (space.passes(from, to, to_keep(ends))) return Route<D>{from, to};
      return std::nullopt;
    }
    Route<D> points{to};
    for (Id id = last; id != none; id = parent(id)) points.push_back(place_of(id));
    points.push_back(from);
    // Straightening overshoots each corner; a pass the other way pulls it back.
    points = resampled<D>(straightened(points), space.scales().preferred);
    std::reverse(points.begin(), points.end());
    points = straightened(points);
    return survives_snapping(last, points) ? std::optional(points) : std::nullopt;
  }

  /// The cells vouch only for the way through their centres.
  [[nodiscard]] bool survives_snapping(Id last, const Route<D>& route) const {
    while (last != none && place_of(last) == cells[last].center) last = parent(last);
    for (std::size_t i = 1; last != none && i < route.size(); ++i) {
      const double ends = std::min(space.depth(route[i - 1]), space.depth(route[i]));
      if (!space.passes(route[i - 1], route[i], std::min(ends, space.scales().least) / 2))
        return false;
    }
    return true;
  }

  /// Whether a patch may be centred in the cell, well inside its free ball.
  [[nodiscard]] bool can_rest_in(Id id) const {
    const Point<D> shift = place_of(id) - cells[id].center;
    return shift.isZero(0) || (shift.cwiseAbs().maxCoeff() <= 1.001 * cells[id].half &&
                               space.depth(place_of(id)) > space.scales().least);
  }

  struct Search {
    Id last = none;  ///< The cell from which the goal is reached.
    bool cut_short = false;
    [[nodiscard]] bool is_hopeless() const { return last == none && !cut_short; }
  };

  Search connect(const Point<D>& from, const Point<D>& to, std::size_t most_steps) {
    const std::vector<Id> exits = links_of(to);
    Search search;
    if (exits.empty()) return search;
    expand(from, &to, [&](Id id) {
      if (std::find(exits.begin(), exits.end(), id) != exits.end()) search.last = id;
      search.cut_short = search.last == none && --most_steps == 0;
      return search.last != none || search.cut_short;
    });
    return search;
  }

  /// The nearby leaves that can be reached straight from a point.
  std::vector<Id> links_of(const Point<D>& point) {
    const double wanted = std::min(space.depth(point) / 2, space.scales().least);
    std::vector<Id> leaves;
    for (double half = space.scales().fine; leaves.empty() && half < 8 * space.scales().coarse;
         half *= 2) {
      cells.leaves_near(point, 2 * half, leaves);
      std::erase_if(leaves, [&](Id id) { return !space.passes(point, cells[id].center, wanted); });
      const auto deep = [&](Id id) { return cells[id].depth > 2 * cells[id].half; };
      if (half < space.scales().coarse && std::none_of(leaves.begin(), leaves.end(), deep)) {
        leaves.clear();
      }
    }
    return leaves;
  }

  void expand(const Point<D>& from, const Point<D>* to, const auto& done) {
    std::priority_queue<std::pair<double, Id>, std::vector<std::pair<double, Id>>, std::greater<>>
        open;
    const auto relax = [&](Id id, Id via, double cost) {
      if (cost >= labels_[id].cost || !can_rest_in(id)) return;
      labels_[id] = {cost, via};
      open.emplace(cost + (to != nullptr ? 1.1 * (*to - cells[id].center).norm() : 0), id);
    };
    std::vector<Id> near = links_of(from);
    labels_.assign(cells.size(), {});
    for (const Id id : near) relax(id, none, (cells[id].center - from).norm());
    for (std::size_t count = 1; !open.empty(); ++count) {
      const Id id = open.top().second;
      open.pop();
      if (labels_[id].closed) continue;
      labels_[id].closed = true;
      if (done(id) || (count % 1024 == 0 && budget_->expired())) return;
      cells.leaves_near(cells[id].center, cells[id].half, near);
      labels_.resize(cells.size());
      for (const Id other : near) {
        const double distance = (cells[other].center - cells[id].center).norm();
        if (labels_[other].closed || !cells.joins(cells[id], cells[other], distance)) continue;
        const double tightness = std::max(
            0.0, 1 - std::min(cells[id].depth, cells[other].depth) / space.scales().preferred);
        relax(other, id, labels_[id].cost + distance * (1 + 2 * tightness * tightness * tightness));
      }
    }
  }

  const TimeBudget* budget_;
  std::vector<Label> labels_;
  std::map<std::array<double, 2 * D>, std::optional<Route<D>>> routes_;
};

/// A router for each set of allowed letters that has been asked for.
template <int D>
requires WorkspaceDimension<D>
class RouterCache {
 public:
  RouterCache(const Environment<D>& view, const TimeBudget& budget)
      : environment(view), budget_(&budget) {}

  Router<D>& within(const Letters& allowed) {
    std::vector<bool> key;
    for (const Letter& letter : *environment.alphabet) key.push_back(has(allowed, letter));
    std::unique_ptr<Router<D>>& router = routers_[key];
    if (!router) router = std::make_unique<Router<D>>(environment, allowed, *budget_);
    return *router;
  }

  const Environment<D> environment;

 private:
  const TimeBudget* budget_;
  std::map<std::vector<bool>, std::unique_ptr<Router<D>>> routers_;
};

}  // namespace ltlpatch::detail
