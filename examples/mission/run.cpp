#include "commands.hpp"
namespace mission {
ltlpatch::Outcome run_command(const Arguments& a) { return plan_command(a); }
}  // namespace mission
