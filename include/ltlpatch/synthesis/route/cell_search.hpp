#pragma once

// A* and Dijkstra's search on the leaves of a cell tree.

#include <algorithm>
#include <queue>
#include <vector>

#include "ltlpatch/mission/time_budget.hpp"
#include "ltlpatch/synthesis/route/cell_tree.hpp"
#include "ltlpatch/synthesis/route/route.hpp"

namespace ltlpatch::detail {

/// What a search takes a way to cost.
struct RouteCost {
  double comfortable;         ///< Under this depth a step costs more, up to three times its length.
  double greed = 1;           ///< A*'s weight on the distance left.
  double longest = infinity;  ///< A way that costs more is of no interest.
};

template <int D>
requires WorkspaceDimension<D>
class CellSearch {
 public:
  using Id = typename CellTree<D>::Id;
  static constexpr Id none = 0xffffffff;

  struct Found {
    Route<D> points;  ///< Through the cells, from the goal back to the start. Empty if none.
    bool cut_short = false;
  };

  /// `finest` is the side under which no cell is split.
  CellSearch(const FreeSpace<D>& space, double finest, const TimeBudget& budget)
      : cells(space, finest), space_(space), budget_(budget) {}

  CellTree<D> cells;

  Found connect(const Point<D>& from, const Point<D>& to, const RouteCost& cost,
                std::size_t most_steps) {
    const std::vector<Id> exits = links_of(to);
    Found found;
    if (exits.empty() || are_apart(links_of(from), exits)) return found;
    expand(from, &to, cost, [&](Id id) {
      if (std::find(exits.begin(), exits.end(), id) == exits.end()) {
        return found.cut_short = --most_steps == 0;
      }
      found.points = {to};
      for (; id != none; id = parent(id)) found.points.push_back(place_of(id));
      found.points.push_back(from);
      return true;
    });
    if (found.points.empty() && !found.cut_short && cost.longest == infinity) remember_component();
    return found;
  }

  /// Every cell that can be reached, nearest first. `parent` then leads back.
  std::vector<Id> flood(const Point<D>& from, const RouteCost& cost) {
    std::vector<Id> order;
    expand(from, nullptr, cost, [&](Id id) {
      order.push_back(id);
      return false;
    });
    return order;
  }
  [[nodiscard]] Id parent(Id id) const { return labels_[id].parent; }

  /// Where a patch that stands for the cell is centred.
  [[nodiscard]] Point<D> place_of(Id id) const {
    return space_.environment().snap(cells[id].place);
  }

 private:
  static constexpr std::size_t steps_between_looks_at_the_clock = 1024;

  /// In coarse cells: past the largest ones, and the unused ones along a wall.
  static constexpr double farthest_link = 8;
  static constexpr double rounding = 1e-3;

  struct Label {
    double cost = infinity;
    Id parent = none;
    bool closed = false;
  };

  /// The nearby leaves that can be reached straight from a point. It looks farther until one is
  /// deeper than it is wide, as shallow ones may lead nowhere.
  std::vector<Id> links_of(const Point<D>& point) {
    const Scales& scales = space_.scales();
    const double wanted = std::min(space_.depth(point) / 2, scales.least);
    std::vector<Id> leaves;
    for (double half = scales.fine; leaves.empty() && half < farthest_link * scales.coarse;
         half *= 2) {
      cells.leaves_near(point, 2 * half, leaves);
      std::erase_if(leaves, [&](Id id) { return !space_.passes(point, place_of(id), wanted); });
      const auto deep = [&](Id id) { return cells[id].depth > 2 * cells[id].half; };
      if (half < scales.coarse && std::none_of(leaves.begin(), leaves.end(), deep)) leaves.clear();
    }
    return leaves;
  }

  /// The last search has run out of cells to go to, so no route leaves those that it closed.
  void remember_component() {
    if (budget_.expired()) return;
    components_.resize(labels_.size());
    ++known_components_;
    for (std::size_t id = 0; id < labels_.size(); ++id) {
      if (labels_[id].closed) components_[id] = known_components_;
    }
  }

  /// Whether an earlier search has shown that no route joins the two sets of cells.
  [[nodiscard]] bool are_apart(const std::vector<Id>& some, const std::vector<Id>& others) const {
    const auto component = [&](Id id) { return id < components_.size() ? components_[id] : 0; };
    return std::none_of(some.begin(), some.end(), [&](Id a) {
      return std::any_of(others.begin(), others.end(),
                         [&](Id b) { return component(a) == component(b); });
    });
  }

  /// Whether the way between the places of two neighbours has room.
  [[nodiscard]] bool joins(Id a, Id b, double distance) const {
    const Point<D> from = place_of(a);
    const Point<D> to = place_of(b);
    if (from == cells[a].center && to == cells[b].center) {
      if (cells[a].depth + cells[b].depth - distance > 2 * space_.scales().least) return true;
      // Larger cells were left whole because no route needs them.
      if (!cells.is_finest(a) || !cells.is_finest(b)) return false;
    } else if ((to - cells[b].place).cwiseAbs().maxCoeff() > (1 + rounding) * cells[b].half) {
      return false;
    }
    return space_.passes(from, to, space_.scales().least);
  }

  [[nodiscard]] double cost_of_step(Id a, Id b, double distance, const RouteCost& cost) const {
    const double tightness =
        std::max(0.0, 1 - std::min(cells[a].depth, cells[b].depth) / cost.comfortable);
    return distance * (1 + 2 * tightness * tightness * tightness);
  }

  void expand(const Point<D>& from, const Point<D>* to, const RouteCost& cost, const auto& done) {
    using Entry = std::pair<double, Id>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open;
    const auto relax = [&](Id id, Id via, double so_far) {
      const double left = to != nullptr ? (*to - cells[id].center).norm() : 0;
      if (so_far + left > cost.longest) return;
      labels_[id] = {so_far, via};
      open.emplace(so_far + cost.greed * left, id);
    };
    std::vector<Id> near = links_of(from);
    labels_.assign(cells.size(), {});
    for (const Id id : near) relax(id, none, (cells[id].center - from).norm());
    for (std::size_t count = 1; !open.empty(); ++count) {
      const Id id = open.top().second;
      open.pop();
      if (std::exchange(labels_[id].closed, true)) continue;
      if (done(id) || (count % steps_between_looks_at_the_clock == 0 && budget_.expired())) return;
      cells.leaves_near(cells[id].center, cells[id].half, near);
      labels_.resize(cells.size());
      for (const Id other : near) {
        if (labels_[other].closed) continue;
        const double distance = (cells[other].center - cells[id].center).norm();
        const double so_far = labels_[id].cost + cost_of_step(id, other, distance, cost);
        if (so_far < labels_[other].cost && joins(id, other, distance)) relax(other, id, so_far);
      }
    }
  }

  const FreeSpace<D>& space_;
  const TimeBudget& budget_;
  std::vector<Label> labels_;
  std::vector<std::uint32_t> components_;  // Per cell; zero if it is not known.
  std::uint32_t known_components_ = 0;
};

}  // namespace ltlpatch::detail
