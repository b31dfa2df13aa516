#pragma once

// How the search gets patches, without knowing their kind or the model.

#include <concepts>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "ltlpatch/proof/language/traces.hpp"
#include "ltlpatch/synthesis/route/scales.hpp"

namespace ltlpatch::detail {

template <int D>
requires WorkspaceDimension<D>
class FreeSpace;

/// A patch that the search expects to be proved, and what it expects to hear of its letters.
template <std::copy_constructible PatchType>
struct Candidate {
  PatchType patch;
  PatchLetters letters;
  bool one_way = false;
  bool reused = false;
  bool rests = false;  ///< In the earlier plan, the robot came to rest in it.
};

/// What a chain of patches is wanted for.
enum class Purpose {
  route,  ///< Its first patch takes over from a patch that is centred on its first point.
  start,  ///< Its first patch holds the mission's start.
  cover,  ///< As large as can be; its first point need only be inside.
  rest,   ///< The robot comes to rest in its last patch.
};

/// The search knows a patch by its number in the Patcher that made it.
using PatchId = std::uint32_t;
using Chain = std::vector<Candidate<PatchId>>;

/// A one-way patch of a given size admits the point that lies this many sizes before its crossing.
inline constexpr double gate_entry = 0.4;

/// Turns straight stretches of free space into patches.
template <int D>
requires WorkspaceDimension<D>
class Patcher {
 public:
  Scales scales;
  double least_waypoint_depth = 0;
  Point<D> start;           ///< Of the point that is steered,
  Point<D> start_position;  ///< and of the position, where that trails it.
  std::size_t most_in_cover = 0;
  bool makes_gates = false;
  bool is_costly = false;  ///< A patch takes so long that few tours are worth trying.
  Chain previous;          ///< Patches of an earlier plan, to be used again where they still hold.
  std::string needs;  ///< A sentence on the room that the robot needs, for a search that fails.

  virtual ~Patcher() = default;

  /// The nearest point at which a patch may be centred.
  [[nodiscard]] virtual Point<D> snap(const Point<D>& point) const { return point; }
  [[nodiscard]] virtual Point<D> place_of(PatchId patch) const = 0;
  /// Whether a patch that is centred on the point could hand off to this one.
  [[nodiscard]] virtual bool admits(PatchId patch, const Point<D>& point) const = 0;
  /// Whether the robot could start in the patch, at rest on the point.
  [[nodiscard]] virtual bool covers(PatchId patch, const Point<D>& point) const = 0;
  [[nodiscard]] virtual bool contains_start(PatchId patch) const = 0;

  /// A chain, first to last, that ends in a patch centred on b.
  virtual Result<Chain> along(const Point<D>& a, const Point<D>& b, const FreeSpace<D>& space,
                              Purpose purpose) = 0;
  /// A one-way patch across a boundary at `crossing`, along the unit vector `forward`.
  virtual std::optional<Candidate<PatchId>> gate(const Point<D>& crossing, const Point<D>& forward,
                                                 double size) = 0;
  /// The candidate with the prover's word on its letters, if it can be proved.
  virtual std::optional<Candidate<PatchId>> checked(const Candidate<PatchId>& candidate) = 0;
};

/// A Patcher whose patches can be taken out.
template <int D, std::copy_constructible PatchType>
class PatchStore : public Patcher<D> {
 public:
  std::vector<PatchType> patches;

  Candidate<PatchId> add(Candidate<PatchType> made) {
    patches.push_back(std::move(made.patch));
    return {static_cast<PatchId>(patches.size() - 1), std::move(made.letters), made.one_way,
            made.reused, made.rests};
  }
};

}  // namespace ltlpatch::detail
