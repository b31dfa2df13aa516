// The host's half for the quadrotor. `export` writes the plan as patrol.hpp. `fly` is the plant of
// the firmware, which it reaches through the pipes states.bin and replies.bin.

#include <algorithm>
#include <fstream>
#include <iostream>
#include <limits>
#include <set>
#include <string>

#include "../quadrotor_patrol.hpp"
#include "ltlpatch/io/export_header.hpp"
#include "reply.hpp"

namespace {

namespace lp = ltlpatch;
using Mission = lp::Mission<lp::Quadrotor>;
using State = lp::State<lp::Quadrotor>;

bool export_plan(const Mission& mission) {
  const auto plan = lp::synthesize(mission);
  const auto header = plan ? lp::export_header(*plan, "patrol") : plan.error();
  if (!header) {
    std::cerr << header.error() << '\n';
    return false;
  }
  std::cout << "exported " << plan->summary().patches << " patches\n";
  return static_cast<bool>(std::ofstream("patrol.hpp") << *header << std::flush);
}

double clearance_at(const lp::Workspace<3>& room, const Eigen::Vector3d& at) {
  const auto& [min, max] = room.bounds().value();
  double least = std::min((at - min).minCoeff(), (max - at).minCoeff());
  for (const auto& obstacle : room.obstacles()) {
    const auto& box = std::get<lp::Box<3>>(obstacle);
    least = std::min(least, (at - at.cwiseMax(box.min).cwiseMin(box.max)).norm());
  }
  return least;
}

/// A lap in a steady wind at the bound, with one lost estimate and one shove that also spins the
/// drone.
bool fly(const Mission& mission) {
  constexpr int most_steps = 50'000, lost_at = 500, shoved_at = 4'000;
  std::ofstream states("states.bin", std::ios::binary);
  std::ifstream replies("replies.bin", std::ios::binary);
  std::set<std::uint32_t> statuses;
  State x = mission.start;
  Reply<4> reply{};
  double clearance = clearance_at(mission.workspace, x.head<3>());
  int step = 0;
  for (; reply.laps == 0 && step < most_steps; ++step) {
    if (step == shoved_at) x += 0.5 * State::Unit(5) + 5 * State::Unit(11);
    lp::Vector<float, 12> estimate = x.cast<float>();
    if (step == lost_at) estimate[0] = std::numeric_limits<float>::quiet_NaN();
    states.write(reinterpret_cast<const char*>(estimate.data()), sizeof estimate).flush();
    if (!replies.read(reinterpret_cast<char*>(&reply), sizeof reply)) return false;
    statuses.insert(reply.status);
    x = lp::advance(mission.model, x, Eigen::Vector4f(reply.input.data()).cast<double>(),
                    mission.options.control_period, State(mission.options.disturbance.data()));
    clearance = std::min(clearance, clearance_at(mission.workspace, x.head<3>()));
  }
  std::cout << step << " steps in closed loop, " << reply.laps << " lap, least clearance "
            << clearance << " m\n";
  return reply.laps == 1 && x.allFinite() && clearance >= mission.options.clearance &&
         statuses.size() == 3;
}

}  // namespace

int main(int count, char** arguments) {
  const std::string command = count == 2 ? arguments[1] : "";
  if (command != "export" && command != "fly") {
    std::cerr << "usage: cortex_m4_plant export|fly; examples/cortex_m4/run.sh calls both\n";
    return 2;
  }
  return (command == "export" ? export_plan : fly)(quadrotor_patrol()) ? 0 : 1;
}
