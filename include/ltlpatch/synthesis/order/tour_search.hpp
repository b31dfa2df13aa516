#pragma once

// The entry point of the search for an order: the shortest tour that the automaton accepts.

#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "ltlpatch/synthesis/order/marked_cycle.hpp"
#include "ltlpatch/synthesis/order/task_automaton.hpp"
#include "ltlpatch/synthesis/order/waypoints.hpp"
#include "ltlpatch/synthesis/route/router.hpp"

namespace ltlpatch::detail {

/// One leg of a tour, before it is patched.
template <int D>
requires WorkspaceDimension<D>
struct LegRequest {
  Waypoint<D> from;
  Waypoint<D> to;
  LegLetters letters;
  bool ends_mission = false;
};

/// A leg for which no route was found.
template <int D>
requires WorkspaceDimension<D>
struct BlockedLeg {
  Point<D> from;
  Letter goal;
  Letters allowed;
};

/// Where the first leg had better end.
struct FirstGoal {
  Letter letter;
  Letter binding;  ///< The names in which the leg's end must agree with `letter`.

  [[nodiscard]] bool allows(const Letter& end) const { return ((end ^ letter) & binding).none(); }
};

/// Searches the automaton and the free space together. A node is a waypoint, the state there, and
/// the marks of the edge that led there; an arc is a leg. Arcs start at their straight length and
/// are routed only when a best tour uses them.
template <int D>
requires WorkspaceDimension<D>
class TourSearch {
 public:
  /// Arcs. With an empty cycle the robot stays where the prefix ends.
  using Tour = LassoWord<std::size_t>;

  /// Waypoint 0 is the start.
  TourSearch(const Automaton& automaton, const States& initial, std::vector<Waypoint<D>> waypoints,
             const std::optional<FirstGoal>& first_goal, RouterCache<D>& routers,
             const TimeBudget& budget)
      : automaton_(automaton),
        waypoints_(std::move(waypoints)),
        first_goal_(first_goal),
        routers_(routers),
        budget_(budget) {
    for (const Waypoint<D>& waypoint : waypoints_) {
      letters_.push_back(index_of(automaton.alphabet, waypoint.letter));
      for (const Waypoint<D>& other : waypoints_)
        bounds_.push_back((waypoint.point - other.point).norm());
    }
    nodes_.push_back({0, 0, false});
    marks_.emplace_back();
    for (std::uint32_t node = 0; node < nodes_.size(); ++node) {
      if (node == 0) {
        for (const std::uint32_t state : initial) add_arcs(node, state);
      } else if (!nodes_[node].stays && graph_.arcs.size() < most_arcs) {
        add_arcs(node, nodes_[node].state);
      }
      graph_.first.push_back(graph_.arcs.size());
    }
    const Box<D>& extent = routers.environment.obstacles->extent();
    for (std::size_t a = 0; first_goal && a < graph_.first[1]; ++a) {
      if (waypoints_[nodes_[graph_.arcs[a].to].waypoint].letter != first_goal->letter) {
        facts_[a].surcharge += (extent.max - extent.min).norm();
      }
    }
  }

  /// The shortest tour found of which every leg has a route.
  std::optional<Tour> best() {
    std::optional<Tour> champion;
    double to_beat = infinity;
    for (std::size_t round = 0; round < (champion ? patience() : most_rounds()); ++round) {
      const std::optional<Tour> tour = budget_.expired() ? std::nullopt : cheapest();
      if (!tour || to_beat <= close_enough * cost_of(*tour)) return champion;
      bool routed = true;
      for (std::size_t i = 0; routed && i < tour->size(); ++i) routed = route((*tour)[i]);
      if (!routed || !(cost_of(*tour) < to_beat)) continue;
      champion = tour;
      to_beat = cost_of(*tour);
    }
    gave_up_ = !champion;
    return champion;
  }

  [[nodiscard]] LegRequest<D> move(std::size_t arc) const {
    const Waypoint<D>& from = waypoints_[nodes_[graph_.arcs[arc].from].waypoint];
    const Node& end = nodes_[graph_.arcs[arc].to];
    const Waypoint<D>& to = waypoints_[end.waypoint];
    return {from, to, LegLetters(automaton_, facts_[arc].state, end.state, from.letter, to.letter),
            end.stays};
  }

  void ban(std::size_t arc) { facts_[arc].length = infinity; }

