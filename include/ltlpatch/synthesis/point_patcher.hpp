#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "ltlpatch/synthesis/patcher.hpp"
#include "ltlpatch/synthesis/steering_choice.hpp"

namespace ltlpatch::detail {

/// Makes patches on a freely moving point: one for each straight stretch.
template <ControlAffine Model>
class PointPatcher {
 public:
  static constexpr int dimension = dimension_of<Model>;
  static constexpr bool makes_gates = motion_of<Model> == Motion::steered && !HasLead<Model>;
  static constexpr std::size_t most_in_cover = 5000;
  using Pilot = PointPilot<Model>;
  using Place = Point<dimension>;
  using Made = Candidate<PointPatch<dimension>>;

  static Result<PointPatcher> make(const Problem<Model>& problem, Scales scales, int fineness,
                                   const Watch& watch) {
    const Result<Steering<Model>> steering = choose_steering(problem.mission, scales, fineness);
    if (!steering) return steering.error();
    const SteeringBounds& bounds = steering->bounds;
    const double speed = std::min(bounds.authority, best_shell_speed(bounds));
    const double inward = speed * (1 - bounds.skew) - bounds.push;
    if (bounds.push > 0 && !(inward > 0))
      return not_found("the inputs can't outweigh the disturbance");
    scales.offset = bounds.offset;
    scales.trail = steering->pilot.trail;
    // check_held_inputs, solved for the unit with a soft barrier in a square corner.
    const double fastest = speed * (1 + bounds.skew) + bounds.push;
    const double period = problem.mission.options.control_period;
    const double needed = bounds.push > 0 ? period * fastest * (1 + 6 * fastest / inward) : 0;
    scales.least = std::max(scales.least, needed * (fineness == 0 ? 1.2 : 0.8));
    scales.preferred = std::max(scales.preferred, 2 * needed);
    return PointPatcher(problem, *steering, scales, 0.8 * needed, watch);
  }

  [[nodiscard]] const Pilot& pilot() const { return steering_.pilot; }
  [[nodiscard]] const Scales& scales() const { return scales_; }
  [[nodiscard]] double least_site_depth() const { return least_unit_; }
  [[nodiscard]] Place start() const { return pilot().sample(problem_->mission.start).point; }
  [[nodiscard]] Place place_of(const PointPatch<dimension>& patch) const {
    return as_vector<double>(patch.center);
  }

  [[nodiscard]] bool admits(const PointPatch<dimension>& patch, const Place& point) const {
    const Place offset = point - place_of(patch);
    return patch.within_reach(offset) &&
           patch.clbf.barrier.terms.highest(offset) + patch.law.blur + patch.clbf.epsilon < 0.9;
  }
  [[nodiscard]] bool covers(const PointPatch<dimension>& patch, const Place& point) const {
    return pilot().read(patch, {point, point}).inside;
  }
  [[nodiscard]] bool holds_start(const PointPatch<dimension>& patch) const {
    return pilot().read(patch, pilot().sample(problem_->mission.start)).inside;
  }

  [[nodiscard]] Result<std::vector<Made>> along(const Place& a, const Place& b,
                                                const Room<dimension>& room,
                                                Purpose purpose) const {
    const OutlineGrower<dimension> grower(room, a, b);
    const double depth = grower.depth(2 * scales_.preferred);
    const Box<dimension>& extent = problem_->obstacles.extent();
    double pad = purpose == Purpose::cover
                     ? std::min((extent.max - extent.min).norm(), 100 * scales_.preferred)
                     : 10 * scales_.preferred;
    for (int round = 0; round < 10 && depth > 0; ++round) {
      const double usable = std::min(depth, pad);
      const double unit = std::max(0.85 * usable, least_unit_);
      const auto outline = grower.grow(unit, pad, 0.03 * usable);
      std::optional<Made> made = outline ? complete(*outline, steering_.top_speed) : std::nullopt;
      if (made && has_all(room.allowed(), made->letters.letters) &&
          (purpose == Purpose::route ? admits(made->patch, a) : covers(made->patch, a))) {
        return std::vector<Made>{*std::move(made)};
      }
      pad = pad > 3 * depth ? std::max(pad / 3, 1.5 * depth) : 0.55 * pad;
    }
    return not_found("no patch fits between " + show(a) + " and " + show(b));
  }

  /// A funnel across a boundary at `crossing`, which widens along the unit vector `forward`, so
  /// that its sides push the point on. It admits crossing - gate_entry * size * forward.
  static constexpr double gate_entry = 0.4;
  [[nodiscard]] std::optional<Made> gate(const Place& crossing, const Place& forward,
                                         double size) const {
    Outline<dimension> outline{crossing + 0.8 * size * forward, 0.36 * size};
    const auto add = [&](const Place& normal, const Place& through) {
      const Place slope = outline.slope_along(normal);
      outline.faces.push_back({slope, slope.dot(through - outline.center)});
    };
    const auto frame = frame_along<dimension>(forward);
    add(forward, crossing + 1.5 * size * forward);
    for (int side = 2; side < 2 * dimension; ++side) {
      const Place aside = side % 2 == 0 ? frame[side / 2] : Place(-frame[side / 2]);
      add(aside - forward, crossing - size * forward);
      add(aside, crossing + 1.7 * size * aside);
    }
    const double period = problem_->mission.options.control_period;
    std::optional<Made> made =
        complete(outline, std::min(steering_.top_speed, 0.12 * size / period));
    if (!made) return made;
    made->one_way = true;
    return checked(*std::move(made));
  }

