#pragma once

// Minimizes a function of a few dozen variables of like scale, which may have kinks and cliffs.

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

#include "ltlpatch/mission/time_budget.hpp"
#include "ltlpatch/synthesis/steering/tracking/units.hpp"

namespace ltlpatch::detail::tracking {

/// Nearly normal numbers, the same on every platform: a sum of four uniform ones from SplitMix64.
class Draws {
 public:
  double next() {
    std::uint64_t bits = state_ += 0x9e3779b97f4a7c15;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    bits ^= bits >> 31;
    double sum = 0;
    for (int part = 0; part < 4; ++part, bits >>= 16) sum += static_cast<double>(bits & 0xffff);
    return (sum / 0xffff - 2) * std::sqrt(3.0);
  }

 private:
  std::uint64_t state_ = 0;
};

/// Beyer and Sendhoff's matrix adaptation evolution strategy, with its usual learning rates.
class Evolution {
 public:
  Evolution(Numbers start, double step)
      : n_(start.rows()),
        mean_(std::move(start)),
        step_(step),
        shape_(Numbers::identity(n_)),
        path_(n_),
        weights_(2 + static_cast<int>(1.5 * std::log(n_))) {
    double sum = 0;
    for (int i = 0; i < weights_.rows(); ++i) {
      sum += weights_[i] = std::log((weights_.rows() + 0.5) / (i + 1));
    }
    weights_ = 1 / sum * weights_;
    mass_ = 1 / (weights_.transposed() * weights_)[0];
  }

  /// Tries one generation, and moves toward its better half.
  void step(const std::function<double(const Numbers&)>& cost) {
    Numbers draws(2 * weights_.rows(), n_);
    for (double& entry : draws) entry = random_.next();
    std::vector<std::pair<double, int>> ranked;
    ranked.reserve(draws.rows());
    for (int i = 0; i < draws.rows(); ++i) {
      ranked.emplace_back(cost(mean_ + step_ * (shape_ * draws.slice(i, 1).transposed())), i);
    }
    std::sort(ranked.begin(), ranked.end());
    Numbers better(weights_.rows(), n_);
    for (int i = 0; i < better.rows(); ++i) better.put(i, 0, draws.slice(ranked[i].second, 1));
    const Numbers drift = better.transposed() * weights_, unit = Numbers::identity(n_);
    mean_ = mean_ + step_ * (shape_ * drift);

    const double fading = (mass_ + 2) / (mass_ + n_ + 5), rank_one = 2 / (sqr(n_ + 1.3) + mass_);
    const double rank_many = 2 * (mass_ + 1 / mass_ - 2) / (sqr(n_ + 2.0) + mass_);
    path_ = (1 - fading) * path_ + std::sqrt(mass_ * fading * (2 - fading)) * drift;
    const Numbers spread = better.transposed() * rescaled(weights_, better, ones(n_));
    shape_ = shape_ * (unit + rank_one / 2 * (path_ * path_.transposed() - unit) +
                       rank_many / 2 * (spread - unit));
    step_ *= std::exp(fading / 2 * ((path_.transposed() * path_)[0] / n_ - 1));
    step_ = std::min(step_, longest_step);
  }

 private:
  static constexpr double longest_step = 1.5;

  int n_;
  Numbers mean_;
  double step_;
  Numbers shape_, path_, weights_;
  double mass_ = 0;
  Draws random_;
};

/// The best point that is met before the cost stops falling.
inline Numbers minimize(const std::function<double(const Numbers&)>& cost, const Numbers& start,
                        const TimeBudget& budget) {
  constexpr int most_generations = 300, patience = 25;
  constexpr double first_step = 0.5, least_gain = 0.02;
  Evolution evolution(start, first_step);
  Numbers best = start;
  double least = cost(start), mark = least;
  for (int generation = 0, idle = 0; generation < most_generations && idle < patience;
       ++generation) {
    if (budget.expired()) break;
    evolution.step([&](const Numbers& x) {
      const double value = cost(x);
      if (value < least) best = x;
      least = std::min(least, value);
      return value;
    });
    idle = least < mark - least_gain ? 0 : idle + 1;
    if (idle == 0) mark = least;
  }
  return best;
}

}  // namespace ltlpatch::detail::tracking
