#pragma once

#include <map>
#include <string>

#include "checker/base/console.h"
#include "checker/output/json.h"
#include "checker/programs/inquiry.h"
#include "cli/options.h"

namespace fand::cli {

// What every command needs: its options, its input, and a way to report.
class Invocation {
 public:
  Invocation(const Options& parsed, Streams& streams) : options(parsed), streams_(streams) {}

  // The programs that the command line names. Throws unless there is one, or `many` allows more.
  [[nodiscard]] std::vector<std::string> programs(bool many = false) const;
  SourcePtr read(const std::string& program);
  // A file that is not a program, so that one which is not text is wrong usage.
  SourcePtr read_data(const std::string& file);
  // From --calculus, or else the program's first line, or else the default. Only a command with no
  // program can have theorems.
  const Calculus& calculus_for(const Source* program, bool with_theorems = true);

  Inquiry inquire(const std::string& program);
  // The program's derivation, which with --verify has been verified. Throws if there is none.
  const Answer& accepted(Inquiry& inquiry) const;

  std::ostream& out() { return streams_.out; }
  std::ostream& err() { return streams_.err; }
  Streams& streams() { return streams_; }
  // For text: from --width, or else the terminal's. It is 0 if there is no limit.
  [[nodiscard]] std::size_t columns() const;
  // Throws if this is a file that the command names, or a rule file that it has loaded.
  void require_not_input(const std::string& output) const;
  // The command's whole result, to the file of -o or else to standard output.
  void deliver(std::string_view text);
  void print_line(std::string_view line);
  // For running a program. Under JSON, its output goes to `record`.
  Console console(const std::string& program, std::string& record);
  // Throws if standard output has failed, as on a full disk.
  void require_written();

  // On a terminal, replaces the line of progress. Empty text removes it.
  void show_progress(std::string_view text);

  // Prints `json` as the result, with the status added.
  Status finish(Json json, Status status = Status::Yes);
  void warn(const Diagnostic& warning);
  // Reports a diagnostic in the chosen format. In JSON it joins the keys of `json`.
  Status report(const Diagnostic& diagnostic, Json json = Json::object());

  const Options& options;

 private:
  Streams& streams_;
  std::map<std::pair<std::string, std::string>, Calculus> calculi_;
};

std::string_view status_word(Status status);

Status check(Invocation& invocation);
Status run(Invocation& invocation);
Status elab(Invocation& invocation);
Status derive(Invocation& invocation);
Status verify(Invocation& invocation);
Status repl(Invocation& invocation);
Status rules(Invocation& invocation);
Status calculi(Invocation& invocation);
Status start_calculus(Invocation& invocation);
Status export_calculus(Invocation& invocation);
Status test(Invocation& invocation);
Status prove(Invocation& invocation);
Status disjoint(Invocation& invocation);
Status test_cross_check(Invocation& invocation, const Calculus& calculus);
Status generate(Invocation& invocation);
Status compile(Invocation& invocation);
Status fuzz(Invocation& invocation);
Status merge(Invocation& invocation);

}  // namespace fand::cli
