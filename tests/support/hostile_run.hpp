#pragma once

// Runs a tracking law against a Runge-Kutta plant, with commands, disturbances, noise and delays
// that jump between their extremes. It shares no code with the proof.

#include <algorithm>
#include <cmath>
#include <concepts>
#include <deque>
#include <limits>
#include <random>

#include "ltlpatch/control/steering/tracked_point.hpp"
#include "ltlpatch/mission/options.hpp"

namespace tracked_models {

namespace lp = ltlpatch;

/// The largest share of each claim that a run has used.
struct Seen {
  bool began = false;
  bool followed = true;
  bool within_limits = true;
  double offset = 0;
  double input = 0;
  double rate = 0;
};

template <lp::ControlAffine Model, std::floating_point Real>
class HostileRun {
  using Law = lp::detail::TrackedPoint<Model, Real>;
  using State = lp::State<Model>;
  static constexpr int N = Law::N, D = Law::D;

 public:
  HostileRun(const Model& model, const Law& law, const lp::Options& options, unsigned seed)
      : model_(model), law_(law), options_(options), random_(seed) {}

  /// Starts near a corner of the proved starts.
  Seen operator()(int steps) {
    for (int i = 0; i < N; ++i) {
      const double own = std::any_of(law_.shift[i].begin(), law_.shift[i].end(),
                                     [](Real entry) { return entry != 0; })
                             ? 0
                             : 0.99;
      x_[i] = law_.rest[i] + own * sign() * law_.start[i];
    }
    for (double share = 1; !seen_.began && share > 0.1; share /= 2) {
      for (int i = 0; i < N; ++i) x_[i] = law_.rest[i] + share * (x_[i] - law_.rest[i]);
      seen_.began = law_.begin(model_, narrowed(x_), memory_);
    }
    past_.assign(static_cast<int>(options_.delay / options_.control_period * parts) + 1, x_);
    for (int step = 0; step < steps && seen_.began; ++step) advance();
    return seen_;
  }

  /// Adds `kick` to the state, and brakes under a steady disturbance. Returns the seconds until the
  /// law accepts a new start, or infinity.
  double recover(const State& kick, double most_seconds) {
    x_ = after(x_, 1, kick);
    for (double time = 0; time < most_seconds; time += options_.control_period) {
      if (law_.begin(model_, narrowed(x_), memory_)) return time;
      auto u = law_.brake(model_, memory_, narrowed(x_));
      for (int j = 0; j < Model::inputs; ++j) {
        u[j] = std::clamp<Real>(u[j], model_.input_box.min[j], model_.input_box.max[j]);
      }
      for (int part = 0; part < parts; ++part) integrate(u);
    }
    return std::numeric_limits<double>::infinity();
  }

  [[nodiscard]] const State& state() const { return x_; }

 private:
  static constexpr int parts = 4;

  double sign() { return random_() % 2 == 0 ? 1 : -1; }
  /// True about once in `lags` of the law's lags.
  bool now(double lags) { return random_() < law_.period / (lags * law_.lag) * random_.max(); }
  static lp::State<Model, Real> narrowed(const State& x) {
    lp::State<Model, Real> near;
    for (int i = 0; i < N; ++i) near[i] = static_cast<Real>(x[i]);
    return near;
  }

  void choose_trouble() {
    if (now(10)) tempo_ = std::exp2(static_cast<int>(random_() % 7) - 4);
    for (int k = 0; k < D; ++k) {
      if (heading_[k] == 0 || now(4 * tempo_)) heading_[k] = sign();
    }
    for (int i = 0; i < N; ++i) {
      if (!options_.disturbance.empty() && now(tempo_)) push_[i] = sign() * options_.disturbance[i];
      if (!options_.noise.empty() && now(tempo_)) error_[i] = sign() * options_.noise[i];
    }
    if (now(tempo_)) late_ = !late_;
  }

  void advance() {
    choose_trouble();
    const auto z = law_.point(memory_), r = law_.trail(memory_)[0];
    typename Law::Place command;
    for (int k = 0; k < D; ++k) {
      const double next = z[k] + 2 * law_.period * heading_[k] * law_.speed[k];
      if (next < law_.low[k] || next > law_.high[k]) heading_[k] = z[k] < law_.anchor[k] ? 1 : -1;
      command[k] = static_cast<Real>(heading_[k]) * law_.speed[k];
    }
    State estimate = late_ ? past_.front() : x_;
    for (int i = 0; i < N; ++i) estimate[i] += error_[i];
    seen_.followed = seen_.followed && law_.follows(memory_, narrowed(estimate));
    const auto u = law_.drive(model_, memory_, narrowed(estimate), command);
    for (int j = 0; j < Model::inputs; ++j) {
      const double low = model_.input_box.min[j], high = model_.input_box.max[j];
      note(seen_.input, std::abs(2 * u[j] - low - high) / (high - low));
    }
    for (int part = 0; part < parts; ++part) {
      integrate(u);
      const auto position = lp::detail::position_of(model_, x_);
      double squared = 0;
      for (int k = 0; k < D; ++k) squared += std::pow(position[k] - r[k], 2);
      note(seen_.offset, std::sqrt(squared) / law_.offset);
    }
  }

  /// `base` + `time` `rate`, in loops, which compile faster than Eigen's sums.
  static State after(State base, double time, const State& rate) {
    for (int i = 0; i < N; ++i) base[i] += time * rate[i];
    return base;
  }

  void integrate(const lp::Input<Model, Real>& u) {
    const auto rate = [&](const State& x) {
      State flow = model_.drift(x);
      const lp::Matrix<double, N, Model::inputs> g = model_.actuation(x);
      for (int i = 0; i < N; ++i) {
        flow[i] += push_[i];
        for (int j = 0; j < Model::inputs; ++j) flow[i] += g(i, j) * u[j];
      }
      return flow;
    };
    const double h = options_.control_period / parts;
    const State a = rate(x_), b = rate(after(x_, h / 2, a)), c = rate(after(x_, h / 2, b));
    x_ = after(x_, h / 6, after(after(after(a, 2, b), 2, c), 1, rate(after(x_, h, c))));
    past_.push_back(x_);
    past_.pop_front();
    for (int i = 0; i < N; ++i) {
      note(seen_.rate, std::abs(a[i]) / law_.rate[i]);
      if constexpr (requires { model_.state_limits; }) {
        seen_.within_limits = seen_.within_limits && model_.state_limits.min[i] <= x_[i] &&
                              x_[i] <= model_.state_limits.max[i];
      }
    }
  }

  /// NaN sticks.
  static void note(double& most, double value) {
    if (!(value <= most) && !std::isnan(most)) most = value;
  }

  const Model& model_;
  const Law& law_;
  const lp::Options& options_;
  std::mt19937 random_;
  Seen seen_;
  State x_;
  std::deque<State> past_;
  typename Law::Memory memory_;
  std::array<double, D> heading_{};
  std::array<double, N> push_{}, error_{};
  double tempo_ = 1;
  bool late_ = false;
};

}  // namespace tracked_models
