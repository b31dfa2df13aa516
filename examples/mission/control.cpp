#include <cstdio>

#include "any_plan.hpp"
#include "control_line.hpp"

namespace mission {

lp::Outcome control_command(const Arguments& arguments) {
  const lp::Result<AnyPlan> any = open_plan(arguments);
  if (!any) return any.error();
  if (summary_of(*any).resumes) {
    std::fputs("warning: this plan resumes a mission, and assumes the history in its file\n",
               stderr);
  }
  const auto serve = [](const auto& plan) -> lp::Outcome {
    lp::Controller controller(plan);
    while (const std::optional<std::string> line = read_line(stdin)) {
      if (std::puts(reply_to(*line, controller).c_str()) == EOF || std::fflush(stdout) != 0) {
        return lp::Error{lp::Failure::bad_input, "the reply cannot be written to standard output"};
      }
    }
    if (std::ferror(stdin) != 0)
      return lp::Error{lp::Failure::bad_input, "standard input cannot be read"};
    return lp::Done{};
  };
  return std::visit(serve, *any);
}

}  // namespace mission
