#pragma once

// Which letters a point or a convex set has.

#include <algorithm>
#include <deque>
#include <optional>
#include <vector>

#include "ltlpatch/geometry/touching.hpp"
#include "ltlpatch/geometry/workspace.hpp"
#include "ltlpatch/ltl/letter.hpp"

namespace ltlpatch::detail {

using Letters = std::vector<Letter>;

inline bool has(const Letters& letters, const Letter& letter) {
  return std::find(letters.begin(), letters.end(), letter) != letters.end();
}

inline void include(Letters& letters, const Letter& letter) {
  if (!has(letters, letter)) letters.push_back(letter);
}

inline bool has_all(const Letters& letters, const Letters& some) {
  return std::all_of(some.begin(), some.end(), [&](const Letter& x) { return has(letters, x); });
}

/// One shape, and the names that it makes true.
template <int D>
requires WorkspaceDimension<D>
struct LabelledShape {
  Shape<D> shape;
  Letter names;
  std::vector<Piece<D>> pieces;
  Box<D> bounds;

  [[nodiscard]] Side side(const auto& set) const {
    return std::visit([&](const auto& kind) { return side_of(kind, set); }, shape);
  }

  /// In plain arithmetic; negative inside.
  [[nodiscard]] double distance(const Point<D>& point) const {
    double nearest = infinity;
    for (const Piece<D>& piece : pieces) nearest = std::min(nearest, piece.distance(point));
    if constexpr (D == 2) {
      const auto* polygon = std::get_if<Polygon>(&shape);
      if (polygon != nullptr && contains(bounds, point) &&
          side_by_parity(*polygon, point) == Side::inside) {
        return -std::abs(nearest);
      }
    }
    return nearest;
  }
};

/// The paper's labelling function L, kept to the names that matter. Its lists of letters are
/// proved to be complete; they may hold a letter that no point has.
template <int D>
requires WorkspaceDimension<D>
class Labelling {
 public:
  Labelling(const Workspace<D>& workspace, const Letter& names) {
    for (std::size_t name = 0; name < workspace.regions().size(); ++name) {
      if (!names[name]) continue;
      for (const Shape<D>& shape : workspace.regions()[name].shapes) add(shape, name);
    }
  }

  [[nodiscard]] const std::vector<LabelledShape<D>>& shapes() const { return shapes_; }

  /// In plain arithmetic.
  [[nodiscard]] Letter at(const Point<D>& point) const {
    Letter letter;
    for (const auto& shape : shapes_) {
      if (contains(shape.bounds, point) && shape.distance(point) <= 0) letter |= shape.names;
    }
    return letter;
  }

  /// Nothing if too many boundaries meet at one place.
  [[nodiscard]] std::optional<Letters> letters_in(const ConvexSet<D>& set) const {
    return refine(sort(whole(set.bounds()), set), &set, cell_budget());
  }
  [[nodiscard]] std::optional<Letters> letters_in(const Box<D>& box, std::size_t most_cells) const {
    return refine(whole(box), nullptr, most_cells);
  }
  [[nodiscard]] std::optional<Letters> letters_in(const Box<D>& box) const {
    return letters_in(box, cell_budget());
  }
  /// The same without subdivision, for a caller that has its own.
  [[nodiscard]] std::optional<Letters> letters_at_a_glance(const Box<D>& box) const {
    return combinations(sort(whole(box), box));
  }

 private:
  static constexpr std::size_t most_combinations = 1024;

  struct Cell {
    Box<D> box;
    Letter sure;                      ///< True in all of it.
    std::vector<std::size_t> unsure;  ///< The shapes whose boundary may cross it.
  };

  void add(const Shape<D>& shape, std::size_t name) {
    for (auto& known : shapes_) {
      if (known.shape == shape) {
        known.names.set(name);
        return;
      }
    }
    LabelledShape<D> entry{shape, Letter().set(name), {}, {}};
    append_pieces<D>(shape, entry.pieces);
    entry.bounds = bounds_of(entry.pieces[0]);
    for (const auto& piece : entry.pieces) entry.bounds = joined(entry.bounds, bounds_of(piece));
    shapes_.push_back(std::move(entry));
  }

  [[nodiscard]] std::size_t cell_budget() const { return 1000 + 200 * shapes_.size(); }

  [[nodiscard]] Cell whole(const Box<D>& box) const {
    Cell cell{box, {}, {}};
    for (std::size_t i = 0; i < shapes_.size(); ++i) {
      if (overlap(shapes_[i].bounds, box)) cell.unsure.push_back(i);
    }
    return cell;
  }

