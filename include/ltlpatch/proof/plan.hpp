#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "ltlpatch/control/controller.hpp"
#include "ltlpatch/mission/problem.hpp"
#include "ltlpatch/proof/language/traces.hpp"
#include "ltlpatch/proof/plan_data.hpp"
#include "ltlpatch/proof/plan_pilot.hpp"
#include "ltlpatch/proof/steering/proved_steering.hpp"
#include "ltlpatch/proof/summary.hpp"

namespace ltlpatch {

namespace detail {

template <Piloting Pilot>
struct Certificate {
  std::shared_ptr<const Problem<typename Pilot::Model>> problem;
  PlanData<Pilot> data;
  std::vector<PatchLetters> letters;
  History history;
  Summary summary;
  std::optional<ProvedSteering<dimension_of<typename Pilot::Model>>> steering;
};

struct Prover;

}  // namespace detail

/// A plan with the five guarantees of docs/guarantees.md. Only the prover can make one. It never
/// changes, and its copies share their data.
template <ControlAffine Model, detail::Piloting PilotType = detail::PlanPilot<Model>>
class Plan {
 public:
  using Pilot = PilotType;

  [[nodiscard]] const Mission<Model>& mission() const { return proved_->problem->mission; }
  [[nodiscard]] const Summary& summary() const { return proved_->summary; }

  /// Whether the state is in the winning set: the mission is proved from there.
  [[nodiscard]] bool wins_from(const State<Model>& state) const {
    return view().visit([&](const auto& plan) { return detail::starts_from(plan, state); });
  }

  /// The proved bound, for a start at rest from this estimate, on the seconds until the first lap
  /// is finished or the status is `holding`, without waits. None if the state does not win, or if
  /// progress is only nominal.
  [[nodiscard]] std::optional<double> seconds_from(const State<Model>& state) const {
    Controller<Plan> controller(*this);
    controller.step(state);
    const double seconds = controller.laps() > 0 ? 0 : controller.lap_seconds_left();
    return seconds < detail::infinity ? std::optional(seconds) : std::nullopt;
  }

  /// For the controller. Its type is no part of the public interface.
  [[nodiscard]] detail::PlanView<Pilot> view() const { return proved_->data.view(); }

  /// For the library's own use.
  friend const detail::Certificate<Pilot>& certificate_of(const Plan& plan) {
    return *plan.proved_;
  }

 private:
  friend struct detail::Prover;
  explicit Plan(detail::Certificate<Pilot> proved)
      : proved_(std::make_shared<const detail::Certificate<Pilot>>(std::move(proved))) {}

  std::shared_ptr<const detail::Certificate<Pilot>> proved_;
};

}  // namespace ltlpatch
