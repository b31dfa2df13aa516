#pragma once

// One try at a plan: from a tour to patches whose words satisfy the task.

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "ltlpatch/synthesis/explain/diagnosis.hpp"
#include "ltlpatch/synthesis/order/partial_automaton.hpp"
#include "ltlpatch/synthesis/order/stops.hpp"
#include "ltlpatch/synthesis/patches/assemble.hpp"
#include "ltlpatch/synthesis/patches/cover.hpp"
#include "ltlpatch/synthesis/search.hpp"

namespace ltlpatch::detail {

/// One try at a plan, with one choice of scales: it takes the best tour, patches it, and bans what
/// fails until a tour is left whose words all satisfy the task.
template <int D>
requires WorkspaceDimension<D>
class PlanSearch {
  using Tour = typename TourSearch<D>::Tour;

 public:
  PlanSearch(const World<D>& world, const RemainingTask& remaining, const PreviousPlan& previous,
             Patcher<D>& patcher, const TimeBudget& budget)
      : world_(world),
        remaining_(remaining),
        previous_(previous),
        patcher_(patcher),
        budget_(budget),
        routers_({&world.obstacles, &world.labelling, &remaining.automaton.alphabet, patcher.scales,
                  [&patcher](const Point<D>& point) { return patcher.snap(point); }},
                 budget),
        builder_(patcher, routers_, world.task.stops),
        waypoints_(find_waypoints()) {
    if (remaining.is_large) {
      budget.report("searching for an order of the visits");
      partial_.emplace(world.task, remaining, waypoints_, previous.first_goal, routers_, budget);
    }
    std::optional<FirstGoal> goal;
    if (previous.first_goal)
      goal = {*previous.first_goal, previous.must_go_there ? ~Letter() : Letter()};
    begin(goal);
  }

  /// Nothing if no tour could be patched; `setback` then says why.
  std::optional<Proposal> propose() {
    for (int round = 0; round < most_tours() && !budget_.expired(); ++round) {
      budget_.report("searching for a word and its routes");
      const std::optional<Tour> tour = search_->best();
      if (!tour) return std::nullopt;
      if (const Letter missed = stops_missed_by(*tour); missed.any()) {
        begin(FirstGoal{remaining_.start, missed});
      } else if (auto proposal = patch(*tour)) {
        return proposal;
      }
      if (failure_ && failure_->kind != Failure::not_found) return std::nullopt;
    }
    if (failure_)
      failure_->message +=
          ". The search reached its limit of " + std::to_string(most_tours()) + " tours";
    return std::nullopt;
  }

  /// Why `propose` gave nothing.
  [[nodiscard]] Setback<D> setback() const {
    Setback<D> setback{failure_, waypoints_, search_->first_blocked(), search_->limit()};
    if (routers_.ran_out_of_cells()) {
      setback.limit = "the search for a route reached its limit of " +
                      std::to_string(patcher_.scales.most_cells) + " cells";
    }
    if (partial_) {
      setback.suspects = partial_->suspects;
      if (partial_->cut_off)
        setback.blocked = {patcher_.start, *partial_->cut_off, remaining_.automaton.alphabet};
      if (!setback.limit && !setback.blocked && !failure_) setback.limit = partial_->limit;
    }
    return setback;
  }

 private:
  /// Each tour that fails bans one leg or waypoint. This is enough for every waypoint of a few
  /// goals.
  static constexpr int most_cheap_tours = 24;
  static constexpr int most_costly_tours = 3;
  /// Keeps the plan file of a cover under 5 MB, unless it has more than 40 legs.
  static constexpr std::size_t patches_in_covers = 4000;
  static constexpr std::size_t least_in_cover = 100;
  /// The start is also a waypoint if it has this share of the preferred depth.
  static constexpr double start_depth = 0.25;

  [[nodiscard]] int most_tours() const {
    return patcher_.is_costly ? most_costly_tours : most_cheap_tours;
  }

