#pragma once

// The order of a patrol.

#include <algorithm>
#include <optional>
#include <vector>

#include "ltlpatch/ltl/automaton.hpp"
#include "ltlpatch/synthesis/order/shortest_paths.hpp"

namespace ltlpatch::detail {

/// A short cycle whose nodes carry all marks: a generalized travelling salesman problem, solved by
/// farthest insertion, then improved by reinsertion and 2-opt.
class MarkedCycle {
 public:
  using Nodes = std::vector<std::uint32_t>;

  MarkedCycle(const WeightedGraph& graph, const std::vector<Marks>& marks, const Marks& wanted)
      : graph_(graph), marks_(marks), wanted_(wanted), trees_(graph.size()) {}

  /// The arcs of a cycle through some of `nodes`, which are strongly connected; or none.
  std::vector<std::size_t> among(const Nodes& nodes) {
    bearers_.clear();
    for (std::size_t mark = 0; mark < max_marks; ++mark) {
      if (!wanted_[mark]) continue;
      bearers_.push_back({mark, {}});
      Nodes& bearers = bearers_.back().second;
      for (const std::uint32_t node : nodes) {
        if (marks_[node][mark] && bearers.size() < most_bearers) bearers.push_back(node);
      }
      if (bearers.empty()) return {};
    }
    const Nodes* seeds = &nodes;
    for (const auto& entry : bearers_) {
      if (entry.second.size() < seeds->size()) seeds = &entry.second;
    }
    Nodes best;
    for (std::size_t i = 0; i < seeds->size() && i < most_seeds; ++i) {
      Nodes cycle{(*seeds)[i]};
      complete(cycle);
      for (int round = 0; round < most_rounds && (reinsert(cycle) || reverse_a_stretch(cycle));)
        ++round;
      if (best.empty() || cost_of(cycle) < cost_of(best)) best = cycle;
    }
    std::vector<std::size_t> arcs;
    for (std::size_t i = 0; i < best.size() && cost_of(best) < infinity; ++i) {
      const auto part = tree(best[i]).arcs_to(best[(i + 1) % best.size()]);
      arcs.insert(arcs.end(), part.begin(), part.end());
    }
    return arcs;
  }

 private:
  /// These three bound the time. Past them a cycle is only longer than it could be.
  static constexpr std::size_t most_bearers = 64;  // Of one mark.
  static constexpr std::size_t most_seeds = 6;     // To grow a cycle from.
  static constexpr int most_rounds = 20;           // Of improvement.

  const ShortestPaths& tree(std::uint32_t node) {
    if (!trees_[node]) trees_[node].emplace(graph_, node);
    return *trees_[node];
  }
  double way(std::uint32_t from, std::uint32_t to) { return tree(from).cost(to); }

  double cost_of(const Nodes& cycle) {
    double sum = 0;
    for (std::size_t i = 0; i < cycle.size(); ++i)
      sum += way(cycle[i], cycle[(i + 1) % cycle.size()]);
    return sum;
  }

  /// Inserts nodes until no mark is missing, the dearest mark first.
  void complete(Nodes& cycle) {
    struct Insertion {
      double cost;
      std::uint32_t node = 0;
      std::size_t after = 0;
    };
    for (;;) {
      Marks missing = wanted_;
      for (const std::uint32_t node : cycle) missing &= ~marks_[node];
      if (missing.none()) return;
      Insertion dearest{-infinity};
      for (const auto& [mark, bearers] : bearers_) {
        if (!missing[mark]) continue;
        Insertion cheapest{infinity, bearers[0]};
        for (const std::uint32_t node : bearers) {
          for (std::size_t i = 0; i < cycle.size(); ++i) {
            const std::uint32_t next = cycle[(i + 1) % cycle.size()];
            const double cost = way(cycle[i], node) + way(node, next) - way(cycle[i], next);
            if (cost < cheapest.cost) cheapest = {cost, node, i};
          }
        }
        if (cheapest.cost > dearest.cost) dearest = cheapest;
      }
      cycle.insert(cycle.begin() + static_cast<std::ptrdiff_t>(dearest.after) + 1, dearest.node);
    }
  }

  bool reinsert(Nodes& cycle) {
    bool improved = false;
    for (std::size_t i = 0; i < cycle.size() && cycle.size() > 1; ++i) {
      Nodes trial = cycle;
      trial.erase(trial.begin() + static_cast<std::ptrdiff_t>(i));
      complete(trial);
      if (!is_shorter(cost_of(trial), cost_of(cycle))) continue;
      cycle = std::move(trial);
      improved = true;
    }
    return improved;
  }

  bool reverse_a_stretch(Nodes& cycle) {
    const std::size_t size = cycle.size();
    for (std::size_t i = 1; i + 1 < size; ++i) {
      double saved_within = 0;
      for (std::size_t j = i + 1; j < size; ++j) {
        saved_within += way(cycle[j - 1], cycle[j]) - way(cycle[j], cycle[j - 1]);
        const double before = way(cycle[i - 1], cycle[i]) + way(cycle[j], cycle[(j + 1) % size]);
        const double after = way(cycle[i - 1], cycle[j]) + way(cycle[i], cycle[(j + 1) % size]);
        if (!is_shorter(after - saved_within, before)) continue;
        std::reverse(cycle.begin() + static_cast<std::ptrdiff_t>(i),
                     cycle.begin() + static_cast<std::ptrdiff_t>(j) + 1);
        return true;
      }
    }
    return false;
  }

  const WeightedGraph& graph_;
  const std::vector<Marks>& marks_;
  Marks wanted_;
  std::vector<std::optional<ShortestPaths>> trees_;
  std::vector<std::pair<std::size_t, Nodes>> bearers_;
};

}  // namespace ltlpatch::detail
