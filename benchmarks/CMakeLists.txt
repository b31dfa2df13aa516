# The planners are compiled once, from the sources that the tests use, but here at -O2.
set(tests "${PROJECT_SOURCE_DIR}/tests")
add_executable(ltlpatch_benchmarks main.cpp mission.cpp planning.cpp step.cpp
               "${tests}/support/planners_planar.cpp" "${tests}/support/planners_spatial.cpp")
target_include_directories(ltlpatch_benchmarks PRIVATE "${tests}")
target_link_libraries(ltlpatch_benchmarks PRIVATE ltlpatch_development benchmark::benchmark)