  /// The candidate with the prover's word on its letters, if it can be proved.
  [[nodiscard]] std::optional<Made> checked(Made made) const {
    if (!prover_) prover_.emplace(PatchProver<Pilot>::make(*problem_, pilot()));
    if (!*prover_) return std::nullopt;
    const auto letters = (*prover_)->prove(made.patch, made.patch, made.one_way, {watch_, 200'000});
    if (!letters) return std::nullopt;
    made.letters = *letters;
    return made;
  }

 private:
  PointPatcher(const Problem<Model>& problem, const Steering<Model>& steering, const Scales& scales,
               double least_unit, const Watch& watch)
      : problem_(&problem),
        steering_(steering),
        scales_(scales),
        least_unit_(least_unit),
        watch_(&watch) {}

  /// The speed s that makes (s (1 - skew) - push) / (s (1 + skew) + push)^2 largest.
  static double best_shell_speed(const SteeringBounds& bounds) {
    return bounds.push * (2 / (1 - bounds.skew) + 1 / (1 + bounds.skew));
  }

  /// Gives an outline the sharpest barrier for which held inputs can be proved, and its law.
  [[nodiscard]] std::optional<Made> complete(const Outline<dimension>& outline,
                                             double top_speed) const {
    const auto footprint = outline.footprint(scales_);
    if (!footprint) return std::nullopt;
    const Options& options = problem_->mission.options;
    const SteeringBounds& bounds = steering_.bounds;
    const double period = options.control_period;
    const double steepest = 1.0002 / outline.unit;
    const double stretch = 1 + bounds.skew;

    PointPatch<dimension> patch;
    patch.center = as_array(outline.center);
    const auto set_margin = [&](double margin) {
      patch.margin = margin;
      patch.clbf.barrier.terms = {};
      for (const auto& face : outline.faces) {
        if (!patch.clbf.barrier.terms.add(face.normal, 1 + margin - face.bound)) break;
      }
    };
    double farthest = 0;
    for (const auto& corner : footprint->corners()) {
      farthest = std::max(farthest, length<dimension>(corner).upper());
    }
    for (int k = 0; k < dimension; ++k) patch.reach[k] = 1.001 * footprint->span()[k].magnitude();
    patch.law.taper = 0.95 / (steepest * period * stretch);
    const double against_push = bounds.push > 0 ? 8 * bounds.push / scales_.least : 0;
    patch.law.rate =
        options.tuning.rate.value_or(std::min(0.5 / period, std::max(10.0, against_push)));

    for (double tau = options.tuning.tau.value_or(24);; tau *= 0.75) {
      patch.clbf.barrier.tau = tau;
      patch.law.blur = 1.001 * std::log(static_cast<double>(outline.faces.size())) / tau;
      patch.clbf.epsilon = options.tuning.epsilon.value_or(std::min(0.5, 0.7 - patch.law.blur));
      if (!(patch.clbf.epsilon > 0.02 && patch.law.blur < 0.6)) return std::nullopt;
      patch.clbf.clf.scale = 0.99 * (1 - patch.clbf.epsilon) / sqr(farthest);
      const double curving = tau * sqr(steepest) * period / 2;
      const double slope_guess = 0.3 / farthest + 0.15 * steepest;
      double speed = std::max(best_shell_speed(bounds),
                              0.5 * slope_guess * (1 - bounds.skew) / (curving * sqr(stretch)));
      for (int round = 0; round < (bounds.push > 0 ? 2 : 4); ++round) {
        patch.law.shell_speed = std::min(speed, 0.999 * bounds.authority);
        patch.law.top_speed = std::max(top_speed, patch.law.shell_speed);
        set_margin(1.001 * steepest * period * (patch.law.shell_speed * stretch + bounds.push));
        if (admits(patch, outline.center) &&
            check_held_inputs(patch, *footprint, bounds, 1.0005 * period)) {
          auto letters = problem_->labelling.letters_in(*footprint);
          if (!letters) return std::nullopt;
          return Made{patch, {*std::move(letters), {}, {}, 0}};
        }
        if (speed == best_shell_speed(bounds)) break;
        speed = std::max(best_shell_speed(bounds), bounds.push > 0 ? 0 : speed / 6);
      }
      if (options.tuning.tau) return std::nullopt;
    }
  }

  const Problem<Model>* problem_;
  Steering<Model> steering_;
  Scales scales_;
  double least_unit_;
  const Watch* watch_;
  mutable std::optional<Result<PatchProver<Pilot>>> prover_;
};

}  // namespace ltlpatch::detail
