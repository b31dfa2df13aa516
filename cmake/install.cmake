# Install rules, and the tarball and Debian packages made from them. The command's own rules are in
# examples/CMakeLists.txt, as the component `mission`.

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)
set(config_folder ${CMAKE_INSTALL_DATADIR}/cmake/ltlpatch)
if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME library)
endif()

set_target_properties(ltlpatch_json PROPERTIES EXPORT_NAME json)
set_target_properties(ltlpatch_maps PROPERTIES EXPORT_NAME maps)
foreach(target IN ITEMS ltlpatch ltlpatch_json ltlpatch_maps)
  install(TARGETS ${target} EXPORT ${target}-targets
          INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  install(EXPORT ${target}-targets NAMESPACE ltlpatch:: DESTINATION ${config_folder})
endforeach()

write_basic_package_version_file(ltlpatch-config-version.cmake VERSION ${ltlpatch_VERSION}
                                 COMPATIBILITY SameMajorVersion ARCH_INDEPENDENT)
install(FILES cmake/ltlpatch-config.cmake cmake/ltlpatch-find.cmake cmake/ltlpatch-compiled.cmake
              "${PROJECT_BINARY_DIR}/ltlpatch-config-version.cmake" DESTINATION ${config_folder})
install(DIRECTORY include/ltlpatch DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY src DESTINATION ${config_folder})
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/ltlpatch)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ DEB)
  set(CPACK_PACKAGE_VERSION ${ltlpatch_VERSION})
  set(CPACK_PACKAGE_FILE_NAME ltlpatch-${ltlpatch_VERSION})
  set(CPACK_PACKAGE_CONTACT "The ltlpatch authors")
  set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Proved controllers for temporal-logic tasks")
  set(CPACK_PACKAGE_DESCRIPTION
      "A header-only C++20 library that turns an LTL task, a model and a map into
a bounded feedback controller, and proves it with interval arithmetic.")
  set(CPACK_DEB_COMPONENT_INSTALL ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)

  set(CPACK_DEBIAN_LIBRARY_PACKAGE_NAME libltlpatch-dev)
  set(CPACK_DEBIAN_LIBRARY_PACKAGE_ARCHITECTURE all)
  set(CPACK_DEBIAN_LIBRARY_PACKAGE_SECTION libdevel)
  set(CPACK_DEBIAN_LIBRARY_PACKAGE_DEPENDS "libeigen3-dev (>= 3.4)")
  set(CPACK_DEBIAN_LIBRARY_PACKAGE_RECOMMENDS "nlohmann-json3-dev, libyaml-cpp-dev, libstb-dev")
  set(CPACK_DEBIAN_LIBRARY_DESCRIPTION "${CPACK_PACKAGE_DESCRIPTION}")

  set(CPACK_DEBIAN_MISSION_PACKAGE_NAME ltlpatch-mission)
  set(CPACK_DEBIAN_MISSION_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_MISSION_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_MISSION_DESCRIPTION
      "A command that plans, proves, draws and runs a robot's mission, from a
JSON scene with an LTL task, a model and a map.")

  # Read when cpack runs: the command gets its package only if it has been built by then.
  set(CPACK_PROJECT_CONFIG_FILE "${PROJECT_BINARY_DIR}/choose-components.cmake")
  file(CONFIGURE OUTPUT "${CPACK_PROJECT_CONFIG_FILE}" @ONLY CONTENT [[
set(CPACK_COMPONENTS_ALL library)
if(EXISTS "@PROJECT_BINARY_DIR@/examples/ltlpatch-mission")
  list(APPEND CPACK_COMPONENTS_ALL mission)
endif()
]])
  include(CPack)
endif()
