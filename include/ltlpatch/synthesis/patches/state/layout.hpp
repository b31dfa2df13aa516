#pragma once

// The few numbers that the search varies in a state patch, and the patch that they give.

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "ltlpatch/mission/options.hpp"
#include "ltlpatch/proof/default_pilot.hpp"
#include "ltlpatch/synthesis/equilibrium.hpp"
#include "ltlpatch/synthesis/patches/state/walls.hpp"

namespace ltlpatch::detail {

template <ControlAffine Model>
using StatePatch = typename StatePatchParts<Model, double>::Whole;

/// The set {axes w : |w| <= 1}.
template <int N>
requires(N > 0) struct Ellipsoid {
  using Square = Matrix<double, N, N>;
  Square axes;
  Square inverse;
  double log_size = 0;  ///< The logarithm of the geometric mean of its half-axes.

  /// The set z' P z <= 1, whose first axes span the columns of g. The inputs then have no effect
  /// on z' P z just where the first coordinates of w are zero. Nothing unless P is definite.
  template <int Inputs>
  static std::optional<Ellipsoid> of(const Square& p, const Matrix<double, N, Inputs>& g) {
    constexpr double independent = 1e-10;  // Of a squared length, after Gram-Schmidt.
    Ellipsoid set;
    int count = 0;
    for (int k = 0; k < Inputs + N && count < N; ++k) {
      Vector<double, N> axis;
      for (int i = 0; i < N; ++i) axis[i] = k < Inputs ? g(i, k) : i == k - Inputs;
      const double before = dot(axis, transposed_times(p, axis));
      for (int c = 0; c < count; ++c) {
        double along = 0;
        for (int i = 0; i < N; ++i) along += set.inverse(c, i) * axis[i];
        for (int i = 0; i < N; ++i) axis[i] -= along * set.axes(i, c);
      }
      const Vector<double, N> normal = transposed_times(p, axis);
      const double after = dot(axis, normal);
      if (!(after > independent * std::abs(before))) continue;
      for (int i = 0; i < N; ++i) {
        set.axes(i, count) = axis[i] / std::sqrt(after);
        set.inverse(count, i) = normal[i] / std::sqrt(after);
      }
      ++count;
    }
    if (count < N) return std::nullopt;
    Square rest = p;  // Its pivots multiply to det P.
    for (int k = 0; k < N; ++k) {
      set.log_size -= std::log(rest(k, k)) / (2 * N);
      for (int i = k + 1; i < N; ++i) {
        for (int j = k + 1; j < N; ++j) rest(i, j) -= rest(i, k) * rest(k, j) / rest(k, k);
      }
    }
    return set;
  }

  void stretch(int axis, double factor) {
    log_size += std::log(factor) / N;
    for (int i = 0; i < N; ++i) {
      axes(i, axis) *= factor;
      inverse(axis, i) /= factor;
    }
  }
  void grow(double factor) {
    for (int axis = 0; axis < N; ++axis) stretch(axis, factor);
  }
  /// Adds a multiple of an earlier axis to a later one, which keeps what the first ones span.
  void shear(int earlier, int later, double share) {
    for (int i = 0; i < N; ++i) {
      axes(i, later) += share * axes(i, earlier);
      inverse(earlier, i) -= share * inverse(later, i);
    }
  }

  /// The largest side . z on the set.
  [[nodiscard]] double support(const Vector<double, N>& side) const {
    return transposed_times(axes, side).norm();
  }
  [[nodiscard]] double extent(int k) const { return support(Vector<double, N>::Unit(k)); }
  /// P(i, j)
  [[nodiscard]] double form(int i, int j) const {
    double sum = 0;
    for (int k = 0; k < N; ++k) sum += inverse(k, i) * inverse(k, j);
    return sum;
  }
};

/// The enlarged set is the cap, cut by the walls if `faced`. With a model's own CLF the cap is a
/// level set of that, and the ellipsoid only resembles it.
template <ControlAffine Model>
struct Layout {
  Equilibrium<Model> rest;
  Ellipsoid<Model::states> cap;
  double rate = 0;  ///< At which the law's linear part makes each b_j decay.
  double tau = 10;
  bool faced = HasOwnClf<Model>;
};

/// The walls, the state's limits and half a turn, as sides n with n . z <= 1 on the enlarged set.
/// Nothing if the state is beyond one.
template <ControlAffine Model>
std::optional<std::vector<State<Model>>> sides_at(const Model& model, const State<Model>& state,
                                                  const Walls<dimension_of<Model>>& walls) {
  // The proof's boxes must be as small as the gap that is left, which costs more in 3-D.
  constexpr double used = Model::states > 2 ? 0.95 : 0.98;
  constexpr double most_turn = 3;  // The reach must stay under pi.
  std::vector<State<Model>> sides;
  bool inside = true;
  const auto add = [&](const State<Model>& normal, double gap) {
    inside = inside && gap > 0;
    if (gap < infinity) sides.push_back(normal / (used * gap));
  };
  const auto jacobian = point_jacobian(model, state, 0.0);
  const Position<Model> place = position_of(model, state) - walls.origin;
  for (const auto& wall : walls.sides) {
    add(transposed_times(jacobian, wall.normal), wall.bound - wall.normal.dot(place));
  }
  for (int k = 0; k < Model::states; ++k) {
    double up = is_periodic<Model>(k) ? most_turn : infinity;
    double down = up;
    if constexpr (HasStateLimits<Model>) {
      up = std::min(up, model.state_limits.max[k] - state[k]);
      down = std::min(down, state[k] - model.state_limits.min[k]);
    }
    add(State<Model>::Unit(k), up);
    add(-State<Model>::Unit(k), down);
  }
  return inside ? std::optional(sides) : std::nullopt;
}

/// Turns layouts into patches, whose reach is left to be set.
template <ControlAffine Model>
class PatchAssembler {
  static constexpr int N = Model::states;
  static constexpr int P = Model::inputs;
  using Parts = StatePatchParts<Model, double>;
  using Clf = typename Parts::Clf;

