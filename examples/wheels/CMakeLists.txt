find_path(LTLPATCH_MUJOCO_INCLUDE_DIR mujoco/mujoco.h)
find_library(LTLPATCH_MUJOCO_LIBRARY mujoco)
if(NOT LTLPATCH_MUJOCO_INCLUDE_DIR OR NOT LTLPATCH_MUJOCO_LIBRARY)
  ltlpatch_skip_test(example.wheels "the wheeled robot, as MuJoCo (libmujoco-dev) was not found")
  return()
endif()

ltlpatch_add_program(ltlpatch_example_wheels wheels wheels.cpp)
target_include_directories(ltlpatch_example_wheels SYSTEM PRIVATE "${LTLPATCH_MUJOCO_INCLUDE_DIR}")
target_link_libraries(ltlpatch_example_wheels PRIVATE "${LTLPATCH_MUJOCO_LIBRARY}")
ltlpatch_add_command_test(example.wheels ltlpatch_example_wheels
                          "${PROJECT_SOURCE_DIR}/examples/scenes/real_base.json")
