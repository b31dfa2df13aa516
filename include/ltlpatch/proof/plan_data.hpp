#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <string_view>
#include <type_traits>
#include <variant>
#include <vector>

#include "ltlpatch/control/plan_view.hpp"

namespace ltlpatch::detail {

/// A plan as it is proposed or read from a file. Nothing in it is trusted.
template <Piloting Pilot>
struct UnprovedPlan {
  Pilot pilot;
  std::vector<typename Pilot::Patch> patches;
  std::vector<Link> links;

  decltype(auto) visit(auto&& visitor) { return visitor(*this); }
};

template <Piloting Aimed, Piloting Clbf>
struct UnprovedPlan<EitherPilot<Aimed, Clbf>> {
  std::variant<UnprovedPlan<Aimed>, UnprovedPlan<Clbf>> either;

  decltype(auto) visit(auto&& visitor) { return std::visit(visitor, either); }
};

template <class T>
concept HasFields = requires(T& value) {
  T::each_field(value, [](const char*, auto&) {});
};

/// Visits every number of a record, in the order of its declaration. It passes over a part of the
/// user's own that does not list its fields.
template <class T>
requires std::is_object_v<T>
void each_number(T& value, const auto& visit, bool skip_unset = false) {
  if constexpr (std::is_arithmetic_v<T>) {
    visit(value);
  } else if constexpr (HasFields<std::remove_const_t<T>>) {
    T::each_field(value, [&]([[maybe_unused]] std::string_view name, auto& field) {
      if constexpr (requires {
                      T::optional_field;
                      field == 0;
                    }) {
        if (skip_unset && name == T::optional_field && field == 0) return;
      }
      each_number(field, visit, skip_unset);
    });
  } else if constexpr (requires { value.begin(); }) {
    for (auto& element : value) each_number(element, visit, skip_unset);
  }
}

/// A hash of the numbers of some records. An optional field that is unset does not change it.
inline std::uint64_t fingerprint_of(const auto&... records) {
  std::uint64_t hash = 0xcbf29ce484222325;
  const auto mix = [&](auto number) {
    hash = std::rotl(hash, 23) ^ std::bit_cast<std::uint64_t>(double(number));
    hash *= 0x100000001b3;
  };
  (each_number(records, mix, true), ...);
  return hash;
}

/// A plan with the tables that the controller looks things up in.
template <Piloting PilotType>
struct PlanData {
  using Pilot = PilotType;
  using Node = IndexNode<Pilot::coordinates, typename Pilot::Real>;

  UnprovedPlan<Pilot> unproved;
  MissionProgress resumes;
  std::vector<Node> index;
  std::vector<std::uint32_t> leg_roots;
  std::uint64_t fingerprint;
  std::uint64_t law;
  float period;
  bool has_delay = false;
  std::vector<LegEnd> ends;
  std::vector<Timing> timing;

  PlanData(UnprovedPlan<Pilot> proved, const MissionProgress& after, double control_period)
      : unproved(std::move(proved)),
        resumes(after),
        fingerprint(fingerprint_of(unproved.patches, unproved.links, resumes)),
        law(fingerprint_of(unproved.pilot)),
        period(static_cast<float>(std::min(control_period, 1e30))) {
    const auto size = static_cast<std::uint32_t>(unproved.links.size());
    for (std::uint32_t first = 0, end = 0; first < size; first = end) {
      while (end < size && unproved.links[end].leg == unproved.links[first].leg) ++end;
      leg_roots.push_back(static_cast<std::uint32_t>(index.size()));
      add_tree(first, end);
    }
  }

  /// Marks each end with all that decides how the robot rests there.
  void set_ends(std::vector<LegEnd> proved) {
    ends = std::move(proved);
    for (std::size_t p = 0; p < unproved.links.size() && !ends.empty(); ++p) {
      LegEnd& end = ends[unproved.links[p].leg];
      if (ends_leg(unproved.links, p))
        end.mark = fingerprint_of(unproved.patches[p], end.faces, end.heading);
    }
  }

  /// Blank unless the patch ends its leg.
  [[nodiscard]] LegEnd end_at(std::size_t patch) const {
    const bool has_one = !ends.empty() && ends_leg(unproved.links, patch);
    return has_one ? ends[unproved.links[patch].leg] : LegEnd{};
  }

  [[nodiscard]] PlanView<Pilot> view() const {
    return {&unproved.pilot, unproved.patches, unproved.links, index,  leg_roots,
            fingerprint,     resumes,          ends,           timing, law,
            period,          has_delay};
  }
  decltype(auto) visit(auto&& visitor) const { return visitor(*this); }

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

template <Piloting Aimed, Piloting Clbf>
struct PlanData<EitherPilot<Aimed, Clbf>> {
  std::variant<PlanData<Aimed>, PlanData<Clbf>> either;

  [[nodiscard]] PlanView<EitherPilot<Aimed, Clbf>> view() const {
    return visit([](const auto& data) { return PlanView<EitherPilot<Aimed, Clbf>>{data.view()}; });
  }
  decltype(auto) visit(auto&& visitor) const { return std::visit(visitor, either); }
};

}  // namespace ltlpatch::detail
