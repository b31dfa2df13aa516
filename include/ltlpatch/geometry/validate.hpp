#pragma once

// Whether a workspace is well-formed. Files and the C++ API pass the same checks, and a message
// names its place as a scene file would: "regions.key.ball.radius: ...".

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <string>
#include <variant>
#include <vector>

#include "ltlpatch/geometry/workspace.hpp"
#include "ltlpatch/math/result.hpp"
#include "ltlpatch/text/valid_utf8.hpp"

namespace ltlpatch::detail {

struct WorkspaceLimits {
  static constexpr std::size_t regions = 255;
  static constexpr std::size_t name_bytes = 256;
  static constexpr std::size_t shapes = 100'000;  ///< Obstacles and regions' shapes together.
  static constexpr std::size_t polygon_vertices = 2'000;
  static constexpr std::size_t total_vertices = 100'000;
  static constexpr std::int64_t map_cells = 100'000'000;
  static constexpr double magnitude = 1e12;
};

namespace validation {

inline Error past_limit(std::size_t count, const std::string& things, std::size_t limit) {
  return bad_input(std::to_string(count) + " " + things + " are past the limit of " +
                   std::to_string(limit));
}

/// The same error, one key further from the root.
inline Error under(const std::string& key, const Error& error) {
  return {error.kind, key + "." + error.message};
}

inline std::string indexed(const std::string& key, std::size_t index) {
  return key + "[" + std::to_string(index) + "]";
}

inline Outcome check_number(double value) {
  if (std::abs(value) <= WorkspaceLimits::magnitude) return Done{};
  if (!std::isfinite(value)) return bad_input(show(value) + " is not a finite number");
  return bad_input(show(value, 15) + " is past the limit of " + show(WorkspaceLimits::magnitude) +
                   " in magnitude");
}

inline Outcome check_positive(double value) {
  if (value <= 0) return bad_input("must be positive, but is " + show(value));
  return check_number(value);
}

template <Coordinates V>
Outcome check_point(const V& point) {
  for (int i = 0; i < static_cast<int>(point.size()); ++i) {
    if (auto checked = check_number(point[i]); !checked) return checked;
  }
  return Done{};
}

template <int D>
Outcome check_box(const Box<D>& box) {
  if (auto checked = check_point(box.min); !checked) return at("min", checked.error());
  if (auto checked = check_point(box.max); !checked) return at("max", checked.error());
  for (int i = 0; i < D; ++i) {
    if (box.min[i] < box.max[i]) continue;
    return bad_input(indexed("min", i) + ": " + show(box.min[i], 15) + " must be less than " +
                     indexed("max", i) + ", which is " + show(box.max[i], 15));
  }
  return Done{};
}

/// 1 if a, b, c turn left, -1 if right, 0 if they are in line as far as rounding can tell.
inline int turn(const Point<2>& a, const Point<2>& b, const Point<2>& c) {
  const double left = (b.x() - a.x()) * (c.y() - a.y());
  const double right = (b.y() - a.y()) * (c.x() - a.x());
  const double error =
      4 * std::numeric_limits<double>::epsilon() * (std::abs(left) + std::abs(right));
  return left - right > error ? 1 : right - left > error ? -1 : 0;
}

/// Whether the closed segments ab and cd meet.
inline bool edges_meet(const Point<2>& a, const Point<2>& b, const Point<2>& c, const Point<2>& d) {
  for (int i = 0; i < 2; ++i) {
    if (std::max(a[i], b[i]) < std::min(c[i], d[i])) return false;
    if (std::max(c[i], d[i]) < std::min(a[i], b[i])) return false;
  }
  return turn(a, b, c) * turn(a, b, d) <= 0 && turn(c, d, a) * turn(c, d, b) <= 0;
}

/// A point that repeats its predecessor, or closes the ring, is no corner and no fault.
inline Outcome check_simple(std::vector<Point<2>> ring) {
  ring.erase(std::unique(ring.begin(), ring.end()), ring.end());
  if (ring.size() > 1 && ring.front() == ring.back()) ring.pop_back();
  const std::size_t n = ring.size();
  if (n < 3) return bad_input("needs at least 3 distinct points, but has " + std::to_string(n));
  if (std::all_of(ring.begin(), ring.end(),
                  [&](const Point<2>& point) { return turn(ring[0], ring[1], point) == 0; })) {
    return bad_input("has no area: all its points are on one line");
  }
  // An edge that doubles back on its neighbour also touches an edge that is not its neighbour.
  ring.push_back(ring.front());
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = i + 2; j < (i == 0 ? n - 1 : n); ++j) {
      if (!edges_meet(ring[i], ring[i + 1], ring[j], ring[j + 1])) continue;
      return bad_input("crosses or touches itself: the edge from " + show(ring[i]) + " to " +
                       show(ring[i + 1]) + " meets the edge from " + show(ring[j]) + " to " +
                       show(ring[j + 1]));
    }
  }
  return Done{};
}

