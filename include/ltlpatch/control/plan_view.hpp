#pragma once

#include <array>
#include <concepts>
#include <cstdint>
#include <span>

#include "ltlpatch/system/control_affine.hpp"

namespace ltlpatch::detail {

/// What runs a kind of patch: StatePilot or PointPilot.
template <class T>
concept Piloting = ControlAffine<typename T::Model> &&
    requires(const T& pilot, const typename T::Patch& patch, const typename T::Sample& sample) {
  { pilot.read(patch, sample).inside } -> std::convertible_to<bool>;
  { pilot.read_entry(patch, sample).in_core } -> std::convertible_to<bool>;
};

inline constexpr std::uint32_t no_patch = 0xffffffff;

/// A patch's place in the plan. Patches are listed leg by leg. Within a leg each hands off to a
/// later one; the leg's last patch hands off into the next leg, or to itself if the mission ends.
struct Link {
  std::uint32_t next = 0;
  std::uint32_t leg = 0;
  std::uint32_t stage = 0;     ///< A bit that sorts the leg's patches for recovery.
  std::uint32_t recovers = 0;  ///< The stages that may take over after a push out of this patch.
  bool starts = false;         ///< The mission may start anywhere in this patch.
  bool one_way = false;        ///< Each region boundary in this patch is crossed one way only.

  static constexpr void each_field(auto& self, auto&& visit) {
    visit("next", self.next);
    visit("leg", self.leg);
    visit("stage", self.stage);
    visit("recovers", self.recovers);
    visit("starts", self.starts);
    visit("one_way", self.one_way);
  }
};

inline bool ends_leg(std::span<const Link> links, std::size_t patch) {
  return patch + 1 == links.size() || links[patch + 1].leg != links[patch].leg;
}

/// A node of a leg's tree of bounding boxes, in depth-first order with later patches first.
/// The tree only says which patches to try; their barriers decide.
template <int N, std::floating_point Real>
struct IndexNode {
  std::array<Real, N> min{};
  std::array<Real, N> max{};
  std::uint32_t patch = no_patch;  ///< Set in a leaf.
  std::uint32_t skip = 0;          ///< The first node after this one's subtree.

  static constexpr void each_field(auto& self, auto&& visit) {
    visit("min", self.min);
    visit("max", self.max);
    visit("patch", self.patch);
    visit("skip", self.skip);
  }
};

/// How far a controller has come. `replan` takes it, and so learns what is done and what is open.
struct MissionProgress {
  std::uint64_t plan = 0;  ///< The plan's fingerprint.
  std::uint32_t patch = no_patch;
  std::uint32_t laps = 0;  ///< In this plan.
  bool displaced = false;  ///< Pushed out of `patch`, and in no other.

  bool operator==(const MissionProgress&) const = default;

  static constexpr void each_field(auto& self, auto&& visit) {
    visit("plan", self.plan);
    visit("patch", self.patch);
    visit("laps", self.laps);
    visit("displaced", self.displaced);
  }
};

/// All that the controller needs of a plan, as a view of constant data.
template <Piloting Pilot>
struct PlanView {
  const Pilot* pilot = nullptr;
  std::span<const typename Pilot::Patch> patches;
  std::span<const Link> links;
  std::span<const IndexNode<Pilot::coordinates, typename Pilot::Real>> index;
  std::span<const std::uint32_t> leg_roots;  ///< Per leg, its root in `index`.
  std::uint64_t fingerprint = 0;
  MissionProgress resumes;  ///< Where a controller must stand to adopt this plan.
};

}  // namespace ltlpatch::detail
