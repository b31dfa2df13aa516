#pragma once

// What a grid flood says about a scene, without the library.

#include <optional>

#include "support/judge.hpp"

namespace campaign {

/// Whether a lasso that satisfies the formula and the word was found such that
///  - all along, the start included, it keeps a margin beyond the clearance;
///  - it keeps that margin from the boundary of every region that matters, except to cross one
///    boundary at a time, straight, between two places that have the margin;
///  - unless the model can cross one way, it stays right if each crossing is made back and forth.
/// The margin is 1/40 of the workspace's longest side (1/20 in 3-D), or the travel of three control
/// periods at full speed if that is more. Disturbances of random scenes are at most a fifth of what
/// the inputs can do, and don't count.
bool plainly_solvable(const judge::World& world);

/// The same for a point that moves as it likes, with the least margin that the grid can vouch for.
/// It is wrong to call such a scene impossible.
bool has_a_path(const judge::World& world);

/// Seconds at full speed for the shortest grid path that spells what the run spelt, to the goal or
/// for its last lap. Nothing if the grid is too coarse to find one.
std::optional<double> shortest_tour(const judge::World& world, const judge::Verdict& run);

}  // namespace campaign
