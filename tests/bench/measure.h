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

using Command = std::vector<std::string>;

// Runs a program in a scratch directory. `seconds` is wall time, and `megabytes` peak resident
// memory.
Measurement measure(const Command& command);
// The fastest run of each command. They take turns, so that a slow spell of the machine falls on
// all alike. Throws if the runs of one differ in their answers.
std::vector<Measurement> fastest_in_turns(const std::vector<Command>& commands, int rounds = 5);

// A command for the `fand` beside this executable.
Command fand_with(const std::vector<std::string>& arguments);
Measurement measure_fand(const std::vector<std::string>& arguments);
// Writes the program to the file and compiles it. The command runs the executable.
Command compiled(const std::string& file, const std::string& text);

// Each prints a table, and says whether every answer was right.
bool large_programs();
bool generated_terms();
bool faulty_variants();
bool faults_in_new_calculi();
bool faults_without_tuning();
bool generated_programs();
bool cross_checked_pairs();
bool proofs_of_mutants();
bool proofs_of_mixes();
bool laws();
bool faults_against_laws();
bool soak();
bool native_code();
bool planted_faults();
bool closure_conversions();
bool typeset_examples();
bool exported_calculi();
bool against_redex();
bool generating_against_redex();
bool against_ocaml();
bool record_costs();
bool compile_times();
bool scaling();
bool frames_against_congruence();
bool library_theorems();

}  // namespace fand::bench
