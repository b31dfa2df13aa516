ltlpatch_add_program(ltlpatch_benchmarks ltlpatch_benchmarks main.cpp mission.cpp planning.cpp
                     step.cpp)
target_link_libraries(ltlpatch_benchmarks PRIVATE benchmark::benchmark)
