# The libraries that are found by name, both for this build and for those who link with it.

function(fand_import name)
  find_library(FAND_${name}_LIBRARY NAMES ${ARGN})
  if(FAND_${name}_LIBRARY AND NOT TARGET fand::${name})
    add_library(fand::${name} UNKNOWN IMPORTED GLOBAL)
    set_target_properties(fand::${name} PROPERTIES IMPORTED_LOCATION ${FAND_${name}_LIBRARY})
  elseif(NOT TARGET fand::${name})
    # Only whoever links with it will miss it.
    add_library(fand::${name} INTERFACE IMPORTED GLOBAL)
    target_link_libraries(fand::${name} INTERFACE ${name})
  endif()
endfunction()

fand_import(rapidcheck rapidcheck)
fand_import(utf8proc utf8proc libutf8proc.so.2 libutf8proc.so.3)
