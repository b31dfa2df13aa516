#pragma once

// Finds the patch in which a mission starts, or goes on after a push.

#include <cstdint>

#include "ltlpatch/control/clbf_guide.hpp"
#include "ltlpatch/control/plan_view.hpp"

namespace ltlpatch::detail {

/// The furthest patch of its leg that holds the sample and may take over from the patch `left`, or
/// may start if that is `no_patch`. `no_patch` if there is none.
template <Piloting Pilot>
[[gnu::noinline]] std::uint32_t locate(const PlanView<Pilot>& plan, std::uint32_t left,
                                       const typename Pilot::Sample& sample) noexcept {
  const bool starting = left == no_patch;
  const std::uint32_t root = plan.leg_roots[starting ? 0 : plan.links[left].leg];
  for (std::uint32_t i = root; i < plan.index[root].skip;) {
    const auto& node = plan.index[i];
    bool within = true;
    for (int k = 0; k < Pilot::coordinates; ++k) {
      within = within && (Pilot::wraps(k) ||
                          (node.min[k] <= sample.point[k] && sample.point[k] <= node.max[k]));
    }
    i = within ? i + 1 : node.skip;
    if (!within || node.patch == no_patch) continue;
    const Link& link = plan.links[node.patch];
    const bool allowed = starting ? link.starts : (plan.links[left].recovers & link.stage) != 0;
    if (allowed && guide_of(*plan.pilot).may_start(plan.patches[node.patch], sample))
      return node.patch;
  }
  return no_patch;
}

/// Whether a fresh controller would find a patch for the state.
template <Piloting Pilot>
bool starts_from(const PlanView<Pilot>& plan,
                 const State<typename Pilot::Model, typename Pilot::Real>& state) noexcept {
  const auto& guide = guide_of(*plan.pilot);
  typename MemoryOf<Pilot>::Type memory{};
  if (!all_finite(state) || !guide.begin(memory, state)) return false;
  guide.enter(memory);
  return locate(plan, no_patch, guide.sample(memory, state)) != no_patch;
}

}  // namespace ltlpatch::detail
