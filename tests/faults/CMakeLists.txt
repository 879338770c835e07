# `fand_faulty` is fand with faults planted in copies of its sources. The sources hold none of them.


# Replaces `old` in `source` by `new`, in which PLANTED says whether the fault is switched on.
# `command` must find the fault, and blame one of `culprits`, which have commas between.
function(plant name source culprits command old new)
  get_property(text GLOBAL PROPERTY planted_${source})
  if(NOT text)
    file(READ ${PROJECT_SOURCE_DIR}/${source} text)
    string(PREPEND text "#include \"tests/faults/planted.h\"\n")
    set_property(GLOBAL APPEND PROPERTY planted_sources ${source})
  endif()
  string(FIND "${text}" "${old}" first)
  string(FIND "${text}" "${old}" last REVERSE)
  if(first EQUAL -1 OR NOT first EQUAL last)
    message(FATAL_ERROR "the fault ${name} needs ${source} to hold this just once: ${old}")
  endif()
  string(REPLACE "PLANTED" "fand::test::is_planted(\"${name}\")" new "${new}")
  string(REPLACE "${old}" "${new}" text "${text}")
  set_property(GLOBAL PROPERTY planted_${source} "${text}")
  set_property(GLOBAL APPEND_STRING PROPERTY planted_list "${name} ${culprits} ${command}\n")
endfunction()

function(write_if_changed path text)
  file(WRITE ${path}.new "${text}")
  file(COPY_FILE ${path}.new ${path} ONLY_IF_DIFFERENT)
endfunction()

# Makes a program with the faults that have been planted since the last one, and lists them in a file.
function(add_faulty_executable target main listing)
  set(copies ${CMAKE_CURRENT_BINARY_DIR}/planted/${target})
  get_property(list GLOBAL PROPERTY planted_list)
  write_if_changed(${PROJECT_BINARY_DIR}/${listing} "${list}")

  # A folder is one object in its library, so all of it is compiled again to take that one's place.
  get_property(changed GLOBAL PROPERTY planted_sources)
  set(sources)
  foreach(source IN LISTS changed)
    get_property(text GLOBAL PROPERTY planted_${source})
    write_if_changed(${copies}/${source} "${text}")
    set_property(GLOBAL PROPERTY planted_${source} "")
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${source})
    cmake_path(GET source PARENT_PATH folder)
    file(GLOB siblings RELATIVE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/${folder}/*.cpp)
    list(APPEND sources ${siblings})
  endforeach()
  set_property(GLOBAL PROPERTY planted_sources "")
  set_property(GLOBAL PROPERTY planted_list "")
  list(REMOVE_DUPLICATES sources)
  list(REMOVE_ITEM sources ${changed} native/runtime/main.cpp)
  list(TRANSFORM sources PREPEND ${PROJECT_SOURCE_DIR}/)
  list(TRANSFORM changed PREPEND ${copies}/)

  add_executable(${target} ${PROJECT_SOURCE_DIR}/${main} ${changed} ${sources})
  target_compile_options(${target} PRIVATE -Og)
  set_target_properties(${target} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  fand_group(${target})
endfunction()

include(compiler.cmake)
include(polyr.cmake)
include(conversions.cmake)
add_faulty_executable(fand_faulty cli/main.cpp planted_faults.txt)
target_link_libraries(fand_faulty PRIVATE fand_cli fand_llvm)

# There, the "culprit" is the part that a fault is in, and the "command" the law that must find it.
include(laws.cmake)
add_faulty_executable(fand_faulty_laws tests/laws/main.cpp law_faults.txt)
target_link_libraries(fand_faulty_laws PRIVATE fand_test_laws)
set_target_properties(fand_faulty_laws PROPERTIES EXCLUDE_FROM_ALL ON)
