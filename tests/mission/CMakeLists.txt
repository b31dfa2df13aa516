# The program, end to end. Python's own JSON, CSV and XML readers judge what it writes.
find_program(LTLPATCH_PYTHON python3)
find_program(LTLPATCH_CHROMIUM NAMES chromium chromium-browser google-chrome)
if(NOT LTLPATCH_PYTHON)
  ltlpatch_skip_test(mission "ltlpatch-mission's commands, as python3 is not installed")
  return()
endif()

function(ltlpatch_add_python_test name script)
  ltlpatch_add_command_test(${name} "${LTLPATCH_PYTHON}" -B "${CMAKE_CURRENT_SOURCE_DIR}/${script}"
                            "${PROJECT_BINARY_DIR}/examples/ltlpatch-mission" ${ARGN})
endfunction()

ltlpatch_add_python_test(mission commands_test.py)
ltlpatch_add_python_test(mission.draw draw_test.py)
if(LTLPATCH_CHROMIUM)
  ltlpatch_add_python_test(mission.replay replay_test.py "${LTLPATCH_CHROMIUM}")
else()
  ltlpatch_skip_test(mission.replay "replay.html, as Chromium is not installed")
endif()
