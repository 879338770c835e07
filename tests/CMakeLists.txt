find_package(Catch2 REQUIRED)

file(GLOB support CONFIGURE_DEPENDS support/*.cpp)
add_library(fand_test_support STATIC ${support})
target_link_libraries(fand_test_support PUBLIC fand_cli)
fand_group(fand_test_support)

# What must hold of every calculus. The benchmark runs it as a program, with and without faults.
file(GLOB laws CONFIGURE_DEPENDS laws/*.cpp)
list(FILTER laws EXCLUDE REGEX "/main\\.cpp$")
add_library(fand_test_laws STATIC ${laws})
target_link_libraries(fand_test_laws PUBLIC fand_oracle)
target_compile_options(fand_test_laws PRIVATE -O1)
fand_group(fand_test_laws)
add_executable(fand_laws EXCLUDE_FROM_ALL laws/main.cpp)
target_link_libraries(fand_laws PRIVATE fand_test_laws)

file(GLOB tests CONFIGURE_DEPENDS unit/*.cpp)
add_executable(fand_tests ${tests})
target_link_libraries(fand_tests PRIVATE fand_test_support fand_test_laws Catch2::Catch2)
target_compile_definitions(fand_tests PRIVATE CATCH_CONFIG_FAST_COMPILE)
# The tests spend their time in the libraries, and compile three times as fast this way.
target_compile_options(fand_tests PRIVATE -O0)
fand_group(fand_tests)
set_source_files_properties(unit/main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
include(Catch)
catch_discover_tests(fand_tests)
add_test(NAME "the package installs and works"
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/install_test.sh ${PROJECT_BINARY_DIR})
# It is the longest, so it starts first.
set_tests_properties("the package installs and works" PROPERTIES COST 1000)

add_subdirectory(faults)

file(GLOB benchmarks CONFIGURE_DEPENDS bench/*.cpp)
add_executable(fand_bench EXCLUDE_FROM_ALL ${benchmarks})
target_link_libraries(fand_bench PRIVATE fand_test_support)
fand_group(fand_bench)

set_source_files_properties(support/files.cpp PROPERTIES
  COMPILE_DEFINITIONS FAND_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
