// The paper's third experiment, in simulation: plan for a single integrator, and fly the plan with
// a Crazyflie under its stock controller. See docs/crazyflie.md.
//
//     flight OUTPUT_FOLDER

#include <cstdio>
#include <filesystem>
#include <optional>
#include <string>

#include "flight_log.hpp"
#include "ltlpatch/io/crazyswarm_csv.hpp"
#include "ltlpatch/io/svg.hpp"
#include "ltlpatch/ltlpatch.hpp"
#include "piloted_drone.hpp"

namespace flight {
namespace {

namespace lp = ltlpatch;
using Drone = lp::SingleIntegrator<2>;
using Plan = lp::Plan<Drone>;

constexpr std::uint32_t laps = 2;
constexpr double motor_lag = 0.03;  // In seconds; an assumption.

lp::Mission<Drone> patrol() {
  lp::Workspace<2> room{lp::Box<2>{{0, 0}, {4, 3}}};
  room.add_obstacle(lp::Box<2>{{1, 0}, {1.4, 1.4}});
  room.add_obstacle(lp::Box<2>{{1.9, 1.5}, {2.4, 2.1}});
  room.add_obstacle(lp::Box<2>{{2.9, 0.9}, {3.3, 1.4}});
  room.add_region("a0", lp::Ball<2>{{0.45, 0.45}, 0.2});
  room.add_region("a1", lp::Ball<2>{{0.6, 2.5}, 0.2});
  room.add_region("a2", lp::Ball<2>{{3.5, 2.5}, 0.2});
  room.add_region("a3", lp::Ball<2>{{2.2, 0.5}, 0.2});
  // The drone follows a velocity command with a lag of a quarter of a second. A gentle pace and
  // rate keep the resulting error small, and the disturbance leaves room for it. Giving epsilon
  // asks
  // for the paper's patches.
  return {Drone{lp::InputBox<2>::symmetric({0.3, 0.3})},
          room,
          "a0 & F a1 & GF a2 & GF a3 & G !obs",
          {0.45, 0.45},
          {.clearance = 0.12,
           .disturbance = {0.05, 0.05},
           .word = lp::Word{{{"a0"}, {"a1"}}, {{"a2"}, {"a3"}}},
           .pace = 0.6,
           .tuning = {.epsilon = 0.5, .rate = 2}}};
}

struct Flown {
  FlightLog<2> log;
  bool as_expected = false;
  std::string remark{};
};

/// Gives the planned positions to the autopilot, as the paper does.
Flown track(const mjModel& world, const Plan& plan, const lp::Trajectory<Drone>& planned) {
  const auto& mission = plan.mission();
  const double last_lap = lp::simulate(plan, mission.start, {.laps = laps - 1}).mission_time;
  PilotedDrone drone(world, mission.start);
  Flown flown{FlightLog(mission.workspace), planned.completed};
  double lag = 0;
  for (const auto& sample : planned.samples) {
    flown.log.note(drone.body(), sample.time >= last_lap);
    lag = std::max(lag, (drone.position() - sample.state).norm());
    drone.fly({Setpoint::Kind::position, sample.state}, mission.options.control_period);
  }
  flown.remark = "at most " + std::to_string(std::lround(1000 * lag)) + " mm behind the plan";
  return flown;
}

/// A force that sets in when the drone first passes `x`, on its way from a1 to a2.
struct Gust {
  double x = 0;
  Eigen::Vector2d newtons{0, 0};
  double seconds = 0;
};

/// Gives the controller's inputs to the autopilot as velocities. Where no patch may take over, the
/// drone hovers until it is calm, and then replans.
lp::Result<Flown> steer(const mjModel& world, Plan plan, Gust gust) {
  const lp::Mission<Drone> mission = plan.mission();
  const double period = mission.options.control_period;
  PilotedDrone drone(world, mission.start);
  Flown flown{FlightLog(mission.workspace)};
  lp::Controller controller{plan};
  const bool calm = gust.seconds == 0;
  bool blown = false;
  int replans = 0;
  int steps = 0;
  int steps_past_bound = 0;
  for (; controller.laps() < laps && steps * period < 600; ++steps) {
    const Eigen::Vector2d position = drone.position();
    const auto [velocity, status] = controller.step(position);
    flown.log.note(drone.body(), controller.laps() >= laps - 1);
    blown = blown || position[0] > gust.x;
    const bool blowing = blown && gust.seconds > 0;
    if (blowing) gust.seconds -= period;
    if (status == lp::Status::outside && !blowing && drone.velocity().norm() < 0.03) {
      const auto next = lp::replan(plan, controller.progress(), position, mission.workspace);
      if (!next) return next.error();
      if (!controller.adopt(*next, position)) return lp::Error{lp::Failure::refuted, "not adopted"};
      plan = *next;  // It shares the data that the controller now reads.
      ++replans;
    }
    drone.fly({Setpoint::Kind::velocity, velocity}, period, (blowing ? 1.0 : 0.0) * gust.newtons);
    const Eigen::Vector2d slip = (drone.position() - position) / period - velocity;
    steps_past_bound += slip.cwiseAbs().maxCoeff() > mission.options.disturbance[0] ? 1 : 0;
  }
  flown.as_expected = controller.laps() == laps && (controller.pushes() == 0) == calm;
  flown.remark = "pushes " + std::to_string(controller.pushes()) + ", replans " +
                 std::to_string(replans) + ", past the disturbance bound in " +
                 std::to_string(std::lround(100.0 * steps_past_bound / steps)) + "% of the steps";
  return flown;
}

/// Makes sure that the obstacles are solid, and that the judge can say no.
bool a_crash_is_caught(const mjModel& world, const lp::Mission<Drone>& mission) {
  PilotedDrone drone(world, mission.start);
  FlightLog log(mission.workspace);
  for (int step = 0; step < 150; ++step) {
    drone.fly({Setpoint::Kind::velocity, {0.3, 0}}, 0.02);
    log.note(drone.body(), true);
  }
  return log.contacts() > 0 && log.satisfies("F obs") && !log.satisfies(mission.formula);
}

/// Whether every flight satisfied the formula and followed the word.
lp::Result<bool> fly_all(const std::filesystem::path& folder) {
  const lp::Mission<Drone> mission = patrol();
  const auto plan = lp::synthesize(mission);
  if (!plan) return plan.error();
  const auto planned = lp::simulate(*plan, mission.start, {.laps = laps});
  const auto upload = lp::crazyswarm_csv(*plan, {.height = Autopilot::height});
  if (!upload) return upload.error();
  std::printf("crazyswarm.csv: %zu pieces, %.1f s, error %.1f mm of %.1f mm spare, %.1f m/s^2\n",
              upload->pieces, upload->seconds, 1000 * upload->largest_error,
              1000 * upload->spare_clearance, upload->largest_acceleration);
  if (const auto saved = save(folder / "crazyswarm.csv", upload->csv); !saved) return saved.error();

  const auto loaded = load_world(folder / "world.xml", world_xml(mission.workspace, motor_lag));
  if (!loaded) return loaded.error();
  const World& world = *loaded;
  if (!a_crash_is_caught(*world, mission)) {
    return lp::Error{lp::Failure::refuted, "a flight into an obstacle went unnoticed"};
  }

  const std::pair<std::string, lp::Result<Flown>> flights[] = {
      {"tracking", track(*world, *plan, planned)},
      {"in_the_loop", steer(*world, *plan, {})},
      {"gust", steer(*world, *plan, {1.1, {0, -0.1}, 0.6})}};
  bool passed = true;
  for (const auto& [name, flown] : flights) {
    if (!flown) return lp::Error{flown.error().kind, name + ": " + flown.error().message};
    const FlightLog<2>& log = flown->log;
    const bool holds = log.satisfies(mission.formula);
    std::printf("%s: the formula %s; %s in %.1f s; contacts %d, least clearance %.0f mm\n  %s\n",
                name.c_str(), holds ? "holds" : "FAILS", log.visits().c_str(),
                static_cast<double>(log.path().size()) * mission.options.control_period,
                log.contacts(), 1000 * log.clearance(), flown->remark.c_str());
    passed = passed && holds && flown->as_expected && log.visits().starts_with("a0 a1 a2 a3 a2 a3");
    const std::string picture = lp::plan_svg(*plan, {planned}, {{"flown", log.path()}});
    if (const auto saved = save(folder / (name + ".svg"), picture); !saved) return saved.error();
  }
  return passed;
}

}  // namespace
}  // namespace flight

int main(int count, char** arguments) {
  if (count != 2 || arguments[1][0] == '-') {
    std::fputs("usage: flight OUTPUT_FOLDER\n", stderr);
    return 2;
  }
  const auto passed = flight::fly_all(arguments[1]);
  if (!passed) std::fprintf(stderr, "%s\n", passed.error().message.c_str());
  return passed && *passed ? 0 : 1;
}
