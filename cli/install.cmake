# What `cmake --install` and CPack put in place.

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

add_custom_command(TARGET fand POST_BUILD
  COMMAND $<TARGET_FILE:fand> --manual > fand.1
  COMMAND $<TARGET_FILE:fand> --completion > fand.bash)

install(TARGETS fand)
install(FILES ${PROJECT_BINARY_DIR}/fand.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${PROJECT_BINARY_DIR}/fand.bash RENAME fand
  DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES README.md TYPE DOC)
install(DIRECTORY docs examples spec TYPE DOC PATTERN "embed.cmake" EXCLUDE)

set(package ${CMAKE_INSTALL_LIBDIR}/cmake/fand)
foreach(layer IN ITEMS checker generators)
  add_library(fand::${layer} ALIAS fand_${layer})
  set_target_properties(fand_${layer} PROPERTIES EXPORT_NAME ${layer})
  install(TARGETS fand_${layer} EXPORT fand INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/fand)
  install(DIRECTORY ${layer} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/fand
    FILES_MATCHING PATTERN "*.h" PATTERN "*.def")
endforeach()
install(EXPORT fand NAMESPACE fand:: FILE fand-targets.cmake DESTINATION ${package})
file(CONFIGURE OUTPUT fand-config.cmake @ONLY CONTENT [=[
include(CMakeFindDependencyMacro)
find_dependency(Threads)
find_dependency(fmt)
find_dependency(nlohmann_json)
include("${CMAKE_CURRENT_LIST_DIR}/fand-targets.cmake")
]=])
write_basic_package_version_file(fand-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/fand-config.cmake ${PROJECT_BINARY_DIR}/fand-config-version.cmake
  DESTINATION ${package})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_STRIP_FILES ON)
  set(CPACK_PACKAGE_CONTACT "The fand project")
  set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Runs type systems that are written as rules")
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  # `compile` links with the system's cc.
  set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "libc6, libstdc++6, libfmt9, libz3-4, libedit2, libllvm19, gcc, libc6-dev")
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libfmt-dev, nlohmann-json3-dev, librapidcheck-dev")
  include(CPack)
endif()
