// Goes past the reader: whatever the prover accepts must also be safe to drive.

#include "fuzz.hpp"
#include "ltlpatch/io/plan_json.hpp"
#include "ltlpatch/simulation/simulate.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace ltlpatch::detail;
  using Drone = ltlpatch::SingleIntegrator<2>;
  const auto text = decode_text(fuzz::as_text(data, size));
  const auto json = text ? parse_json(*text, plan_format::limits) : text.error();
  const auto model = json ? plan_format::described_model(*json) : json.error();
  if (!model || !describes<Drone>(*model)) return 0;
  const ltlpatch::Options limits{.time_budget = 1};
  const auto plan = plan_from_json(model_of<Drone>(*model), *json, TimeBudget(limits));
  if (!plan) return 0;
  fuzz::require(static_cast<bool>(plan_text(*plan)), "a loaded plan can be saved");

  const ltlpatch::Options& options = plan->mission().options;
  const auto run =
      simulate(*plan, plan->mission().start, {.most_seconds = 200 * options.control_period});
  fuzz::require(run.samples.back().status != ltlpatch::Status::outside, "it stays in its patches");
  fuzz::require(run.least_clearance >= options.clearance - 1e-9, "it keeps the clearance");
  return 0;
}
