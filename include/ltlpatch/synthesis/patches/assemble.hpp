#pragma once

// Lays a tour's legs out as one plan, and finds the patches in which it may start.

#include <cstdint>
#include <vector>

#include "ltlpatch/proof/language/language.hpp"
#include "ltlpatch/synthesis/patches/leg.hpp"
#include "ltlpatch/synthesis/search.hpp"

namespace ltlpatch::detail {

/// Legs in the order of a plan's patches, in which each leg ends with its last patch.
template <int D>
requires WorkspaceDimension<D>
class Assembly {
 public:
  /// `cycle_start` is the leg that follows the last, or one past it if the robot stays.
  Assembly(const std::vector<Leg<D>>& legs, std::size_t cycle_start) {
    std::vector<std::size_t> last;
    for (const auto& leg : legs) {
      last.push_back((last.empty() ? 0 : last.back() + 1) + leg.entries.size() - 1);
    }
    first_ = last[0] - legs[0].first;
    for (std::size_t l = 0; l < legs.size(); ++l) {
      const std::size_t onward = l + 1 < legs.size() ? l + 1 : cycle_start;
      const std::size_t after_leg =
          onward < legs.size() ? last[onward] - legs[onward].first : last[l];
      for (std::size_t e = legs[l].entries.size(); e-- > 0;) {
        add(legs[l].entries[e], l, e > 0 ? last[l] - legs[l].entries[e].next : after_leg);
      }
    }
  }

  /// The plan, which may start in every patch of the first leg from which the task is met.
  Result<Proposal> checked(const Task& task, const History& history, const Patcher<D>& patcher) && {
    std::vector<Link>& links = proposal_.links;
    // After a history, a violation can't be laid to one start; so there is only one.
    for (std::size_t p = 0; !history.empty() && p < links.size(); ++p)
      links[p].starts = p == first_;
    const TraceGraph traces = traces_of(links, letters_, history);
    const Result<Violations> violations = violations_of(task, traces);
    if (!violations) return violations.error();
    for (const std::uint32_t node : violations->starts) {
      const std::uint32_t patch = traces.nodes[node].patch;
      links[patch == no_patch ? first_ : patch].starts = false;
    }
    for (std::size_t p = 0; p < links.size(); ++p) {
      if (links[p].starts && patcher.contains_start(proposal_.patches[p]))
        return std::move(proposal_);
    }
    return not_found("the patches that were found could spell a word that breaks " +
                     violations->part);
  }

 private:
  void add(const typename Leg<D>::Entry& entry, std::size_t leg, std::size_t next) {
    proposal_.patches.push_back(entry.made.patch);
    proposal_.links.push_back({static_cast<std::uint32_t>(next), static_cast<std::uint32_t>(leg),
                               entry.stage.bit, entry.stage.recovers, leg == 0,
                               entry.made.one_way});
    proposal_.reused += entry.made.reused ? 1 : 0;
    letters_.push_back(entry.made.letters);
  }

  Proposal proposal_;
  std::vector<PatchLetters> letters_;
  std::size_t first_ = 0;  // The patch that was made for the start.
};

}  // namespace ltlpatch::detail
