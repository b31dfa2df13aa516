# The host's half is built here; run.sh cross-compiles the firmware from the header that it writes.

ltlpatch_add_program(ltlpatch_example_cortex_m4 cortex_m4 host.cpp)

ltlpatch_add_command_test(
  example.cortex_m4 sh "${CMAKE_CURRENT_SOURCE_DIR}/run.sh"
  $<TARGET_FILE:ltlpatch_example_cortex_m4>
  $<TARGET_PROPERTY:Eigen3::Eigen,INTERFACE_INCLUDE_DIRECTORIES>)
