# Writes OUTPUT, a source file that holds the text of every rule file below SPEC.
file(GLOB_RECURSE files RELATIVE ${SPEC} ${SPEC}/*.rules)
list(SORT files)
set(entries "")
foreach(file IN LISTS files)
  file(READ ${SPEC}/${file} text)
  string(REGEX REPLACE "\\.rules$" "" name ${file})
  string(APPEND entries "      {\"${name}\", R\"rules(${text})rules\"},\n")
endforeach()
file(WRITE ${OUTPUT} "#include \"checker/calculus/rule_files.h\"

std::span<const fand::EmbeddedFile> fand::embedded_files() {
  static const EmbeddedFile kFiles[] = {
${entries}  };
  return kFiles;
}
")
