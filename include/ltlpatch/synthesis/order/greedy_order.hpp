#pragma once

// A first order for the visits of a large mission: the nearest one that helps, again and again.

#include <algorithm>
#include <optional>
#include <tuple>
#include <unordered_set>
#include <vector>

#include "ltlpatch/ltl/lazy_automaton.hpp"
#include "ltlpatch/synthesis/order/leg_lengths.hpp"

namespace ltlpatch::detail {

struct Visit {
  std::size_t waypoint;
  Obligations state;  ///< On arrival.
};

/// The first visit is the start.
using Order = std::vector<Visit>;

/// The letters that a leg may cross. `from` outlives the result.
template <int D>
typename LegLengths<D>::IsOpen open_letters(LazyAutomaton& automaton, const LegLengths<D>& lengths,
                                            const Visit& from, std::size_t to) {
  return [&automaton, &from, source = lengths.letter_of(from.waypoint),
          goal = lengths.letter_of(to)](std::size_t letter) {
    return letter == source || letter == goal || automaton.may_cross(from.state, letter);
  };
}

/// A depth-first search for a state without debt.
template <int D>
requires WorkspaceDimension<D>
class GreedyOrder {
 public:
  /// `first_letter` is that of the goal to go to first, or none of the alphabet's.
  GreedyOrder(LazyAutomaton& automaton, LegLengths<D>& lengths, std::size_t first_letter,
              const TimeBudget& budget)
      : automaton_(automaton), lengths_(lengths), first_letter_(first_letter), budget_(budget) {}

  /// The order that leaves the least debt. `initial` is not empty.
  Order from(const std::vector<Obligations>& initial) {
    best_ = {{0, initial[0]}};
    for (const Obligations& state : initial) {
      out_of_reach_.reset();
      if (descend_from(state)) break;
    }
    return best_;
  }

  /// Each obligation takes about one visit; the rest is for turning back.
  [[nodiscard]] std::size_t most_states() const { return 100 + 4 * automaton_.size(); }
  [[nodiscard]] bool gave_up() const { return seen_.size() >= most_states(); }

  /// The names of a visit that must be made, and that no route leads to.
  [[nodiscard]] const Letter& out_of_reach() const { return out_of_reach_; }

 private:
  struct Move {
    Visit visit;
    int rank;  ///< Lower is tried first, whatever the length.
    double length;
    bool routed = false;
  };

  bool descend_from(const Obligations& initial) {
    Order order{{0, initial}};
    std::vector<std::vector<Move>> untried;
    seen_.insert(initial);
    while (!order.empty() && !budget_.expired()) {
      if (untried.size() < order.size()) {
        const double debt = automaton_.debt(order.back().state);
        if (debt < automaton_.debt(best_.back().state)) best_ = order;
        if (debt == 0 || gave_up()) return true;
        untried.push_back(moves_from(order.back()));
      }
      if (const std::optional<Visit> next = take_best(order.back(), untried.back())) {
        seen_.insert(next->state);
        order.push_back(*next);
      } else if (is_hopeless(initial)) {
        return false;
      } else {
        order.pop_back();
        untried.pop_back();
      }
    }
    return false;
  }

  /// Whether the state waits for a region that obstacles cut off, so that turning back is no use.
  bool is_hopeless(const Obligations& state) {
    std::vector<std::size_t> letters;
    for (std::size_t waypoint = 1; waypoint < lengths_.size(); ++waypoint) {
      if (!lengths_.is_cut_off(waypoint)) letters.push_back(lengths_.letter_of(waypoint));
    }
    out_of_reach_ = automaton_.names_never_settled(state, letters);
    return out_of_reach_.any();
  }

  /// A move that settles an obligation comes first, and one that commits to something later: after
  /// the G a of FG a has begun, no visit outside a can be made.
  [[nodiscard]] int rank_of(const Obligations& from, const Obligations& to) const {
    if (to.includes(from)) return 2;
    return from.includes(automaton_.commitments(to)) ? 0 : 1;
  }

  std::vector<Move> moves_from(const Visit& here) {
    std::vector<std::vector<LazyAutomaton::Step>> steps;
    for (std::size_t letter = 0; letter < automaton_.alphabet.size(); ++letter)
      steps.push_back(automaton_.steps(here.state, letter));
    std::vector<Move> moves;
    const bool at_start = here.waypoint == 0;
    for (std::size_t waypoint = 1; waypoint < lengths_.size(); ++waypoint) {
      const std::size_t letter = lengths_.letter_of(waypoint);
      if (!at_start && letter == lengths_.letter_of(here.waypoint)) continue;
      for (const LazyAutomaton::Step& step : steps[letter]) {
        if (seen_.contains(step.state)) continue;
        const int rank = rank_of(here.state, step.state);
        moves.push_back({{waypoint, step.state},
                         at_start && letter == first_letter_ ? rank - ranks : rank,
                         lengths_.bound(here.waypoint, waypoint)});
      }
    }
    return moves;
  }

  /// Routes the most promising move until it is one that has been routed.
  std::optional<Visit> take_best(const Visit& here, std::vector<Move>& moves) {
    std::erase_if(moves, [&](const Move& move) { return seen_.contains(move.visit.state); });
    while (!moves.empty() && !budget_.expired()) {
      const auto key = [](const Move& move) {
        return std::pair(move.rank, move.routed ? move.length / near_enough : move.length);
      };
      const auto best =
          std::min_element(moves.begin(), moves.end(),
                           [&](const Move& a, const Move& b) { return key(a) < key(b); });
      const Visit visit = best->visit;
      if (std::exchange(best->routed, true)) {
        moves.erase(best);
        return visit;
      }
      best->length = lengths_.length(here.waypoint, visit.waypoint,
                                     open_letters(automaton_, lengths_, here, visit.waypoint));
      if (best->length == infinity) moves.erase(best);
    }
    return std::nullopt;
  }

  static constexpr int ranks = 3;  ///< That `rank_of` gives.
  /// The order is improved afterwards, so a move this much longer than the shortest will do.
  static constexpr double near_enough = 1.5;

  LazyAutomaton& automaton_;
  LegLengths<D>& lengths_;
  std::size_t first_letter_;
  const TimeBudget& budget_;
  std::unordered_set<Obligations, Obligations::Hash> seen_;
  Order best_;
  Letter out_of_reach_;
};

}  // namespace ltlpatch::detail
