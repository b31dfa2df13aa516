#pragma once

// Tries a state patch on samples along rays from x*. It proves nothing: it tells the search, in
// microseconds, how the patch would fare in the proof and how fast it is.

#include <algorithm>
#include <cmath>
#include <vector>

#include "ltlpatch/mission/mission.hpp"
#include "ltlpatch/synthesis/patches/state/layout.hpp"

namespace ltlpatch::detail {

/// A direction in the cap's own coordinates w, and the shares of the way to the rim to try on it.
template <int N>
requires(N > 0) struct Ray {
  Vector<double, N> direction;
  double share = 0;  ///< One more, where a proof got stuck.
};

/// Rays through a lattice on a cube. It has the planes on which the inputs have no effect, where a
/// CLF is weakest, and is denser near them.
template <int N>
std::vector<Ray<N>> lattice_rays(int inputs) {
  const std::vector<double> fine{-1, -0.6, -0.3, -0.1, 0, 0.1, 0.3, 0.6, 1};
  const std::vector<double> near_zero{-1, -0.5, -0.15, 0, 0.15, 0.5, 1};
  const std::vector<double> even{-1, -0.45, 0, 0.45, 1};
  const std::vector<double> coarse{-1, 0, 1};
  std::vector<Ray<N>> rays;
  for (std::size_t index = 0;; ++index) {
    Vector<double, N> w;
    std::size_t rest = index;
    for (int k = 0; k < N; ++k) {
      const auto& marks = N == 2                     ? fine
                          : N > 3                    ? coarse
                          : k < inputs && inputs < N ? near_zero
                                                     : even;
      w[k] = marks[rest % marks.size()];
      rest /= marks.size();
    }
    if (rest > 0) return rays;
    if (w.cwiseAbs().maxCoeff() == 1) rays.push_back({w / w.norm()});
  }
}

/// A sample's *slack* is about the half-width of the largest box around it on which the proof
/// would succeed, as a share of the patch. It is negative where a condition fails.
template <int N>
requires(N > 0) struct Grade {
  double slack = infinity;  ///< The least.
  double boxes = 0;         ///< An estimate for the proof.
  double time = 0;          ///< For V to fall by a factor of e.
  double log_radius = 0;    ///< The mean over the rays, in units of the cap.
  double hover = 0;         ///< The share of the patch within which a disturbance can hold it.
  double chatter = 0;       ///< The loop gain of a period where the law turns from V to h.
  Vector<double, N> extent = Vector<double, N>::Zero();
};

template <ControlAffine Model>
class RaySurvey {
  static constexpr int N = Model::states;
  static constexpr int P = Model::inputs;
  using Offset = State<Model>;
  using Slope = Graded<double, N>;

 public:
  /// `demand` is the least slack that is worth a proof.
  RaySurvey(const Model& model, const Options& options, const Layout<Model>& layout,
            const StatePatch<Model>& patch, const Eigen::MatrixXd& jacobian, double demand)
      : pilot_{model, model.input_box},
        period_(options.control_period),
        layout_(layout),
        patch_(patch),
        demand_(demand),
        blends_(HasOwnClf<Model> || HasOwnBarrier<Model> || layout.faced) {
    Offset extent;
    for (int k = 0; k < N; ++k) extent[k] = layout.cap.extent(k);
    for (int i = 0; i < N; ++i) {
      disturbance_[i] = disturbance_on(options, i);
      bending_[i] = swirl_[i] = 0;
      for (int k = 0; k < N; ++k) {
        bending_[i] += 2 * top() * std::abs(layout.cap.form(i, k)) * extent[k];
        swirl_[i] += std::abs(jacobian(i, k)) * extent[k];
      }
    }
  }

  Grade<N> grade(const std::vector<Ray<N>>& rays, const Walls<dimension_of<Model>>& walls) {
    const double at_center = patch_.clbf.barrier(Offset(Offset::Zero())).value;
    if (!(at_center < deep * floor())) note(deep * floor() - at_center - 1);
    try_vertices();
    for (std::size_t r = 0; r < rays.size(); ++r) {
      const Offset way = layout_.cap.axes * rays[r].direction;
      const double radius = blends_ ? rim_along(way) : 1;
      const Offset rim = radius * way;
      grade_.log_radius += radius == 1 ? 0 : std::log(radius) / static_cast<double>(rays.size());
      grade_.extent = grade_.extent.cwiseMax(rim.cwiseAbs());
      if constexpr (HasPosition<Model>) keep_within(walls, rim);
      for (std::size_t ring = 0; ring < rings.size(); ++ring) {
        // In 3-D and beyond, the rays take the inner rings in turns.
        if (N == 2 || ring == 0 || (r + ring) % 2 == 0) try_at(rim, radius, rings[ring], ring);
      }
      for (std::size_t i = 0; blends_ && i < in_band.size(); ++i) {
        try_at(rim, radius, in_band[i], rings.size());
      }
      if (rays[r].share > 0) try_at(rim, radius, rays[r].share, rings.size());
    }
    for (const Times& ring : times_) {
      if (ring.count > 0)
        grade_.time += (ring.longest + ring.sum / ring.count) / (2 * rings.size());
    }
    grade_.boxes /= static_cast<double>(rays.size());
    return grade_;
  }

