cmake_minimum_required(VERSION 3.25)
project(fand VERSION 0.1.0 LANGUAGES CXX)

option(FAND_TESTS "Build the tests and benchmarks" ON)
option(FAND_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

find_program(CCACHE ccache)
if(CCACHE)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE})
endif()

# Designated initialisers leave members at their defaults on purpose.
add_compile_options(-Wall -Wextra -Werror -Wno-missing-field-initializers)
# g++ 12 sees overlapping copies in `"literal" + std::string` (its bug 105329).
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
if(FAND_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()

find_package(Threads REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(CLI11 REQUIRED)
find_library(Z3 z3 REQUIRED)
find_library(RAPIDCHECK rapidcheck REQUIRED)

# A layer is a library made of every source file in its folder.
function(fand_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${name}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  add_library(fand_${name} STATIC ${sources})
  target_include_directories(fand_${name} PUBLIC ${PROJECT_SOURCE_DIR})
  target_link_libraries(fand_${name} PUBLIC ${ARGN})
endfunction()

fand_layer(checker fmt::fmt nlohmann_json::nlohmann_json Threads::Threads)
fand_layer(generators fand_checker ${RAPIDCHECK})
fand_layer(oracle fand_generators ${Z3})
fand_layer(cli fand_oracle CLI11::CLI11)
target_compile_definitions(fand_cli PRIVATE FAND_VERSION="${PROJECT_VERSION}")

file(GLOB_RECURSE rule_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/spec/*.rules)
add_custom_command(
  OUTPUT embedded_files.cpp
  COMMAND ${CMAKE_COMMAND} -DSPEC=${PROJECT_SOURCE_DIR}/spec -DOUTPUT=embedded_files.cpp
          -P ${PROJECT_SOURCE_DIR}/spec/embed.cmake
  DEPENDS ${rule_files} ${PROJECT_SOURCE_DIR}/spec/embed.cmake
  VERBATIM)
target_sources(fand_checker PRIVATE ${PROJECT_BINARY_DIR}/embedded_files.cpp)

add_executable(fand cli/main.cpp)
target_link_libraries(fand PRIVATE fand_cli)

if(FAND_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