 public:
  /// A thick shell is cheap to prove, and costs nothing: the walls bound the enlarged set.
  static constexpr double margin = 0.2;

  PatchAssembler(const Model& model, const Options& options) : model_(model), options_(options) {}

  /// Nothing if more sides cut the cap than a patch has faces.
  [[nodiscard]] std::optional<StatePatch<Model>> patch_of(
      const Layout<Model>& layout, const std::vector<State<Model>>& sides) const {
    typename Parts::Sides faces;
    for (const State<Model>& side : sides) {
      const double least_support = HasOwnClf<Model> ? near_own_cap : 1;
      if (!layout.faced || layout.cap.support(side) <= least_support) continue;
      if (!faces.add(side * (1 + margin), 0)) return std::nullopt;
    }
    const bool blends = faces.count > 0 || HasOwnBarrier<Model>;
    const double epsilon = options_.tuning.epsilon.value_or(blends ? wide_band : narrow_band);
    const Clf cap = cap_of(layout);
    Clf clf = cap;
    // V <= h is evident for a quadratic. For any other V the proof needs a gap.
    if (HasOwnClf<Model>) clf.scale *= under_the_band * (1 - epsilon);
    const auto patch_with = [&](const typename Parts::Terms& terms) {
      return StatePatch<Model>{as_array(layout.rest.state),
                               {clf, {terms, options_.tuning.tau.value_or(layout.tau)}, epsilon},
                               law_of(layout, sides, clf.scale / cap.scale),
                               margin};
    };
    if constexpr (HasOwnBarrier<Model>) {
      return patch_with({{faces, cap}, model_.barrier(layout.rest.state)});
    } else {
      return patch_with({faces, cap});
    }
  }

  /// A stand-in for the next patch: the same, capped close around x*.
  static StatePatch<Model> heart_of(StatePatch<Model> patch) {
    if constexpr (HasOwnBarrier<Model>) {
      patch.clbf.barrier.terms.first.second.scale *= to_the_heart;
    } else {
      patch.clbf.barrier.terms.second.scale *= to_the_heart;
    }
    return patch;
  }

 private:
  static constexpr double wide_band = 0.4;    ///< Over which the law turns from V to a face.
  static constexpr double narrow_band = 0.1;  ///< Where h = V, nothing turns.
  static constexpr double under_the_band = 0.9;
  static constexpr double near_own_cap = 0.3;
  static constexpr double stride = 0.7;  ///< Of the way to the rim, in a period.
  static constexpr double to_the_heart = 200;

  [[nodiscard]] Clf cap_of(const Layout<Model>& layout) const {
    if constexpr (HasOwnClf<Model>) {
      constexpr double near = 0.05;  // There V is about quadratic.
      const auto clf = model_.clf(layout.rest.state);
      double level = 0;
      for (int k = 0; k < N; ++k) level += clf(State<Model>(near * layout.cap.axes.col(k)));
      return {clf, (1 + margin) * N * sqr(near) / level};
    } else {
      Clf cap{{}, 1 + margin};
      for (int i = 0; i < N * N; ++i)
        cap.field.matrix[i / N][i % N] = layout.cap.form(i / N, i % N);
      return cap;
    }
  }

  /// `share` is V over the cap. Next to x* the proof can't rule out any input of the law's box, so
  /// a small patch gets a small box, which can't carry the state across it in one period.
  [[nodiscard]] VertexLaw<P> law_of(const Layout<Model>& layout,
                                    const std::vector<State<Model>>& sides, double share) const {
    VertexLaw<P> law{model_.input_box, {}, as_array(layout.rest.input), true};
    const Matrix<double, N, P> g = model_.actuation(layout.rest.state);
    for (int j = 0; j < P; ++j) {
      const double range = law.box.max[j] - law.box.min[j];
      if (options_.pace < 1) {
        law.box.min[j] = std::lerp(law.rest[j], law.box.min[j], options_.pace);
        law.box.max[j] = std::lerp(law.rest[j], law.box.max[j], options_.pace);
      }
      const State<Model> column = g.col(j);
      double effect = State<Model>(layout.cap.inverse * column).norm();
      const double curvature = 2 * (1 + margin) * share * sqr(effect);
      for (const State<Model>& side : sides) effect = std::max(effect, std::abs(side.dot(column)));
      const double most = stride / (std::sqrt(double{P}) * options_.control_period * effect);
      law.box.min[j] = std::max(law.box.min[j], law.rest[j] - most);
      law.box.max[j] = std::min(law.box.max[j], law.rest[j] + most);
      // An input that has no effect at x* is used in full once it changes V at that rate.
      law.gain[j] = curvature > 0 ? layout.rate / curvature : sqr(range) / layout.rate;
    }
    return law;
  }

  const Model& model_;
  const Options& options_;
};

}  // namespace ltlpatch::detail
