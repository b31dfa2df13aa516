#pragma once

// A plan's nominal run as the polynomial CSV that Crazyswarm uploads. See docs/crazyflie.md.
//
// Its positions are in the workspace's frame. Fly to the plan's start, then call
// `startTrajectory(id, relative=False)`: by default Crazyswarm shifts a trajectory to begin at the
// drone's setpoint, and so off the path that keeps the clearance.

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "ltlpatch/io/smooth_path.hpp"
#include "ltlpatch/proof/float_plan.hpp"
#include "ltlpatch/simulation/simulate.hpp"

namespace ltlpatch {

struct CrazyswarmOptions {
  double height = 1;       ///< z in metres, for a planar plan.
  std::uint32_t laps = 1;  ///< Of the cycle, after the prefix.
};

struct CrazyswarmTrajectory {
  /// The curve starts and ends at rest, this long before and after the run.
  static constexpr double lead_seconds = 0.5;

  std::string csv;
  std::size_t pieces = 0;  ///< 2 to 31.
  double seconds = 0;
  double largest_error = 0;    ///< From the run at equal times, with float32 coefficients.
  double spare_clearance = 0;  ///< What the run keeps beyond Options::clearance.
  double largest_acceleration = 0;
};

namespace detail {

inline constexpr std::size_t most_firmware_pieces = 31;

/// Knots are multiples of 1/64 s, so that float holds the durations and their sums exactly.
inline double on_knot_grid(double seconds) { return std::ceil(seconds * 64) / 64; }

struct PieceError {
  double largest = 0;
  double when = 0;  ///< Within the piece.
  double acceleration = 0;
};

/// Calls visit(t) at a piece's ends, and at the path's own times and three more between each two.
inline void each_check_time(const PathPiece& piece, const TimedPath& path, const auto& visit) {
  const double step = path.step / 4;
  visit(0.0);
  for (double n = std::ceil((piece.begins - path.begins) / step);; ++n) {
    const double t = std::clamp(path.begins + n * step - piece.begins, 0.0, piece.seconds);
    visit(t);
    if (t >= piece.seconds) return;
  }
}

/// Between two checks, dt apart, the path is straight, so the error passes theirs by at most
/// |p''| dt^2 / 8. Horner's rule in float adds at most 7 epsilon sum |c_k| t^k.
inline PieceError error_of(const PathPiece& piece, const TimedPath& path) {
  PieceError error;
  const PathPiece bending = piece.derivative().derivative();
  each_check_time(piece, path, [&](double t) {
    const double miss = (piece.at(t) - path.at(piece.begins + t)).norm();
    if (!(miss <= error.largest)) error = {miss, t, error.acceleration};
    error.acceleration = std::max(error.acceleration, bending.at(t).norm());
  });
  PathPiece magnitude = piece;
  each_number(magnitude.axes, [](double& number) { number = std::abs(number); });
  error.largest += error.acceleration * sqr(path.step / 4) / 8 +
                   7.0 * std::numeric_limits<float>::epsilon() * magnitude.at(piece.seconds).norm();
  return error;
}

struct FirmwareCurve {
  std::vector<PathPiece> pieces;
  double error = infinity;
  double acceleration = 0;
};

/// Fits with 2, 3, ... pieces, each time splitting the worst, until the error is within `enough`.
/// Returns the closest fit of which `acceptable` is true; it has no pieces if there is none.
inline FirmwareCurve fit_for_firmware(const TimedPath& path, double seconds, double enough,
                                      double smoothing_seconds, const auto& acceptable) {
  constexpr double shortest_to_split = 0.5;
  std::vector<double> knots{0, on_knot_grid(seconds / 2), on_knot_grid(seconds)};
  FirmwareCurve best;
  while (knots.size() <= most_firmware_pieces + 1 && best.error > enough) {
    FirmwareCurve curve{fit_pieces(path, knots, smoothing_seconds), 0, 0};
    double worst = 0;
    std::optional<double> split;
    for (PathPiece& piece : curve.pieces) {
      each_number(piece.axes, [](double& number) { number = nearest_float(number); });
      const PieceError error = error_of(piece, path);
      if (!(error.largest <= curve.error)) curve.error = error.largest;
      curve.acceleration = std::max(curve.acceleration, error.acceleration);
      if (error.largest > worst && piece.seconds >= shortest_to_split) {
        worst = error.largest;
        split = piece.begins + std::clamp(error.when, 0.3 * piece.seconds, 0.7 * piece.seconds);
      }
    }
    if (curve.error < best.error && acceptable(curve.pieces)) best = std::move(curve);
    if (!split) break;
    const double knot = on_knot_grid(*split);
    knots.insert(std::upper_bound(knots.begin(), knots.end(), knot), knot);
  }
  return best;
}

inline std::string crazyswarm_rows(const std::vector<PathPiece>& pieces) {
  std::string text = "duration,";
  for (const std::string axis : {"x", "y", "z", "yaw"}) {
    for (int k = 0; k < 8; ++k) text += axis + '^' + std::to_string(k) + ',';
  }
  const auto write = [&](double number) {
    std::array<char, 32> digits{};
    text.append(digits.data(),
                std::to_chars(digits.data(), &digits.back(), static_cast<float>(number)).ptr);
    text += ',';
  };
  for (const PathPiece& piece : pieces) {
    text += '\n';
    write(piece.seconds);
    each_number(piece.axes, write);
    for (int k = 0; k < 8; ++k) write(0);
  }
  return text + '\n';
}

}  // namespace detail

/// Simulates the plan from its start, and fits the run with at most 31 polynomials that join with
/// continuous velocity, acceleration and jerk. Lengths are taken as metres; the yaw is zero.
///
/// Fails with Failure::not_found unless the fit passes the run's regions in the same order, and
/// its error is under the run's spare clearance.
template <ControlAffine Model, detail::Piloting Pilot>
Result<CrazyswarmTrajectory> crazyswarm_csv(const Plan<Model, Pilot>& plan,
                                            const CrazyswarmOptions& options = {}) {
  using namespace detail;
  constexpr int D = dimension_of<Model>;
  constexpr double lead = CrazyswarmTrajectory::lead_seconds;
  if (!(std::abs(options.height) < 1e6)) {
    return bad_input("height is " + show(options.height) + ", and must be within 1e6 m");
  }
  if (options.laps == 0) return bad_input("laps must be at least 1");
  const Mission<Model>& mission = plan.mission();
  const Trajectory<Model> run = simulate(plan, mission.start, {.laps = options.laps});
  if (!run.completed) {
    return Error{Failure::not_found,
                 "the simulated run is not complete after " + show(run.samples.back().time) + " s"};
  }
  TimedPath path{lead, mission.options.control_period, {}};
  for (const auto& sample : run.samples) {
    Point<3>& point = path.points.emplace_back(0, 0, options.height);
    point.head<D>() = position_of(mission.model, sample.state);
  }

  const auto& labelling = certificate_of(plan).problem->labelling;
  const auto keeps_the_word = [&](const std::vector<PathPiece>& pieces) {
    const auto note = [&](Letters& word, const Point<3>& point) {
      const Letter letter = labelling.at(point.head<D>());
      if (word.empty() || word.back() != letter) word.push_back(letter);
    };
    Letters planned;
    Letters fitted;
    for (const PathPiece& piece : pieces) {
      each_check_time(piece, path, [&](double t) {
        note(planned, path.at(piece.begins + t));
        note(fitted, piece.at(t));
      });
    }
    return planned == fitted;
  };
  const double spare = run.least_clearance - mission.options.clearance;
  const double seconds = on_knot_grid(run.samples.back().time + 2 * lead);
  FirmwareCurve curve;
  // Less smoothing cuts corners less, and asks for more acceleration.
  for (const double smoothing : {0.06, 0.03, 0.015, 0.008}) {
    if (curve.error < spare) break;
    curve = fit_for_firmware(path, seconds, std::min(spare / 2, 0.005), smoothing, keeps_the_word);
  }
  if (!(curve.error < spare)) {
    const std::string cause = curve.pieces.empty()
                                  ? "does not pass the same regions as the run"
                                  : "is off by " + show(curve.error) +
                                        ", more than the spare clearance of " + show(spare);
    return Error{Failure::not_found,
                 "the best fit with 31 pieces " + cause + "; export fewer laps, or lower the pace"};
  }
  return CrazyswarmTrajectory{crazyswarm_rows(curve.pieces),
                              curve.pieces.size(),
                              seconds,
                              curve.error,
                              spare,
                              curve.acceleration};
}

}  // namespace ltlpatch