  void begin(const std::optional<FirstGoal>& goal) {
    is_bound_ = goal && goal->binding.any();
    legs_.clear();
    search_.emplace(partial_ ? partial_->automaton : remaining_.automaton,
                    partial_ ? States{0} : remaining_.initial, waypoints_, goal, routers_, budget_);
  }

  [[nodiscard]] Letter stops_missed_by(const Tour& tour) const {
    if (is_bound_ || (world_.task.stops & remaining_.start).none()) return {};
    LassoWord<Letter> goals;
    for (const std::size_t arc : tour.prefix) goals.prefix.push_back(search_->move(arc).to.letter);
    for (const std::size_t arc : tour.cycle) goals.cycle.push_back(search_->move(arc).to.letter);
    return stops_needed_at_start(world_.task, remaining_.spelt, goals);
  }

  std::vector<Waypoint<D>> find_waypoints() {
    WaypointFinder<D> finder(routers_.environment);
    std::vector<Waypoint<D>> waypoints =
        finder.find(patcher_.least_waypoint_depth, remaining_.heeds_unlabelled_space());
    Waypoint<D> start = finder.waypoint_at(patcher_.start);
    if (finder.usable(start) && start.depth > start_depth * patcher_.scales.preferred)
      waypoints.push_back(start);
    start.point = patcher_.start;
    start.letter = remaining_.start;
    waypoints.insert(waypoints.begin(), start);
    return waypoints;
  }

  void note(const LegRequest<D>& move, const Error& error) {
    if (!failure_)
      failure_ =
          not_found("on the way to " + world_.task.describe(move.to.letter) + ": " + error.message);
  }

  /// Nothing, with an arc banned, if a leg can't be patched.
  std::optional<std::vector<Leg<D>>> legs_of(const Tour& tour, bool with_gates) {
    std::vector<Leg<D>> legs;
    for (std::size_t i = 0; i < tour.size(); ++i) {
      budget_.report("patching leg " + std::to_string(i + 1) + " of " +
                     std::to_string(tour.size()));
      const Leg<D>* leg = budget_.expired() ? nullptr : leg_for(tour[i], i == 0, with_gates);
      if (leg == nullptr) return std::nullopt;
      legs.push_back(*leg);
    }
    return legs;
  }

  /// The last arc at whose goal the formula may need a one-way crossing.
  std::optional<std::size_t> delicate_arc(const Tour& tour) {
    for (std::size_t i = tour.size(); i-- > 0;) {
      if (builder_.is_delicate(search_->move(tour[i]))) return tour[i];
    }
    return std::nullopt;
  }

  /// Gates are narrow and slow, so they are made only if the plain patches break the task.
  std::optional<Proposal> patch(const Tour& tour, bool with_gates = false) {
    std::optional<std::vector<Leg<D>>> legs = legs_of(tour, with_gates);
    if (!legs) return std::nullopt;
    const std::size_t cycle_start = tour.cycle.empty() ? legs->size() : tour.prefix.size();
    Result<Proposal> proposal = assemble(*legs, cycle_start);
    if (!proposal && start_within_its_letter(legs->front()))
      proposal = assemble(*legs, cycle_start);
    if (proposal && world_.options.cover) proposal = covered(*legs, cycle_start);
    if (proposal) return *std::move(proposal);
    Error error = proposal.error();
    if (error.kind != Failure::not_found) {
      failure_ = at("formula", error);  // Past a limit, as any other tour would be.
      return std::nullopt;
    }
    const std::optional<std::size_t> delicate = delicate_arc(tour);
    if (delicate && patcher_.makes_gates && !with_gates) return patch(tour, true);
    if (delicate && !patcher_.makes_gates) {
      error.message +=
          ". That needs a one-way crossing of a region's boundary, which can't be proved for this "
          "model";
    }
    if (!failure_) failure_ = error;
    search_->ban(delicate.value_or(tour.prefix[0]));
    return std::nullopt;
  }

