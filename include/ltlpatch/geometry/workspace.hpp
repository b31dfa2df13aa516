#pragma once

// The scene of a mission, as the user builds it.

#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "ltlpatch/geometry/occupancy_grid.hpp"
#include "ltlpatch/geometry/shapes.hpp"

namespace ltlpatch {

/// A name of the formula. It is true while the position is in any of its shapes.
template <int D>
requires WorkspaceDimension<D>
struct Region {
  std::string name;
  std::vector<Shape<D>> shapes;
  bool operator==(const Region&) const = default;
};

/// Where the robot may be, what it may not touch, and the regions that the formula names.
/// It takes whatever it is given; `synthesize` and `prove` check it and name what is wrong.
template <int D>
requires WorkspaceDimension<D>
class Workspace {
 public:
  Workspace() = default;
  explicit Workspace(const Box<D>& bounds) : bounds_(bounds) {}
  explicit Workspace(OccupancyGrid map) requires(D == 2) { set_map(std::move(map)); }

  void set_bounds(const Box<D>& bounds) { bounds_ = bounds; }
  void set_map(OccupancyGrid map) requires(D == 2) {
    map_ = std::make_shared<const OccupancyGrid>(std::move(map));
  }
  void add_obstacle(Shape<D> shape) { obstacles_.push_back(std::move(shape)); }

  /// Removes every obstacle equal to `shape`, and says whether there was one.
  bool remove_obstacle(const Shape<D>& shape) { return std::erase(obstacles_, shape) > 0; }

  /// A name that is given again gets one more shape.
  void add_region(const std::string& name, Shape<D> shape) {
    auto region = std::find_if(regions_.begin(), regions_.end(),
                               [&](const Region<D>& known) { return known.name == name; });
    if (region == regions_.end()) region = regions_.insert(regions_.end(), {name, {}});
    region->shapes.push_back(std::move(shape));
  }

  [[nodiscard]] const std::optional<Box<D>>& bounds() const { return bounds_; }
  /// Null without a map.
  [[nodiscard]] const OccupancyGrid* map() const { return map_.get(); }
  [[nodiscard]] const std::vector<Shape<D>>& obstacles() const { return obstacles_; }
  [[nodiscard]] const std::vector<Region<D>>& regions() const { return regions_; }

 private:
  std::optional<Box<D>> bounds_;
  std::shared_ptr<const OccupancyGrid> map_;  // Shared, so that plans copy no cells.
  std::vector<Shape<D>> obstacles_;
  std::vector<Region<D>> regions_;
};

}  // namespace ltlpatch