  /// Bans every leg to the waypoint at which this one ends.
  void ban_waypoint(std::size_t arc) {
    const std::size_t waypoint = nodes_[graph_.arcs[arc].to].waypoint;
    for (std::size_t from = 0; from < waypoints_.size(); ++from) bound(from, waypoint) = infinity;
  }

  /// The limit, if one was reached, that may have hidden a tour.
  [[nodiscard]] std::optional<std::string> limit() const {
    if (graph_.arcs.size() >= most_arcs)
      return "the search for an order reached its limit of " + std::to_string(most_arcs) + " legs";
    if (gave_up_)
      return "the search for an order reached its limit of " + std::to_string(most_rounds()) +
             " tours with a leg that has no route";
    return std::nullopt;
  }

  /// The first leg for which no route was found.
  [[nodiscard]] const std::optional<BlockedLeg<D>>& first_blocked() const { return blocked_; }

 private:
  /// About 150 MB, and a second to search.
  static constexpr std::size_t most_arcs = 3'000'000;
  /// A tour this near the lower bound is not worth improving.
  static constexpr double close_enough = 1.02;
  /// The cycle is driven again and again, so it outweighs the prefix.
  static constexpr double weight_of_cycle = 10;
  /// With more states than this a leg recurs so often that its unhindered route is worth finding.
  static constexpr std::size_t many_states = 32;

  /// Arriving in a state that doesn't forgive leaving the goal again costs this share of a leg's
  /// fixed cost: enough to break ties.
  static constexpr double cost_of_strictness = 0.25;

  /// Rounds for improving a tour.
  [[nodiscard]] std::size_t patience() const {
    constexpr std::size_t arcs_to_search = 2'000'000;  // About a second's worth.
    constexpr std::size_t fewest = 6;  // The first few rounds route the legs that matter most,
    constexpr std::size_t most = 80;   // and later ones choose among near ties.
    return std::clamp(arcs_to_search / (graph_.arcs.size() + 1), fewest, most);
  }
  [[nodiscard]] std::size_t most_rounds() const {
    constexpr std::size_t worth_of_any_tour = 50;  // Beside that of a shorter one.
    return worth_of_any_tour * patience();
  }

  struct Node {
    std::size_t waypoint;
    std::uint32_t state;
    bool stays;
  };
  struct Fact {
    std::uint32_t state;  ///< In which the leg begins.
    double length = 0;    ///< Of its route, once `routed`.
    double surcharge = 0;
    bool routed = false;
  };

  double& bound(std::size_t from, std::size_t to) { return bounds_[from * waypoints_.size() + to]; }

  void add_arcs(std::uint32_t node, std::uint32_t state) {
    const std::size_t here = letters_[nodes_[node].waypoint];
    const std::size_t blank = index_of(automaton_.alphabet, Letter());
    for (std::size_t waypoint = 1; waypoint < waypoints_.size(); ++waypoint) {
      const std::size_t letter = letters_[waypoint];
      const bool is_bound = node == 0 && first_goal_ && first_goal_->binding.any();
      if (is_bound ? !first_goal_->allows(waypoints_[waypoint].letter)
                   : node != 0 && letter == here)
        continue;
      for (const Automaton::Edge& edge : automaton_.successors(state, letter)) {
        const Marks marks = edge.marks & automaton_.all_marks;
        const bool idle = edge.target == state && (marks.none() || letter == here);
        if (idle && !is_bound && !may_stay(automaton_, state, letter)) continue;
        graph_.arcs.push_back({node, node_at(waypoint, edge.target, marks), 0});
        const bool strict = blank < automaton_.alphabet.size() &&
                            !leads_to(automaton_, edge.target, blank, edge.target);
        facts_.push_back(
            {state, 0, strict ? cost_of_strictness * routers_.environment.scales.preferred : 0});
      }
    }
  }

  std::uint32_t node_at(std::size_t waypoint, std::uint32_t state, const Marks& marks) {
    std::vector<std::uint32_t>& known = ids_[state * waypoints_.size() + waypoint];
    for (const std::uint32_t node : known) {
      if (marks_[node] == marks) return node;
    }
    known.push_back(static_cast<std::uint32_t>(nodes_.size()));
    nodes_.push_back({waypoint, state, may_stay(automaton_, state, letters_[waypoint])});
    marks_.push_back(marks);
    return known.back();
  }

  /// Each leg costs a little, so that no stop is made for nothing.
  double cost_of(std::size_t a) {
    const Fact& fact = facts_[a];
    const double least =
        bound(nodes_[graph_.arcs[a].from].waypoint, nodes_[graph_.arcs[a].to].waypoint);
    return std::max(least, fact.length) + fact.surcharge + routers_.environment.scales.preferred;
  }

