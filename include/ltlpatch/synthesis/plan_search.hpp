#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "ltlpatch/proof/language/language.hpp"
#include "ltlpatch/proof/plan_data.hpp"
#include "ltlpatch/synthesis/explain/diagnosis.hpp"
#include "ltlpatch/synthesis/patches/cover.hpp"

namespace ltlpatch::detail {

/// What a new plan inherits from the one that it replaces.
template <Piloting Pilot>
struct PreviousPlan {
  History history;
  std::optional<Letter> first_goal;
  std::vector<Candidate<typename Pilot::Patch>> patches;
};

/// One try at a plan, with one choice of scales: it takes the best tour, patches it, and bans what
/// fails until a tour is left whose words all satisfy the task.
template <Patching Patcher>
class PlanSearch {
  static constexpr int D = Patcher::dimension;
  using Pilot = typename Patcher::Pilot;
  using Model = typename Pilot::Model;
  using Tour = typename TourSearch<D>::Tour;

 public:
  struct Proposal {
    UnprovedPlan<Pilot> unproved;
    std::size_t reused = 0;
  };

  PlanSearch(const Problem<Model>& problem, const RemainingTask& remaining,
             const PreviousPlan<Pilot>& previous, const Patcher& patcher, const TimeBudget& budget)
      : problem_(problem),
        remaining_(remaining),
        previous_(previous),
        patcher_(patcher),
        budget_(budget),
        routers_({&problem.obstacles, &problem.labelling, &remaining.automaton.alphabet,
                  patcher.scales()},
                 budget),
        builder_(patcher, routers_, previous.patches),
        waypoints_(find_waypoints()),
        search_(remaining.automaton, remaining.initial, waypoints_, previous.first_goal, routers_,
                budget) {}

  /// Nothing if there was no tour at all; `failure` then has no more to say.
  std::optional<Proposal> propose() {
    for (int round = 0; round < most_tours && !budget_.expired(); ++round) {
      budget_.report("searching for a word and its routes");
      const std::optional<Tour> tour = search_.best();
      if (!tour) break;
      if (auto proposal = patch(*tour)) return proposal;
    }
    return std::nullopt;
  }

  /// Why `propose` gave nothing.
  [[nodiscard]] Error failure(const Diagnosis<D>& diagnosis) const {
    return failure_ ? *failure_ : diagnosis.guess(waypoints_, search_.first_blocked());
  }
  [[nodiscard]] bool had_a_tour() const { return failure_.has_value(); }

 private:
  static constexpr int most_tours = motion_of<Model> == Motion::general ? 3 : 24;

  std::vector<Waypoint<D>> find_waypoints() {
    WaypointFinder<D> finder(routers_.environment);
    std::vector<Waypoint<D>> waypoints =
        finder.find(patcher_.least_waypoint_depth(), remaining_.heeds_unlabelled_space());
    Waypoint<D> start = finder.waypoint_at(patcher_.start());
    if (finder.usable(start) && start.depth > patcher_.scales().preferred / 4)
      waypoints.push_back(start);
    start.letter = remaining_.start;
    waypoints.insert(waypoints.begin(), start);
    return waypoints;
  }

  void note(const LegRequest<D>& move, const Error& error) {
    if (!failure_)
      failure_ = not_found("on the way to " + problem_.task.describe(move.to.letter) + ": " +
                           error.message);
  }

  std::optional<Proposal> patch(const Tour& tour) {
    for (const bool with_gates : {false, true}) {
      std::vector<Leg<Patcher>> legs;
      std::optional<std::size_t> delicate;
      for (std::size_t i = 0; i < tour.size(); ++i) {
        budget_.report("patching leg " + std::to_string(i + 1) + " of " +
                       std::to_string(tour.size()));
        const std::size_t arc = TourSearch<D>::arc_of(tour, i);
        const Leg<Patcher>* leg = budget_.expired() ? nullptr : leg_for(arc, i == 0, with_gates);
        if (leg == nullptr) return std::nullopt;
        legs.push_back(*leg);
        if (builder_.is_delicate(search_.move(arc))) delicate = arc;
      }
      const std::size_t cycle_start = tour.cycle.empty() ? legs.size() : tour.prefix.size();
      Result<Proposal> proposal = assemble(legs, cycle_start);
      if (!proposal && start_within_its_letter(legs[0])) proposal = assemble(legs, cycle_start);
      if (proposal && problem_.mission.options.cover) {
        budget_.report("covering the free space");
        for (Leg<Patcher>& leg : legs)
          Cover<Patcher>(patcher_, builder_, routers_, leg).grow(budget_);
        proposal = assemble(legs, cycle_start);
      }
      if (proposal) return *std::move(proposal);
      if (!with_gates && delicate && Patcher::makes_gates) continue;
      if (!failure_) {
        failure_ = not_found(proposal.error().message +
                             (delicate && !Patcher::makes_gates
                                  ? ". That needs a one-way crossing of a region's boundary, which "
                                    "can't be proved for this model"
                                  : ""));
      }
      search_.ban(delicate.value_or(tour.prefix[0]));
      break;
    }
    return std::nullopt;
  }

