#include <iostream>

#include "any_plan.hpp"
#include "ltlpatch/io/export_header.hpp"

namespace mission {

lp::Outcome export_command(const Arguments& arguments) {
  const lp::Result<AnyPlan> any = open_plan(arguments);
  if (!any) return any.error();
  const lp::Result<std::string> header =
      std::visit([&](const auto& plan) { return lp::export_header(plan, arguments.name); }, *any);
  if (!header) return header.error();
  if (auto written = write_results(arguments, {{arguments.out, *header}}); !written) return written;
  std::cout << "Wrote " << arguments.out << ", with ltlpatch_plans::" << arguments.name
            << "::plan\n";
  return lp::Done{};
}

}  // namespace mission