  /// The first leg decides where the robot may start, so it gets a double share of the patches.
  Result<Proposal> covered(std::vector<Leg<D>>& legs, std::size_t cycle_start) {
    budget_.report("covering the free space");
    const std::size_t share = std::max(patches_in_covers / (legs.size() + 1), least_in_cover);
    std::optional<std::size_t> limit;
    for (std::size_t l = 0; l < legs.size(); ++l) {
      const std::size_t most = std::min(patcher_.most_in_cover, l == 0 ? 2 * share : share);
      if (!Cover<D>(patcher_, builder_, routers_, legs[l], most).grow(budget_) && !limit)
        limit = most;
    }
    Result<Proposal> proposal = assemble(legs, cycle_start);
    if (proposal && limit) {
      proposal->warnings.push_back(
          "cover stopped at its limit of " + std::to_string(*limit) +
          " patches for a leg, so narrow places and a rim along the walls may be left out");
    }
    return proposal;
  }

  /// Null, with the arc banned, if it can't be patched.
  const Leg<D>* leg_for(std::size_t arc, bool from_start, bool with_gate) {
    const LegRequest<D> move = search_->move(arc);
    with_gate = with_gate && builder_.is_delicate(move);
    if (const auto known = legs_.find({arc, with_gate}); known != legs_.end())
      return &known->second;
    const auto end = builder_.last_patch(move);
    if (!end) search_->ban_waypoint(arc);
    Result<Leg<D>> leg = end ? builder_.build(move, *end, from_start, with_gate) : end.error();
    if (leg && from_start && !patcher_.contains_start(leg->entries[leg->first].made.patch) &&
        !add_start_patch(*leg, leg->allowed)) {
      leg = not_found(
          "no patch fits around the start, which is too near an obstacle or a forbidden region");
    }
    if (leg) return &legs_.emplace(std::pair(arc, with_gate), *std::move(leg)).first->second;
    note(move, leg.error());
    search_->ban(arc);
    return nullptr;
  }

  /// A patch from the start's position to its point, in front of the leg.
  bool add_start_patch(Leg<D>& leg, const Letters& allowed) {
    const Point<D> point = patcher_.start;
    const Point<D> position = patcher_.start_position;
    const FreeSpace<D>& space = routers_.within(allowed).space;
    // The start may lie too near an edge for the leg's first patch to admit it.
    const Point<D> ahead = patcher_.place_of(leg.entries[leg.first].made.patch);
    for (const double share : {0.0, 0.01, 0.03, 0.1, 0.3, 1.0}) {
      const Point<D> center = patcher_.snap(point + share * (ahead - point));
      if (!patcher_.admits(leg.entries[leg.first].made.patch, center) || !(space.depth(center) > 0))
        continue;
      const auto chain = patcher_.along(position, center, space, Purpose::start);
      if (!chain || !patcher_.contains_start(chain->front().patch)) continue;
      leg.first = leg.prepend(*chain, leg.first, early_stage);
      return true;
    }
    return false;
  }

  bool start_within_its_letter(Leg<D>& leg) {
    return leg.entries[leg.first].made.letters.letters.size() > 1 &&
           add_start_patch(leg, {remaining_.start});
  }

  Result<Proposal> assemble(const std::vector<Leg<D>>& legs, std::size_t cycle_start) const {
    return Assembly<D>(legs, cycle_start).checked(world_.task, previous_.history, patcher_);
  }

  const World<D>& world_;
  const RemainingTask& remaining_;
  const PreviousPlan& previous_;
  Patcher<D>& patcher_;
  const TimeBudget& budget_;
  RouterCache<D> routers_;
  LegBuilder<D> builder_;
  std::vector<Waypoint<D>> waypoints_;
  std::optional<PartialAutomaton> partial_;
  std::optional<TourSearch<D>> search_;
  bool is_bound_ = false;  // The first leg's end is prescribed.
  std::map<std::pair<std::size_t, bool>, Leg<D>> legs_;
  std::optional<Error> failure_;
};

}  // namespace ltlpatch::detail
