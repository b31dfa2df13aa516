#pragma once

// For a model that changes with its position: finds the box in which it can rest, and the curve of
// its states of rest.

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <utility>
#include <vector>

#include "ltlpatch/synthesis/steering/tracking/rest.hpp"

namespace ltlpatch::detail::tracking {

/// States of rest on a lattice around a law's anchor, each found from its neighbour's.
class RestLattice {
 public:
  using Index = std::array<int, 3>;
  /// The nodes from one index to another, on each axis.
  using Block = std::array<Index, 2>;

  struct Node {
    Numbers place, state, input;
    double load = infinity;  ///< The largest share of an input's half range that rest takes.
  };

  RestLattice(const Plant& plant, const Demand& demand, const Law& law, std::vector<bool> varies)
      : plant_(plant),
        law_(law),
        varies_(std::move(varies)),
        unit_(Tangent(plant, law.rest, law.trim).units(plant, demand.offset)) {
    constexpr std::array steps{1, 48, 32, 12};
    step_ = 1.0 / steps[std::count(varies_.begin(), varies_.end(), true)] * (law.high - law.low);
    stride_ = largest(in_units(rescaled(ones(plant.states), law.shift, step_), unit_));
    nodes_[{}] = {law.anchor, law.rest, law.trim, 0};
  }

  [[nodiscard]] const Node& operator[](const Index& index) const { return nodes_.at(index); }
  [[nodiscard]] const Numbers& unit() const { return unit_; }

  /// Grows a block side by side, until it spans `low` to `high` or a node's load would pass
  /// `most_load`.
  Block grow(Block block, const Numbers& low, const Numbers& high, double most_load) {
    std::vector<bool> open;
    for (const bool varies : varies_) open.insert(open.end(), 2, varies);
    for (int turn = 0; std::count(open.begin(), open.end(), true) > 0; ++turn) {
      const int k = turn / 2 % plant_.dimension, side = turn % 2, outward = 2 * side - 1;
      if (!open[2 * k + side]) continue;
      const double edge = (*this)[block[side]].place[k];
      bool rests = side == 0 ? edge > low[k] : edge < high[k];
      Block face = block;
      face[1 - side][k] = face[side][k];
      for (const Index& inner : indices(face)) {
        Index outer = inner;
        outer[k] += outward;
        if (rests && !nodes_.contains(outer)) nodes_[outer] = follow((*this)[inner], outer);
        rests = rests && (*this)[outer].load < most_load;
      }
      open[2 * k + side] = rests;
      if (rests) block[side][k] += outward;
    }
    return block;
  }

  static std::vector<Index> indices(const Block& block) {
    std::vector<Index> all;
    for (int i = block[0][0]; i <= block[1][0]; ++i) {
      for (int j = block[0][1]; j <= block[1][1]; ++j) {
        for (int k = block[0][2]; k <= block[1][2]; ++k) all.push_back({i, j, k});
      }
    }
    return all;
  }

 private:
  /// By Newton's method. Near a singularity the state would leap, and the node is given up.
  [[nodiscard]] Node follow(const Node& from, const Index& index) const {
    constexpr int most_steps = 8;
    constexpr double settled = 1e-5, leap = 4;
    const int n = plant_.states;
    Node node = from;
    Numbers moving(plant_.dimension);
    for (int k = 0; k < plant_.dimension; ++k) {
      node.place[k] = std::clamp(law_.anchor[k] + index[k] * step_[k], law_.low[k], law_.high[k]);
      moving[k] = step_[k] > 0 ? 1 : 0;
    }
    node.state = from.state + law_.shift * (node.place - from.place);
    node.load = infinity;
    for (int step = 0; step < most_steps; ++step) {
      if (!(largest(in_units(node.state - from.state, unit_)) < leap * stride_)) break;
      const Tangent at(plant_, node.state, node.input);
      const LeastSquares newton(bordered(at.a, at.g, rescaled(moving, at.c, ones(n))), unit_, n);
      const Numbers left = stacked(at.flow, rescaled(moving, at.position - node.place, ones(1)));
      if (largest(newton.relative(left)) < settled) {
        node.load = load_of(node, at);
        break;
      }
      const Numbers next = stacked(node.state, node.input) - newton(left);
      node.state = next.slice(0, n);
      node.input = next.slice(n, plant_.inputs);
    }
    return node;
  }

  /// Infinite if a state is past its limits, or a channel has lost most of its strength.
  [[nodiscard]] double load_of(const Node& node, const Tangent& at) const {
    constexpr double most_weakening = 20;
    const auto needed = solve(at.g.pick(law_.rows) * law_.mix, Numbers::identity(law_.channels()));
    for (int j = 0; j < law_.channels(); ++j) {
      if (!needed || !(std::abs((*needed)(j, j)) < most_weakening)) return infinity;
    }
    if (first_not_under(plant_.state_min, node.state)) return infinity;
    if (first_not_under(node.state, plant_.state_max)) return infinity;
    const Numbers middle = 0.5 * (plant_.input_min + plant_.input_max);
    return largest(in_units(node.input - middle, half_ranges(plant_)));
  }

