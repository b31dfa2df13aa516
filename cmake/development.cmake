# The project's own programs: examples, tests and benchmarks. No flag set here reaches a user.

if(NOT TARGET ltlpatch::maps)
  message(FATAL_ERROR "ltlpatch's examples, tests and benchmarks need nlohmann_json, yaml-cpp and "
                      "stb. Install them, or set LTLPATCH_FETCH_OPTIONAL=ON.")
endif()

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Debug, Release, RelWithDebInfo or MinSizeRel" FORCE)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
find_package(Threads REQUIRED)

# What every program of the project links.
add_library(ltlpatch_development INTERFACE)
target_link_libraries(ltlpatch_development INTERFACE ltlpatch::maps ltlpatch::compiled
                                                     Threads::Threads)
target_compile_options(ltlpatch_development INTERFACE -Wall -Wextra -Wpedantic -Wshadow)
# Eigen's allocation switch, which the tests use, must be compiled into all files of a program.
target_compile_definitions(ltlpatch_development INTERFACE EIGEN_RUNTIME_NO_MALLOC=
                           LTLPATCH_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_compile_definitions(ltlpatch_compiled PRIVATE EIGEN_RUNTIME_NO_MALLOC=)
target_compile_options(ltlpatch_compiled PRIVATE -Wall -Wextra -Wpedantic -Wshadow)
string(REPLACE -O3 -O2 CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

target_link_libraries(ltlpatch_planners PRIVATE ltlpatch_development)
target_precompile_headers(ltlpatch_planners PRIVATE <ltlpatch/ltlpatch.hpp>)
# As the programs are, which share that precompiled header.
set_target_properties(ltlpatch_planners PROPERTIES POSITION_INDEPENDENT_CODE OFF CXX_EXTENSIONS OFF)

# Adds a program whose every file begins with ltlpatch.hpp, precompiled.
function(ltlpatch_add_program target file_name)
  add_executable(${target} ${ARGN})
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${file_name})
  target_link_libraries(${target} PRIVATE ltlpatch::planners ltlpatch_development)
  target_precompile_headers(${target} REUSE_FROM ltlpatch_planners)
endfunction()

# Registers a command as a test, to run in a folder of its own. To skip, it prints
# "skipped: <why>" and exits with 77.
function(ltlpatch_add_command_test name)
  if(LTLPATCH_BUILD_TESTS)
    set(scratch "${PROJECT_BINARY_DIR}/scratch/${name}")
    file(MAKE_DIRECTORY "${scratch}")
    add_test(NAME ${name} COMMAND ${ARGN} WORKING_DIRECTORY "${scratch}")
    set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 900)
  endif()
endfunction()

# Stands in for a test whose optional tool is missing.
function(ltlpatch_skip_test name reason)
  ltlpatch_add_command_test(${name} sh -c "echo \"skipped: $0\" && exit 77" "${reason}")
endfunction()

if(LTLPATCH_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(LTLPATCH_BUILD_EXAMPLES OR LTLPATCH_BUILD_TESTS)
  add_subdirectory(examples)
endif()
if(LTLPATCH_BUILD_BENCHMARKS)
  find_package(benchmark QUIET NO_MODULE)
  if(NOT TARGET benchmark::benchmark)
    set(BENCHMARK_ENABLE_TESTING OFF CACHE BOOL "")
    set(BENCHMARK_ENABLE_INSTALL OFF CACHE BOOL "")
    ltlpatch_fetch(benchmark https://github.com/google/benchmark.git v1.7.1 GIT_SHALLOW TRUE)
  endif()
  add_subdirectory(benchmarks)
endif()
