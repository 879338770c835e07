# The Debian package.

set(FAND_MAINTAINER "The fand project <no-address@fand.invalid>" CACHE STRING
  "The maintainer of the package. The default address is one that cannot exist.")

string(TIMESTAMP today "%a, %d %b %Y 00:00:00 +0000" UTC)
file(CONFIGURE OUTPUT changelog CONTENT "fand (${PROJECT_VERSION}) unstable; urgency=medium

  * Version ${PROJECT_VERSION}.

 -- ${FAND_MAINTAINER}  ${today}
")
# Debian wants this and the manual page compressed.
add_custom_command(TARGET fand POST_BUILD COMMAND gzip -9nfk changelog)
install(FILES ${PROJECT_BINARY_DIR}/changelog.gz ${CMAKE_CURRENT_LIST_DIR}/copyright TYPE DOC)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
  OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_PACKAGE_CONTACT "${FAND_MAINTAINER}")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "workbench for type systems that are written as rules")
set(CPACK_PACKAGE_DESCRIPTION "It runs the rules of a calculus, draws their derivations, tests and
proves their theorems, and fuzzes compilers against them. The package has the
command, and C++ libraries for using a calculus as a test oracle.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# LLVM is loaded when it is needed, and `compile` links with the system's cc.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libllvm19 (>= 1:19.1), gcc (>= 4:12), libc6-dev (>= 2.36)")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "coq, libfmt-dev, nlohmann-json3-dev, librapidcheck-dev")
include(CPack)
