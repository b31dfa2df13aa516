// The host's half for a single integrator. `record` writes the plan as patrol.hpp and a run as
// states.bin; `compare` checks the firmware's replies.bin against the host's own controllers.

#include <fstream>
#include <iostream>
#include <limits>
#include <set>
#include <string>
#include <vector>

#include "ltlpatch/io/export_header.hpp"
#include "ltlpatch/ltlpatch.hpp"
#include "reply.hpp"

namespace {

namespace lp = ltlpatch;
using Drone = lp::SingleIntegrator<2>;
using Position = std::array<float, 2>;

lp::Result<lp::Plan<Drone>> plan_patrol() {
  lp::Workspace<2> room{lp::Box<2>{{0, 0}, {4, 3}}};
  room.add_obstacle(lp::Box<2>{{1, 0}, {1.4, 1.4}});
  room.add_obstacle(lp::Box<2>{{1.9, 1.5}, {2.4, 2.1}});
  room.add_obstacle(lp::Box<2>{{2.9, 0.9}, {3.3, 1.4}});
  room.add_region("a1", lp::Ball<2>{{0.6, 2.5}, 0.2});
  room.add_region("a2", lp::Ball<2>{{3.5, 2.5}, 0.2});
  room.add_region("a3", lp::Ball<2>{{2.2, 0.5}, 0.2});
  const Drone drone{lp::InputBox<2>::symmetric({0.3, 0.3})};
  return lp::synthesize(drone, room, "F a1 & GF a2 & GF a3", {0.45, 0.45}, {.clearance = 0.12});
}

/// Two laps. Now and then the estimate is lost, or is half a metre off to one side or another.
std::vector<Position> recorded_run(const lp::Plan<Drone>& plan) {
  std::vector<Position> run;
  for (const auto& sample : lp::simulate(plan, plan.mission().start, {.laps = 2}).samples) {
    const lp::Vector<float, 2> at = sample.state.cast<float>();
    const auto angle = static_cast<float>(sample.time);
    run.push_back({at[0], at[1]});
    if (run.size() % 200 == 0) run.push_back({at[0], std::numeric_limits<float>::quiet_NaN()});
    if (run.size() % 30 == 0)
      run.push_back({at[0] + std::cos(angle) / 2, at[1] + std::sin(angle) / 2});
  }
  return run;
}

bool record(const lp::Plan<Drone>& plan) {
  const auto header = lp::export_header(plan, "patrol");
  if (!header) {
    std::cerr << header.error() << '\n';
    return false;
  }
  std::ofstream source("patrol.hpp");
  std::ofstream states("states.bin", std::ios::binary);
  source << *header;
  for (const Position& position : recorded_run(plan)) {
    states.write(reinterpret_cast<const char*>(&position), sizeof position);
  }
  std::cout << "exported " << plan.summary().patches << " patches\n";
  return source.flush() && states.flush();
}

/// The firmware fuses multiplications and has its own exp and log, so the last bits may differ.
template <std::floating_point Real>
bool firmware_agrees(const auto& plan, const std::vector<Position>& run, const char* precision) {
  constexpr float tolerance = 1e-4F;  // m/s
  std::ifstream replies("replies.bin", std::ios::binary);
  lp::Controller controller{plan};
  std::set<std::uint32_t> statuses;
  float largest = 0;
  for (std::size_t step = 0; step < run.size(); ++step) {
    const auto wanted = reply_to<2, Real>(controller, Eigen::Vector2f(run[step].data()));
    Reply<2> got{};
    replies.read(reinterpret_cast<char*>(&got), sizeof got);
    const float error = std::hypot(got.input[0] - wanted.input[0], got.input[1] - wanted.input[1]);
    if (!replies || got.status != wanted.status || got.laps != wanted.laps ||
        !(error < tolerance)) {
      std::cerr << "step " << step << ": the firmware differs from the host in " << precision
                << "; its input is off by " << error << '\n';
      return false;
    }
    largest = std::max(largest, error);
    statuses.insert(got.status);
  }
  std::cout << run.size() << " steps, " << controller.laps() << " laps, " << controller.pushes()
            << " pushes: inputs within " << largest << " m/s of the host's in " << precision
            << '\n';
  return controller.laps() >= 2 && statuses.size() == 3;
}

bool compare(const lp::Plan<Drone>& plan) {
  const auto rounded = lp::to_float(plan);
  const std::vector<Position> run = recorded_run(plan);
  return rounded && firmware_agrees<float>(*rounded, run, "float") &&
         firmware_agrees<double>(plan, run, "double");
}

}  // namespace

int main(int count, char** arguments) {
  const std::string command = count == 2 ? arguments[1] : "";
  if (command != "record" && command != "compare") {
    std::cerr << "usage: cortex_m4 record|compare; examples/cortex_m4/run.sh calls both\n";
    return 2;
  }
  const auto plan = plan_patrol();
  if (!plan) {
    std::cerr << plan.error() << '\n';
    return 1;
  }
  return (command == "record" ? record(*plan) : compare(*plan)) ? 0 : 1;
}
