# MuJoCo's own package file asks for OpenGL, which a flight without a window does not need.
find_path(LTLPATCH_MUJOCO_INCLUDE_DIR mujoco/mujoco.h)
find_library(LTLPATCH_MUJOCO_LIBRARY mujoco)
if(NOT LTLPATCH_MUJOCO_INCLUDE_DIR OR NOT LTLPATCH_MUJOCO_LIBRARY)
  ltlpatch_skip_test(example.flight "the Crazyflie flight, as MuJoCo (libmujoco-dev) was not found")
  return()
endif()

ltlpatch_add_program(ltlpatch_example_flight flight flight.cpp)
target_include_directories(ltlpatch_example_flight SYSTEM PRIVATE "${LTLPATCH_MUJOCO_INCLUDE_DIR}")
target_link_libraries(ltlpatch_example_flight PRIVATE "${LTLPATCH_MUJOCO_LIBRARY}")
ltlpatch_add_command_test(example.flight ltlpatch_example_flight .)
