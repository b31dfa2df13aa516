#pragma once

// Makes aim patches: one polytope for each straight stretch, with as many centres as it needs.

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "ltlpatch/control/aim_pilot.hpp"
#include "ltlpatch/proof/patches/aim_patch.hpp"
#include "ltlpatch/proof/patches/aim_patch_prover.hpp"
#include "ltlpatch/synthesis/patches/aim_outlines.hpp"
#include "ltlpatch/synthesis/patches/aim_tuner.hpp"
#include "ltlpatch/synthesis/patches/stored_patcher.hpp"

namespace ltlpatch::detail {

template <int D>
requires WorkspaceDimension<D>
class AimPatcher {
 public:
  static constexpr int dimension = D;
  static constexpr std::size_t most_in_cover = 5000;
  static constexpr bool plans_rest = true;
  using Place = Point<D>;
  using Made = Candidate<AimPatch<D>>;

  AimPatcher(const World<D>& world, const AimBounds<D>& bounds, const AimTuner& tuner,
             const AimSample<D, 1, double>& start, const Scales& scales, double least_depth,
             const TimeBudget& budget)
      : world_(&world),
        bounds_(bounds),
        tuner_(tuner),
        start_(start),
        scales_(scales),
        least_depth_(least_depth),
        budget_(&budget) {}

  [[nodiscard]] const Scales& scales() const { return scales_; }
  [[nodiscard]] double least_waypoint_depth() const { return least_depth_; }
  [[nodiscard]] Place start() const { return start_.point; }
  [[nodiscard]] static Place place_of(const AimPatch<D>& patch) {
    return as_vector<double>(patch.center);
  }
  [[nodiscard]] Place snap(const Place& point) const {
    return point.cwiseMax(bounds_.centers.min).cwiseMin(bounds_.centers.max);
  }

  [[nodiscard]] bool admits(const AimPatch<D>& patch, const Place& point) const {
    const Place offset = point - place_of(patch);
    if (!(highest_face(patch, offset) <= -patch.margin) ||
        bounds_.metric.norm(offset) > patch.range)
      return false;
    const bool departs = tuner_.departure > tuner_.arrival && !offset.isZero(0) && stop_at(point);
    const double needed = departs ? tuner_.departure : tuner_.arrival;
    return slack_at(patch, bounds_, point).lower() >= needed * (1 + rounding_room);
  }
  [[nodiscard]] bool covers(const AimPatch<D>& patch, const Place& point) const {
    const AimSample<D, 0, double> at{point, {}, bounds_.blur_at_rest(), 0, bounds_.sway()};
    return read_entry(bounds_.metric, patch, at, 0.0).inside;
  }
  [[nodiscard]] bool contains_start(const AimPatch<D>& patch) const {
    return read_entry(bounds_.metric, patch, start_, start_spare()).inside;
  }

  /// A polytope is only as deep as the tightest place of its stretch. Where that costs speed or
  /// centres, and half of the stretch is much deeper, each half gets its own.
  [[nodiscard]] Result<std::vector<Made>> along(const Place& a, const Place& b,
                                                const FreeSpace<D>& space, Purpose purpose) const {
    constexpr double much_deeper = 1.5;
    Result<std::vector<Made>> whole = in_one_outline(a, b, space, purpose);
    const bool is_good =
        whole && whole->size() <= 2 && whole->back().patch.speed >= tuner_.top_speed();
    if (is_good || purpose == Purpose::cover || a == b || budget_->expired()) return whole;
    const Place middle = snap((a + b) / 2);
    const auto depth = [&](const Place& from, const Place& to) {
      return OutlineGrower<D>(space, from, to).depth(8 * scales_.preferred);
    };
    const double own = depth(a, b);
    if (!(own > 0) || (b - a).norm() < short_per_depth * std::max(own, least_depth_) ||
        (whole && std::max(depth(a, middle), depth(middle, b)) < much_deeper * own)) {
      return whole;
    }
    const Result<std::vector<Made>> second = along(middle, b, space, Purpose::route);
    Result<std::vector<Made>> chain = second ? along(a, middle, space, purpose) : second;
    if (!chain) return whole;
    chain->insert(chain->end(), second->begin(), second->end());
    return chain;
  }

