cmake_minimum_required(VERSION 3.25)
project(fand VERSION 0.1.0 LANGUAGES CXX)

option(FAND_TESTS "Build the tests and benchmarks" OFF)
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
add_compile_options(-Wall -Wextra -Wno-missing-field-initializers)
# g++ 12 sees overlapping copies in `"literal" + std::string` (its bug 105329).
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
# It also takes the files that share a translation unit for headers.
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
if(FAND_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()

find_package(Threads REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(CLI11 REQUIRED)
find_path(MUSTACHE kainjow/mustache.hpp REQUIRED)
find_library(EDIT edit REQUIRED)
find_library(Z3 z3 REQUIRED)
include(cli/package/libraries.cmake)
find_library(LLVM LLVM-19 HINTS /usr/lib/llvm-19/lib REQUIRED)
find_path(LLVM_HEADERS llvm-c/LLJIT.h HINTS /usr/lib/llvm-19/include REQUIRED)

option(FAND_UNITY "Compile the files of each folder together" ON)

# Most of a file's time goes on its headers, so the files of a folder share a translation unit.
function(fand_group target)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    string(REGEX REPLACE "^.*/(checker|generators|native|oracle|cli|tests)(/|$)" "\\1/" folder ${folder})
    string(MAKE_C_IDENTIFIER ${folder} group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${FAND_UNITY} UNITY_BUILD_MODE GROUP)
endfunction()

# A layer is a library made of every source file in its folder.
function(fand_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${name}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  add_library(fand_${name} STATIC ${sources})
  target_include_directories(fand_${name} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
  target_compile_features(fand_${name} PUBLIC cxx_std_20)
  target_link_libraries(fand_${name} PUBLIC ${ARGN})
  fand_group(fand_${name})
endfunction()

# LLVM is loaded when it is first needed, so that other commands start sooner.
add_library(fand_llvm INTERFACE)
file(REAL_PATH ${LLVM} llvm_library)
target_compile_definitions(fand_llvm INTERFACE FAND_LLVM_LIBRARY="${llvm_library}")
target_include_directories(fand_llvm SYSTEM INTERFACE ${LLVM_HEADERS})
target_link_libraries(fand_llvm INTERFACE ${CMAKE_DL_LIBS})

fand_layer(checker fmt::fmt nlohmann_json::nlohmann_json Threads::Threads)
target_link_libraries(fand_checker PRIVATE fand::utf8proc)
fand_layer(generators fand_checker fand::rapidcheck)
fand_layer(native fand_checker)
target_link_libraries(fand_native PRIVATE fand_llvm)
fand_layer(oracle fand_generators fand_native ${Z3})
fand_layer(cli fand_oracle CLI11::CLI11 ${EDIT})
target_compile_definitions(fand_cli PRIVATE FAND_VERSION="${PROJECT_VERSION}")

file(GLOB_RECURSE rule_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/spec/*.rules)
add_custom_command(
  OUTPUT embedded_files.cpp
  COMMAND ${CMAKE_COMMAND} -DSPEC=${PROJECT_SOURCE_DIR}/spec -DOUTPUT=embedded_files.cpp
          -P ${PROJECT_SOURCE_DIR}/spec/embed.cmake
  DEPENDS ${rule_files} ${PROJECT_SOURCE_DIR}/spec/embed.cmake
  VERBATIM)
target_sources(fand_checker PRIVATE ${PROJECT_BINARY_DIR}/embedded_files.cpp)

set(page ${PROJECT_SOURCE_DIR}/checker/figures/page)
file(READ ${page}.css page_style)
file(READ ${page}.js page_script)
configure_file(${page}_assets.h.in assets/page_assets.h @ONLY)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${page}.css ${page}.js)
file(GLOB coq_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/checker/export/templates/*.mustache)
foreach(path IN LISTS coq_files)
  cmake_path(GET path STEM name)
  file(READ ${path} text)
  string(APPEND coq_templates "CoqTemplate{\"${name}\", R\"asset(${text})asset\"},\n")
endforeach()
configure_file(checker/export/coq_assets.h.in assets/coq_assets.h @ONLY)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${coq_files})
target_include_directories(fand_checker PRIVATE ${PROJECT_BINARY_DIR}/assets)

# The run-time system for executables is carried inside fand, and may use only the C library.
file(GLOB runtime_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/native/runtime/*.cpp)
add_library(fand_runtime STATIC ${runtime_sources})
target_include_directories(fand_runtime PRIVATE ${PROJECT_SOURCE_DIR})
target_compile_options(fand_runtime PRIVATE
  -O2 -fPIE -fno-exceptions -fno-sanitize=all -U_GLIBCXX_ASSERTIONS)
fand_group(fand_runtime)
set(runtime_archive ${PROJECT_BINARY_DIR}/libfand_runtime.a)
set_source_files_properties(native/driver/executable.cpp PROPERTIES
  COMPILE_DEFINITIONS FAND_RUNTIME_ARCHIVE="${runtime_archive}"
  OBJECT_DEPENDS ${runtime_archive})
add_dependencies(fand_native fand_runtime)

add_executable(fand cli/main.cpp)
target_link_libraries(fand PRIVATE fand_cli)

include(cli/package/install.cmake)

if(FAND_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
