#pragma once

// Minimizes a function of a dozen variables of like scale, which may have kinks and cliffs.

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

#include "ltlpatch/math/scalar.hpp"

namespace ltlpatch::detail {

/// Beyer and Sendhoff's matrix adaptation evolution strategy, with its usual learning rates. It
/// starts at the origin.
class Evolution {
 public:
  using Genes = std::vector<double>;

  Evolution(int size, double step)
      : n_(size), step_(step), mean_(n_), path_(n_), shape_(n_, Genes(n_)) {
    for (int i = 0; i < n_; ++i) shape_[i][i] = 1;
    const int parents = 2 + static_cast<int>(1.5 * std::log(n_));
    double sum = 0;
    for (int i = 0; i < parents; ++i)
      sum += weights_.emplace_back(std::log((parents + 0.5) / (i + 1)));
    double squares = 0;
    for (double& weight : weights_) squares += sqr(weight /= sum);
    mass_ = 1 / squares;
  }

  /// Tries one generation, and moves toward its better half.
  void step(const std::function<double(const Genes&)>& cost) {
    std::vector<Genes> draws(2 * weights_.size(), Genes(n_));
    std::vector<std::pair<double, std::size_t>> ranked;
    for (Genes& draw : draws) {
      for (double& gene : draw) gene = nearly_normal();
      ranked.emplace_back(cost(moved_by(draw)), ranked.size());
    }
    std::sort(ranked.begin(), ranked.end());
    Genes drift(n_);
    std::vector<Genes> spread(n_, Genes(n_));
    for (std::size_t parent = 0; parent < weights_.size(); ++parent) {
      const Genes& draw = draws[ranked[parent].second];
      for (int i = 0; i < n_; ++i) {
        drift[i] += weights_[parent] * draw[i];
        for (int k = 0; k < n_; ++k) spread[i][k] += weights_[parent] * draw[i] * draw[k];
      }
    }
    mean_ = moved_by(drift);
    adapt(drift, spread);
  }

 private:
  static constexpr double longest_step = 1.5;

  /// The same on every platform: a sum of four uniform numbers from SplitMix64.
  double nearly_normal() {
    std::uint64_t bits = random_ += 0x9e3779b97f4a7c15;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    bits ^= bits >> 31;
    double sum = 0;
    for (int part = 0; part < 4; ++part, bits >>= 16) sum += static_cast<double>(bits & 0xffff);
    return (sum / 0xffff - 2) * std::sqrt(3.0);
  }

  [[nodiscard]] Genes moved_by(const Genes& draw) const {
    Genes genes = mean_;
    for (int i = 0; i < n_ * n_; ++i)
      genes[i / n_] += step_ * shape_[i / n_][i % n_] * draw[i % n_];
    return genes;
  }

  /// `drift` and `spread` are the first and second moments of the parents' draws.
  void adapt(const Genes& drift, const std::vector<Genes>& spread) {
    const double fading = (mass_ + 2) / (mass_ + n_ + 5);
    const double rank_one = 2 / (sqr(n_ + 1.3) + mass_);
    const double rank_many = 2 * (mass_ + 1 / mass_ - 2) / (sqr(n_ + 2.0) + mass_);
    double length = 0;
    for (int i = 0; i < n_; ++i) {
      path_[i] = (1 - fading) * path_[i] + std::sqrt(mass_ * fading * (2 - fading)) * drift[i];
      length += sqr(path_[i]);
    }
    for (Genes& row : shape_) {
      const Genes before = row;
      for (int j = 0; j < n_; ++j) {
        row[j] -= (rank_one + rank_many) / 2 * before[j];
        for (int k = 0; k < n_; ++k) {
          row[j] += before[k] * (rank_one * path_[k] * path_[j] + rank_many * spread[k][j]) / 2;
        }
      }
    }
    step_ = std::min(step_ * std::exp(fading / 2 * (length / n_ - 1)), longest_step);
  }

  int n_;
  double step_;
  Genes mean_;
  Genes path_;
  std::vector<Genes> shape_;
  Genes weights_;
  double mass_ = 0;
  std::uint64_t random_ = 0;
};

}  // namespace ltlpatch::detail