template <int D>
Outcome check_shape(const Box<D>& box) {
  if (auto checked = check_box(box); !checked) return under("box", checked.error());
  return Done{};
}

template <int D>
Outcome check_shape(const Ball<D>& ball) {
  if (auto checked = check_point(ball.center); !checked) return at("ball.center", checked.error());
  if (auto checked = check_positive(ball.radius); !checked) {
    return at("ball.radius", checked.error());
  }
  return Done{};
}

inline Outcome check_shape(const Polygon& polygon) {
  const std::size_t count = polygon.vertices.size();
  if (count > WorkspaceLimits::polygon_vertices) {
    return at("polygon", past_limit(count, "vertices", WorkspaceLimits::polygon_vertices));
  }
  for (std::size_t i = 0; i < count; ++i) {
    if (auto checked = check_point(polygon.vertices[i]); !checked) {
      return at(indexed("polygon", i), checked.error());
    }
  }
  if (auto checked = check_simple(polygon.vertices); !checked) {
    return at("polygon", checked.error());
  }
  return Done{};
}

template <int D>
Outcome check_any_shape(const Shape<D>& shape) {
  return std::visit([](const auto& held) { return check_shape(held); }, shape);
}

inline Outcome check_name(const std::string& name) {
  if (name.empty()) return bad_input("a name is empty");
  if (name.size() > WorkspaceLimits::name_bytes) {
    return past_limit(name.size(), "bytes in a name", WorkspaceLimits::name_bytes);
  }
  const auto control =
      std::find_if(name.begin(), name.end(), [](unsigned char c) { return c < 0x20 || c == 0x7F; });
  const std::size_t good =
      std::min(valid_utf8_length(name), static_cast<std::size_t>(control - name.begin()));
  if (good < name.size()) {
    return bad_input("the name that starts \"" + name.substr(0, good) +
                     "\" must be UTF-8 text without control characters");
  }
  if (name == "obs" || name == "true" || name == "false") {
    return bad_input("the name \"" + name + "\" is reserved in formulas; rename the region");
  }
  return Done{};
}

/// Readers call this before they allocate. Each side is at most 2^32.
inline Outcome check_map_size(std::int64_t width, std::int64_t height) {
  if (width > 0 && height > 0 && width <= WorkspaceLimits::map_cells / height) return Done{};
  const std::string size = std::to_string(width) + " x " + std::to_string(height) + " cells";
  if (width <= 0 || height <= 0) return bad_input(size + ": width and height must be positive");
  return bad_input(size + " are past the limit of " + std::to_string(WorkspaceLimits::map_cells));
}

/// A grid of probabilities, as some mappers publish it, may have no cell at exactly 0.
inline Outcome check_free_below(const OccupancyGrid& map) {
  if (map.free_below < 1 || map.free_below > 100) {
    return bad_input("free_below: must be from 1 to 100, but is " + std::to_string(map.free_below));
  }
  std::int8_t least = 100;
  for (const std::int8_t cell : map.data) {
    if (cell >= 0) least = std::min(least, cell);
    if (least < map.free_below) return Done{};
  }
  if (least == 100) return Done{};  // No threshold would help.
  return bad_input(
      "free_below: is " + std::to_string(map.free_below) +
      ", so no cell is free: the least occupancy is " + std::to_string(least) +
      " percent; for a grid of probabilities, raise free_below past that of free space");
}

