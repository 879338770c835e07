# `fand_faulty` is fand with faults planted in copies of its sources. The sources hold none of them.

set(copies ${CMAKE_CURRENT_BINARY_DIR}/planted)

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

include(compiler.cmake)
include(polyr.cmake)
include(conversions.cmake)

function(write_if_changed path text)
  file(WRITE ${path}.new "${text}")
  file(COPY_FILE ${path}.new ${path} ONLY_IF_DIFFERENT)
endfunction()

get_property(list GLOBAL PROPERTY planted_list)
write_if_changed(${PROJECT_BINARY_DIR}/planted_faults.txt "${list}")

# A folder is one object in its library, so all of it is compiled again to take that one's place.
get_property(changed GLOBAL PROPERTY planted_sources)
set(sources)
foreach(source IN LISTS changed)
  get_property(text GLOBAL PROPERTY planted_${source})
  write_if_changed(${copies}/${source} "${text}")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${source})
  cmake_path(GET source PARENT_PATH folder)
  file(GLOB siblings RELATIVE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/${folder}/*.cpp)
  list(APPEND sources ${siblings})
endforeach()
list(REMOVE_DUPLICATES sources)
list(REMOVE_ITEM sources ${changed} native/runtime/main.cpp)
list(TRANSFORM sources PREPEND ${PROJECT_SOURCE_DIR}/)
list(TRANSFORM changed PREPEND ${copies}/)

add_executable(fand_faulty ${PROJECT_SOURCE_DIR}/cli/main.cpp ${changed} ${sources})
target_link_libraries(fand_faulty PRIVATE fand_cli fand_llvm)
target_compile_options(fand_faulty PRIVATE -Og)
set_target_properties(fand_faulty PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
fand_group(fand_faulty)
