// Flies a plan that is proved for the quadrotor itself, on its four thrusts and with no autopilot.
// MuJoCo shares no equation with the model. See docs/crazyflie.md.
//
//     flight_on_thrusts OUTPUT_FOLDER

#include <cstdio>
#include <filesystem>
#include <random>
#include <string>

#include "../quadrotor_patrol.hpp"
#include "flight_log.hpp"

namespace flight {
namespace {

namespace lp = ltlpatch;
using Plan = lp::Plan<lp::Quadrotor>;

struct Weather {
  const char* name;
  double share = 0;  ///< Of the proved bounds on disturbance and noise.
  double gust = 0;   ///< Newtons, for 0.2 s on the way from a1 to a2. It is far past those bounds.
};

/// Gusts that jump between their extremes about once a second, and noise that does at every step.
class Trouble {
 public:
  Trouble(const lp::Mission<lp::Quadrotor>& mission, double share)
      : mission_(mission), share_(share) {}

  Body::Wrench wind() {
    for (int k = 0; k < 3 && random_() % 400 == 0; ++k) {
      wind_[k] = extreme(mission_.options.disturbance[3 + k]) * mission_.model.mass;
      wind_[3 + k] = extreme(mission_.options.disturbance[9 + k]) * mission_.model.inertia[k];
    }
    return wind_;
  }
  Body::State estimate(Body::State x) {
    for (int i = 0; i < x.size(); ++i) x[i] += extreme(mission_.options.noise[i]);
    return x;
  }

 private:
  double extreme(double bound) { return (random_() % 2 == 0 ? share_ : -share_) * bound; }

  const lp::Mission<lp::Quadrotor>& mission_;
  double share_;
  std::mt19937 random_{1};
  Body::Wrench wind_ = Body::Wrench::Zero();
};

/// Whether the flight did the mission, kept its clearance, and left the proof only if it was blown.
bool fly(const mjModel& world, const Plan& plan, const Weather& weather) {
  constexpr std::uint32_t laps = 2;
  constexpr int most_ticks = 100'000, gust_ticks = 100;
  const auto& mission = plan.mission();
  Body drone(world, mission.start.head<3>(), mission.start[8]);
  FlightLog<3> log(mission.workspace);
  Trouble trouble(mission, weather.share);
  lp::Controller controller{plan};
  int ticks = 0, blown = 0, outside = 0;
  double fastest = 0;
  for (; controller.laps() < laps && ticks < most_ticks && log.contacts() == 0; ++ticks) {
    const Body::State x = drone.state();
    const auto [thrusts, status] = controller.step(trouble.estimate(x));
    log.note(drone, controller.laps() >= laps - 1);
    outside += status == lp::Status::running ? 0 : 1;
    fastest = std::max(fastest, x.segment<3>(3).norm());
    Body::Wrench wind = trouble.wind();
    if ((blown > 0 || x[0] > 1.5) && ++blown <= gust_ticks) wind[0] -= weather.gust;
    drone.step(thrusts, wind);
  }
  const bool holds = controller.laps() == laps && log.satisfies(mission.formula);
  std::printf(
      "%s: the formula %s; %s in %.1f s, at up to %.2f m/s\n"
      "  contacts %d, least clearance %.0f mm, pushes %u, outside the proof for %.1f s\n",
      weather.name, holds ? "holds" : "FAILS", log.visits().c_str(), ticks * tick, fastest,
      log.contacts(), 1000 * log.clearance(), controller.pushes(), outside * tick);
  return holds && log.visits().starts_with("a0 a1 a2 a3 a2 a3") &&
         log.clearance() >= mission.options.clearance && (outside > 0) == (weather.gust > 0);
}

lp::Result<bool> fly_all(const std::filesystem::path& folder) {
  const auto plan = lp::synthesize(quadrotor_patrol());
  if (!plan) return plan.error();
  const auto world = load_world(folder / "world.xml", world_xml(plan->mission().workspace, 0));
  if (!world) return world.error();
  bool passed = true;
  for (const Weather& weather : {Weather{"calm"}, {"at the bounds", 1}, {"blown", 1, 0.15}}) {
    passed = fly(**world, *plan, weather) && passed;
  }
  return passed;
}

}  // namespace
}  // namespace flight

int main(int count, char** arguments) {
  if (count != 2 || arguments[1][0] == '-') {
    std::fputs("usage: flight_on_thrusts OUTPUT_FOLDER\n", stderr);
    return 2;
  }
  const auto passed = flight::fly_all(arguments[1]);
  if (!passed) std::fprintf(stderr, "%s\n", passed.error().message.c_str());
  return passed && *passed ? 0 : 1;
}
