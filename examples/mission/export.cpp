#include <filesystem>
#include <iostream>

#include "any_plan.hpp"
#include "ltlpatch/io/export_header.hpp"
#include "ltlpatch/io/write_files.hpp"

namespace mission {

lp::Outcome export_command(const Arguments& arguments) {
  if (std::error_code absent; std::filesystem::equivalent(arguments.file, arguments.out, absent)) {
    return lp::detail::bad_input("--out names the plan's own file");
  }
  const lp::Result<AnyPlan> any = open_plan(arguments);
  if (!any) return any.error();
  const lp::Result<std::string> header =
      std::visit([&](const auto& plan) { return lp::export_header(plan, arguments.name); }, *any);
  if (!header) return header.error();
  if (auto written = lp::detail::write_files({{arguments.out, *header}}); !written) return written;
  std::cout << "Wrote " << arguments.out << ", with ltlpatch_plans::" << arguments.name
            << "::plan\n";
  return lp::Done{};
}

}  // namespace mission