  /// The multiple of `way` at which h = 1 + delta, by Newton's method on the logarithms.
  [[nodiscard]] double rim_along(const Offset& way) const {
    constexpr int most_rounds = 12;
    constexpr double close = 2e-3;
    double radius = 1;
    for (int round = 0; round < most_rounds; ++round) {
      const Slope h = patch_.clbf.barrier(Offset(radius * way));
      const double power = radius * h.gradient.dot(way) / h.value;
      if (std::abs(h.value - top()) < close) break;
      const double step = power > 0.5       ? std::log(top() / h.value) / power
                          : h.value < top() ? 0.3
                                            : -0.3;
      radius *= std::exp(std::clamp(step, -2.0, 1.0));
    }
    return radius;
  }

 private:
  /// Shares of the way to the rim: the last is where the loop is linear.
  static constexpr std::array<double, 4> rings{1, 0.7, 0.35, 0.03};
  static constexpr std::array<double, 4> in_band{0.91, 0.83, 0.76, 0.58};
  static constexpr double deep = 0.8;  ///< x* lies this deep in the core.
  /// About the greatest slope, in h, of the share of grad h in the blend, times epsilon.
  static constexpr double steepest_blend = 4;

  struct Times {
    double longest = 0;
    double sum = 0;
    double count = 0;
  };

  [[nodiscard]] double top() const { return 1 + patch_.margin; }
  [[nodiscard]] double floor() const { return 1 - patch_.clbf.epsilon; }
  void note(double slack) { grade_.slack = std::min(grade_.slack, is_finite(slack) ? slack : -1); }

  /// The sides are right only to first order where the position is a curved function of the state.
  void keep_within(const Walls<dimension_of<Model>>& walls, const Offset& rim) {
    const Position<Model> center = position_of(pilot_.model, layout_.rest.state);
    const Position<Model> place = position_of(pilot_.model, Offset(layout_.rest.state + rim));
    for (const auto& wall : walls.sides) {
      note(1 -
           wall.normal.dot(place - center) / (wall.bound - wall.normal.dot(center - walls.origin)));
    }
  }

  /// The offset after a period, by the midpoint rule.
  [[nodiscard]] Offset after(const Offset& z, const Input<Model>& u, const Offset& velocity,
                             const Offset& push) const {
    const Offset middle = layout_.rest.state + z + period_ / 2 * (velocity + push);
    return z + period_ * (flow(pilot_.model, middle, u) + push);
  }

  /// From x*, no input of the box may leave the patch in a period.
  void try_vertices() {
    constexpr double spare = 0.9;
    const VertexLaw<P>& law = patch_.law;
    const Offset center = Offset::Zero();
    for (unsigned vertex = 0; vertex < (1U << P); ++vertex) {
      Input<Model> u;
      for (int j = 0; j < P; ++j)
        u[j] = ((vertex >> j) & 1U) != 0 ? law.box.max[j] : law.box.min[j];
      const Offset velocity = flow(pilot_.model, layout_.rest.state, u);
      const Offset slope = patch_.clbf.barrier(Offset(period_ * velocity)).gradient;
      note(spare * top() -
           patch_.clbf.barrier(after(center, u, velocity, push_along(slope))).value);
    }
  }

  [[nodiscard]] Offset push_along(const Offset& slope) const {
    Offset push;
    for (int i = 0; i < N; ++i) push[i] = std::copysign(disturbance_[i], slope[i]);
    return push;
  }

