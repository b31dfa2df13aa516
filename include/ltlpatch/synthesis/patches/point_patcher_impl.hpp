#pragma once

// Makes point patches: one for each straight stretch.

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <vector>

#include "ltlpatch/proof/patches/point_patch_prover.hpp"
#include "ltlpatch/synthesis/patches/point_patch_tuner.hpp"
#include "ltlpatch/synthesis/patches/point_patcher.hpp"
#include "ltlpatch/synthesis/patches/stored_patcher.hpp"

namespace ltlpatch::detail {

template <int D>
requires WorkspaceDimension<D>
class PointPatcher {
 public:
  static constexpr int dimension = D;
  static constexpr std::size_t most_in_cover = 5000;
  using Place = Point<dimension>;
  using Made = Candidate<PointPatch<dimension>>;

  PointPatcher(const World<D>& world, const SteeredPoint<D>& steering, const Scales& scales,
               double least_unit, const TimeBudget& budget)
      : world_(&world),
        steering_(steering),
        scales_(scales),
        least_unit_(least_unit),
        budget_(&budget) {}

  [[nodiscard]] const Scales& scales() const { return scales_; }
  [[nodiscard]] double least_waypoint_depth() const { return least_unit_; }
  [[nodiscard]] Place start() const { return steering_.start; }
  [[nodiscard]] Place place_of(const PointPatch<dimension>& patch) const {
    return as_vector<double>(patch.center);
  }

  [[nodiscard]] bool admits(const PointPatch<dimension>& patch, const Place& point) const {
    return is_deep_in_core<dimension>(patch, point - place_of(patch));
  }
  [[nodiscard]] bool covers(const PointPatch<dimension>& patch, const Place& point) const {
    const Place offset = point - place_of(patch);
    return patch.within_reach(offset) &&
           patch.clbf.barrier.terms.highest(offset) <= 1 + patch.margin &&
           patch.clbf.barrier(offset).value <= 1 + patch.margin;
  }
  [[nodiscard]] bool contains_start(const PointPatch<dimension>& patch) const {
    return steering_.contains_start(patch);
  }

  [[nodiscard]] Result<std::vector<Made>> along(const Place& a, const Place& b,
                                                const FreeSpace<dimension>& space,
                                                Purpose purpose) const {
    const OutlineGrower<dimension> grower(space, a, b);
    const double depth = grower.depth(2 * scales_.preferred);
    const Box<dimension>& extent = world_->obstacles.extent();
    double pad = purpose == Purpose::cover
                     ? std::min((extent.max - extent.min).norm(), 100 * scales_.preferred)
                     : 10 * scales_.preferred;
    const double shell = least_shell_width(steering_.bounds, options().control_period);
    for (int round = 0; round < 10 && depth > 0; ++round) {
      const double usable = std::min(depth, pad);
      const double natural = std::max(0.85 * usable - shell / 2, 0.4 * usable);
      // A start may lie in the band, so it need not set the patch's size.
      const double unit =
          purpose == Purpose::start && round % 2 == 0 ? std::max(natural, least_unit_) : natural;
      const auto outline = grower.grow(unit, pad, 0.03 * usable);
      std::optional<Made> made = outline ? complete(*outline, usual_law()) : std::nullopt;
      if (made && has_all(space.allowed(), made->letters.letters) &&
          (purpose == Purpose::route ? admits(made->patch, a) : covers(made->patch, a))) {
        return std::vector<Made>{*std::move(made)};
      }
      if (unit != natural) continue;
      pad = pad > 3 * depth ? std::max(pad / 3, 1.5 * depth) : 0.55 * pad;
    }
    return not_found("no patch fits " + (a == b ? "around " : "between " + show(a) + " and ") +
                     show(b));
  }

  /// A funnel across a boundary at `crossing`, which widens along the unit vector `forward`, so
  /// that its sides push the point on. It admits crossing - gate_entry * size * forward.

