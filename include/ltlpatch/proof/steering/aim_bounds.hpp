#pragma once

// The seam between a model and its aim patches: all that their proof knows of the robot.

#include <string>
#include <variant>

#include "ltlpatch/control/metric.hpp"
#include "ltlpatch/mission/time_budget.hpp"
#include "ltlpatch/mission/validate_options.hpp"
#include "ltlpatch/proof/patches/glide.hpp"
#include "ltlpatch/proof/patches/moves.hpp"
#include "ltlpatch/proof/steering/steering_bounds.hpp"

namespace ltlpatch::detail {

template <int D>
requires WorkspaceDimension<D>
struct AimBounds {
  std::variant<Glide, Moves> motion;
  Metric<D> metric{};
  Point<D> sides = Point<D>::Ones();  ///< Of the box around the metric's unit ball, halved.
  double offset = 0;                  ///< From a point that trails z, or z, to the position.
  double slip = 0;                    ///< How far that point may be beyond a face.
  double top_speed = largest_double;  ///< Of a patch.
  /// Where a patch may be centred.
  Box<D> centers{Point<D>::Constant(-largest_double), Point<D>::Constant(largest_double)};
  double noise = 0;                 ///< How far the estimates of a start may be from it.
  bool settles = false;             ///< The robot comes to rest before it says `holding`.
  double heading_error = infinity;  ///< At a stop.

  decltype(auto) visit(auto&& visitor) const { return std::visit(visitor, motion); }
  [[nodiscard]] double sway() const {
    return std::holds_alternative<Moves>(motion) ? std::get<Moves>(motion).sway : 0;
  }
  [[nodiscard]] double blur_at_rest() const {
    return visit([](const auto& kind) { return kind.blur; });
  }

  /// The most that normal . v is for a vector v of norm 1.
  [[nodiscard]] Interval dual(const Point<D>& normal) const {
    if (!metric.is_box) return length(normal);
    Interval sum;
    for (int k = 0; k < D; ++k) sum += Interval(std::abs(normal[k])) * sides[k];
    return sum;
  }
  [[nodiscard]] Interval norm(const IntervalPoint<D>& v) const {
    if (!metric.is_box) return length<D>(v);
    Interval largest;
    for (int k = 0; k < D; ++k) largest = max(largest, abs(v[k]) * metric.scale[k]);
    return largest;
  }

  /// Sets the metric, unless it is ill-formed. Nothing moves along an axis that is `flat`.
  [[nodiscard]] bool measure_by(const Metric<D>& given, const std::array<bool, D>& flat = {}) {
    metric = given;
    if (!metric.is_box) return metric.stretch >= 1 && is_positive(metric.stretch);
    for (int k = 0; k < D; ++k) {
      if (!is_positive(metric.scale[k])) return false;
      sides[k] = flat[k] ? 0 : (1.0 / Interval(metric.scale[k])).upper();
    }
    return length(sides).upper() <= metric.stretch && is_positive(metric.stretch);
  }
};

/// Calls are exactly a period apart. A period that was rounded to float is as good.
inline constexpr double period_tolerance = 1e-6;
inline bool is_period(double value, const Options& options) {
  return std::abs(value - options.control_period) <= period_tolerance * options.control_period / 2;
}

inline bool has_inertia(const Options& options) {
  return !options.input_rate.empty() || options.input_lag > 0 || options.delay > 0;
}

inline bool has_headings(const Options& options) {
  return std::any_of(options.stops.begin(), options.stops.end(),
                     [](const auto& stop) { return stop.second.heading.has_value(); });
}

/// A fading mean of the commands, and the `span` that it is multiplied by. Of a command that is r
/// seconds old, the estimate lacks a share of at most min(1, exp((delay - r) / input_lag)). That
/// is within (span / L) exp(-r / L), where L is the mean's own lag. Poisoned if it is not.
inline Interval mean_lag_of(double fading, double span, const Options& options) {
  if (fading == 0 && span >= 0 && options.input_lag == 0 && options.delay == 0) return {};
  const Interval lag = -options.control_period / log(Interval(fading));
  const bool covers = lag.lower() > 0 && lag.lower() >= options.input_lag &&
                      (lag * exp(options.delay / lag)).upper() <= span;
  return covers ? lag : Interval::poisoned();
}

inline Error ill_formed(const std::string& what) {
  return refuted("the steering is ill-formed: " + what);
}

}  // namespace ltlpatch::detail
