#pragma once

#include <filesystem>

#include "checker/export/coq_names.h"

namespace fand::coq {

struct File {
  std::string module;  // Its name, without `.v`.
  std::string text;
  std::vector<std::string> needs;  // Modules that come before it.
};

// Something that the export cannot express.
struct Omission {
  std::string name;
  std::string reason;
};

// Syntax, Substitution, Rules and Theorems. The relations are those that the theory has now.
std::vector<File> exported_files(const Names& names);
// The user's own judgments, functions and theorems among those that are left out.
std::vector<Omission> omissions(const logic::Theory& theory);

// It tells a changed text, not a forged one.
std::string digest_of(std::string_view text);
// Empty if the file cannot be read.
std::optional<std::string> text_at(const std::filesystem::path& path);

// The line that imports these.
std::string requirement(const std::vector<std::string>& modules);

// Writes the files and a `_CoqProject`, which also lists any other `.v` files there. Throws, and
// writes nothing, if that would replace a file that somebody has written or changed.
void write_project(const std::filesystem::path& folder, const std::vector<File>& files);

}  // namespace fand::coq
