#pragma once

#include <concepts>
#include <optional>
#include <vector>

#include "ltlpatch/proof/patches/patch_prover.hpp"
#include "ltlpatch/synthesis/patches/outline.hpp"

namespace ltlpatch::detail {

/// A patch that the search expects to be proved, and what it expects to hear of its letters.
template <std::copy_constructible PatchType>
struct Candidate {
  PatchType patch;
  PatchLetters letters;
  bool one_way = false;
  bool reused = false;
};

/// What a chain of patches is wanted for.
enum class Purpose {
  route,  ///< Its first patch takes over from a patch that is centred on its first point.
  start,  ///< Its first patch holds the mission's start.
  cover,  ///< As large as can be; its first point need only be inside.
};

/// Turns straight stretches of free space into patches: PointPatcher or StatePatcher. `along` gives
/// a chain that ends in a patch centred on the stretch's end.
template <class T>
concept Patching = requires(const T& patcher, const FreeSpace<T::dimension>& space,
                            const Point<T::dimension>& point,
                            const typename T::Pilot::Patch& patch) {
  patcher.along(point, point, space, Purpose::route);
  { patcher.admits(patch, point) } -> std::same_as<bool>;
  { patcher.covers(patch, point) } -> std::same_as<bool>;
  { patcher.contains_start(patch) } -> std::same_as<bool>;
  { patcher.place_of(patch) } -> std::same_as<Point<T::dimension>>;
};

}  // namespace ltlpatch::detail
