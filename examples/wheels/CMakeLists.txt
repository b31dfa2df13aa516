ltlpatch_add_mujoco_example(wheels wheels.cpp "${PROJECT_SOURCE_DIR}/examples/scenes/real_base.json")
