# The targets that spare a program's files the planner's compile time. They are built from source,
# since they must have the program's own compiler and Eigen, and only if something links them.

function(ltlpatch_add_static_library name folder)
  file(GLOB sources CONFIGURE_DEPENDS "${folder}/*.cpp")
  add_library(ltlpatch_${name} STATIC EXCLUDE_FROM_ALL ${sources})
  add_library(ltlpatch::${name} ALIAS ltlpatch_${name})
  string(TOUPPER ${name} macro)
  target_compile_definitions(ltlpatch_${name} PUBLIC LTLPATCH_${macro})
  # Most of a file's time goes to templates that the files share, so they are compiled as one.
  set_target_properties(ltlpatch_${name} PROPERTIES POSITION_INDEPENDENT_CODE ON UNITY_BUILD ON
                                                    UNITY_BUILD_BATCH_SIZE 0)
endfunction()

function(ltlpatch_add_compiled_targets folder)
  ltlpatch_add_static_library(compiled "${folder}")
  target_link_libraries(ltlpatch_compiled PUBLIC ltlpatch::ltlpatch)
  # It is half of the work, and so gets a core of its own.
  set_source_files_properties("${folder}/search.cpp" PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

  ltlpatch_add_static_library(planners "${folder}/planners")
  target_link_libraries(ltlpatch_planners PUBLIC ltlpatch_compiled)
endfunction()
