ltlpatch_add_tests(system model_test.cpp)

ltlpatch_add_command_test(
  system.missing_member sh "${CMAKE_CURRENT_SOURCE_DIR}/missing_member.sh" "${CMAKE_CXX_COMPILER}"
  $<TARGET_PROPERTY:Eigen3::Eigen,INTERFACE_INCLUDE_DIRECTORIES>)
ltlpatch_add_command_test(
  system.misdeclared sh "${CMAKE_CURRENT_SOURCE_DIR}/misdeclared.sh" "${CMAKE_CXX_COMPILER}"
  $<TARGET_PROPERTY:Eigen3::Eigen,INTERFACE_INCLUDE_DIRECTORIES>)