  [[nodiscard]] Result<std::vector<Made>> in_one_outline(const Place& a, const Place& b,
                                                         const FreeSpace<D>& space,
                                                         Purpose purpose) const {
    // A wide polytope is entered early, so that corners are cut. It narrows until it fits.
    constexpr double pad_in_cover = 100, pad_on_route = 10, spare_share = 0.016;
    const OutlineGrower<D> grower(space, a, b);
    const double depth = grower.depth(2 * scales_.preferred);
    const Box<D>& extent = world_->obstacles.extent();
    double pad = purpose == Purpose::cover
                     ? std::min((extent.max - extent.min).norm(), pad_in_cover * scales_.preferred)
                     : pad_on_route * scales_.preferred;
    for (int round = 0; round < 10 && depth > 0 && snap(b) == b; ++round) {
      const auto outline = grower.grow(aim_unit, pad, spare_share * std::min(depth, pad));
      if (auto chain = patches_in(outline, a, space, purpose); !chain.empty()) return chain;
      if (round == 0 && a == b) {
        auto chain = patches_in(inscribed<D>(b, (1 - spare_share / 4) * depth), a, space, purpose);
        if (!chain.empty() && checked(chain.back())) return chain;
      }
      pad = pad > 3 * depth ? std::max(pad / 3, 1.5 * depth) : 0.55 * pad;
      if (pad < least_depth_ / 2) break;
    }
    return not_found("no patch fits " + (a == b ? "around " : "between " + show(a) + " and ") +
                     show(b) + (purpose == Purpose::rest ? " for the robot to rest in" : ""));
  }

  /// A narrow box across a boundary at `crossing`, with its centre `size` beyond it.
  [[nodiscard]] std::optional<Made> gate(const Place& crossing, const Place& forward,
                                         double size) const {
    const double length = (1 + gate_entry) * size;
    const Outline<D> outline =
        gate_outline<D>(crossing + size * forward, forward, length, 0.45 * size);
    const auto footprint = outline.footprint(scales_);
    if (!footprint) return std::nullopt;
    AimPatch<D> patch = shape_of(outline, outline.center);
    const double entry = bounds_.metric.norm(length * forward);
    const double depth = depth_of(patch, bounds_);
    const auto choice = tuner_.tune(depth, entry + depth, true);
    if (!choice) return std::nullopt;
    complete(patch, *choice, *footprint);
    // A slower patch crosses in a shorter step, and speeds up in a shorter way.
    for (; patch.speed >= tuner_.slowest; patch.speed /= 2) {
      if (std::holds_alternative<Moves>(bounds_.motion)) {
        patch.least =
            std::max(0.0, entry - 1.01 * (tuner_.departure + bounds_.sway() * patch.speed) -
                              rounding_room * size);
      }
      if (auto made = checked({patch, {}, true})) return made;
    }
    return std::nullopt;
  }

  /// The candidate with the prover's word on its letters, if it can be proved.
  [[nodiscard]] std::optional<Made> checked(Made made) const {
    constexpr std::size_t most_boxes =
        D == 2 ? 3'000 : 20'000;  // A gate that fails spends them all.
    const auto letters =
        prove_aim_patch(*world_, bounds_, made.patch, made.one_way, {budget_, most_boxes});
    if (!letters || made.patch.speed < tuner_.slowest) return std::nullopt;
    made.letters = *letters;
    return made;
  }

 private:
  static constexpr double short_per_depth = 4;
  static constexpr std::size_t most_in_chain = 20'000;

  [[nodiscard]] double start_spare() const {
    return bounds_.noise * bounds_.metric.stretch * (1 + rounding_room) + 1e-6 * scales_.preferred;
  }

  /// The stop whose region holds the point; one with a heading if there is one.
  [[nodiscard]] const Stop* stop_at(const Place& point) const {
    const Stop* found = nullptr;
    if (world_->options.stops.empty()) return found;
    for (const std::string& name : world_->task.names_in(world_->labelling.at(point))) {
      const auto stop = world_->options.stops.find(name);
      if (stop != world_->options.stops.end() && (found == nullptr || stop->second.heading))
        found = &stop->second;
    }
    return found;
  }

