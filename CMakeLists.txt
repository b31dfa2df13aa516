cmake_minimum_required(VERSION 3.21...3.31)

# Not project(VERSION), which would become the version of a parent project that has none.
project(ltlpatch LANGUAGES CXX)
set(ltlpatch_VERSION 0.1.0)

option(LTLPATCH_BUILD_EXAMPLES "Build ltlpatch's examples" ${PROJECT_IS_TOP_LEVEL})
option(LTLPATCH_BUILD_TESTS "Build ltlpatch's tests, and the examples that they run"
       ${PROJECT_IS_TOP_LEVEL})
option(LTLPATCH_BUILD_BENCHMARKS "Build ltlpatch's benchmarks" OFF)
option(LTLPATCH_INSTALL "Add ltlpatch's install rules" ${PROJECT_IS_TOP_LEVEL})
option(LTLPATCH_FETCH_OPTIONAL "Download what ltlpatch::json and ltlpatch::maps need, if missing"
       ${PROJECT_IS_TOP_LEVEL})

include(cmake/ltlpatch-find.cmake)
include(cmake/fetch.cmake)
ltlpatch_find_dependencies()
ltlpatch_fetch_dependencies()

add_library(ltlpatch INTERFACE)
add_library(ltlpatch::ltlpatch ALIAS ltlpatch)
target_include_directories(ltlpatch INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_compile_features(ltlpatch INTERFACE cxx_std_20)
target_link_libraries(ltlpatch INTERFACE Eigen3::Eigen)

include(cmake/ltlpatch-compiled.cmake)
ltlpatch_add_compiled_targets("${PROJECT_SOURCE_DIR}/src")

# The optional targets are always installed, but get their public names only where they can work.
add_library(ltlpatch_json INTERFACE)
target_link_libraries(ltlpatch_json INTERFACE ltlpatch nlohmann_json::nlohmann_json)
if(ltlpatch_json_FOUND)
  add_library(ltlpatch::json ALIAS ltlpatch_json)
endif()

add_library(ltlpatch_maps INTERFACE)
target_link_libraries(ltlpatch_maps INTERFACE ltlpatch_json)
target_compile_definitions(ltlpatch_maps INTERFACE LTLPATCH_WITH_MAPS)
if(ltlpatch_maps_FOUND)
  add_library(ltlpatch::maps ALIAS ltlpatch_maps)
  target_link_libraries(ltlpatch_maps INTERFACE $<BUILD_INTERFACE:${ltlpatch_yaml_target}>)
  target_include_directories(ltlpatch_maps SYSTEM
                             INTERFACE $<BUILD_INTERFACE:${LTLPATCH_STB_INCLUDE_DIR}>)
endif()

if(LTLPATCH_INSTALL)
  include(cmake/install.cmake)
endif()
if(LTLPATCH_BUILD_EXAMPLES OR LTLPATCH_BUILD_TESTS OR LTLPATCH_BUILD_BENCHMARKS)
  include(cmake/development.cmake)
endif()
