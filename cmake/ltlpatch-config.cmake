# find_package(ltlpatch [COMPONENTS json maps]) gives ltlpatch::ltlpatch, ltlpatch::compiled and
# ltlpatch::planners, and ltlpatch::json and ltlpatch::maps where their dependencies are installed.

include("${CMAKE_CURRENT_LIST_DIR}/ltlpatch-find.cmake")
ltlpatch_find_dependencies()

if(NOT TARGET Eigen3::Eigen)
  set(ltlpatch_FOUND FALSE)
  set(ltlpatch_NOT_FOUND_MESSAGE "ltlpatch needs Eigen 3.4 or later, which was not found.")
  return()
endif()
foreach(ltlpatch_component IN LISTS ltlpatch_FIND_COMPONENTS)
  if(ltlpatch_FIND_REQUIRED_${ltlpatch_component} AND NOT ltlpatch_${ltlpatch_component}_FOUND)
    set(ltlpatch_FOUND FALSE)
    string(CONCAT ltlpatch_NOT_FOUND_MESSAGE
           "ltlpatch's component '${ltlpatch_component}' is not available. There are 'json', "
           "which needs nlohmann_json, and 'maps', which also needs yaml-cpp and stb_image.h.")
    return()
  endif()
endforeach()

include("${CMAKE_CURRENT_LIST_DIR}/ltlpatch-targets.cmake")
if(NOT TARGET ltlpatch::compiled AND CMAKE_CXX_COMPILER_LOADED)
  include("${CMAKE_CURRENT_LIST_DIR}/ltlpatch-compiled.cmake")
  ltlpatch_add_compiled_targets("${CMAKE_CURRENT_LIST_DIR}/src")
endif()
if(ltlpatch_json_FOUND)
  include("${CMAKE_CURRENT_LIST_DIR}/ltlpatch_json-targets.cmake")
endif()
if(ltlpatch_maps_FOUND AND NOT TARGET ltlpatch::maps)
  include("${CMAKE_CURRENT_LIST_DIR}/ltlpatch_maps-targets.cmake")
  target_link_libraries(ltlpatch::maps INTERFACE ${ltlpatch_yaml_target})
  target_include_directories(ltlpatch::maps INTERFACE "${LTLPATCH_STB_INCLUDE_DIR}")
endif()
