# Each .cpp file here is a program, and a test. mission/ is ltlpatch-mission. Any other folder
# brings its own CMakeLists.txt.

set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")

file(GLOB programs CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS programs)
  cmake_path(GET source STEM name)
  ltlpatch_add_program(ltlpatch_example_${name} ${name} "${source}")
  ltlpatch_add_command_test(example.${name} ltlpatch_example_${name})
endforeach()

find_package(CLI11 2 QUIET NO_MODULE)
if(NOT TARGET CLI11::CLI11)
  ltlpatch_fetch_headers(CLI11::CLI11 include cli11 https://github.com/CLIUtils/CLI11.git v2.1.2)
endif()
file(GLOB mission_sources CONFIGURE_DEPENDS mission/*.cpp)
add_library(ltlpatch_commands OBJECT ${mission_sources})
target_link_libraries(ltlpatch_commands PRIVATE ltlpatch::planners ltlpatch_development CLI11::CLI11)
target_precompile_headers(ltlpatch_commands REUSE_FROM ltlpatch_planners)
target_compile_definitions(ltlpatch_commands PRIVATE LTLPATCH_VERSION="${ltlpatch_VERSION}")
# These files only read and write, and so compile sooner.
target_compile_options(ltlpatch_commands PRIVATE $<$<CONFIG:Release>:-O1>)
set_target_properties(ltlpatch_commands PROPERTIES UNITY_BUILD ON)
# main.cpp is all CLI11, and runs once.
set_source_files_properties(mission/main.cpp PROPERTIES COMPILE_OPTIONS -O0 SKIP_PRECOMPILE_HEADERS ON)

# The linker keeps the first copy of an inline function, so the best optimized come first.
add_executable(ltlpatch-mission $<TARGET_OBJECTS:ltlpatch_compiled> $<TARGET_OBJECTS:ltlpatch_planners>
                                $<TARGET_OBJECTS:ltlpatch_commands>)
target_link_libraries(ltlpatch-mission PRIVATE ltlpatch_development)

# The page, style and script of replay.html, as the strings replay_html, replay_css and replay_js.
set(embedded "")
foreach(kind IN ITEMS html css js)
  set(part "${CMAKE_CURRENT_SOURCE_DIR}/mission/replay/replay.${kind}")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${part}")
  file(READ "${part}" content)
  string(APPEND embedded "inline constexpr char replay_${kind}[] = R\"embedded(${content})embedded\";\n")
endforeach()
file(CONFIGURE OUTPUT generated/replay_files.hpp CONTENT "#pragma once\n@embedded@" @ONLY)
target_include_directories(ltlpatch_commands PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/generated")

if(LTLPATCH_INSTALL)
  # Optional, so that the library can be installed without building anything.
  install(TARGETS ltlpatch-mission OPTIONAL COMPONENT mission)
  set(documents ${CMAKE_INSTALL_DATADIR}/doc/ltlpatch-mission)
  install(FILES "${PROJECT_SOURCE_DIR}/LICENSE" DESTINATION ${documents} COMPONENT mission)
  install(DIRECTORY scenes DESTINATION ${documents} COMPONENT mission)
endif()

# Adds a program that needs MuJoCo, and a test that runs it with the further arguments. MuJoCo's own
# package file asks for OpenGL, which a run without a window does not need.
function(ltlpatch_add_mujoco_example name source)
  find_path(LTLPATCH_MUJOCO_INCLUDE_DIR mujoco/mujoco.h)
  find_library(LTLPATCH_MUJOCO_LIBRARY mujoco)
  if(NOT LTLPATCH_MUJOCO_INCLUDE_DIR OR NOT LTLPATCH_MUJOCO_LIBRARY)
    ltlpatch_skip_test(example.${name} "example.${name}, as MuJoCo (libmujoco-dev) was not found")
    return()
  endif()
  set(target ltlpatch_example_${name})
  ltlpatch_add_program(${target} ${name} ${source})
  target_include_directories(${target} SYSTEM PRIVATE "${LTLPATCH_MUJOCO_INCLUDE_DIR}")
  target_link_libraries(${target} PRIVATE "${LTLPATCH_MUJOCO_LIBRARY}")
  ltlpatch_add_command_test(example.${name} ${target} ${ARGN})
endfunction()

file(GLOB projects CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" */CMakeLists.txt)
foreach(project IN LISTS projects)
  cmake_path(GET project PARENT_PATH folder)
  # The suffix leaves the folder's name free for a program.
  add_subdirectory(${folder} ${folder}.dir)
endforeach()
