# Each .cpp file here is a program, and a test. mission/ is ltlpatch-mission. planners/ is linked to
# them all. Any other folder brings its own CMakeLists.txt.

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
ltlpatch_add_program(ltlpatch-mission ltlpatch-mission ${mission_sources})
target_link_libraries(ltlpatch-mission PRIVATE CLI11::CLI11)
target_compile_definitions(ltlpatch-mission PRIVATE LTLPATCH_VERSION="${ltlpatch_VERSION}")
# Its own files only read and write, and so compile sooner.
target_compile_options(ltlpatch-mission PRIVATE $<$<CONFIG:Release>:-O1>)
set_target_properties(ltlpatch-mission PROPERTIES UNITY_BUILD ON)
# main.cpp is all CLI11, and runs once.
set_source_files_properties(mission/main.cpp PROPERTIES COMPILE_OPTIONS -O0 SKIP_PRECOMPILE_HEADERS ON)

# The page, style and script of replay.html, as the strings replay_html, replay_css and replay_js.
set(embedded "")
foreach(kind IN ITEMS html css js)
  set(part "${CMAKE_CURRENT_SOURCE_DIR}/mission/replay/replay.${kind}")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${part}")
  file(READ "${part}" content)
  string(APPEND embedded "inline constexpr char replay_${kind}[] = R\"embedded(${content})embedded\";\n")
endforeach()
file(CONFIGURE OUTPUT generated/replay_files.hpp CONTENT "#pragma once\n@embedded@" @ONLY)
target_include_directories(ltlpatch-mission PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/generated")

if(LTLPATCH_INSTALL)
  # Optional, so that the library can be installed without building anything.
  install(TARGETS ltlpatch-mission OPTIONAL COMPONENT mission)
  set(documents ${CMAKE_INSTALL_DATADIR}/doc/ltlpatch-mission)
  install(FILES "${PROJECT_SOURCE_DIR}/LICENSE" DESTINATION ${documents} COMPONENT mission)
  install(DIRECTORY scenes DESTINATION ${documents} COMPONENT mission)
endif()

file(GLOB projects CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" */CMakeLists.txt)
foreach(project IN LISTS projects)
  cmake_path(GET project PARENT_PATH folder)
  # The suffix leaves the folder's name free for a program.
  add_subdirectory(${folder} ${folder}.dir)
endforeach()
