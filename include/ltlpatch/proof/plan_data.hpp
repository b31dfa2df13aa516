#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <type_traits>
#include <vector>

#include "ltlpatch/control/plan_view.hpp"

namespace ltlpatch::detail {

/// A plan as it is proposed or read from a file. Nothing in it is trusted.
template <Piloting Pilot>
struct UnprovedPlan {
  Pilot pilot;
  std::vector<typename Pilot::Patch> patches;
  std::vector<Link> links;
};

template <class T>
concept HasFields = requires(T& value) {
  T::each_field(value, [](const char*, auto&) {});
};

/// Visits every number of a record, in the order of its declaration. It passes over a part of the
/// user's own that does not list its fields.
template <class T>
requires std::is_object_v<T>
void each_number(T& value, const auto& visit) {
  if constexpr (std::is_arithmetic_v<T>) {
    visit(value);
  } else if constexpr (HasFields<std::remove_const_t<T>>) {
    T::each_field(value, [&](const char*, auto& field) { each_number(field, visit); });
  } else if constexpr (requires { value.begin(); }) {
    for (auto& element : value) each_number(element, visit);
  }
}

/// A draft with the tables that the controller looks things up in.
template <Piloting PilotType>
struct PlanData {
  using Pilot = PilotType;
  using Node = IndexNode<Pilot::coordinates, typename Pilot::Real>;

  UnprovedPlan<Pilot> unproved;
  MissionProgress resumes;
  std::vector<Node> index;
  std::vector<std::uint32_t> leg_roots;
  std::uint64_t fingerprint = 0xcbf29ce484222325;

  PlanData(UnprovedPlan<Pilot> proved, const MissionProgress& after)
      : unproved(std::move(proved)), resumes(after) {
    const auto size = static_cast<std::uint32_t>(unproved.links.size());
    for (std::uint32_t first = 0, end = 0; first < size; first = end) {
      while (end < size && unproved.links[end].leg == unproved.links[first].leg) ++end;
      leg_roots.push_back(static_cast<std::uint32_t>(index.size()));
      add_tree(first, end);
    }
    const auto mix = [&](auto number) {
      fingerprint = std::rotl(fingerprint, 23) ^ std::bit_cast<std::uint64_t>(double(number));
      fingerprint *= 0x100000001b3;
    };
    each_number(unproved.patches, mix);
    each_number(unproved.links, mix);
    each_number(resumes, mix);
  }

  [[nodiscard]] PlanView<Pilot> view() const {
    return {&unproved.pilot, unproved.patches, unproved.links, index,
            leg_roots,       fingerprint,      resumes};
  }

 private:
  /// Neighbours in a chain are neighbours in space, so halving the range makes a good tree.
  void add_tree(std::uint32_t first, std::uint32_t end) {
    const std::size_t root = index.size();
    index.emplace_back();
    Node node;
    if (end - first == 1) {
      const auto& patch = unproved.patches[first];
      node.patch = first;
      for (int k = 0; k < Pilot::coordinates; ++k) {
        node.min[k] = patch.center[k] - patch.reach[k];
        node.max[k] = patch.center[k] + patch.reach[k];
      }
    } else {
      add_tree((first + end) / 2, end);
      const std::size_t second = index.size();
      add_tree(first, (first + end) / 2);
      for (int k = 0; k < Pilot::coordinates; ++k) {
        node.min[k] = std::min(index[root + 1].min[k], index[second].min[k]);
        node.max[k] = std::max(index[root + 1].max[k], index[second].max[k]);
      }
    }
    node.skip = static_cast<std::uint32_t>(index.size());
    index[root] = node;
  }
};

}  // namespace ltlpatch::detail
