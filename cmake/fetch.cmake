# Downloads, at pinned versions, of the dependencies that are not installed.

# Fetches a repository and sets <name>_SOURCE_DIR. Further arguments go to FetchContent_Declare.
function(ltlpatch_fetch name repository tag)
  message(STATUS "ltlpatch: ${name} is not installed; fetching ${tag} from ${repository}")
  include(FetchContent)
  FetchContent_Declare(${name} GIT_REPOSITORY ${repository} GIT_TAG ${tag} ${ARGN})
  FetchContent_MakeAvailable(${name})
  FetchContent_GetProperties(${name} SOURCE_DIR source)
  set(${name}_SOURCE_DIR "${source}" PARENT_SCOPE)
endfunction()

# Fetches a header-only library as `target`, without running its CMake files, whose options and
# targets would land in the parent project.
function(ltlpatch_fetch_headers target folder name repository tag)
  ltlpatch_fetch(${name} ${repository} ${tag} GIT_SHALLOW TRUE SOURCE_SUBDIR headers-only)
  add_library(${target} INTERFACE IMPORTED)
  target_include_directories(${target} INTERFACE "${${name}_SOURCE_DIR}/${folder}")
endfunction()

macro(ltlpatch_fetch_dependencies)
  if(NOT TARGET Eigen3::Eigen)
    ltlpatch_fetch_headers(Eigen3::Eigen . eigen https://gitlab.com/libeigen/eigen.git 3.4.0)
  endif()
  if(LTLPATCH_FETCH_OPTIONAL)
    if(NOT ltlpatch_json_FOUND)
      ltlpatch_fetch_headers(nlohmann_json::nlohmann_json include nlohmann_json
                             https://github.com/nlohmann/json.git v3.11.2)
    endif()
    if(NOT TARGET ${ltlpatch_yaml_target})
      set(CMAKE_POLICY_VERSION_MINIMUM 3.5) # CMake 4 refuses a lower minimum
      set(CMAKE_POLICY_DEFAULT_CMP0077 NEW) # so that its option() obeys the next line
      set(YAML_CPP_BUILD_TOOLS OFF)
      ltlpatch_fetch(yaml-cpp https://github.com/jbeder/yaml-cpp.git yaml-cpp-0.9.0
                     GIT_SHALLOW TRUE)
    endif()
    if(NOT LTLPATCH_STB_INCLUDE_DIR)
      ltlpatch_fetch(stb https://github.com/nothings/stb.git
                     8b5f1f37b5b75829fc72d38e7b5d4bcbf8a26d55)
      set(LTLPATCH_STB_INCLUDE_DIR "${stb_SOURCE_DIR}")
    endif()
    ltlpatch_note_components()
  endif()
endmacro()
