#pragma once

#include <cstdint>

#include "support/judge.hpp"

namespace campaign {

/// A well-formed scene that depends on the seed alone. It need not be solvable.
judge::Scene random_scene(std::uint64_t seed);

/// Sets the formula, and sometimes a word, over the world's regions.
void choose_task(const judge::World& world, judge::Dice& dice, judge::Scene& scene);

}  // namespace campaign
