# The program, end to end. Python's own JSON, CSV and XML readers judge what it writes.
find_program(LTLPATCH_PYTHON python3)
if(LTLPATCH_PYTHON)
  ltlpatch_add_command_test(mission "${LTLPATCH_PYTHON}" "${CMAKE_CURRENT_SOURCE_DIR}/commands_test.py"
                            "${PROJECT_BINARY_DIR}/examples/ltlpatch-mission")
else()
  ltlpatch_skip_test(mission "ltlpatch-mission's commands, as python3 is not installed")
endif()
