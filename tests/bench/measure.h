#pragma once

#include <string>
#include <vector>

namespace fand::bench {

struct Measurement {
  int status = 0;
  double seconds = 0;
  double megabytes = 0;
  std::string out;
};

// Runs a program in a scratch directory. `seconds` is wall time, and `megabytes` peak resident
// memory.
Measurement measure(const std::vector<std::string>& command);
// The run whose time is the median.
Measurement measure_median(const std::vector<std::string>& command, std::size_t runs);

// Runs the `fand` beside this executable, in a scratch directory.
Measurement measure_fand(const std::vector<std::string>& arguments);
// Writes the program to the file, compiles it, and takes the median of three runs.
Measurement compile_and_run(const std::string& file, const std::string& text);

// Each prints a table, and says whether every answer was right.
bool large_programs();
bool generated_terms();
bool faulty_variants();
bool cross_checked_pairs();
bool proofs_of_mutants();
bool native_code();
bool planted_faults();
bool closure_conversions();
bool typeset_examples();
bool against_redex();
bool against_ocaml();
bool record_costs();
bool scaling();

}  // namespace fand::bench