  /// Settles the shapes that hold or miss all of `set`, which contains what matters of the cell.
  [[nodiscard]] Cell sort(Cell cell, const auto& set) const {
    std::erase_if(cell.unsure, [&](std::size_t i) {
      const Side side = shapes_[i].side(set);
      if (side == Side::inside) cell.sure |= shapes_[i].names;
      return side != Side::unsure;
    });
    std::erase_if(cell.unsure,
                  [&](std::size_t i) { return (shapes_[i].names & ~cell.sure).none(); });
    return cell;
  }

  [[nodiscard]] std::optional<Letters> combinations(const Cell& cell) const {
    Letters letters{cell.sure};
    for (const std::size_t i : cell.unsure) {
      for (std::size_t k = letters.size(); k-- > 0;)
        include(letters, letters[k] | shapes_[i].names);
      if (letters.size() > most_combinations) return std::nullopt;
    }
    if constexpr (D == 2) {
      if (cell.unsure.size() != 2) return letters;
      const auto* first = std::get_if<Polygon>(&shapes_[cell.unsure[0]].shape);
      const auto* second = std::get_if<Polygon>(&shapes_[cell.unsure[1]].shape);
      // Each unsure shape adds a name, so only a point in neither has the sure names alone.
      if (first != nullptr && second != nullptr && cover_together(*first, *second, cell.box)) {
        std::erase(letters, cell.sure);
      }
    }
    return letters;
  }

  /// Splits cells while they may hold a letter that has not been seen. Listing a letter is always
  /// sound, so seeing one needs no proof.
  [[nodiscard]] std::optional<Letters> refine(Cell root, const ConvexSet<D>* set,
                                              std::size_t budget) const {
    if (root.unsure.size() <= 1 && set != nullptr) return combinations(root);
    Letters found;
    std::deque<Cell> queue{std::move(root)};
    for (std::size_t done = 0; !queue.empty(); ++done, queue.pop_front()) {
      const Box<D> box = queue.front().box;
      if (set != nullptr && set->misses(box)) continue;
      const Cell cell = sort(std::move(queue.front()), box);
      const Point<D> middle = (box.min + box.max) / 2;
      const bool last = done >= budget || cell.unsure.empty() ||
                        (cell.unsure.size() == 1 && (set == nullptr || set->seems_to_contain(box)));
      if (last || cell.unsure.size() <= 3) {
        const std::optional<Letters> possible = combinations(cell);
        if (!possible) return std::nullopt;
        if (last) {
          for (const Letter& letter : *possible) include(found, letter);
        } else if (set == nullptr || set->seems_to_contain({middle, middle})) {
          include(found, at(middle));
        }
        if (has_all(found, *possible)) continue;
      }
      const auto [axis, cut] = split_of(cell);
      queue.push_back(cell);
      queue.back().box.max[axis] = cut;
      queue.push_back(cell);
      queue.back().box.min[axis] = cut;
    }
    return found;
  }

  /// Along a shape's own side if one crosses the cell, so that regions that touch are told apart
  /// exactly; else across the longest side.
  [[nodiscard]] std::pair<int, double> split_of(const Cell& cell) const {
    const Point<D> middle = (cell.box.min + cell.box.max) / 2;
    const Point<D> size = cell.box.max - cell.box.min;
    int axis = 0;
    size.maxCoeff(&axis);
    double cut = middle[axis];
    double best = 0;
    const auto consider = [&](int k, double value) {
      const double depth = std::min(value - cell.box.min[k], cell.box.max[k] - value);
      if (!(depth > best)) return;
      best = depth;
      axis = k;
      cut = value;
    };
    for (const std::size_t i : cell.unsure) {
      if (const auto* box = std::get_if<Box<D>>(&shapes_[i].shape)) {
        for (int k = 0; k < 2 * D; ++k) consider(k % D, k < D ? box->min[k] : box->max[k - D]);
      }
      if constexpr (D == 2) {
        const auto* polygon = std::get_if<Polygon>(&shapes_[i].shape);
        for (std::size_t v = 0; polygon != nullptr && v < polygon->vertices.size(); ++v) {
          const Point<2>& a = polygon->vertices[v];
          const Point<2>& b = polygon->vertices[(v + 1) % polygon->vertices.size()];
          for (int k = 0; k < 2; ++k) {
            if (a[k] == b[k] && edge_may_meet(a, b, cell.box)) consider(k, a[k]);
          }
        }
      }
    }
    return {axis, cut};
  }

  std::vector<LabelledShape<D>> shapes_;
};

}  // namespace ltlpatch::detail