  [[nodiscard]] static AimPatch<D> shape_of(const Outline<D>& outline, const Place& center) {
    AimPatch<D> patch{as_array(center)};
    patch.range = largest_double;
    for (const HalfSpace<D>& face : outline.faces) {
      if (!patch.faces.add(face.normal, face.normal.dot(center - outline.center) - face.bound))
        break;
    }
    return patch;
  }

  void complete(AimPatch<D>& patch, const AimTuner::Choice& choice,
                const ConvexSet<D>& footprint) const {
    patch.range = choice.figures.range;
    patch.speed = choice.figures.speed;
    patch.rate = choice.figures.rate;
    patch.rest = choice.figures.rest;
    patch.margin = choice.margin;
    for (int k = 0; k < D; ++k) {
      const double wide =
          (footprint.span()[k] + (footprint.origin()[k] - patch.center[k])).magnitude();
      patch.reach[k] = std::min(wide, patch.range * std::max(bounds_.sides[k], rounding_room));
    }
  }

  [[nodiscard]] double farthest_corner(const ConvexSet<D>& footprint, const Place& center) const {
    double farthest = 0;
    for (const IntervalPoint<D>& corner : footprint.corners()) {
      Place offset = footprint.origin() - center;
      for (int k = 0; k < D; ++k)
        offset[k] = bounds_.sides[k] > 0 ? offset[k] + corner[k].mid() : 0;
      farthest = std::max(farthest, bounds_.metric.norm(offset));
    }
    return farthest;
  }

  [[nodiscard]] std::vector<Made> patches_in(const std::optional<Outline<D>>& outline,
                                             const Place& a, const FreeSpace<D>& space,
                                             Purpose purpose) const {
    std::vector<Made> chain;
    const auto footprint = outline ? outline->footprint(scales_) : std::nullopt;
    const auto letters = footprint ? world_->labelling.letters_in(*footprint) : std::nullopt;
    if (!letters || !has_all(space.allowed(), *letters)) return chain;
    for (const AimPatch<D>& patch : chain_in(*outline, *footprint, a, purpose)) {
      chain.push_back({patch, {*letters, {}, {}, 0}});
    }
    return chain;
  }

  [[nodiscard]] bool is_worth_a_centre(const AimPatch<D>& next, const Outline<D>& outline,
                                       const Place& point) const {
    return admits(next, point) &&
           outline.depth_at(point) >=
               std::min(least_depth_, 0.9 * outline.depth_at(place_of(next)));
  }

  /// Patches with the outline's faces, first to last, with centres from near `a` to the outline's.
  /// None if they don't fit.
  [[nodiscard]] std::vector<AimPatch<D>> chain_in(const Outline<D>& outline,
                                                  const ConvexSet<D>& footprint, const Place& a,
                                                  Purpose purpose) const {
    const bool starts = purpose == Purpose::start || purpose == Purpose::cover;
    const double depth_at_a = depth_of(shape_of(outline, a), bounds_);
    const double spare = purpose == Purpose::start ? start_spare() : 0;
    const double shallowest = starts ? depth_at_a - bounds_.blur_at_rest() - spare : infinity;
    std::vector<AimPatch<D>> chain;
    for (Place center = outline.center; chain.size() < most_in_chain;) {
      AimPatch<D> patch = shape_of(outline, center);
      const double depth = depth_of(patch, bounds_);
      const double left = bounds_.metric.norm(a - center);
      const double farthest = farthest_corner(footprint, center) + depth / 8;
      auto choice = tuner_.tune(depth, farthest);
      if (choice && choice->figures.range > left) {
        // Only the first patch has to suit the depth at `a`. If that slows it, it is kept short.
        const auto first =
            tuner_.tune(starts ? depth : std::min(depth, depth_at_a), farthest, false, shallowest);
        const bool is_short = left < short_per_depth * depth || purpose == Purpose::cover;
        if (first && (is_short || first->figures.speed >= choice->figures.speed)) choice = first;
      }
      if (!choice) break;
      if (chain.empty() && purpose == Purpose::rest) {
        const Stop* stop = stop_at(center);
        if (!tuner_.add_rest(choice->figures, depth, stop != nullptr,
                             stop != nullptr && stop->heading))
          break;
      }
      complete(patch, *choice, footprint);
      chain.push_back(patch);
      const AimSample<D, 0, double> at{a, {}, bounds_.blur_at_rest(), 0, bounds_.sway()};
      if (starts ? read_entry(bounds_.metric, patch, at, spare).inside : admits(patch, a)) {
        std::reverse(chain.begin(), chain.end());
        return chain;
      }
      // Equal strides leave no sliver at the end.
      const double parts = std::ceil(left / choice->stride);
      double share = parts > 1 ? 1 / parts : 0.9;
      const auto back = [&] { return snap(center + share * (a - center)); };
      for (int round = 0; round < 8 && !is_worth_a_centre(patch, outline, back()); ++round)
        share *= 0.75;
      if (!(left > depth / 8) || !admits(patch, back()) || back() == center) break;
      center = back();
    }
    return {};
  }

