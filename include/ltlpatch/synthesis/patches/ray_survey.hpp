#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <random>
#include <vector>

#include "ltlpatch/proof/patches/state_box.hpp"

namespace ltlpatch::detail {

/// A state at which a patch's conditions fail, or hold too narrowly to be proved in good time.
template <int N>
requires(N > 0) struct Flaw {
  Vector<double, N> offset;
  bool from_holding = false;  ///< The continuous loop is fine there, but not a held input.
};

/// Samples a patch along rays from x*. It proves nothing: it sizes the patch's margin and reach,
/// and finds most counterexamples a hundred times faster than the prover.
template <ControlAffine Model, std::copy_constructible PatchType>
class RaySurvey {
  static constexpr int N = Model::states;
  static constexpr int P = Model::inputs;
  using Offset = State<Model>;

 public:
  RaySurvey(const Model& model, const PatchType& patch, const Options& options,
            std::size_t rays = N > 2 ? 100 * N : 100)
      : pilot_{model, model.input_box}, patch_(patch), options_(options) {
    for (int i = 0; i < N; ++i) extent_[i] = on_rim(Offset::Unit(i))[i];
    rim_.resize(rays);
    for (Offset& z : rim_) z = on_rim(random_offset());
  }

  /// The largest |z_i| on the enlarged set's boundary.
  [[nodiscard]] Offset extent() const {
    Offset largest = Offset::Zero();
    for (const Offset& z : rim_) largest = largest.cwiseMax(z.cwiseAbs());
    return largest;
  }

  /// The fastest rise of h on the boundary, under the law for V alone or for h alone.
  [[nodiscard]] double fastest_rise() const {
    double rise = 0;
    for (const Offset& z : rim_) {
      const Offset slope = patch_.clbf.barrier(z).gradient;
      for (const Offset& direction : {slope, graded(patch_.clbf.clf, z).gradient}) {
        rise = std::max(rise, slope.dot(velocity(z, input(direction, z))) + pushed(slope));
      }
    }
    return rise;
  }

  /// The fastest change of h that the law's box can cause on the boundary.
  [[nodiscard]] double strongest_effect() const {
    const Input<Model> span =
        as_vector<double>(patch_.law.box.max) - as_vector<double>(patch_.law.box.min);
    double effect = 0;
    for (const Offset& z : rim_) {
      const Matrix<double, N, P> g = pilot_.model.actuation(state(z));
      const Input<Model> b = transposed_times(g, patch_.clbf.barrier(z).gradient);
      effect = std::max(effect, b.cwiseAbs().dot(span) / 2);
    }
    return effect;
  }

  /// The flaw with the least V. `demand` is the share of the drift's effect to have to spare.
  std::optional<Flaw<N>> first_flaw(double demand) {
    demand_ = demand;
    std::vector<std::pair<double, Offset>> graded_rays;
    for (const Offset& z : rim_) graded_rays.emplace_back(slack_along(z), z);
    if (flaw_) return flaw_;
    std::sort(graded_rays.begin(), graded_rays.end(),
              [](const auto& a, const auto& b) { return a.first < b.first; });
    for (int ray = 0; ray < 4 * N; ++ray) {
      auto [slack, z] = graded_rays[ray];
      for (double step = 0.15; step > 0.01 && !flaw_; step *= 0.92) {
        const Offset moved = on_rim(z + step * random_offset());
        if (const double found = slack_along(moved); found < slack) {
          slack = found;
          z = moved;
        }
      }
    }
    return flaw_;
  }

  [[nodiscard]] double held_slack(const Offset& z) const {
    return held_slack(z, patch_.clbf.barrier(z).gradient, options_.control_period);
  }

 private:
  Offset random_offset() {
    Offset z;
    for (int i = 0; i < N; ++i) z[i] = (static_cast<double>(random_() % 2000) - 999.5) / 1000;
    return z.cwiseProduct(extent_);
  }

  /// Where a ray first leaves the enlarged set.
  [[nodiscard]] Offset on_rim(const Offset& direction) const {
    const auto inside = [&](double t) {
      return patch_.clbf.barrier(Offset(t * direction)).value < 1 + patch_.margin;
    };
    double high = 1;
    for (int i = 0; i < 200 && !inside(high); ++i) high /= 2;
    for (int i = 0; i < 400 && inside(high); ++i) high *= 1.5;
    double low = high / 1.5;
    for (int i = 0; i < 7; ++i) (inside((low + high) / 2) ? low : high) = (low + high) / 2;
    return high * direction;
  }