  double cost_of(const Tour& tour) {
    double sum = 0;
    for (const std::size_t arc : tour.prefix) sum += cost_of(arc);
    for (const std::size_t arc : tour.cycle) sum += weight_of_cycle * cost_of(arc);
    return sum;
  }

  bool route(std::size_t arc) {
    Fact& fact = facts_[arc];
    if (std::exchange(fact.routed, true)) return true;
    const LegRequest<D> leg = move(arc);
    const auto found = routers_.within(leg.letters.all).route(leg.from.point, leg.to.point);
    fact.length = found ? length_of<D>(*found) : infinity;
    if (!found && !blocked_) blocked_ = {leg.from.point, leg.to.letter, leg.letters.all};
    // The route that no letter hinders bounds this pair of waypoints in every state.
    const std::size_t from = nodes_[graph_.arcs[arc].from].waypoint;
    const std::size_t to = nodes_[graph_.arcs[arc].to].waypoint;
    const bool unhindered = leg.letters.all.size() == automaton_.alphabet.size();
    if (unhindered || !found ||
        (automaton_.size() > many_states && fact.length > close_enough * bound(from, to))) {
      const auto free = routers_.within(automaton_.alphabet).route(leg.from.point, leg.to.point);
      if (free) {
        bound(from, to) = std::max(bound(from, to), std::min(fact.length, length_of<D>(*free)));
        bound(to, from) = std::max(bound(to, from), bound(from, to) / close_enough);
      } else if (!found) {
        ban_waypoint(arc);
      }
    }
    return found.has_value();
  }

  /// Brings the arcs' costs up to date, and returns the graph of those that are not banned.
  Adjacency open_arcs() {
    Adjacency successors(nodes_.size());
    for (std::size_t a = 0; a < graph_.arcs.size(); ++a) {
      graph_.arcs[a].cost = cost_of(a);
      if (graph_.arcs[a].cost < infinity)
        successors[graph_.arcs[a].from].push_back(graph_.arcs[a].to);
    }
    return successors;
  }

  std::optional<Tour> cheapest() {
    const std::vector<std::uint32_t> component = strong_components(open_arcs());
    const ShortestPaths from_start(graph_, 0);
    std::optional<Tour> best;
    double to_beat = infinity;
    const auto offer = [&](std::uint32_t entry, std::vector<std::size_t> cycle) {
      Tour tour{from_start.arcs_to(entry), std::move(cycle)};
      if (!(cost_of(tour) < to_beat)) return;
      to_beat = cost_of(tour);
      best = std::move(tour);
    };
    std::vector<MarkedCycle::Nodes> members(nodes_.size());
    for (std::uint32_t node = 1; node < nodes_.size(); ++node) {
      if (!(from_start.cost(node) < to_beat)) continue;
      if (nodes_[node].stays) offer(node, {});
      members[component[node]].push_back(node);
    }
    MarkedCycle cycles(graph_, marks_, automaton_.all_marks);
    for (const MarkedCycle::Nodes& nodes : members) {
      if (nodes.size() < 2 || budget_.expired()) continue;
      std::vector<std::size_t> cycle = cycles.among(nodes);
      if (cycle.empty()) continue;
      const auto entry_cost = [&](std::size_t arc) {
        return from_start.cost(graph_.arcs[arc].from);
      };
      std::rotate(cycle.begin(),
                  std::min_element(cycle.begin(), cycle.end(),
                                   [&](auto a, auto b) { return entry_cost(a) < entry_cost(b); }),
                  cycle.end());
      const std::uint32_t entry = graph_.arcs[cycle[0]].from;
      offer(entry, std::move(cycle));
    }
    return best;
  }

  const Automaton& automaton_;
  std::vector<Waypoint<D>> waypoints_;
  std::optional<FirstGoal> first_goal_;
  RouterCache<D>& routers_;
  const TimeBudget& budget_;
  std::vector<std::size_t> letters_;  // Per waypoint.
  std::vector<double> bounds_;        // Per pair of waypoints, a length that no route beats.
  std::vector<Node> nodes_;
  std::vector<Marks> marks_;
  std::unordered_map<std::size_t, std::vector<std::uint32_t>> ids_;
  WeightedGraph graph_;
  std::vector<Fact> facts_;  // Per arc.
  std::optional<BlockedLeg<D>> blocked_;
  bool gave_up_ = false;
};

}  // namespace ltlpatch::detail
