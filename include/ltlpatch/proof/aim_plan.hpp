#pragma once

// The proof of a plan's aim patches.

#include <algorithm>
#include <utility>
#include <vector>

#include "ltlpatch/mission/problem.hpp"
#include "ltlpatch/proof/steering/prove_steering.hpp"
#include "ltlpatch/proof/timetable.hpp"

namespace ltlpatch::detail {

template <ControlAffine Model>
class PatchProver<AimPilot<Model>> {
  static constexpr int D = dimension_of<Model>;

 public:
  PatchProver(const Problem<Model>& problem, ProvedSteering<D> steering)
      : problem_(&problem), steering_(std::move(steering)) {}

  [[nodiscard]] const ProvedSteering<D>& steering() const { return steering_; }

  [[nodiscard]] Result<PatchLetters> prove(const AimPatch<D>& patch, const AimPatch<D>& /*next*/,
                                           bool one_way, const Effort& effort) const {
    return prove_aim_patch(*problem_, steering_.bounds(), patch, one_way, effort);
  }

  /// Proves that each patch is passed, or rested in, and sets the bounds on the time.
  Outcome prove_progress(PlanData<AimPilot<Model>>& data, Summary& summary) const {
    const auto& [pilot, patches, links] = data.unproved;
    std::vector<PatchTime> times;
    for (std::size_t p = 0; p < patches.size(); ++p) {
      const LegEnd end = data.end_at(p);
      const Result<PatchTime> time =
          prove_passage(steering_.bounds(), patches[p], patches[links[p].next],
                        {links[p].next == p, end.stop != nullptr, end.faces});
      if (!time) return at(place_of_patch(links, p, patches[p].center), time.error());
      times.push_back(*time);
    }
    const Timetable timetable(links, std::move(times));
    data.timing = timetable.for_controller();
    const std::vector<FirstPatch> firsts = first_patches(data);
    if (firsts.empty()) {
      return refuted("the start " + show(problem_->mission.start) +
                     " is in no patch that may start");
    }
    return timetable.describe(firsts, summary);
  }

 private:
  /// A steering knows only the slope of a model's own `position`, and that at one state.
  [[nodiscard]] double start_noise(const AimPilot<Model>& pilot) const {
    double noise = steering_.bounds().noise;
    if constexpr (HasPosition<Model>) {
      const State<Model>& start = problem_->mission.start;
      State<Model, Interval> seen;
      for (int i = 0; i < Model::states; ++i)
        seen[i] = within(noise_on(problem_->options, i)) + start[i];
      IntervalPoint<D> error = position_of(pilot.model, seen);
      for (int k = 0; k < D; ++k) error[k] -= position_of(pilot.model, start)[k];
      if (any_positive(problem_->options.noise))
        noise = max(Interval(noise), steering_.bounds().norm(error)).upper();
    }
    return noise;
  }

  /// The controller takes the last patch that accepts its estimate, which noise may move. A plan
  /// that is adopted under way may find the robot anywhere in a patch that starts.
  [[nodiscard]] std::vector<FirstPatch> first_patches(const PlanData<AimPilot<Model>>& data) const {
    const auto& [pilot, patches, links] = data.unproved;
    const State<Model>& start = problem_->mission.start;
    const bool under_way = data.resumes.patch != no_patch;
    typename AimPilot<Model>::Memory memory;
    if (!pilot.begin(memory, start) && !under_way) return {};
    const auto sample = pilot.sample(memory, start);
    // It is added both to distances in the metric and to Euclid's.
    const double spare = start_noise(pilot) * std::max(1.0, pilot.metric.stretch);
    std::vector<FirstPatch> firsts;
    for (std::size_t p = patches.size(); p-- > 0;) {
      if (!links[p].starts) continue;
      AimPatch<D> loose = patches[p];
      loose.least = 0;
      if (!under_way && !pilot.may_start(loose, sample, -spare)) continue;
      const double distance = pilot.read(loose, sample).distance + sample.blur + spare;
      firsts.push_back({p, under_way ? infinity : distance * (1 + 0x1p-40)});
      const Point<D> offset = (sample.point - as_vector<double>(loose.center)).cwiseAbs();
      const bool is_looked_up =
          (offset.array() + spare < as_vector<double>(loose.reach).array()).all();
      if (!under_way && is_looked_up && patches[p].least == 0 &&
          pilot.may_start(loose, sample, spare))
        break;
    }
    return firsts;
  }

  const Problem<Model>* problem_;
  ProvedSteering<D> steering_;
};

}  // namespace ltlpatch::detail
