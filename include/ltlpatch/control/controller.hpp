#pragma once

// The controller that runs on the robot.

#include <concepts>
#include <cstdint>
#include <limits>
#include <utility>

#include "ltlpatch/control/clbf_guide.hpp"
#include "ltlpatch/control/leeway.hpp"
#include "ltlpatch/control/locate.hpp"
#include "ltlpatch/control/plan_view.hpp"
#include "ltlpatch/system/traits.hpp"

namespace ltlpatch {

enum class Status {
  running,  ///< In a proved patch, on the way.
  holding,  ///< In the last patch of a mission that ends.
  outside,  ///< In no patch that the plan allows from here. The input stops the robot.
  invalid,  ///< Not a finite state. The input stops the robot or holds it up; progress is kept.
  waiting,  ///< At a stop, until `release`.
};

constexpr const char* name_of(Status status) noexcept {
  switch (status) {
    case Status::running:
      return "running";
    case Status::holding:
      return "holding";
    case Status::outside:
      return "outside";
    case Status::waiting:
      return "waiting";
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
  using Memory = typename detail::MemoryOf<Pilot>::Type;

 public:
  using Real = typename Pilot::Real;

  struct Command {
    Input<Model, Real> input;  ///< Always within the model's bounds.
    Status status;
  };

  explicit Controller(const PlanType& plan) noexcept : plan_(plan.view()) {}
  explicit Controller(const PlanType&& plan) = delete;

  /// The input to hold until the next call, at most one control period from now. With `input_rate`,
  /// `input_lag`, `delay` or a tracked model, calls must be exactly one period apart.
  [[gnu::flatten]] Command step(const State<Model, Real>& state) noexcept {
    return plan_.visit([&]<class Kind>(const detail::PlanView<Kind>& plan) -> Command {
      if constexpr (detail::HasLeeway<Kind>) {
        if (!plan.pilot->steering.trails() && !leeway_.short_of_next.is_empty() &&
            detail::all_finite(state)) {
          const auto sample = plan.pilot->sample(memory_, state);
          if (leeway_.short_of_next.holds(sample.point) && stays(plan, sample)) [[likely]] {
            return carry_on(plan, sample, state);
          }
        }
      }
      return step_in(plan, state);
    });
  }

  /// Starts the plan again, with the robot at rest. A plan that was adopted under way is proved
  /// only after what the robot did before. It can't start again: this then returns false, and every
  /// step is `outside` until another plan is adopted.
  bool reset() noexcept {
    leeway_.forget();
    if (resumed_) {
      displaced_ = halted_ = true;
      return false;
    }
    patch_ = detail::no_patch;
    displaced_ = settled_ = released_ = false;
    adoption_ = Adoption::none;
    laps_ = earlier_laps_ = pushes_ = 0;
    memory_ = {};
    return true;
  }

  /// Carries on with a plan that `replan` made from `progress()`. Refuses, and keeps the old
  /// plan, if the robot has moved on since or `state` is no proved start of the new one. `state` is
  /// to be the estimate for the next step. If that gets one which is no such start, it is a push.
  [[nodiscard]] bool adopt(const PlanType& plan, const State<Model, Real>& state) noexcept {
    Controller successor(plan);
    if (!successor.plan_.visit([&](const auto& view) { return view.resumes == progress(); })) {
      return false;
    }
    const bool under_way = patch_ != detail::no_patch && !displaced_;
    if (under_way) {
      Controller trial = *this;
      trial.step(state);
      if (trial.pushes_ != pushes_) return false;
    }
    if (!successor.take_over(*this, under_way, state)) return false;
    *this = successor;
    return true;
  }
  bool adopt(const PlanType&& plan, const State<Model, Real>& state) = delete;

  /// The name of the stop at which the robot waits, or holds; else null.
  [[nodiscard]] const char* stop() const noexcept {
    return settled_ && !released_ && !displaced_ ? leg_stop() : nullptr;
  }
  /// Lets a robot that waits go on. At any other time it does nothing.
  void release() noexcept {
    if (stop() == nullptr || ends_here()) return;
    released_ = true;
    settled_ = false;
  }

  /// Proved bounds on the time, from the last step and without waits, until the active leg is done,
  /// and until the lap is or the status is `holding`. Infinite where nothing is proved.
  [[nodiscard]] Real leg_seconds_left() const noexcept { return time_left(&detail::Timing::leg); }
  [[nodiscard]] Real lap_seconds_left() const noexcept { return time_left(&detail::Timing::lap); }

  /// Finished passes of the cycle.
  [[nodiscard]] std::uint32_t laps() const noexcept { return earlier_laps_ + laps_; }
  /// How often the state has left its patch, which no proved disturbance can cause.
  [[nodiscard]] std::uint32_t pushes() const noexcept { return pushes_; }
  /// The index of the active leg.
  [[nodiscard]] std::uint32_t leg() const noexcept {
    if (patch_ == detail::no_patch) return 0;
    return plan_.visit([&](const auto& plan) { return plan.links[patch_].leg; });
  }
  [[nodiscard]] Progress progress() const noexcept {
    Progress now{plan_.visit([](const auto& plan) { return plan.fingerprint; }), patch_, laps_,
                 displaced_};
    if constexpr (detail::HasMemory<Pilot>) {
      const auto& [known, point, tail, blur, speed] = memory_.momentum;
      now.momentum = {
          known, {point[0], point[1], point[2]}, {tail[0], tail[1], tail[2]}, blur, speed};
    }
    return now;
  }

 private:
  static constexpr int most_hand_offs = 3;

  /// How the plan was adopted, until a step has seen that its estimate allows that too.
  enum class Adoption : std::uint8_t { none, under_way, afresh };

  /// Whether the sample is in the active patch.
  template <detail::HasLeeway Kind>
  bool stays(const detail::PlanView<Kind>& plan, const typename Kind::Sample& sample) noexcept {
    if (leeway_.in_patch.holds(sample.point)) return true;
    const auto reading = plan.pilot->read(plan.patches[patch_], sample);
    leeway_.in_patch = plan.pilot->ball_within(plan.patches[patch_], reading, sample);
    return reading.inside;
  }

  /// What `step_in` would do where it keeps its patch.
  template <detail::HasLeeway Kind>
  Command carry_on(const detail::PlanView<Kind>& plan, const typename Kind::Sample& sample,
                   const State<Model, Real>& state) noexcept {
    const auto& patch = plan.patches[patch_];
    const auto reading = plan.pilot->bearing(patch, sample);
    detail::Duty duty = duty_in(plan);
    duty.rests = false;
    const auto input = plan.pilot->input(patch, reading, sample, state, duty, memory_, settled_);
    return {plan.pilot->bounds.clamp(input), Status::running};
  }

  template <detail::Piloting Kind>
  [[gnu::noinline, gnu::flatten]] Command step_in(const detail::PlanView<Kind>& plan,
                                                  const State<Model, Real>& state) noexcept {
    const auto& guide = detail::guide_of(*plan.pilot);
    const auto& bounds = plan.pilot->bounds;
    if constexpr (detail::HasLeeway<Kind>) leeway_.forget();
    if (!detail::all_finite(state)) [[unlikely]] {
      return {bounds.clamp(guide.blind(memory_)), Status::invalid};
    }
    if (adoption_ != Adoption::none && !confirm_adoption(plan, state)) [[unlikely]] {
      ++pushes_;
      displaced_ = true;
    }
    if (patch_ == detail::no_patch || displaced_) [[unlikely]] {
      if (!locate(plan, state, true)) return brake(plan, state);
    }
    auto sample = guide.sample(memory_, state);
    auto reading = guide.read(plan.patches[patch_], sample);
    if (!reading.inside) [[unlikely]] {
      ++pushes_;
      if (!locate(plan, state, true)) return brake(plan, state);
      sample = guide.sample(memory_, state);
      reading = guide.read(plan.patches[patch_], sample);
    }
    detail::Duty duty = duty_in(plan);
    for (int hop = 0; hop < most_hand_offs && !duty.rests; ++hop) {
      const std::uint32_t next = plan.links[patch_].next;
      const auto ahead = guide.read_entry(plan.patches[next], sample);
      if (!ahead.in_core) [[likely]] {
        if constexpr (detail::HasLeeway<Kind>) {
          leeway_.short_of_next = guide.ball_short_of(plan.patches[next], ahead, sample);
        }
        break;
      }
      if (next < patch_) ++laps_;
      released_ = released_ && plan.links[next].leg == plan.links[patch_].leg;
      patch_ = next;
      settled_ = false;
      guide.enter(memory_);
      reading = ahead;
      duty = duty_in(plan);
    }
    const auto input =
        guide.input(plan.patches[patch_], reading, sample, state, duty, memory_, settled_);
    if (!(duty.rests && settled_)) return {bounds.clamp(input), Status::running};
    return {bounds.clamp(input),
            plan.links[patch_].next == patch_ ? Status::holding : Status::waiting};
  }

  template <detail::Piloting Kind>
  [[nodiscard]] detail::Duty duty_in(const detail::PlanView<Kind>& plan) const noexcept {
    const detail::Link& link = plan.links[patch_];
    detail::Duty duty{link.next == patch_};
    if (!plan.timing.empty()) duty.timing = &plan.timing[patch_];
    if (!plan.ends.empty() && detail::ends_leg(plan.links, patch_)) {
      duty.end = &plan.ends[link.leg];
      duty.rests = duty.rests || (duty.end->stop != nullptr && !released_);
    }
    return duty;
  }

  template <detail::Piloting Kind>
  [[gnu::noinline]] Command brake(const detail::PlanView<Kind>& plan,
                                  const State<Model, Real>& state) noexcept {
    const auto input = detail::guide_of(*plan.pilot).brake(memory_, state, Real(plan.period));
    return {plan.pilot->bounds.clamp(input), Status::outside};
  }

  /// Finds a patch to start in or to take over. Unless `afresh`, the memory is known to be good for
  /// this pilot.
  template <detail::Piloting Kind>
  [[gnu::noinline]] bool locate(const detail::PlanView<Kind>& plan, const State<Model, Real>& state,
                                bool afresh) noexcept {
    const auto& guide = detail::guide_of(*plan.pilot);
    displaced_ = patch_ != detail::no_patch;
    settled_ = false;
    Memory memory = memory_;
    if (halted_ || (afresh && !guide.begin(memory, state))) return false;
    guide.enter(memory);
    const auto sample = guide.sample(memory, state);
    const std::uint32_t found = detail::locate(plan, patch_, sample);
    if (found == detail::no_patch) return false;
    if constexpr (detail::HasMemory<Kind>) {
      memory.distance = guide.bearing(plan.patches[found], sample).distance + sample.blur;
    }
    patch_ = found;
    displaced_ = false;
    memory_ = memory;
    return true;
  }

  template <detail::Piloting Kind>
  [[gnu::noinline]] bool confirm_adoption(const detail::PlanView<Kind>& plan,
                                          const State<Model, Real>& state) noexcept {
    const auto& guide = detail::guide_of(*plan.pilot);
    const bool afresh = std::exchange(adoption_, Adoption::none) == Adoption::afresh;
    return (!afresh || guide.begin(memory_, state)) &&
           guide.may_start(plan.patches[patch_], guide.sample(memory_, state));
  }

  /// The memory of a moving robot holds only under the law that made it.
  bool take_over(const Controller& old, bool under_way, const State<Model, Real>& state) noexcept {
    const auto law_of = [](const auto& plan) { return plan.law; };
    const bool same_law = plan_.visit(law_of) == old.plan_.visit(law_of);
    const auto is_still = [&](const auto& plan) {
      return detail::guide_of(*plan.pilot).is_still(old.memory_);
    };
    if (!same_law && !old.plan_.visit(is_still)) return false;
    const auto starts_at_rest = [](const auto& plan) {
      return detail::guide_of(*plan.pilot).starts_at_rest();
    };
    if (under_way && !same_law) {
      // Only a pilot that starts at rest knows that it is still. A late estimate hides what another
      // law did last.
      const bool needs_rest = plan_.visit(starts_at_rest) ||
                              plan_.visit([](const auto& plan) { return plan.has_delay; });
      if (needs_rest && !old.plan_.visit(starts_at_rest)) return false;
    }
    if (same_law) memory_ = old.memory_;
    const bool carries_on = same_law && under_way && old.adoption_ != Adoption::afresh;
    if (!plan_.visit([&](const auto& plan) { return locate(plan, state, !carries_on); })) {
      return false;
    }
    adoption_ = carries_on ? Adoption::under_way : Adoption::afresh;
    earlier_laps_ = old.laps();
    pushes_ = old.pushes_;
    resumed_ = old.patch_ != detail::no_patch || old.resumed_;
    if (!detail::is_same_name(leg_stop(), old.leg_stop())) return true;
    released_ = old.released_;
    if (carries_on && old.settled_ && rest_mark() != 0 && rest_mark() == old.rest_mark()) {
      memory_ = old.memory_;
      settled_ = true;
      adoption_ = Adoption::none;
    }
    return true;
  }

  [[nodiscard]] const detail::LegEnd* leg_end() const noexcept {
    if (patch_ == detail::no_patch) return nullptr;
    return plan_.visit([&](const auto& plan) {
      return plan.ends.empty() ? nullptr : &plan.ends[plan.links[patch_].leg];
    });
  }
  [[nodiscard]] const char* leg_stop() const noexcept {
    return leg_end() != nullptr ? leg_end()->stop : nullptr;
  }
  [[nodiscard]] std::uint64_t rest_mark() const noexcept {
    const bool last = plan_.visit([&](const auto& plan) { return ends_leg(plan.links, patch_); });
    return last && leg_end() != nullptr ? leg_end()->mark : 0;
  }
  [[nodiscard]] bool ends_here() const noexcept {
    return plan_.visit([&](const auto& plan) { return plan.links[patch_].next == patch_; });
  }

  [[nodiscard]] Real time_left(float detail::Timing::*until) const noexcept {
    constexpr Real unknown = std::numeric_limits<Real>::infinity();
    if (patch_ == detail::no_patch || displaced_) return unknown;
    if (settled_ && ends_here()) return 0;
    return plan_.visit([&](const auto& plan) -> Real {
      if constexpr (detail::HasMemory<Pilot>) {
        if (plan.timing.empty()) return unknown;
        const detail::Timing& timing = plan.timing[patch_];
        return timing.*until + timing.pace * max(Real(0), memory_.distance - timing.knee);
      }
      return unknown;
    });
  }

  detail::PlanView<Pilot> plan_;
  [[no_unique_address]] Memory memory_{};
  detail::Leeway<detail::dimension_of<Model>, Real> leeway_{};
  std::uint32_t patch_ = detail::no_patch;
  std::uint32_t laps_ = 0;
  std::uint32_t earlier_laps_ = 0;
  std::uint32_t pushes_ = 0;
  Adoption adoption_ = Adoption::none;
  bool displaced_ = false;
  bool settled_ = false;   ///< At rest in the active patch.
  bool released_ = false;  ///< From the stop of the active leg.
  bool resumed_ = false;
  bool halted_ = false;
};

}  // namespace ltlpatch
