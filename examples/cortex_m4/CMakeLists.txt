# The host's halves are built here; run.sh cross-compiles the firmware from the header that each writes.

ltlpatch_add_program(ltlpatch_example_cortex_m4 cortex_m4 host.cpp)
ltlpatch_add_program(ltlpatch_example_cortex_m4_plant cortex_m4_plant plant.cpp)

set(run sh "${CMAKE_CURRENT_SOURCE_DIR}/run.sh")
set(eigen $<TARGET_PROPERTY:Eigen3::Eigen,INTERFACE_INCLUDE_DIRECTORIES>)
ltlpatch_add_command_test(example.cortex_m4 ${run} point
                          $<TARGET_FILE:ltlpatch_example_cortex_m4> ${eigen})
ltlpatch_add_command_test(example.cortex_m4_quadrotor ${run} quadrotor
                          $<TARGET_FILE:ltlpatch_example_cortex_m4_plant> ${eigen})
