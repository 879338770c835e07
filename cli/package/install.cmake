# What `cmake --install` and CPack put in place.

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

add_custom_command(TARGET fand POST_BUILD
  COMMAND $<TARGET_FILE:fand> --manual > fand.1
  COMMAND gzip -9nfk fand.1
  COMMAND $<TARGET_FILE:fand> --completion > fand.bash)

install(TARGETS fand)
install(FILES ${PROJECT_BINARY_DIR}/fand.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${PROJECT_BINARY_DIR}/fand.bash RENAME fand
  DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES README.md TYPE DOC)
install(DIRECTORY docs examples spec TYPE DOC PATTERN "embed.cmake" EXCLUDE)

set(package ${CMAKE_INSTALL_LIBDIR}/cmake/fand)
foreach(layer IN ITEMS checker generators)
  add_library(fand::${layer} ALIAS fand_${layer})
  set_target_properties(fand_${layer} PROPERTIES EXPORT_NAME ${layer})
  install(TARGETS fand_${layer} EXPORT fand INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/fand)
endforeach()
include(${CMAKE_CURRENT_LIST_DIR}/headers.cmake)
install(FILES ${CMAKE_CURRENT_LIST_DIR}/libraries.cmake DESTINATION ${package})
install(EXPORT fand NAMESPACE fand:: FILE fand-targets.cmake DESTINATION ${package})
file(CONFIGURE OUTPUT fand-config.cmake @ONLY CONTENT [=[
include(CMakeFindDependencyMacro)
find_dependency(Threads)
find_dependency(fmt)
find_dependency(nlohmann_json)
include("${CMAKE_CURRENT_LIST_DIR}/libraries.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/fand-targets.cmake")
]=])
write_basic_package_version_file(fand-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/fand-config.cmake ${PROJECT_BINARY_DIR}/fand-config-version.cmake
  DESTINATION ${package})

if(PROJECT_IS_TOP_LEVEL)
  include(${CMAKE_CURRENT_LIST_DIR}/debian.cmake)
endif()
