#pragma once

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
  using Stops = std::vector<std::uint32_t>;

  MarkedCycle(const WeightedGraph& graph, const std::vector<Marks>& marks, const Marks& wanted)
      : graph_(graph), marks_(marks), wanted_(wanted), trees_(graph.size()) {}

  /// The arcs of a cycle through some of `nodes`, which are strongly connected; or none.
  std::vector<std::size_t> among(const Stops& nodes) {
    bearers_.clear();
    for (std::size_t mark = 0; mark < max_marks; ++mark) {
      if (!wanted_[mark]) continue;
      bearers_.push_back({mark, {}});
      Stops& bearers = bearers_.back().second;
      for (const std::uint32_t node : nodes) {
        if (marks_[node][mark] && bearers.size() < most_bearers) bearers.push_back(node);
      }
      if (bearers.empty()) return {};
    }
    const Stops* seeds = &nodes;
    for (const auto& entry : bearers_) {
      if (entry.second.size() < seeds->size()) seeds = &entry.second;
    }
    Stops best;
    for (std::size_t i = 0; i < seeds->size() && i < most_seeds; ++i) {
      Stops stops{(*seeds)[i]};
      complete(stops);
      for (int round = 0; round < 20 && (reinsert(stops) || reverse_a_stretch(stops));) ++round;
      if (best.empty() || cost_of(stops) < cost_of(best)) best = stops;
    }
    std::vector<std::size_t> arcs;
    for (std::size_t i = 0; i < best.size() && cost_of(best) < infinity; ++i) {
      const auto part = tree(best[i]).arcs_to(best[(i + 1) % best.size()]);
      arcs.insert(arcs.end(), part.begin(), part.end());
    }
    return arcs;
  }

 private:
  static constexpr std::size_t most_bearers = 64;
  static constexpr std::size_t most_seeds = 6;

  const ShortestPaths& tree(std::uint32_t node) {
    if (!trees_[node]) trees_[node].emplace(graph_, node);
    return *trees_[node];
  }
  double way(std::uint32_t from, std::uint32_t to) { return tree(from).cost(to); }

  double cost_of(const Stops& stops) {
    double sum = 0;
    for (std::size_t i = 0; i < stops.size(); ++i)
      sum += way(stops[i], stops[(i + 1) % stops.size()]);
    return sum;
  }

  /// Inserts stops until no mark is missing, the dearest mark first.
  void complete(Stops& stops) {
    struct Insertion {
      double cost;
      std::uint32_t node = 0;
      std::size_t after = 0;
    };
    for (;;) {
      Marks missing = wanted_;
      for (const std::uint32_t stop : stops) missing &= ~marks_[stop];
      if (missing.none()) return;
      Insertion dearest{-infinity};
      for (const auto& [mark, bearers] : bearers_) {
        if (!missing[mark]) continue;
        Insertion cheapest{infinity, bearers[0]};
        for (const std::uint32_t node : bearers) {
          for (std::size_t i = 0; i < stops.size(); ++i) {
            const std::uint32_t next = stops[(i + 1) % stops.size()];
            const double cost = way(stops[i], node) + way(node, next) - way(stops[i], next);
            if (cost < cheapest.cost) cheapest = {cost, node, i};
          }
        }
        if (cheapest.cost > dearest.cost) dearest = cheapest;
      }
      stops.insert(stops.begin() + static_cast<std::ptrdiff_t>(dearest.after) + 1, dearest.node);
    }
  }

  bool reinsert(Stops& stops) {
    bool improved = false;
    for (std::size_t i = 0; i < stops.size() && stops.size() > 1; ++i) {
      Stops trial = stops;
      trial.erase(trial.begin() + static_cast<std::ptrdiff_t>(i));
      complete(trial);
      if (!(cost_of(trial) < 0.9999 * cost_of(stops))) continue;
      stops = std::move(trial);
      improved = true;
    }
    return improved;
  }

  bool reverse_a_stretch(Stops& stops) {
    const std::size_t size = stops.size();
    for (std::size_t i = 1; i + 1 < size; ++i) {
      double saved_within = 0;
      for (std::size_t j = i + 1; j < size; ++j) {
        saved_within += way(stops[j - 1], stops[j]) - way(stops[j], stops[j - 1]);
        const double before = way(stops[i - 1], stops[i]) + way(stops[j], stops[(j + 1) % size]);
        const double after = way(stops[i - 1], stops[j]) + way(stops[i], stops[(j + 1) % size]);
        if (!(after - saved_within < 0.9999 * before)) continue;
        std::reverse(stops.begin() + static_cast<std::ptrdiff_t>(i),
                     stops.begin() + static_cast<std::ptrdiff_t>(j) + 1);
        return true;
      }
    }
    return false;
  }

  const WeightedGraph& graph_;
  const std::vector<Marks>& marks_;
  Marks wanted_;
  std::vector<std::optional<ShortestPaths>> trees_;
  std::vector<std::pair<std::size_t, Stops>> bearers_;
};

}  // namespace ltlpatch::detail
