#pragma once

#include <string_view>
#include <vector>

#include "checker/base/diagnostic.h"
#include "checker/loader/complaints.h"

namespace fand {

// A line of a rule file without its comment, with the `error:` and `help:` lines that follow it.
// All are views into the file's text.
struct Line {
  std::string_view text;
  std::vector<std::string_view> wording;
};

// block ::= keyword head body-line*  |  premise* "---" Name conclusion
//         | premise* "===" name conclusion+
struct Block {
  std::string_view keyword;  // Empty for a rule, and "theorem" for a theorem.
  Line head;                 // What follows the keyword, or a rule's name.
  std::vector<Line> body;    // For a rule, the premises and then the conclusion.
  std::size_t premises = 0;
};

bool declares_sort(const Block& block);

// Splits a rule file into declarations and rules, without reading any notation.
std::vector<Block> outline(const SourcePtr& file, Complaints& complaints);
// The same, and throws if there are any.
std::vector<Block> outline(const SourcePtr& file);

// Throws an error about `part`, which is a view into the file's text.
[[noreturn]] void fail_at(const SourcePtr& file, std::string_view part, Code code,
                          std::string message, std::string help = {});

}  // namespace fand
