#pragma once

// Distances to the obstacles, the map and the workspace's edge.

#include <algorithm>
#include <array>
#include <concepts>
#include <optional>
#include <vector>

#include "ltlpatch/geometry/containment.hpp"
#include "ltlpatch/geometry/map_pyramid.hpp"
#include "ltlpatch/geometry/workspace.hpp"

namespace ltlpatch::detail {

/// All that the robot may not touch (obstacles, blocked cells and the workspace's edge) as convex
/// pieces in trees, so that a query costs what its neighbourhood does. The workspace, which must
/// be valid, outlives the field.
template <int D>
requires WorkspaceDimension<D>
class ObstacleField {
 public:
  explicit ObstacleField(const Workspace<D>& workspace) : workspace_(&workspace) {
    for (const Shape<D>& shape : workspace.obstacles()) append_pieces<D>(shape, pieces_);
    if (!pieces_.empty()) build(0, pieces_.size());
    if (workspace.bounds()) {
      extent_ = *workspace.bounds();
      append_walls(extent_, walls_);
    }
    if constexpr (D == 2) {
      if (workspace.map() == nullptr) return;
      map_.emplace(*workspace.map());
      for (const Piece<2>& wall : map_->walls()) walls_.push_back(wall);
      const Box<2> mapped = bounds_of(map_->extent());
      if (!workspace.bounds()) extent_ = mapped;
      extent_.min = extent_.min.cwiseMax(mapped.min);
      extent_.max = extent_.max.cwiseMin(mapped.max).cwiseMax(extent_.min);
    }
  }

  /// A box around the free space.
  [[nodiscard]] const Box<D>& extent() const { return extent_; }

  /// The piece with the least `measure` under `limit`, which is lowered to that value. A piece's
  /// measure must be no less than that of any piece around it.
  template <std::invocable<const Piece<D>&> Measure>
  std::optional<Piece<D>> least(const Measure& measure, double& limit) const {
    Search<Measure> search{*this, measure, limit, std::nullopt};
    for (const Piece<D>& wall : walls_) search.offer(wall, measure(wall));
    if (!nodes_.empty()) search.descend(0, measure(nodes_[0].piece));
    if constexpr (D == 2) {
      if (map_ && map_->content(map_->root()) != MapPyramid::free) {
        search.descend(map_->root(), measure(map_->piece(map_->root())));
      }
    }
    return search.best;
  }

  /// A piece of which `is_clear` is false. It is also asked about boxes around many pieces.
  template <std::predicate<const Piece<D>&> Clear>
  [[nodiscard]] std::optional<Piece<D>> first_unclear(const Clear& is_clear) const {
    double limit = 1;
    return least([&](const Piece<D>& piece) { return is_clear(piece) ? 1.0 : 0.0; }, limit);
  }

  /// The distance to the nearest piece, at most `limit`. It does not know of being `buried`.
  [[nodiscard]] double distance(const Point<D>& point, double limit) const {
    least([&](const Piece<D>& piece) { return piece.distance(point); }, limit);
    return limit;
  }

  /// Whether the point is within the bounds and on the map.
  [[nodiscard]] bool encloses(const Point<D>& point) const {
    if constexpr (D == 2) {
      if (map_ && !(map_->extent().distance(point) <= 0)) return false;
    }
    return !workspace_->bounds() || contains(*workspace_->bounds(), point);
  }

  /// Whether a point that touches no piece may still be in a polygon or beyond the edge.
  [[nodiscard]] bool buried(const Point<D>& point) const {
    if (!encloses(point)) return true;
    if constexpr (D == 2) {
      for (const Shape<2>& shape : workspace_->obstacles()) {
        const auto* polygon = std::get_if<Polygon>(&shape);
        if (polygon != nullptr && side_by_parity(*polygon, point) != Side::outside) return true;
      }
    }
    return false;
  }

 private:
  struct Node {
    Piece<D> piece;          ///< A leaf's own, else a box around the children.
    std::size_t second = 0;  ///< The first child follows its parent. Zero in a leaf.
  };

  template <std::invocable<const Piece<D>&> Measure>
  struct Search {
    const ObstacleField& field;
    const Measure& measure;
    double& limit;
    std::optional<Piece<D>> best;

    void offer(const Piece<D>& piece, double value) {
      if (!(value < limit)) return;
      limit = value;
      best = piece;
    }

    void descend(std::size_t index, double value) {
      if (!(value < limit)) return;
      const Node& node = field.nodes_[index];
      if (node.second == 0) return offer(node.piece, value);
      const double first = measure(field.nodes_[index + 1].piece);
      const double second = measure(field.nodes_[node.second].piece);
      if (first <= second) descend(index + 1, first);
      descend(node.second, second);
      if (!(first <= second)) descend(index + 1, first);
    }

    void descend(const MapPyramid::Block& block, double value) {
      if (!(value < limit)) return;
      const MapPyramid& map = *field.map_;
      if (map.content(block) == MapPyramid::blocked) return offer(map.piece(block), value);
      std::array<std::pair<double, MapPyramid::Block>, 4> children;
      int count = 0;
      for (int i = 0; i < 4; ++i) {
        const MapPyramid::Block child{block.level - 1, 2 * block.column + i % 2,
                                      2 * block.row + i / 2};
        if (map.content(child) == MapPyramid::free) continue;
        const double measured = measure(map.piece(child));
        int slot = count++;
        for (; slot > 0 && children[slot - 1].first > measured; --slot) {
          children[slot] = children[slot - 1];
        }
        children[slot] = {measured, child};
      }
      for (int i = 0; i < count; ++i) descend(children[i].second, children[i].first);
    }
  };

  void build(std::size_t first, std::size_t last) {
    const std::size_t index = nodes_.size();
    nodes_.push_back({pieces_[first], 0});
    if (last - first == 1) return;
    Box<D> bounds = bounds_of(pieces_[first]);
    for (std::size_t i = first + 1; i < last; ++i) bounds = joined(bounds, bounds_of(pieces_[i]));
    int axis = 0;
    (bounds.max - bounds.min).maxCoeff(&axis);
    const std::size_t middle = (first + last) / 2;
    const auto at = [&](std::size_t i) { return pieces_.begin() + static_cast<std::ptrdiff_t>(i); };
    std::nth_element(at(first), at(middle), at(last), [&](const Piece<D>& a, const Piece<D>& b) {
      return a.center[axis] < b.center[axis];
    });
    build(first, middle);
    nodes_[index] = {piece_of(bounds), nodes_.size()};
    build(middle, last);
  }

  const Workspace<D>* workspace_;
  Box<D> extent_;
  std::vector<Piece<D>> walls_;
  std::vector<Piece<D>> pieces_;
  std::vector<Node> nodes_;
  std::optional<MapPyramid> map_;
};

}  // namespace ltlpatch::detail
