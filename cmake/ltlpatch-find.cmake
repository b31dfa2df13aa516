# The search for the library's dependencies, shared by the source tree and the installed package.
# A target that the calling project already has is used as it is.

# Sets ltlpatch_json_FOUND, ltlpatch_maps_FOUND and ltlpatch_yaml_target from the targets at hand.
macro(ltlpatch_note_components)
  set(ltlpatch_yaml_target yaml-cpp) # its name before version 0.8
  if(TARGET yaml-cpp::yaml-cpp)
    set(ltlpatch_yaml_target yaml-cpp::yaml-cpp)
  endif()
  set(ltlpatch_json_FOUND FALSE)
  set(ltlpatch_maps_FOUND FALSE)
  if(TARGET nlohmann_json::nlohmann_json)
    set(ltlpatch_json_FOUND TRUE)
    if(TARGET ${ltlpatch_yaml_target} AND LTLPATCH_STB_INCLUDE_DIR)
      set(ltlpatch_maps_FOUND TRUE)
    endif()
  endif()
endmacro()

macro(ltlpatch_find_dependencies)
  if(NOT TARGET Eigen3::Eigen)
    # Asking for 3.4 would reject Eigen 5, and Eigen 3.4.0 mishandles a version range.
    find_package(Eigen3 QUIET NO_MODULE)
    if(Eigen3_FOUND AND Eigen3_VERSION VERSION_LESS 3.4)
      message(FATAL_ERROR "ltlpatch needs Eigen 3.4 or later, but ${Eigen3_DIR} has "
                          "${Eigen3_VERSION}. Set Eigen3_DIR to a newer one.")
    endif()
  endif()
  if(NOT TARGET nlohmann_json::nlohmann_json)
    find_package(nlohmann_json QUIET NO_MODULE)
  endif()
  if(NOT TARGET yaml-cpp::yaml-cpp AND NOT TARGET yaml-cpp)
    find_package(yaml-cpp QUIET NO_MODULE)
  endif()
  find_path(LTLPATCH_STB_INCLUDE_DIR stb_image.h PATH_SUFFIXES stb DOC "The folder of stb_image.h")
  ltlpatch_note_components()
endmacro()
