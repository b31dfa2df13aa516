#pragma once

// The entry point of the search for an order, routes and patches. It knows no model.

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "ltlpatch/mission/time_budget.hpp"
#include "ltlpatch/mission/world.hpp"
#include "ltlpatch/proof/summary.hpp"
#include "ltlpatch/synthesis/patches/patcher.hpp"

namespace ltlpatch::detail {

/// What a new plan inherits from the one that it replaces.
struct PreviousPlan {
  History history;
  std::optional<Letter> first_goal;  ///< Where the robot was heading.
  bool must_go_there = false;        ///< It has a stop to make there.
};

/// A plan that the search has laid out, in the patches of its Patcher.
struct Proposal {
  std::vector<PatchId> patches;
  std::vector<Link> links;
  std::size_t reused = 0;
  std::vector<std::string> warnings{};
};

/// One way to control the model: all that the search needs of it.
template <int D>
requires WorkspaceDimension<D>
class Method {
 public:
  virtual ~Method() = default;

  /// Chooses the steering. `fineness` counts the earlier attempts that failed. The patcher lasts
  /// until the next call.
  virtual Result<Patcher<D>*> patcher(const Scales& scales, int fineness) = 0;
  /// Hands a proposal of the last patcher to the prover, and keeps the plan.
  virtual Outcome prove(Proposal proposal, Summary summary) = 0;
};

/// Tries the methods in turn, each at ever finer scales, until one has proved a plan. With
/// `diagnose` a failure says why, and whether a plan can exist.
template <int D>
Outcome search(const World<D>& world, const Point<D>& start, const PreviousPlan& previous,
               std::span<Method<D>* const> methods, const TimeBudget& budget, bool diagnose);

}  // namespace ltlpatch::detail

#ifndef LTLPATCH_COMPILED
#include "ltlpatch/synthesis/search_impl.hpp"
#endif