  [[nodiscard]] std::optional<Made> gate(const Place& crossing, const Place& forward,
                                         double size) const {
    Outline<dimension> outline{crossing + size * forward, 0.36 * size};
    const auto add = [&](const Place& normal, const Place& through) {
      const Place slope = outline.slope_along(normal);
      outline.faces.push_back({slope, slope.dot(through - outline.center)});
    };
    const auto frame = frame_along<dimension>(forward);
    add(forward, crossing + 1.7 * size * forward);
    for (int side = 2; side < 2 * dimension; ++side) {
      const Place aside = side % 2 == 0 ? frame[side / 2] : Place(-frame[side / 2]);
      add(aside - forward, crossing - size * forward);
      add(aside, crossing + 1.4 * size * aside);
    }
    // The sides push at 45 degrees, and must still outweigh the disturbance.
    CruiseLaw<double> law = usual_law();
    law.top_speed = std::min(law.top_speed, 0.12 * size / options().control_period);
    law.shell_speed *= 2.3;
    std::optional<Made> made = complete(outline, law);
    if (!made) return made;
    made->one_way = true;
    return checked(*std::move(made));
  }

  /// The candidate with the prover's word on its letters, if it can be proved.
  [[nodiscard]] std::optional<Made> checked(Made made) const {
    const auto letters = prove_point_patch(*world_, steering_.bounds, made.patch, made.patch,
                                           made.one_way, {budget_, 200'000});
    if (!letters) return std::nullopt;
    made.letters = *letters;
    return made;
  }

 private:
  [[nodiscard]] const Options& options() const { return world_->options; }

  /// Gives an outline a barrier and a law for which held inputs can be proved.
  [[nodiscard]] std::optional<Made> complete(const Outline<dimension>& outline,
                                             const CruiseLaw<double>& wish) const {
    const auto footprint = outline.footprint(scales_);
    if (!footprint) return std::nullopt;
    const auto patch =
        PointPatchTuner<dimension>(outline, *footprint, steering_.bounds, options(), wish).tuned();
    if (!patch) return std::nullopt;
    auto letters = world_->labelling.letters_in(*footprint);
    if (!letters) return std::nullopt;
    return Made{*patch, {*std::move(letters), {}, {}, 0}};
  }

  [[nodiscard]] CruiseLaw<double> usual_law() const {
    // Near x* the law is linear, and a steady push holds the point push / rate away.
    const double against_push = 8 * steering_.bounds.push / scales_.least;
    const double rate = std::min(0.5 / options().control_period, std::max(10.0, against_push));
    return {.top_speed = steering_.top_speed,
            .shell_speed = least_shell_speed(steering_.bounds),
            .rate = options().tuning.rate.value_or(rate)};
  }

  const World<D>* world_;
  SteeredPoint<D> steering_;
  Scales scales_;
  double least_unit_;
  const TimeBudget* budget_;
};

template <int D>
Result<std::unique_ptr<PatchStore<D, PointPatch<D>>>> make_point_patcher(
    const World<D>& world, const SteeredPoint<D>& steering, Scales scales, int fineness,
    const TimeBudget& budget) {
  const SteeringBounds& bounds = steering.bounds;
  if (!(bounds.authority * (1 - bounds.skew) > bounds.push)) {
    return not_found("the inputs can't outweigh the disturbance");
  }
  scales.offset = bounds.offset;
  scales.trail = bounds.trail;
  scales.ample = ample_depth(bounds, world.options.control_period);
  const double least = scales.ample * std::array{1.0, 0.85, 0.75}[fineness];
  scales.least = std::max(scales.least, least);
  scales.preferred = std::max(scales.preferred, 2 * scales.ample);
  // At a corner the point waits for the body, the longer the narrower the next patch is.
  scales.preferred = std::clamp(0.3 * steering.behind, scales.preferred, 2.5 * scales.preferred);
  std::unique_ptr<PatchStore<D, PointPatch<D>>> patcher =
      std::make_unique<StoredPatcher<PointPatcher<D>>>(
          PointPatcher<D>(world, steering, scales, least, budget));
  patcher->start_position = steering.start_position;
  patcher->makes_gates = bounds.point_is_position;
  return patcher;
}

}  // namespace ltlpatch::detail
