#pragma once

// Shortens an order of visits by local search: 2-opt, Or-opt, and other waypoints or none.

#include <algorithm>
#include <utility>
#include <vector>

#include "ltlpatch/synthesis/order/greedy_order.hpp"
#include "ltlpatch/synthesis/order/shortest_paths.hpp"

namespace ltlpatch::detail {

/// A change is tried if the bounds on its new legs promise a gain. It is kept if the automaton
/// follows it to as good an end, and its routes are shorter.
template <int D>
requires WorkspaceDimension<D>
class OrderImprover {
 public:
  /// The first `fixed` visits, the start among them, stay as they are.
  OrderImprover(LazyAutomaton& automaton, LegLengths<D>& lengths, Order order, std::size_t fixed)
      : automaton_(automaton), lengths_(lengths), order_(std::move(order)), fixed_(fixed) {
    for (std::size_t i = 0; i < order_.size(); ++i) {
      calls_.push_back({order_[i].waypoint, i});
      taken_on_.push_back(order_[i].state);
      if (i > 0) taken_on_.back() -= order_[i - 1].state;
      legs_.push_back(i > 0 ? length_of_leg(order_[i - 1], order_[i].waypoint) : 0);
    }
    goal_ = order_.back().state;
  }

  Order improved(const TimeBudget& budget) {
    for (bool changed = true; changed;) {
      changed = false;
      for (std::size_t i = fixed_; i < calls_.size(); ++i) {
        if (steps_ > most_steps || budget.expired()) return order_;
        changed = drop(i) || reverse_from(i) || shift_from(i) || replace(i) || changed;
      }
    }
    return order_;
  }

 private:
  /// Of the automaton: about a second's worth. Past it the order is only longer than it could be.
  static constexpr std::size_t most_steps = 1'000'000;
  /// Or-opt's usual longest stretch.
  static constexpr std::size_t longest_shift = 3;

  /// A visit without its state, which depends on the order.
  struct Call {
    std::size_t waypoint;
    std::size_t origin;  ///< Its place in the first order.
  };
  using Calls = std::vector<Call>;

  static auto at(Calls& calls, std::size_t i) {
    return calls.begin() + static_cast<std::ptrdiff_t>(i);
  }

  /// The bound between two places of the order; nothing past its end.
  [[nodiscard]] double gap(std::size_t i, std::size_t j) const {
    return j < calls_.size() ? lengths_.bound(calls_[i].waypoint, calls_[j].waypoint) : 0;
  }

  bool drop(std::size_t i) {
    Calls calls = calls_;
    calls.erase(at(calls, i));
    return adopt(calls, i);
  }

  bool reverse_from(std::size_t i) {
    for (std::size_t j = i + 1; j < calls_.size(); ++j) {
      if (!is_shorter(gap(i - 1, j) + gap(i, j + 1), gap(i - 1, i) + gap(j, j + 1))) continue;
      Calls calls = calls_;
      std::reverse(at(calls, i), at(calls, j + 1));
      if (adopt(calls, i)) return true;
    }
    return false;
  }

  /// Moves the stretch from i to j behind visit k, either way round.
  bool shift_from(std::size_t i) {
    for (std::size_t j = i; j < i + longest_shift && j < calls_.size(); ++j) {
      for (std::size_t k = fixed_ - 1; k < calls_.size(); ++k) {
        if (k + 1 >= i && k <= j) continue;
        const double before = gap(i - 1, i) + gap(j, j + 1) + gap(k, k + 1);
        for (const bool turned : {false, true}) {
          const double after =
              gap(i - 1, j + 1) + gap(k, turned ? j : i) + gap(turned ? i : j, k + 1);
          if ((turned && i == j) || !is_shorter(after, before)) continue;
          Calls calls = calls_;
          if (turned) std::reverse(at(calls, i), at(calls, j + 1));
          if (k < i) std::rotate(at(calls, k + 1), at(calls, i), at(calls, j + 1));
          if (k > j) std::rotate(at(calls, i), at(calls, j + 1), at(calls, k + 1));
          if (adopt(calls, std::min(i, k + 1))) return true;
        }
      }
    }
    return false;
  }

