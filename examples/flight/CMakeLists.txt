ltlpatch_add_mujoco_example(flight flight.cpp .)
ltlpatch_add_mujoco_example(flight_on_thrusts thrusts.cpp .)