  const Plant& plant_;
  const Law& law_;
  std::vector<bool> varies_;
  Numbers unit_, step_;
  double stride_ = 0;  ///< How far the state moves from node to node at the anchor, in its units.
  std::map<Index, Node> nodes_;
};

/// A law without gains, and per state the most by which its b(r) misses a state of rest.
struct Range {
  Law law;
  Numbers misfit;
};

/// Fits the law's bend to the block's nodes by least squares, unless they lie on a plane.
inline Range bent_to(const RestLattice& lattice, const RestLattice::Block& block, Law law) {
  constexpr double straight = 1e-3, ridge = 1e-8;
  const std::vector<RestLattice::Index> nodes = RestLattice::indices(block);
  const int count = static_cast<int>(nodes.size()), n = law.rest.rows(), terms = law.bend.columns();
  Law bent = law;
  for (int k = 0; k < law.scale.rows(); ++k) {
    if (block[0][k] < block[1][k]) bent.scale[k] = 2 / (law.high[k] - law.low[k]);
  }
  Numbers basis(terms, count), missed(n, count);
  for (int i = 0; i < count; ++i) {
    const RestLattice::Node& node = lattice[nodes[i]];
    missed.put(0, i, node.state - middles(rest_states(law, node.place).state));
    basis.put(0, i, middles(monomials_over(bent, node.place)).column(0));
  }
  if (largest(in_units(missed, lattice.unit())) > straight) {
    const auto fit = solve(basis * basis.transposed() + ridge * count * Numbers::identity(terms),
                           basis * missed.transposed());
    law = bent;
    law.bend = fit.value_or(Numbers(terms, n)).transposed();
    missed = missed - law.bend * basis;
  }
  Numbers misfit(n);
  for (int i = 0; i < n; ++i) misfit[i] = largest(missed.slice(i, 1));
  return {law, misfit};
}

/// The law for a block, anchored in its middle, where one linear model is least wrong.
inline Range range_of(const Plant& plant, const Demand& demand, const Law& whole,
                      const std::vector<bool>& varies, const RestLattice& lattice,
                      const RestLattice::Block& block) {
  RestLattice::Index middle{};
  for (int k = 0; k < plant.dimension; ++k) middle[k] = (block[0][k] + block[1][k]) / 2;
  Law law = whole;
  law.rest = lattice[middle].state;
  law.trim = lattice[middle].input;
  drop_rounding(lattice.unit(), law);
  if (!anchor_at_rest(plant, demand, law)) law = whole;
  for (int k = 0; k < plant.dimension; ++k) {
    if (!varies[k]) continue;
    law.low[k] = lattice[block[0]].place[k];
    law.high[k] = lattice[block[1]].place[k];
  }
  return bent_to(lattice, block, law);
}

/// The block with the most input to spare among those that hold the most of the mission's places,
/// and the load that it allows.
inline std::pair<RestLattice::Block, double> block_of_places(RestLattice& lattice,
                                                             const Demand& demand, const Law& whole,
                                                             const std::vector<bool>& varies) {
  constexpr double highest_load = 0.95, of_spare = 0.7;
  Numbers low = whole.anchor, high = whole.anchor;
  for (const Numbers& place : demand.places) {
    low = smaller(low, larger(place, whole.low));
    high = larger(high, smaller(place, whole.high));
  }
  std::pair<RestLattice::Block, double> best;
  std::ptrdiff_t most = -1;
  for (double load = demand.most_load; load < highest_load; load = 1 - of_spare * (1 - load)) {
    const RestLattice::Block block = lattice.grow({}, low, high, load);
    const auto is_held = [&](const Numbers& place) {
      bool held = true;
      for (int k = 0; k < place.rows(); ++k) {
        const double from = lattice[block[0]].place[k], to = lattice[block[1]].place[k];
        held = held && (!varies[k] || (from <= place[k] && place[k] <= to));
      }
      return held;
    };
    const std::ptrdiff_t held = std::count_if(demand.places.begin(), demand.places.end(), is_held);
    if (held > most) best = {block, load};
    most = std::max(most, held);
  }
  return best;
}

/// The ranges to try: as much of the workspace as can be had, a little more than the box around the
/// mission's places, and that box.
inline std::vector<Range> ranges_of(const Plant& plant, const Demand& demand, const Law& whole,
                                    const std::vector<bool>& varies) {
  constexpr double padding = 0.1, much_smaller = 0.75, for_padding = 0.25;
  if (std::count(varies.begin(), varies.end(), true) == 0) return {{whole, Numbers(plant.states)}};
  RestLattice lattice(plant, demand, whole, varies);
  const auto [core, load] = block_of_places(lattice, demand, whole, varies);
  const Numbers pad = padding * (whole.high - whole.low);
  const RestLattice::Block tight = lattice.grow(
      core, larger(whole.low, lattice[core[0]].place - pad),
      smaller(whole.high, lattice[core[1]].place + pad), load + for_padding * (1 - load));
  const RestLattice::Block wide = lattice.grow(tight, whole.low, whole.high, load);
  std::vector<Range> ranges;
  double before = infinity;
  for (const RestLattice::Block& block : {wide, tight, core}) {
    const auto size = static_cast<double>(RestLattice::indices(block).size());
    if (!(size < much_smaller * before && (size > 1 || ranges.empty()))) continue;
    ranges.push_back(range_of(plant, demand, whole, varies, lattice, block));
    before = size;
  }
  return ranges;
}

}  // namespace ltlpatch::detail::tracking
