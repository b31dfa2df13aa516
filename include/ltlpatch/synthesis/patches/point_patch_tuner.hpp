#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include "ltlpatch/proof/patches/point_patch.hpp"
#include "ltlpatch/synthesis/patches/outline.hpp"
#include "ltlpatch/synthesis/steering/steering_choice.hpp"

namespace ltlpatch::detail {

/// Whether a patch that is centred at this offset could hand off, with some room to spare.
template <int D>
bool is_deep_in_core(const PointPatch<D>& patch, const Point<D>& offset) {
  return patch.within_reach(offset) &&
         patch.clbf.barrier.terms.highest(offset) + patch.law.blur + patch.clbf.epsilon < 0.9;
}

/// Chooses tau, epsilon, the margin and the speeds that make an outline a patch.
template <int D>
requires WorkspaceDimension<D>
class PointPatchTuner {
 public:
  /// `wish` has the top speed, the rate, and the least speed in the shell.
  PointPatchTuner(const Outline<D>& outline, const ConvexSet<D>& footprint,
                  const SteeringBounds& bounds, const Options& options,
                  const CruiseLaw<double>& wish)
      : outline_(outline),
        footprint_(footprint),
        bounds_(bounds),
        options_(options),
        steepest_(1.0002 / outline.unit),
        period_(1.0005 * options.control_period) {
    for (const auto& corner : footprint.corners()) {
      farthest_ = std::max(farthest_, length<D>(corner).upper());
    }
    blank_.center = as_array(outline.center);
    for (int k = 0; k < D; ++k) blank_.reach[k] = 1.001 * footprint.span()[k].magnitude();
    blank_.law = wish;
    blank_.law.taper = 0.95 / (steepest_ * period_ * (1 + bounds.skew));
  }

  /// The sharpest barrier for which held inputs can be proved, with a brisk shell if it can have
  /// one.
  [[nodiscard]] std::optional<PointPatch<D>> tuned() const {
    const double gentle = blank_.law.shell_speed;
    const double slope_guess = 0.3 / farthest_ + 0.15 * steepest_;
    for (double tau = options_.tuning.tau.value_or(24);; tau *= 0.8) {
      const double fastest = slope_guess / (tau * sqr(steepest_) * period_);
      double speed = std::max(gentle, (fastest - bounds_.push) / (1 + bounds_.skew));
      for (int round = 0; round < 4; ++round) {
        const auto patch = patch_with(tau, speed);
        if (patch && check_held_inputs(*patch, footprint_, bounds_, period_)) return patch;
        if (speed == gentle) break;
        speed = std::max(gentle, speed / 6);
      }
      if (options_.tuning.tau || tau < 2) return std::nullopt;
    }
  }

 private:
  /// Nothing if the band and the shell leave no core.
  [[nodiscard]] std::optional<PointPatch<D>> patch_with(double tau, double shell_speed) const {
    PointPatch<D> patch = blank_;
    patch.clbf.barrier.tau = tau;
    patch.law.blur = 1.001 * std::log(static_cast<double>(outline_.faces.size())) / tau;
    patch.clbf.epsilon = options_.tuning.epsilon.value_or(std::min(0.5, 0.7 - patch.law.blur));
    if (!(patch.clbf.epsilon > 0.02 && patch.law.blur < 0.6)) return std::nullopt;
    patch.clbf.clf.scale = 0.99 * (1 - patch.clbf.epsilon) / sqr(farthest_);
    patch.law.shell_speed = std::min(shell_speed, 0.999 * bounds_.authority);
    patch.law.top_speed = std::max(patch.law.top_speed, patch.law.shell_speed);
    patch.margin = 1.001 * steepest_ * period_ * bounds_.fastest(patch.law.shell_speed).upper();
    for (const auto& face : outline_.faces) {
      if (!patch.clbf.barrier.terms.add(face.normal, 1 + patch.margin - face.bound)) break;
    }
    return is_deep_in_core<D>(patch, Point<D>::Zero()) ? std::optional(patch) : std::nullopt;
  }

  const Outline<D>& outline_;
  const ConvexSet<D>& footprint_;
  const SteeringBounds& bounds_;
  const Options& options_;
  double steepest_;
  double period_;  // A little long, so that the prover's own rounding can't tip a check.
  double farthest_ = 0;
  PointPatch<D> blank_;
};

}  // namespace ltlpatch::detail