/// Any value that is not free is blocked.
inline Outcome check_map(const OccupancyGrid& map) {
  if (auto checked = check_map_size(map.width, map.height); !checked) {
    return at("width", checked.error());
  }
  if (map.data.size() != static_cast<std::size_t>(map.width) * map.height) {
    return bad_input("data: has " + std::to_string(map.data.size()) + " cells, but the map is " +
                     std::to_string(map.width) + " x " + std::to_string(map.height));
  }
  if (auto checked = check_positive(map.resolution); !checked) {
    return at("resolution", checked.error());
  }
  if (auto checked = check_point(map.origin); !checked) return at("origin", checked.error());
  if (auto checked = check_number(map.yaw); !checked) return at("yaw", checked.error());
  if (auto checked = check_number(map.resolution * std::max(map.width, map.height)); !checked) {
    return bad_input("resolution: the map's side of " + checked.error().message);
  }
  if (map.resolution * WorkspaceLimits::magnitude <
      std::max({1.0, std::abs(map.origin.x()), std::abs(map.origin.y())})) {
    return bad_input("resolution: " + show(map.resolution) +
                     " is too fine to tell cells apart at the origin " + show(map.origin));
  }
  return check_free_below(map);
}

/// Comes first, so that an oversized workspace is refused before any quadratic work.
template <int D>
Outcome check_counts(const Workspace<D>& workspace) {
  if (workspace.regions().size() > WorkspaceLimits::regions) {
    return past_limit(workspace.regions().size(), "regions", WorkspaceLimits::regions);
  }
  std::size_t shapes = 0;
  std::size_t vertices = 0;
  const auto count = [&](const std::vector<Shape<D>>& list) {
    shapes += list.size();
    if constexpr (D == 2) {
      for (const Shape<D>& shape : list) {
        if (const auto* polygon = std::get_if<Polygon>(&shape))
          vertices += polygon->vertices.size();
      }
    }
  };
  count(workspace.obstacles());
  for (const Region<D>& region : workspace.regions()) count(region.shapes);
  if (shapes > WorkspaceLimits::shapes)
    return past_limit(shapes, "shapes", WorkspaceLimits::shapes);
  if (vertices > WorkspaceLimits::total_vertices) {
    return past_limit(vertices, "polygon vertices in all", WorkspaceLimits::total_vertices);
  }
  return Done{};
}

}  // namespace validation

/// The first fault of a workspace, as Failure::bad_input.
template <int D>
requires WorkspaceDimension<D> Outcome validate(const Workspace<D>& workspace) {
  using namespace validation;
  if (!workspace.bounds() && workspace.map() == nullptr) {
    return bad_input("workspace: has neither bounds nor a map; give at least one");
  }
  if (auto checked = check_counts(workspace); !checked) return checked;
  if (const auto& bounds = workspace.bounds()) {
    if (auto checked = check_box(*bounds); !checked) return under("workspace", checked.error());
  }
  if (workspace.map() != nullptr) {
    if (auto checked = check_map(*workspace.map()); !checked) return under("map", checked.error());
  }
  for (std::size_t i = 0; i < workspace.obstacles().size(); ++i) {
    if (auto checked = check_any_shape<D>(workspace.obstacles()[i]); !checked) {
      return under(indexed("obstacles", i), checked.error());
    }
  }
  for (const Region<D>& region : workspace.regions()) {
    if (auto checked = check_name(region.name); !checked) return at("regions", checked.error());
    for (std::size_t i = 0; i < region.shapes.size(); ++i) {
      if (auto checked = check_any_shape<D>(region.shapes[i]); !checked) {
        const std::string place = "regions." + region.name;
        return under(region.shapes.size() > 1 ? indexed(place, i) : place, checked.error());
      }
    }
  }
  return Done{};
}

}  // namespace ltlpatch::detail
