#include "ltlpatch/io/export_header.hpp"

#include <gtest/gtest.h>

#include <cstdlib>
#include <iterator>
#include <sstream>
#include <string>
#include <vector>

#include "support/input_checks.hpp"
#include "support/small_missions.hpp"

namespace export_header_test {

namespace lp = ltlpatch;
using input_checks::refused;
using small_missions::value_of;
using Drone = lp::SingleIntegrator<2>;

// Prints every number of a plan, and its controller's status at the origin.
constexpr const char* printer = R"(
#include <cstdio>
#include <string_view>
#include "ltlpatch/proof/plan_data.hpp"
template <class Plan>
void print(const Plan& plan) {
  const auto view = plan.view();
  const auto show = [](auto number) { std::printf("%.17g\n", double(number)); };
  [&](const auto&... parts) { (ltlpatch::detail::each_number(parts, show), ...); }(
      *view.pilot, view.patches, view.links, view.index, view.leg_roots, view.resumes, view.timing);
  show(view.fingerprint >> 32);
  show(view.fingerprint & 0xffffffff);
  using State = ltlpatch::State<typename Plan::Pilot::Model, float>;
  show(int(ltlpatch::Controller{plan}.step(State::Zero()).status));
}
)";

/// A program that is put together from exported headers, and what it should print.
struct Program {
  input_checks::Scratch folder;
  std::string includes;
  std::string body;
  std::vector<double> expected;

  template <lp::ControlAffine Model>
  void add(const std::string& name, const lp::Plan<Model>& plan, const std::string& header) {
    folder.put(name + ".hpp", header);
    includes += "#include \"" + name + ".hpp\"\n";
    body += "print(ltlpatch_plans::" + name + "::plan);\n";
    const auto narrow = value_of(lp::to_float(plan));

    const auto note = [&](auto number) { expected.push_back(static_cast<double>(number)); };
    narrow.view().visit([&](const auto& view) {
      [&](const auto&... parts) { (lp::detail::each_number(parts, note), ...); }(
          *view.pilot, view.patches, view.links, view.index, view.leg_roots, view.resumes,
          view.timing);
      note(view.fingerprint >> 32);
      note(view.fingerprint & 0xffffffff);
    });
    note(static_cast<int>(lp::Controller(narrow).step(lp::State<Model, float>::Zero()).status));
  }

  template <class... Models>
  void add_each(testing::Types<Models...> /*models*/) {
    const auto add_one = [&](const auto& plan) {
      const std::string name = "plan" + std::to_string(expected.size());
      add(name, plan, value_of(lp::export_header(plan, name)));
    };
    (add_one(small_missions::plan<Models>()), ...);
  }

  /// Whether it compiles and runs. What it or the compiler printed goes to `output`.
  bool run(std::string& output) {
    folder.put("main.cpp", includes + printer + "int main() {" + body + "}");
    const std::string command =
        "cd '" + folder.root().string() +
        "' && { '" LTLPATCH_COMPILER
        "' -std=c++20 -Wall -Wextra -Wpedantic -Wshadow -Werror -fno-exceptions -fno-rtti "
        "-I'" LTLPATCH_SOURCE_DIR "/include' -isystem '" LTLPATCH_EIGEN_FOLDERS
        "' main.cpp -o main && ./main; } >output 2>&1";
    const bool ran = std::system(command.c_str()) == 0;
    output = folder.get("output");
    return ran;
  }
};

TEST(ExportHeader, CompilesToTheNumbersOfTheFloatPlanForEveryModel) {
  Program program;
  program.add_each(small_missions::Models());

  auto mission = small_missions::mission<Drone>();
  mission.formula = "GF dock\n\t\xe2\x88\xa7 GF shelf";
  const auto first = value_of(lp::synthesize(mission));
  lp::Controller controller(first);
  controller.step(mission.start);
  const auto resumed =
      value_of(lp::replan(first, controller.progress(), mission.start, mission.workspace));
  program.folder.put("own.hpp", R"(#include "ltlpatch/models/single_integrator.hpp"
      struct Own : ltlpatch::SingleIntegrator<2> {};)");
  program.add("time", resumed,
              value_of(lp::export_header(resumed, "time",
                                         {"own.hpp", "Own{{{{-0.6, -0.6}, {0.6, 0.6}}}}"})));
  program.body += R"(static_assert(std::string_view(ltlpatch_plans::time::formula) ==
                                   "GF dock\n\t\xe2\x88\xa7 GF shelf");
                     static_assert(ltlpatch_plans::time::control_period == 0.02);)";

  std::string output;
  ASSERT_TRUE(program.run(output)) << output;
  std::istringstream numbers(output);
  EXPECT_EQ(std::vector<double>(std::istream_iterator<double>(numbers), {}), program.expected);
}

TEST(ExportHeader, DoesNotCompileForAModelWithOtherBounds) {
  const auto& plan = small_missions::plan<Drone>();
  const lp::ModelSource other{"ltlpatch/models/single_integrator.hpp",
                              "ltlpatch::SingleIntegrator<2>{}"};
  Program program;
  program.add("patrol", plan, value_of(lp::export_header(plan, "patrol", other)));
  std::string output;
  EXPECT_FALSE(program.run(output));
  EXPECT_NE(output.find("proved for another model"), output.npos) << output;
}

TEST(ExportHeader, IncludesOnlyWhatRunsOnTheRobot) {
  const std::string header =
      value_of(lp::export_header(small_missions::plan<lp::Spacecraft>(), "detumble"));
  EXPECT_NE(header.find("ltlpatch/control/"), header.npos);
  for (const std::string folder : {"proof", "synthesis", "simulation", "io", "geometry", "ltl"}) {
    EXPECT_EQ(header.find("ltlpatch/" + folder + "/"), header.npos) << folder;
  }
}

TEST(ExportHeader, KeepsTextHarmless) {
  EXPECT_EQ(lp::detail::cpp_string("a\"\\\n1*/?\?/\xff"), R"("a\042\134\0121\052/\077\077/\377")");
  const auto& plan = small_missions::plan<Drone>();
  for (const char* name : {"", "2go", "_a", "a__b", "Patrol", "a b", "a::b", "a{}\n", "\xc3\xa9"}) {
    EXPECT_TRUE(refused(lp::export_header(plan, name), "must be a small letter")) << name;
  }
  for (const char* name : {"class", "std", "ltlpatch", "errno", "xor_eq"}) {
    EXPECT_TRUE(refused(lp::export_header(plan, name), "reserved")) << name;
  }
  EXPECT_TRUE(refused(lp::export_header(plan, "patrol", {"a\"b", "A{}"}), "ModelSource"));
}

TEST(ExportHeader, FailsWhereFloatIsTooCoarse) {
  const auto far = value_of(lp::synthesize(small_missions::mission<Drone>(4e6)));
  EXPECT_TRUE(refused(lp::export_header(far, "far"), "too coarse"));
}

}  // namespace export_header_test
