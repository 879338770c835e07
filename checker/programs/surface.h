#pragma once

#include <filesystem>
#include <string>

#include "checker/engine/solver.h"

// What depends on the language that a calculus's programs are written in.

namespace fand {

// The calculus for a file that names none.
std::string calculus_for_file(const std::filesystem::path& file);
// Whether other compilers read its programs too, so that only their ending can name it.
bool has_foreign_files(std::string_view calculus);
std::string program_ending(const Calculus& calculus);

// It reads back. Throws if it is longer than the limit on output.
std::string program_text(const Calculus& calculus, Store& store, Term program);

// One line, with its newline.
std::string comment_line(const Calculus& calculus, std::string text);

// What `check` prints for an accepted program: its type, or a line for each declaration.
std::string checked_text(Solver& solver, const Answer& checked);

}  // namespace fand