  bool replace(std::size_t i) {
    for (std::size_t waypoint = 1; waypoint < lengths_.size(); ++waypoint) {
      const double onward =
          i + 1 < calls_.size() ? lengths_.bound(waypoint, calls_[i + 1].waypoint) : 0;
      if (!is_shorter(lengths_.bound(calls_[i - 1].waypoint, waypoint) + onward,
                      gap(i - 1, i) + gap(i, i + 1)))
        continue;
      // Another letter must do all that this one did.
      const auto step = automaton_.step(order_[i - 1].state, lengths_.letter_of(waypoint),
                                        taken_on_[calls_[i].origin]);
      if (!step || !order_[i].state.includes(step->state)) continue;
      Calls calls = calls_;
      calls[i].waypoint = waypoint;
      if (adopt(calls, i)) return true;
    }
    return false;
  }

  double length_of_leg(const Visit& from, std::size_t to) {
    return lengths_.length(from.waypoint, to, open_letters(automaton_, lengths_, from, to));
  }

  /// Takes the calls if they are better. They differ from the present ones from `first` on.
  bool adopt(const Calls& calls, std::size_t first) {
    Order rest{order_[first - 1]};
    if (!follow(calls, first, rest) || !ends_well(rest.back())) return false;
    double before = 0;
    double after = 0;
    for (std::size_t i = first; i < legs_.size(); ++i) before += legs_[i];
    std::vector<double> legs;
    for (std::size_t i = 1; i < rest.size(); ++i) {
      after += legs.emplace_back(lengths_.bound(rest[i - 1].waypoint, rest[i].waypoint));
    }
    for (std::size_t i = 1; i < rest.size() && after < before; ++i) {
      const double length = length_of_leg(rest[i - 1], rest[i].waypoint);
      after += length - std::exchange(legs[i - 1], length);
    }
    if (!(after < (1 - 1e-9) * before)) return false;
    calls_ = calls;
    order_.resize(first - 1);
    order_.insert(order_.end(), rest.begin(), rest.end());
    legs_.resize(first);
    legs_.insert(legs_.end(), legs.begin(), legs.end());
    return true;
  }

  /// Appends the visits that the calls make, unless the automaton or a known barrier forbids one.
  bool follow(const Calls& calls, std::size_t first, Order& rest) {
    for (std::size_t i = first; i < calls.size(); ++i, ++steps_) {
      const Visit& from = rest.back();
      const std::size_t to = calls[i].waypoint;
      if (i > 1 && lengths_.letter_of(to) == lengths_.letter_of(from.waypoint)) return false;
      const auto step =
          automaton_.step(from.state, lengths_.letter_of(to), taken_on_[calls[i].origin]);
      if (!step || step->state == from.state ||
          lengths_.is_shut_in(to, open_letters(automaton_, lengths_, from, to))) {
        return false;
      }
      rest.push_back({to, step->state});
    }
    return true;
  }

  /// With no more obligations than the first order, or where the robot may stay for ever.
  bool ends_well(const Visit& last) {
    if (goal_.includes(last.state)) return true;
    const auto step = automaton_.step(last.state, lengths_.letter_of(last.waypoint), {});
    return step && step->state == last.state && step->marks == automaton_.all_marks();
  }

  LazyAutomaton& automaton_;
  LegLengths<D>& lengths_;
  Order order_;
  std::size_t fixed_;
  Calls calls_;
  std::vector<double> legs_;           // Per visit, the length of the route to it.
  std::vector<Obligations> taken_on_;  // Per origin, the obligations that the visit added.
  Obligations goal_;
  std::size_t steps_ = 0;
};

}  // namespace ltlpatch::detail