  void try_at(const Offset& rim, double radius, double share, std::size_t ring) {
    const Offset z = share * rim;
    const Offset x = layout_.rest.state + z;
    const Slope h = blends_ ? patch_.clbf.barrier(z) : graded(patch_.clbf.clf, z);
    const bool in_shell = h.value >= 1;
    const Slope falling = blends_ && !in_shell ? graded(patch_.clbf.clf, z) : h;
    const Offset direction = blends_ ? patch_.clbf.blend(z, h).direction : h.gradient;
    const Matrix<double, N, P> g = pilot_.model.actuation(x);
    const Offset drift = Offset(pilot_.model.drift(x)) + g * layout_.rest.input;
    const Input<Model> u = pilot_.input(patch_, {true, false, z, direction}, x);
    const Offset steering = g * Input<Model>(u - layout_.rest.input);
    const Offset velocity = drift + steering;
    const Offset push = push_along(h.gradient);
    // How much a rate varies over a box as large as this ring.
    const double variation =
        share * radius *
        (bending_.dot(drift.cwiseAbs() + steering.cwiseAbs()) + h.gradient.cwiseAbs().dot(swirl_));

    const Offset later = after(z, u, velocity, ring == 0 ? push : Offset(Offset::Zero()));
    const double h_later = blends_ ? patch_.clbf.barrier(later).value : patch_.clbf.clf(later);
    if (blends_ && ring > 0) note(((top() - h_later) / period_ - h.gradient.dot(push)) / variation);
    if (blends_ && !in_shell && h.value > floor())
      return try_in_band(falling, h, drift, g, variation);

    const double pushed = ring == 0 ? h.gradient.dot(push) : 0;
    const double end = blends_ && !in_shell ? patch_.clbf.clf(later) : h_later;
    const double fall =
        -std::max(falling.gradient.dot(velocity) + pushed, (end - falling.value) / period_);
    note(fall / variation);
    if (ring == rings.size()) return;
    const double enough = std::max(demand_ * variation, fall);
    const double time = falling.value / (enough + pushed);
    times_[ring] = {std::max(times_[ring].longest, time), times_[ring].sum + time,
                    times_[ring].count + 1};
    if (ring == 0) grade_.boxes += power_of(variation / enough);
    if (ring + 1 == rings.size()) {
      grade_.hover =
          std::max(grade_.hover, share * falling.gradient.cwiseAbs().dot(disturbance_) / enough);
    }
  }

  static double power_of(double base) {
    double power = 1;
    for (int k = 0; k < N; ++k) power *= base;
    return power;
  }

  /// One input lowers both V and h if one lowers each blend of them. The best rate of a blend is
  /// concave in its share, with kinks where an input loses its effect.
  void try_in_band(const Slope& v, const Slope& h, const Offset& drift,
                   const Matrix<double, N, P>& g, double variation) {
    const Input<Model> of_clf = transposed_times(g, v.gradient);
    const Input<Model> of_barrier = transposed_times(g, h.gradient);
    const VertexLaw<P>& law = patch_.law;
    for (int kink = -2; kink < P; ++kink) {
      const double share = kink < 0 ? kink + 2 : of_clf[kink] / (of_clf[kink] - of_barrier[kink]);
      if (!(share >= 0 && share <= 1)) continue;
      double rate = std::lerp(v.gradient.dot(drift), h.gradient.dot(drift), share);
      for (int j = 0; j < P; ++j) {
        const double effect = std::lerp(of_clf[j], of_barrier[j], share);
        rate += effect * ((effect > 0 ? law.box.min[j] : law.box.max[j]) - law.rest[j]);
      }
      note(-rate / variation);
    }
    double loop = 0;
    for (int j = 0; j < P; ++j) loop += law.gain[j] * (of_barrier[j] - of_clf[j]) * of_barrier[j];
    // Only a law for V that drives h up slides along a face.
    double rise = h.gradient.dot(drift);
    for (int j = 0; j < P; ++j) {
      rise += of_barrier[j] * std::clamp(-law.gain[j] * of_clf[j], law.box.min[j] - law.rest[j],
                                         law.box.max[j] - law.rest[j]);
    }
    if (rise > 0) {
      grade_.chatter =
          std::max(grade_.chatter, loop * period_ * steepest_blend / patch_.clbf.epsilon);
    }
  }

  StatePilot<Model, StatePatch<Model>> pilot_;
  double period_;
  const Layout<Model>& layout_;
  const StatePatch<Model>& patch_;
  double demand_;
  bool blends_;  ///< Else h = V.
  Offset disturbance_;
  Offset bending_;  ///< How much each slope of h varies across the patch,
  Offset swirl_;    ///< and each component of the drift.
  Grade<N> grade_;
  std::array<Times, rings.size()> times_{};
};

}  // namespace ltlpatch::detail
