# Each .cpp file here is a program, and a test. mission/ is ltlpatch-mission. Any other folder
# brings its own CMakeLists.txt.

set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")

file(GLOB programs CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS programs)
  cmake_path(GET source STEM name)
  add_executable(ltlpatch_example_${name} "${source}")
  set_target_properties(ltlpatch_example_${name} PROPERTIES OUTPUT_NAME ${name})
  target_link_libraries(ltlpatch_example_${name} PRIVATE ltlpatch_development)
  ltlpatch_add_command_test(example.${name} ltlpatch_example_${name})
endforeach()

file(GLOB mission_sources CONFIGURE_DEPENDS mission/*.cpp)
if(mission_sources)
  find_package(CLI11 2 QUIET NO_MODULE)
  if(NOT TARGET CLI11::CLI11)
    ltlpatch_fetch_headers(CLI11::CLI11 include cli11 https://github.com/CLIUtils/CLI11.git v2.1.2)
  endif()
  add_executable(ltlpatch-mission ${mission_sources})
  target_link_libraries(ltlpatch-mission PRIVATE ltlpatch_development CLI11::CLI11)
  target_compile_definitions(ltlpatch-mission PRIVATE LTLPATCH_VERSION="${ltlpatch_VERSION}")
endif()

file(GLOB projects CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" */CMakeLists.txt)
foreach(project IN LISTS projects)
  cmake_path(GET project PARENT_PATH folder)
  # The suffix leaves the folder's name free for a program.
  add_subdirectory(${folder} ${folder}.dir)
endforeach()
