#include "support/planned.hpp"

#include <atomic>
#include <memory>
#include <string_view>

#include "support/missions.hpp"

namespace judge {
namespace {

template <ltlpatch::ControlAffine Model>
ltlpatch::Result<Planned> plan_for(const Scene& scene, double time_budget, Hints hints) {
  auto mission = mission_of<Model>(scene);
  mission.options.time_budget = time_budget;

  std::atomic<bool> has_failed = false;
  mission.options.cancel = &has_failed;
  mission.options.on_progress = [&](std::string_view stage) {
    if (hints == Hints::skipped && stage.ends_with("that would work")) has_failed = true;
  };
  const auto result = ltlpatch::synthesize(mission);
  if (!result) return result.error();
  const auto fresh = [plan = *result]() -> Steer {
    const auto controller = std::make_shared<ltlpatch::Controller<ltlpatch::Plan<Model>>>(plan);
    return [plan, controller, steer = steer_by(*controller)](const Numbers& x) { return steer(x); };
  };
  return Planned{fresh,
                 [plan = *result](const Numbers& x) { return plan.wins_from(state_of<Model>(x)); },
                 result->summary()};
}

}  // namespace

ltlpatch::Result<Planned> plan_scene(const Scene& scene, double time_budget, Hints hints) {
  using namespace ltlpatch;
  const std::string& type = scene.model.type;
  if (type == "omnidirectional") return plan_for<Omnidirectional>(scene, time_budget, hints);
  if (type == "differential_drive") return plan_for<DifferentialDrive>(scene, time_budget, hints);
  if (type == "quadrotor") return plan_for<Quadrotor>(scene, time_budget, hints);
  if (scene.start.size() == 6) return plan_for<DoubleIntegrator<3>>(scene, time_budget, hints);
  if (type == "double_integrator") return plan_for<DoubleIntegrator<2>>(scene, time_budget, hints);
  if (type == "spacecraft") return plan_for<Spacecraft>(scene, time_budget, hints);
  if (scene.start.size() == 3) return plan_for<SingleIntegrator<3>>(scene, time_budget, hints);
  return plan_for<SingleIntegrator<2>>(scene, time_budget, hints);
}

}  // namespace judge
