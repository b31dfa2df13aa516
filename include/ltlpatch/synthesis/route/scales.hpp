#pragma once

// The lengths that the search works with. They follow the scene, so units do not matter.

#include <cstddef>

namespace ltlpatch::detail {

struct Scales {
  double clearance = 0;
  double offset = 0;               ///< How far the position may be from the point that is steered,
  double trail = 0;                ///< and how far beyond each face.
  double ample = 0;                ///< Depth at which the disturbance is easily withstood.
  double least = 0;                ///< Depth that a patch needs.
  double brisk = 0;                ///< Depth at which a patch allows full speed.
  double preferred = 0;            ///< Depth that a route keeps where it can.
  double coarse = 0;               ///< Side of a search cell along an open wall,
  double fine = 0;                 ///< and the least, in a narrow place.
  double stretch = 0;              ///< A short straight part of a route.
  std::size_t most_cells = 0;      ///< In one tree of search cells.
  std::size_t most_waypoints = 0;  ///< In one letter of one shape,
  int samples_per_side = 0;        ///< chosen from a lattice over it.

  [[nodiscard]] double growth() const { return offset + trail; }
};

}  // namespace ltlpatch::detail
