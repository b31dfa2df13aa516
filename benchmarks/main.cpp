#include <exception>

#include "ltlpatch/io/scene_json.hpp"
#include "suite.hpp"

namespace ltlpatch::benchmarks {
namespace {

bool any_failed = false;

}  // namespace

benchmark::internal::Benchmark* add(const std::string& name, benchmark::TimeUnit unit,
                                    std::function<void(benchmark::State&)> body) {
  const auto guarded = [run = std::move(body)](benchmark::State& state) {
    try {
      run(state);
    } catch (const std::exception& error) {
      any_failed = true;
      state.SkipWithError(error.what());
    }
  };
  return benchmark::RegisterBenchmark(name.c_str(), guarded)->Unit(unit);
}

Scene scene_at(const std::filesystem::path& path) { return value_of(load_scene(path)); }

}  // namespace ltlpatch::benchmarks

int main(int argc, char** argv) {
  namespace suite = ltlpatch::benchmarks;
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  suite::add_step_benchmarks();
  suite::add_mission_benchmarks();
  suite::add_planning_benchmarks();
  const std::size_t matched = benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
  if (matched == 0) return 2;
  return suite::any_failed ? 1 : 0;
}
