#pragma once

#include <concepts>
#include <cstdint>

#include "ltlpatch/control/plan_view.hpp"
#include "ltlpatch/system/traits.hpp"

namespace ltlpatch {

enum class Status {
  running,  ///< In a proved patch, on the way.
  holding,  ///< In the last patch of a mission that ends.
  outside,  ///< In no patch that the plan allows from here. The input stops the robot.
  invalid,  ///< Not a finite state. The input is zero or nearest to it; progress is kept.
};

constexpr const char* name_of(Status status) noexcept {
  switch (status) {
    case Status::running:
      return "running";
    case Status::holding:
      return "holding";
    case Status::outside:
      return "outside";
    default:
      return "invalid";
  }
}

/// A controller's place in its mission, to be handed to `replan`. Its members are private in all
/// but name.
using Progress = detail::MissionProgress;

/// A proved plan, its copy in float, or an exported header.
template <class T>
concept Runnable = requires(const T& plan) {
  { plan.view() } -> std::same_as<detail::PlanView<typename T::Pilot>>;
};

/// The switching controller of the paper's Algorithm 1. It only reads its plan, which must outlive
/// it, so controllers on many threads may share one.
template <Runnable PlanType>
class Controller {
  using Pilot = typename PlanType::Pilot;
  using Model = typename Pilot::Model;
  using Reading = typename Pilot::Reading;
  using Sample = typename Pilot::Sample;

 public:
  using Real = typename Pilot::Real;

  struct Command {
    Input<Model, Real> input;  ///< Always within the model's bounds.
    Status status;
  };

  explicit Controller(const PlanType& plan) noexcept : plan_(plan.view()) {}
  explicit Controller(const PlanType&& plan) = delete;

  /// The input to hold until the next call, at most one control period from now.
  [[gnu::flatten]] Command step(const State<Model, Real>& state) noexcept {
    const Pilot& pilot = *plan_.pilot;
    bool finite = true;
#pragma GCC unroll 4
    for (int i = 0; i < Model::states; ++i) finite = finite && detail::is_finite(state[i]);
    if (!finite) return {pilot.bounds.clamp(Input<Model, Real>::Zero()), Status::invalid};

    const Sample sample = pilot.sample(state);
    if (patch_ == detail::no_patch || displaced_) [[unlikely]] {
      if (!locate(sample)) return stop(state);
    }
    Reading reading = pilot.read(plan_.patches[patch_], sample);
    if (!reading.inside) [[unlikely]] {
      ++pushes_;
      if (!locate(sample)) return stop(state);
      reading = pilot.read(plan_.patches[patch_], sample);
    }
    for (int hop = 0; hop < most_hand_offs && !holds(); ++hop) {
      const std::uint32_t next = plan_.links[patch_].next;
      const Reading ahead = pilot.read_entry(plan_.patches[next], sample);
      if (!ahead.in_core) [[likely]] {
        break;
      }
      if (next < patch_) ++laps_;
      patch_ = next;
      reading = ahead;
    }
    return {pilot.bounds.clamp(pilot.input(plan_.patches[patch_], reading, state)),
            holds() ? Status::holding : Status::running};
  }

  /// Starts the plan again.
  void reset() noexcept {
    patch_ = detail::no_patch;
    displaced_ = false;
    laps_ = earlier_laps_ = pushes_ = 0;
  }

  /// Carries on with a plan that `replan` made from `progress()`. Refuses, and keeps the old
  /// plan, if the robot has moved on since or `state` is no proved start of the new one.
  [[nodiscard]] bool adopt(const PlanType& plan, const State<Model, Real>& state) noexcept {
    Controller successor(plan);
    if (!(successor.plan_.resumes == progress())) return false;
    Controller trial = *this;
    if (patch_ != detail::no_patch && !displaced_) {
      trial.step(state);
      if (trial.pushes_ != pushes_) return false;
    }
    if (!successor.locate(successor.plan_.pilot->sample(state))) return false;
    successor.earlier_laps_ = laps();
    successor.pushes_ = pushes_;
    *this = successor;
    return true;
  }
  bool adopt(const PlanType&& plan, const State<Model, Real>& state) = delete;

  /// Finished passes of the cycle.
  [[nodiscard]] std::uint32_t laps() const noexcept { return earlier_laps_ + laps_; }
  /// How often the state has left its patch, which no proved disturbance can cause.
  [[nodiscard]] std::uint32_t pushes() const noexcept { return pushes_; }
  /// The index of the active leg.
  [[nodiscard]] std::uint32_t leg() const noexcept {
    return patch_ == detail::no_patch ? 0 : plan_.links[patch_].leg;
  }
  [[nodiscard]] Progress progress() const noexcept {
    return {plan_.fingerprint, patch_, laps_, displaced_};
  }

 private:
  static constexpr int most_hand_offs = 3;

  [[nodiscard]] bool holds() const noexcept { return plan_.links[patch_].next == patch_; }

  [[nodiscard]] Command stop(const State<Model, Real>& state) const noexcept {
    const Pilot& pilot = *plan_.pilot;
    return {pilot.bounds.clamp(detail::stop_input_of(pilot.model, state)), Status::outside};
  }

  /// Finds the furthest patch of the leg that holds the sample and may start or take over.
  [[gnu::noinline]] bool locate(const Sample& sample) noexcept {
    const bool starting = patch_ == detail::no_patch;
    const std::uint32_t root = plan_.leg_roots[leg()];
    for (std::uint32_t i = root; i < plan_.index[root].skip;) {
      const auto& node = plan_.index[i];
      bool within = true;
      for (int k = 0; k < Pilot::coordinates; ++k) {
        within = within && (Pilot::wraps(k) ||
                            (node.min[k] <= sample.point[k] && sample.point[k] <= node.max[k]));
      }
      i = within ? i + 1 : node.skip;
      if (!within || node.patch == detail::no_patch) continue;
      const detail::Link& link = plan_.links[node.patch];
      const bool allowed =
          starting ? link.starts : (plan_.links[patch_].recovers & link.stage) != 0;
      if (allowed && plan_.pilot->read(plan_.patches[node.patch], sample).inside) {
        patch_ = node.patch;
        displaced_ = false;
        return true;
      }
    }
    displaced_ = !starting;
    return false;
  }

  detail::PlanView<Pilot> plan_;
  std::uint32_t patch_ = detail::no_patch;
  std::uint32_t laps_ = 0;
  std::uint32_t earlier_laps_ = 0;
  std::uint32_t pushes_ = 0;
  bool displaced_ = false;
};

}  // namespace ltlpatch
