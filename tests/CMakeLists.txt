# The *_test.cpp files in and under each folder make one program, build/tests/<folder>_test.
# A folder that needs more brings its own CMakeLists.txt.

find_package(GTest QUIET NO_MODULE)
if(NOT TARGET GTest::gtest_main)
  set(INSTALL_GTEST OFF CACHE BOOL "")
  ltlpatch_fetch(googletest https://github.com/google/googletest.git release-1.12.1
                 GIT_SHALLOW TRUE)
endif()

set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
# The tests' own files keep Eigen's assertions, and compile in less time than they would save at -O2.
set(CMAKE_CXX_FLAGS_RELEASE -O1)

add_library(ltlpatch_test_options INTERFACE)
target_link_libraries(ltlpatch_test_options INTERFACE ltlpatch::planners ltlpatch_development
                                                      GTest::gtest)
target_include_directories(ltlpatch_test_options INTERFACE "${CMAKE_CURRENT_SOURCE_DIR}")
target_compile_definitions(ltlpatch_test_options
                           INTERFACE LTLPATCH_MISSION="${PROJECT_BINARY_DIR}/examples/ltlpatch-mission")

file(CONFIGURE OUTPUT precompiled.cpp CONTENT "")
add_library(ltlpatch_test_headers OBJECT "${CMAKE_CURRENT_BINARY_DIR}/precompiled.cpp")
target_link_libraries(ltlpatch_test_headers PRIVATE ltlpatch_test_options)
target_precompile_headers(ltlpatch_test_headers PRIVATE
                          <gtest/gtest.h> <Eigen/Core> <filesystem> <fstream> <random>)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(ltlpatch_test_support STATIC ${support_sources})
target_link_libraries(ltlpatch_test_support PUBLIC ltlpatch_test_options)
target_precompile_headers(ltlpatch_test_support REUSE_FROM ltlpatch_test_headers)

option(LTLPATCH_UNITY_TESTS "Compile test files in batches, which is quicker from scratch" OFF)

# Makes the target ltlpatch_<name>_test, and the test <name>, from GoogleTest sources.
function(ltlpatch_add_tests name)
  set(target ltlpatch_${name}_test)
  add_executable(${target} ${ARGN})
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name}_test)
  target_link_libraries(${target} PRIVATE ltlpatch_test_support GTest::gtest_main)
  target_precompile_headers(${target} REUSE_FROM ltlpatch_test_headers)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${LTLPATCH_UNITY_TESTS})
  if(name MATCHES "^(control|io)$" AND LTLPATCH_UNITY_TESTS)
    # These compile for minutes and run for seconds. The libraries are linked first, so that their
    # optimized copies of inline functions are the ones that are kept.
    target_compile_options(${target} PRIVATE -O0)
    set_target_properties(${target} PROPERTIES DISABLE_PRECOMPILE_HEADERS ON)
    target_link_options(${target} PRIVATE
                        "LINKER:--whole-archive,$<TARGET_FILE:ltlpatch_compiled>,$<TARGET_FILE:ltlpatch_planners>,--no-whole-archive")
  endif()
  # Only a file that keeps to a namespace of its own name can share a batch.
  foreach(source IN LISTS ARGN)
    cmake_path(GET source STEM stem)
    file(STRINGS "${source}" own_namespace REGEX "^namespace ${stem} {")
    if(NOT own_namespace)
      set_source_files_properties("${source}" PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
    endif()
  endforeach()
  ltlpatch_add_command_test(${name} ${target})
endfunction()

file(GLOB folders CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}"
     */*_test.cpp */CMakeLists.txt)
list(TRANSFORM folders REPLACE "/.*" "")
list(REMOVE_DUPLICATES folders)
foreach(folder IN LISTS folders)
  if(EXISTS "${CMAKE_CURRENT_SOURCE_DIR}/${folder}/CMakeLists.txt")
    add_subdirectory(${folder})
  else()
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*_test.cpp)
    ltlpatch_add_tests(${folder} ${sources})
  endif()
endforeach()
