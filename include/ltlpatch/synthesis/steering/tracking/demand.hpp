#pragma once

// What a mission asks of a tracking law, without the model's type.

#include <vector>

#include "ltlpatch/proof/steering/tracking/table.hpp"

namespace ltlpatch::detail::tracking {

struct Demand {
  Numbers start;      ///< A state.
  Numbers low, high;  ///< The box that the position stays in.
  double offset = 0;  ///< A distance from the reference that the map and the regions have room for.
  double enough = 0;  ///< One that is not worth narrowing the reference's box for.
  double most_offset = 0;  ///< One that leaves the smallest region next to no room.
  double most_load = 0;    ///< The share of an input that rest may take, unless a place needs more.
  double stretch = 0;      ///< The length of a typical straight run.
  double thrift = 1;       ///< How much a smaller offset counts against speed.
  std::vector<Numbers> places{};  ///< One deep in each region.
};

}  // namespace ltlpatch::detail::tracking
