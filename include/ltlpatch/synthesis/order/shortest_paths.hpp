#pragma once

// Shortest paths in the graph of legs.

#include <algorithm>
#include <cstdint>
#include <queue>
#include <vector>

#include "ltlpatch/math/interval.hpp"

namespace ltlpatch::detail {

/// By more than rounding, so that a local search ends.
inline bool is_shorter(double length, double other) { return length < 0.9999 * other; }

struct WeightedGraph {
  struct Arc {
    std::uint32_t from;
    std::uint32_t to;
    double cost;
  };
  std::vector<Arc> arcs;              ///< Sorted by `from`.
  std::vector<std::size_t> first{0};  ///< Per node, its first arc; then the number of arcs.

  [[nodiscard]] std::size_t size() const { return first.size() - 1; }
};

/// Dijkstra's tree of the shortest paths that have at least one arc, so the cost of the source
/// itself is that of the shortest cycle through it.
class ShortestPaths {
 public:
  ShortestPaths(const WeightedGraph& graph, std::uint32_t source)
      : graph_(&graph), source_(source), costs_(graph.size(), infinity), via_(graph.size()) {
    using Entry = std::pair<double, std::uint32_t>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open;
    const auto leave = [&](std::uint32_t node, double cost) {
      for (std::size_t a = graph.first[node]; a < graph.first[node + 1]; ++a) {
        const WeightedGraph::Arc& arc = graph.arcs[a];
        if (!(cost + arc.cost < costs_[arc.to])) continue;
        costs_[arc.to] = cost + arc.cost;
        via_[arc.to] = a;
        open.emplace(costs_[arc.to], arc.to);
      }
    };
    leave(source, 0);
    while (!open.empty()) {
      const Entry entry = open.top();
      open.pop();
      if (entry.first == costs_[entry.second]) leave(entry.second, entry.first);
    }
  }

  [[nodiscard]] double cost(std::uint32_t node) const { return costs_[node]; }

  [[nodiscard]] std::vector<std::size_t> arcs_to(std::uint32_t node) const {
    std::vector<std::size_t> arcs{via_[node]};
    while (graph_->arcs[arcs.back()].from != source_) {
      arcs.push_back(via_[graph_->arcs[arcs.back()].from]);
    }
    std::reverse(arcs.begin(), arcs.end());
    return arcs;
  }

 private:
  const WeightedGraph* graph_;
  std::uint32_t source_;
  std::vector<double> costs_;
  std::vector<std::size_t> via_;
};

}  // namespace ltlpatch::detail
