#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace fand::test {

// What pdflatex made of a document.
struct Typeset {
  std::string fault;  // Its first error or overfull box, if any.
  int pages = 0;
};

// Makes figure.pdf in the working directory.
Typeset typeset(const std::string& document);

std::vector<std::filesystem::path> example_programs();

}  // namespace fand::test
