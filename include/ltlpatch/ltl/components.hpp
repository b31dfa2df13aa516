#pragma once

// Reachability and strongly connected components of a directed graph.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

namespace ltlpatch::detail {

/// Per node of a graph, its successors.
using Adjacency = std::vector<std::vector<std::uint32_t>>;

/// Per node, whether a path leads to it from one that is `marked`.
inline std::vector<bool> reachable_from(std::vector<bool> marked, const Adjacency& graph) {
  std::vector<std::uint32_t> queue;
  for (std::uint32_t node = 0; node < graph.size(); ++node) {
    if (marked[node]) queue.push_back(node);
  }
  for (std::size_t i = 0; i < queue.size(); ++i) {
    for (const std::uint32_t next : graph[queue[i]]) {
      if (!marked[next]) queue.push_back(next);
      marked[next] = true;
    }
  }
  return marked;
}

/// The strongly connected component of each node, by Tarjan's algorithm without recursion.
/// Components are numbered from 0 in reverse topological order: no edge leads to a higher number.
inline std::vector<std::uint32_t> strong_components(
    const std::vector<std::vector<std::uint32_t>>& successors) {
  constexpr std::uint32_t none = std::numeric_limits<std::uint32_t>::max();
  struct Visit {
    std::uint32_t node;
    std::uint32_t lowest;  // The earliest discovery that the node is known to lead back to.
    std::size_t next_edge;
  };
  std::vector<std::uint32_t> component(successors.size(), none);
  std::vector<std::uint32_t> discovery(successors.size(), none);
  std::vector<std::uint32_t> unassigned;
  std::vector<Visit> path;
  std::uint32_t discovered = 0;
  std::uint32_t components = 0;
  const auto enter = [&](std::uint32_t node) {
    discovery[node] = discovered++;
    unassigned.push_back(node);
    path.push_back({node, discovery[node], 0});
  };
  for (std::uint32_t root = 0; root < successors.size(); ++root) {
    if (discovery[root] == none) enter(root);
    while (!path.empty()) {
      Visit& visit = path.back();
      if (visit.next_edge < successors[visit.node].size()) {
        const std::uint32_t target = successors[visit.node][visit.next_edge++];
        if (discovery[target] == none) {
          enter(target);
        } else if (component[target] == none) {
          visit.lowest = std::min(visit.lowest, discovery[target]);
        }
        continue;
      }
      const Visit done = visit;
      path.pop_back();
      if (done.lowest < discovery[done.node]) {
        path.back().lowest = std::min(path.back().lowest, done.lowest);
        continue;
      }
      for (; component[done.node] == none; unassigned.pop_back()) {
        component[unassigned.back()] = components;
      }
      ++components;
    }
  }
  return component;
}

}  // namespace ltlpatch::detail
