#include "support/planned.hpp"

#include <memory>

#include "support/missions.hpp"

namespace judge {
namespace {

template <ltlpatch::ControlAffine Model>
ltlpatch::Result<Planned> plan_for(const Scene& scene, double time_budget) {
  auto mission = mission_of<Model>(scene);
  mission.options.time_budget = time_budget;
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

ltlpatch::Result<Planned> plan_scene(const Scene& scene, double time_budget) {
  using namespace ltlpatch;
  const std::string& type = scene.model.type;
  if (type == "omnidirectional") return plan_for<Omnidirectional>(scene, time_budget);
  if (type == "differential_drive") return plan_for<DifferentialDrive>(scene, time_budget);
  if (type == "double_integrator") return plan_for<DoubleIntegrator<2>>(scene, time_budget);
  if (type == "spacecraft") return plan_for<Spacecraft>(scene, time_budget);
  if (scene.start.size() == 3) return plan_for<SingleIntegrator<3>>(scene, time_budget);
  return plan_for<SingleIntegrator<2>>(scene, time_budget);
}

}  // namespace judge
