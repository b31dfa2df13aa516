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

file(GLOB projects CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" */CMakeLists.txt)
foreach(project IN LISTS projects)
  cmake_path(GET project PARENT_PATH folder)
  # The suffix leaves the folder's name free for a program.
  add_subdirectory(${folder} ${folder}.dir)
endforeach()