  /// Null, with the arc banned, if it can't be patched.
  const Leg<Patcher>* leg_for(std::size_t arc, bool from_start, bool with_gate) {
    const LegRequest<D> move = search_.move(arc);
    with_gate = with_gate && builder_.is_delicate(move);
    if (const auto known = legs_.find({arc, with_gate}); known != legs_.end())
      return &known->second;
    const auto end = builder_.last_patch(move);
    if (!end) search_.ban_waypoint(arc);
    Result<Leg<Patcher>> leg =
        end ? builder_.build(move, *end, from_start, with_gate) : end.error();
    if (leg && from_start && !patcher_.contains_start(leg->entries[leg->first].made.patch) &&
        !add_start_patch(*leg, leg->allowed)) {
      leg = not_found(
          "no patch fits around the start, which is too near an obstacle or a forbidden region");
    }
    if (leg) return &legs_.emplace(std::pair(arc, with_gate), *std::move(leg)).first->second;
    note(move, leg.error());
    search_.ban(arc);
    return nullptr;
  }

  /// A patch from the start's position to its point, in front of the leg.
  bool add_start_patch(Leg<Patcher>& leg, const Letters& allowed) {
    const Point<D> point = patcher_.start();
    const Point<D> position = motion_of<Model> == Motion::point_mass
                                  ? position_of(problem_.mission.model, problem_.mission.start)
                                  : point;
    const FreeSpace<D>& space = routers_.within(allowed).space;
    // The start may lie too near an edge for the leg's first patch to admit it.
    const Point<D> ahead = patcher_.place_of(leg.entries[leg.first].made.patch);
    for (const double share : {0.0, 0.01, 0.03, 0.1, 0.3, 1.0}) {
      const Point<D> center = point + share * (ahead - point);
      if (!patcher_.admits(leg.entries[leg.first].made.patch, center) || !(space.depth(center) > 0))
        continue;
      const auto chain = patcher_.along(position, center, space, Purpose::start);
      if (!chain || !patcher_.contains_start(chain->front().patch)) continue;
      leg.first = leg.prepend(*chain, leg.first, early_stage);
      return true;
    }
    return false;
  }

  bool start_within_its_letter(Leg<Patcher>& leg) {
    return leg.entries[leg.first].made.letters.letters.size() > 1 &&
           add_start_patch(leg, {remaining_.start});
  }

  /// Lays the legs out as a draft that may start in every patch from which the task is met.
  /// `cycle_start` is the leg that follows the last, or one past it if the robot stays.
  Result<Proposal> assemble(const std::vector<Leg<Patcher>>& legs, std::size_t cycle_start) const {
    Proposal proposal{{patcher_.pilot(), {}, {}}};
    UnprovedPlan<Pilot>& unproved = proposal.unproved;
    std::vector<PatchLetters> letters;
    std::vector<std::size_t> last;
    for (const auto& leg : legs)
      last.push_back((last.empty() ? 0 : last.back() + 1) + leg.entries.size() - 1);
    for (std::size_t l = 0; l < legs.size(); ++l) {
      const std::size_t onward = l + 1 < legs.size() ? l + 1 : cycle_start;
      for (std::size_t e = legs[l].entries.size(); e-- > 0;) {
        const auto& entry = legs[l].entries[e];
        const std::size_t next = e > 0                  ? last[l] - entry.next
                                 : onward < legs.size() ? last[onward] - legs[onward].first
                                                        : last[l];
        unproved.patches.push_back(entry.made.patch);
        unproved.links.push_back({static_cast<std::uint32_t>(next), static_cast<std::uint32_t>(l),
                                  entry.stage.bit, entry.stage.recovers, l == 0,
                                  entry.made.one_way});
        letters.push_back(entry.made.letters);
        proposal.reused += entry.made.reused ? 1 : 0;
      }
    }
    if (!previous_.history.empty()) {
      // After a history, a violation can't be laid to one start; so there is only one.
      for (std::size_t p = 0; p <= last[0]; ++p)
        unproved.links[p].starts = p == last[0] - legs[0].first;
    }
    const TraceGraph traces = traces_of(unproved.links, letters, previous_.history);
    const Result<Violations> violations = violations_of(problem_.task, traces);
    if (!violations) return violations.error();
    for (const std::uint32_t node : violations->starts) {
      const std::uint32_t patch = traces.nodes[node].patch;
      unproved.links[patch == no_patch ? last[0] - legs[0].first : patch].starts = false;
    }
    for (std::size_t p = 0; p <= last[0]; ++p) {
      if (unproved.links[p].starts && patcher_.contains_start(unproved.patches[p])) return proposal;
    }
    return not_found("the patches that were found could spell a word that breaks " +
                     violations->part);
  }

  const Problem<Model>& problem_;
  const RemainingTask& remaining_;
  const PreviousPlan<Pilot>& previous_;
  const Patcher& patcher_;
  const TimeBudget& budget_;
  RouterCache<D> routers_;
  LegBuilder<Patcher> builder_;
  std::vector<Waypoint<D>> waypoints_;
  TourSearch<D> search_;
  std::map<std::pair<std::size_t, bool>, Leg<Patcher>> legs_;
  std::optional<Error> failure_;
};

}  // namespace ltlpatch::detail
