#pragma once

// The part of a large mission's automaton that lies along a good order of its visits.

#include <algorithm>
#include <string>
#include <unordered_map>
#include <vector>

#include "ltlpatch/synthesis/order/order_improver.hpp"
#include "ltlpatch/synthesis/order/remaining_task.hpp"

namespace ltlpatch::detail {

/// n visits in any order take 2^n states, of which one order passes n + 1. This keeps those, and
/// behind the last one as few more as the rest of the formula needs, such as a patrol's. Each word
/// that it accepts satisfies the formula.
class PartialAutomaton {
 public:
  /// Waypoint 0 is the start.
  template <int D>
  PartialAutomaton(const Task& task, const RemainingTask& remaining,
                   const std::vector<Waypoint<D>>& waypoints,
                   const std::optional<Letter>& first_goal, RouterCache<D>& routers,
                   const TimeBudget& budget) {
    const Letters& alphabet = remaining.automaton.alphabet;
    LazyAutomaton lazy(task.formula, alphabet);
    automaton = {alphabet, {}, {}};
    suspects = {task.formula.atoms()};
    const std::vector<Obligations> initial = states_after(lazy, remaining.spelt);
    if (initial.empty()) {
      limit = "the formula's automaton is past the limit of " + std::to_string(most_whole_states) +
              " states, and no way on from the start was found in it";
      return;
    }
    LegLengths<D> lengths(waypoints, routers);
    const std::size_t first_letter = first_goal ? index_of(alphabet, *first_goal) : alphabet.size();
    GreedyOrder<D> greedy(lazy, lengths, first_letter, budget);
    Order order = greedy.from(initial);
    if (lazy.debt(order.back().state) > 0) suspects = suspects_at(order.back(), lazy, lengths);
    if (greedy.out_of_reach().any()) {
      blame(greedy.out_of_reach(), lazy, lengths);
      return;
    }
    const bool keeps_first =
        order.size() > 1 && lengths.letter_of(order[1].waypoint) == first_letter;
    order = OrderImprover<D>(lazy, lengths, std::move(order), keeps_first ? 2 : 1).improved(budget);
    lay_out(order, lengths);
    complete(lazy, order.back().state);
    limit =
        "the formula has too many states to try every order of its visits, and the search for "
        "one " +
        (greedy.gave_up()
             ? "reached its limit of " + std::to_string(greedy.most_states()) + " states"
             : "found none that leads to a lap within its limit of " +
                   std::to_string(most_whole_states) + " states");
  }

  Automaton automaton;            ///< It begins after the start's letter, and may be empty.
  Letters suspects;               ///< If there is no tour, the names to blame, the likeliest first,
  std::optional<Letter> cut_off;  ///< a goal that no route leads to,
  std::optional<std::string> limit;  ///< and what kept the search from knowing.

 private:
  /// The states that are kept while a history is read. The least committed come first.
  static constexpr std::size_t beam_width = 64;

  struct Link {
    std::uint32_t from;
    std::size_t letter;
    std::uint32_t to;
  };

  static std::vector<Obligations> states_after(LazyAutomaton& lazy, const Letters& word) {
    std::vector<Obligations> states{lazy.initial()};
    const auto key = [&](const Obligations& state) {
      return std::pair(lazy.commitments(state).size(), lazy.debt(state));
    };
    for (const Letter& letter : word) {
      std::vector<Obligations> next;
      for (const Obligations& state : states) {
        for (const auto& step : lazy.steps(state, index_of(lazy.alphabet, letter))) {
          if (std::find(next.begin(), next.end(), step.state) == next.end())
            next.push_back(step.state);
        }
      }
      std::stable_sort(next.begin(), next.end(),
                       [&](const auto& a, const auto& b) { return key(a) < key(b); });
      next.resize(std::min(next.size(), beam_width));
      states = std::move(next);
    }
    return states;
  }

  /// What shuts a goal in, then the names that have no waypoint, then all that are still owed.
  template <int D>
  static Letters suspects_at(const Visit& last, LazyAutomaton& lazy, const LegLengths<D>& lengths) {
    const Letter owed = lazy.names_owed(last.state);
    Letter in_the_way;
    Letter without_room = owed;
    for (std::size_t waypoint = 1; waypoint < lengths.size(); ++waypoint) {
      in_the_way |= lengths.names_in_the_way(waypoint, open_letters(lazy, lengths, last, waypoint));
      without_room &= ~lazy.alphabet[lengths.letter_of(waypoint)];
    }
    return {in_the_way, without_room, owed};
  }

  template <int D>
  void blame(const Letter& names, const LazyAutomaton& lazy, const LegLengths<D>& lengths) {
    suspects.insert(suspects.begin(), names);
    for (std::size_t waypoint = 1; waypoint < lengths.size() && !cut_off; ++waypoint) {
      const Letter& letter = lazy.alphabet[lengths.letter_of(waypoint)];
      if (lengths.is_cut_off(waypoint) && (letter & names).any()) cut_off = letter;
    }
  }

  template <int D>
  void lay_out(const Order& order, const LegLengths<D>& lengths) {
    number(order[0].state);
    for (std::size_t i = 1; i < order.size(); ++i) {
      links_.push_back({number(order[i - 1].state), lengths.letter_of(order[i].waypoint),
                        number(order[i].state)});
    }
  }

  std::uint32_t number(const Obligations& state) {
    const auto [entry, is_new] =
        numbers_.try_emplace(state, static_cast<std::uint32_t>(states_.size()));
    if (is_new) states_.push_back(state);
    return entry->second;
  }

  /// Adds the states behind `last`, one step farther each time, until some run is accepted.
  void complete(LazyAutomaton& lazy, const Obligations& last) {
    const std::size_t along_order = states_.size();
    std::vector<Obligations> open{last};
    connect(lazy);
    while (is_empty(automaton) && !open.empty() &&
           states_.size() < along_order + most_whole_states) {
      std::vector<Obligations> beyond;
      for (const Obligations& state : open) {
        for (std::size_t letter = 0; letter < lazy.alphabet.size(); ++letter) {
          for (const auto& step : lazy.steps(state, letter)) {
            if (numbers_.contains(step.state) || states_.size() == along_order + most_whole_states)
              continue;
            number(step.state);
            beyond.push_back(step.state);
          }
        }
      }
      open = std::move(beyond);
      connect(lazy);
    }
    drop_idle_marks(automaton);
  }

  /// Makes the automaton of the states so far.
  void connect(LazyAutomaton& lazy) {
    const std::size_t letters = lazy.alphabet.size();
    automaton.all_marks = lazy.all_marks();
    automaton.edges.assign(states_.size() * letters, {});
    const auto link = [&](std::uint32_t from, std::size_t letter, std::uint32_t to) {
      if (!leads_to(automaton, from, letter, to))
        automaton.edges[from * letters + letter].push_back({to, {}});
    };
    for (std::uint32_t from = 0; from < states_.size(); ++from) {
      for (std::size_t letter = 0; letter < letters; ++letter) {
        for (const auto& step : lazy.steps(states_[from], letter)) {
          const auto to = numbers_.find(step.state);
          if (to != numbers_.end())
            automaton.edges[from * letters + letter].push_back({to->second, step.marks});
        }
        if (lazy.may_cross(states_[from], letter)) link(from, letter, from);
      }
    }
    for (const Link& leg : links_) link(leg.from, leg.letter, leg.to);
    trim(automaton);
  }

  std::vector<Obligations> states_;
  std::unordered_map<Obligations, std::uint32_t, Obligations::Hash> numbers_;
  std::vector<Link> links_;
};

}  // namespace ltlpatch::detail
