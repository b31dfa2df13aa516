# The host's half is built here; run.sh cross-compiles the firmware from the header that it writes.

add_executable(ltlpatch_example_cortex_m4 host.cpp)
set_target_properties(ltlpatch_example_cortex_m4 PROPERTIES OUTPUT_NAME cortex_m4)
target_link_libraries(ltlpatch_example_cortex_m4 PRIVATE ltlpatch_development)

ltlpatch_add_command_test(
  example.cortex_m4 sh "${CMAKE_CURRENT_SOURCE_DIR}/run.sh"
  $<TARGET_FILE:ltlpatch_example_cortex_m4>
  $<TARGET_PROPERTY:Eigen3::Eigen,INTERFACE_INCLUDE_DIRECTORIES>)
