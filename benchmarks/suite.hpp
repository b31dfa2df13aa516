#pragma once

#include <benchmark/benchmark.h>

#include <filesystem>
#include <functional>
#include <stdexcept>
#include <string>
#include <utility>

#include "ltlpatch/io/scene_mission.hpp"
#include "ltlpatch/ltlpatch.hpp"

namespace ltlpatch::benchmarks {

void add_step_benchmarks();
void add_mission_benchmarks();
void add_planning_benchmarks();

/// Registers a benchmark. If it throws, it shows the message and the program's status is 1.
benchmark::internal::Benchmark* add(const std::string& name, benchmark::TimeUnit unit,
                                    std::function<void(benchmark::State&)> body);

inline void require(bool condition, const char* otherwise) {
  if (!condition) throw std::runtime_error(otherwise);
}

template <std::move_constructible T>
T value_of(Result<T> result) {
  if (!result) throw std::runtime_error(result.error().message);
  return *std::move(result);
}

Scene scene_at(const std::filesystem::path& path);

inline std::filesystem::path example_path(const std::string& name) {
  return std::filesystem::path(LTLPATCH_SOURCE_DIR) / "examples" / "scenes" / (name + ".json");
}

template <ControlAffine Model>
Mission<Model> example(const std::string& name) {
  return value_of(to_mission<Model>(scene_at(example_path(name))));
}

}  // namespace ltlpatch::benchmarks
