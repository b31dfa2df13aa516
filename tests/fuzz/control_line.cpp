#include "../../examples/mission/control_line.hpp"

#include <sstream>
#include <string>

#include "fuzz.hpp"
#include "ltlpatch/models/single_integrator.hpp"
#include "ltlpatch/proof/default_pilot.hpp"
#include "ltlpatch/proof/plan_data.hpp"

namespace {

using Pilot = ltlpatch::detail::DefaultPilot<ltlpatch::SingleIntegrator<2>>;

/// One square patch around the origin. It is not proved, since only the lines are under test.
ltlpatch::detail::PlanData<Pilot> square_plan() {
  const auto box = ltlpatch::InputBox<2>::symmetric({1, 1});
  Pilot::Patch patch{{0, 0}, {{0.1}, {{}, 20}, 0.2}, {1, 0.5, 1, 5, 0.07}, 0.05, {2, 2}};
  for (const Eigen::Vector2d& slope : {Eigen::Vector2d(1, 0), Eigen::Vector2d(0, 1)}) {
    auto& faces = patch.clbf.barrier.terms;
    fuzz::require(faces.add(slope, 0) && faces.add(-slope, 0), "the faces fit");
  }
  return {{{{box}, box, box, {1, 1}}, {patch}, {{0, 0, 1, 1, true}}}, {}, 0.02};
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const auto plan = square_plan();
  if (size == 0) return 0;
  std::string bytes(fuzz::as_text(data, size));
  auto lines = std::count(bytes.begin(), bytes.end() - 1, '\n') + 1;
  std::FILE* input = fmemopen(bytes.data(), size, "r");
  ltlpatch::Controller controller(plan);
  for (; const auto line = mission::read_line(input); --lines) {
    std::istringstream reply(mission::reply_to(*line, controller));
    std::string status;
    double laps = 0, u = 0, v = 0;
    reply >> status;
    fuzz::require(status == "ok" || status == "-" ||
                      (reply >> laps >> u >> v && std::abs(u) <= 1 && std::abs(v) <= 1),
                  "a reply has an input within the bounds");
  }
  std::fclose(input);
  fuzz::require(lines == 0, "each line gets one reply");
  return 0;
}