  const World<D>* world_;
  AimBounds<D> bounds_;
  AimTuner tuner_;
  AimSample<D, 1, double> start_;
  Scales scales_;
  double least_depth_;
  const TimeBudget* budget_;
};

template <int D>
Result<std::unique_ptr<PatchStore<D, AimPatch<D>>>> make_aim_patcher(
    const World<D>& world, const AimBounds<D>& bounds, const AimPace& pace,
    const AimSample<D, 1, double>& start, Scales scales, const TimeBudget& budget) {
  // A route keeps this much more than the least depth: outlines lose some, and speed needs room.
  constexpr double needed = 1.03, comfortable = 1.6;
  const double stretch = bounds.metric.stretch;
  const double scale = scales.preferred / stretch;
  const AimTuner tuner(bounds.motion, pace, has_headings(world.options), scale);
  const double least =
      tuner.is_sound ? needed * stretch * tuner.least_depth(scale, false) : infinity;
  if (!(least < infinity)) {
    return not_found(any_positive(world.options.noise) || has_inertia(world.options)
                         ? "the inputs can't outweigh the disturbance, noise, lag and delay"
                         : "the inputs can't outweigh the disturbance");
  }
  // A region whose sides follow the axes need be no deeper than the metric's box.
  const double thinnest = (bounds.sides.array() > 0).select(bounds.sides, 1).minCoeff();
  scales.offset = bounds.offset;
  scales.trail = bounds.slip * stretch;
  scales.ample = least;
  scales.least = std::max(scales.least, least);
  const double brisk = stretch * tuner.least_depth(scale, true) +
                       std::max(0.0, 2 * bounds.sway() * pace.speed - tuner.arrival);
  scales.brisk = std::min(brisk, 4 * scales.preferred + least);
  scales.preferred = std::max(scales.preferred, comfortable * std::max(least, scales.brisk));
  if (const Glide* glide = std::get_if<Glide>(&bounds.motion)) {
    // At a corner the point waits for the body, the longer the narrower the next patch is.
    const double behind =
        glide->behind + (glide->behind_per_speed + glide->blur_per_speed) * pace.speed;
    scales.preferred = std::clamp(0.6 * behind, scales.preferred, 4 * scales.preferred);
  }
  std::unique_ptr<PatchStore<D, AimPatch<D>>> patcher =
      std::make_unique<StoredPatcher<AimPatcher<D>>>(
          AimPatcher<D>(world, bounds, tuner, start, scales, least / stretch * thinnest, budget));
  patcher->start_position = start.trails ? start.trail[0] : start.point;
  patcher->makes_gates = bounds.offset == 0 && bounds.visit([&](const auto& motion) {
    return motion.crossing({scale, pace.speed, pace.rate}, stretch).has_value();
  });
  return patcher;
}

}  // namespace ltlpatch::detail
