# MuJoCo's own package file asks for OpenGL, which a flight without a window does not need.
find_path(LTLPATCH_MUJOCO_INCLUDE_DIR mujoco/mujoco.h)
find_library(LTLPATCH_MUJOCO_LIBRARY mujoco)
if(NOT LTLPATCH_MUJOCO_INCLUDE_DIR OR NOT LTLPATCH_MUJOCO_LIBRARY)
  ltlpatch_skip_test(example.flight "the Crazyflie flight, as MuJoCo (libmujoco-dev) was not found")
  return()
endif()

function(ltlpatch_add_flight name source)
  set(target ltlpatch_example_${name})
  ltlpatch_add_program(${target} ${name} ${source})
  target_include_directories(${target} SYSTEM PRIVATE "${LTLPATCH_MUJOCO_INCLUDE_DIR}")
  target_link_libraries(${target} PRIVATE "${LTLPATCH_MUJOCO_LIBRARY}")
  ltlpatch_add_command_test(example.${name} ${target} .)
endfunction()

ltlpatch_add_flight(flight flight.cpp)
ltlpatch_add_flight(flight_on_thrusts thrusts.cpp)
