#pragma once

// A plan as the controller sees it: constant tables, and a pilot that runs its patches.

#include <array>
#include <concepts>
#include <cstdint>
#include <span>
#include <variant>

#include "ltlpatch/control/schedule.hpp"
#include "ltlpatch/system/control_affine.hpp"

namespace ltlpatch::detail {

/// What runs a kind of patch: AimPilot, PointPilot or StatePilot; or an EitherPilot of two.
template <class T>
concept Piloting = ControlAffine<typename T::Model> && std::floating_point<typename T::Real>;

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

/// Where a controller with memory last saw the steered point and the position. A new plan must
/// start in a patch that holds both.
template <std::floating_point Real>
struct Momentum {
  bool known = false;
  std::array<Real, 3> point{};
  std::array<Real, 3> tail{};
  Real blur = 0;
  Real speed = 0;
};

/// How far a controller has come. `replan` takes it, and so learns what is done and what is open.
struct MissionProgress {
  std::uint64_t plan = 0;  ///< The plan's fingerprint.
  std::uint32_t patch = no_patch;
  std::uint32_t laps = 0;       ///< In this plan.
  bool displaced = false;       ///< Pushed out of `patch`, and in no other.
  Momentum<double> momentum{};  ///< Only guides the search.

  bool operator==(const MissionProgress& other) const {
    return plan == other.plan && patch == other.patch && laps == other.laps &&
           displaced == other.displaced;
  }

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
  MissionProgress resumes;           ///< Where a controller must stand to adopt this plan.
  std::span<const LegEnd> ends{};    ///< Per leg, or none if there are no stops.
  std::span<const Timing> timing{};  ///< Per patch, or none if progress is only nominal.
  std::uint64_t law = 0;             ///< The pilot's fingerprint.
  float period = 0;
  bool has_delay = false;

  decltype(auto) visit(auto&& visitor) const { return visitor(*this); }
};

/// A model's plan has aim patches if it can, and else the paper's.
template <Piloting AimedPilot, Piloting ClbfPilot>
struct EitherPilot {
  using Aimed = AimedPilot;
  using Clbf = ClbfPilot;
  using Model = typename Aimed::Model;
  using Real = typename Aimed::Real;
  using Memory = typename Aimed::Memory;
};

template <Piloting Aimed, Piloting Clbf>
struct PlanView<EitherPilot<Aimed, Clbf>> {
  std::variant<PlanView<Aimed>, PlanView<Clbf>> either;

  decltype(auto) visit(auto&& visitor) const {
    if (const auto* aimed = std::get_if<0>(&either)) [[likely]] {
      return visitor(*aimed);
    }
    return visitor(*std::get_if<1>(&either));
  }
};

}  // namespace ltlpatch::detail