  [[nodiscard]] Offset state(const Offset& z) const { return as_vector<double>(patch_.center) + z; }
  [[nodiscard]] Offset velocity(const Offset& z, const Input<Model>& u) const {
    return flow(pilot_.model, state(z), u);
  }
  [[nodiscard]] Input<Model> input(const Offset& direction, const Offset& z) const {
    return pilot_.input(patch_, {true, false, z, direction}, state(z));
  }
  [[nodiscard]] double pushed(const Offset& slope) const {
    double sum = 0;
    for (int i = 0; i < N; ++i) sum += std::abs(slope[i]) * disturbance_on(options_, i);
    return sum;
  }

  /// The least slack on a ray; the first point of it that has none becomes the flaw.
  double slack_along(const Offset& rim) {
    double least = infinity;
    for (const double share : {0.3, 0.55, 0.65, 0.75, 0.85, 0.94, 1.0}) {
      const Offset z = share * rim;
      if (flaw_ && patch_.clbf.clf(z) >= patch_.clbf.clf(flaw_->offset)) break;
      const Graded<double, N> h = patch_.clbf.barrier(z);
      const double nominal = nominal_slack(z, h);
      const double held = h.value > 0.97 ? held_slack(z, h.gradient, options_.control_period) : 1;
      least = std::min({least, nominal, held});
      if (!(least > 0)) flaw_ = Flaw<N>{z, nominal > 0 && held_slack(z, h.gradient, 0) > 0};
    }
    return least;
  }

  /// How well one input can lower V, and in the band also h; at most 1.
  [[nodiscard]] double nominal_slack(const Offset& z, const Graded<double, N>& h) const {
    const Offset drift = pilot_.model.drift(state(z));
    const Matrix<double, N, P> g = pilot_.model.actuation(state(z));
    const Offset of_clf = graded(patch_.clbf.clf, z).gradient;
    const Offset of_barrier = h.value < 0.95 - patch_.clbf.epsilon ? of_clf : h.gradient;
    const auto rate_of = [&](const Offset& gradient) {
      return Rate<P>{gradient.dot(drift) + demand_ * gradient.cwiseAbs().dot(drift.cwiseAbs()),
                     (-transposed_times(g, gradient)).template cast<Interval>()};
    };
    const Saddle<P> saddle(rate_of(of_clf), rate_of(of_barrier), patch_.law.box);
    Input<Model> best;
    for (int j = 0; j < P; ++j) best[j] = saddle.input[j].mid();
    const Offset motion = drift.cwiseAbs() + (g * best).cwiseAbs();
    double slack = 1;
    for (const Offset& gradient : {of_clf, of_barrier}) {
      const double rate = rate_of(gradient).under(saddle.input).mid();
      slack = std::min(slack, -rate / (gradient.cwiseAbs().dot(motion) + 1e-300));
    }
    return slack;
  }

  /// How well the law's input lowers h at first, and on average while it is held.
  [[nodiscard]] double held_slack(const Offset& z, const Offset& gradient, double period) const {
    const Input<Model> u = input(gradient, z);
    const Offset later = z + (1.2 + 5 * demand_) * period * velocity(z, u);
    double slack = 1;
    double rise = 0;
    double size = 1e-300;
    for (const Offset& at : {z, later}) {
      const Offset slope = patch_.clbf.barrier(at).gradient;
      const Offset motion = velocity(at, u);
      rise += slope.dot(motion) + 1.1 * pushed(slope);
      size += slope.cwiseAbs().dot(motion.cwiseAbs());
      slack = std::min(slack, -rise / size - demand_);
    }
    return slack;
  }

  StatePilot<Model, PatchType> pilot_;
  const PatchType& patch_;
  const Options& options_;
  std::minstd_rand random_{1};
  Offset extent_ = Offset::Ones();
  std::vector<Offset> rim_;
  double demand_ = 0;
  std::optional<Flaw<N>> flaw_;
};

}  // namespace ltlpatch::detail
