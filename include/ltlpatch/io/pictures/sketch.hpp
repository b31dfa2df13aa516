#pragma once

// What a picture of a scene or a plan shows, as data that no longer knows the model.

#include <array>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "ltlpatch/geometry/shapes.hpp"
#include "ltlpatch/mission/options.hpp"

namespace ltlpatch::detail::svg {

/// A point of the workspace. In a planar one, the last coordinate is 0.
using Place = std::array<double, 3>;

template <int D>
Place place_of(const Point<D>& point) {
  Place place{};
  for (int k = 0; k < D; ++k) place[k] = point[k];
  return place;
}

struct PatchSketch {
  std::function<bool(const Place&)> holds;
  Place center{};
  Place min{};  ///< With `max`, a box around it.
  Place max{};
  bool convex = false;
  bool starts = false;
};

struct Track {
  std::vector<Place> places;
  std::string label;
};

template <int D>
Track track_of(const std::vector<Point<D>>& points, const std::string& label) {
  Track track{{}, label};
  for (const Point<D>& point : points) track.places.push_back(place_of(point));
  return track;
}

/// A region at which the robot stops.
struct StopSketch {
  std::string region;
  std::optional<double> heading{};
  double tolerance = 0;
};

inline std::vector<StopSketch> stops_of(const std::map<std::string, Stop>& stops) {
  std::vector<StopSketch> marks;
  marks.reserve(stops.size());
  for (const auto& [name, stop] : stops) marks.push_back({name, stop.heading, stop.tolerance});
  return marks;
}

struct Sketch {
  std::string title;
  std::vector<std::string> axes;
  Place min{};  ///< With `max`, the part of the workspace to show.
  Place max{};
  Place slices{};  ///< In a spatial workspace, the slices go through it.
  std::vector<PatchSketch> patches{};
  std::string patch_label{};
  std::vector<StopSketch> stops{};
  std::vector<Track> runs{};      ///< The first is drawn boldest.
  std::vector<Track> overlays{};  ///< Each has its entry in the legend.
};

}  // namespace ltlpatch::detail::svg
