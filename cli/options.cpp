#include "cli/options.h"

#include <algorithm>

#include <CLI/CLI.hpp>
#include <fmt/core.h>

#include "checker/base/diagnostic.h"
#include "checker/base/text.h"
#include "checker/rules/rule_files.h"

namespace fand::cli {
namespace {

template <typename Number>
void add_count(CLI::App& command, const std::string& name, Number& value, const std::string& what,
               const std::string& group = "Limits") {
  const CLI::Validator positive(
      [](const std::string& text) {
        return parse_integer(text).value_or(0) > 0 ? "" : "must be a whole number above zero";
      },
      "");
  command.add_option(name, value, what)
      ->check(positive)
      ->type_name("N")
      ->capture_default_str()
      ->group(group);
}

class Commands {
 public:
  Commands(CLI::App& app, Options& options) : app_(app), options_(options) {}

  void declare() {
    CLI::App& check = with_programs("check", "Print a program's type, or why it has none",
                                    "fand check -e '1 ,, true'\n  fand check examples/*.fand");
    add_verify(check);

    CLI::App& run = with_programs("run", "Run a program, and print its output and value",
                                  "fand run examples/overloading.fand\n"
                                  "  fand run --engine direct -e '(1 ,, true) + 1'");
    run.add_option("--engine", options_.engine, "reference (the default), rules or direct")
        ->type_name("NAME");
    add_verify(run);

    CLI::App& elab = with_programs("elab", "Print a program's elaboration into System F",
                                   "fand elab -e '(1 ,, true : Bool)'\n"
                                   "  fand elab --all --calculus liberal -e '(1 ,, 2 : Int)'");
    elab.add_option("--to", options_.stage, "simplified drops the coercions that are identities")
        ->check(CLI::IsMember({"elaborated", "simplified"}))
        ->capture_default_str();
    add_all(elab, "Print every distinct elaboration");
    add_verify(elab);

    CLI::App& derive = with_programs("derive", "Print the derivation of a program or a goal",
                                     "fand derive -e '{a = 1}.a'\n"
                                     "  fand derive --goal 'Int & Bool <: Bool'");
    derive
        .add_option("--goal", options_.goal, "A judgment, without its outputs or an empty context")
        ->type_name("TEXT");
    add_all(derive, "Print a derivation for each distinct result");

    CLI::App& rules = command("rules", "Print a calculus's grammar and rules",
                              "fand rules --calculus liberal\n  fand rules subtyping TyMerge");
    rules.add_option("NAME", options_.names, "Sorts, judgments or rules to print; by default all");
  }

 private:
  CLI::App& command(const std::string& name, const std::string& summary,
                    const std::string& examples) {
    CLI::App& command = *app_.add_subcommand(name, summary);
    command.footer("Examples:\n  " + examples);
    command
        .add_option("--calculus", options_.calculus,
                    "A rule file, or one of " + enumeration(built_in_calculi(), "and"))
        ->type_name("NAME|PATH");
    command.add_option("--format", options_.format, "The form of the result")
        ->check(CLI::IsMember({"text", "json"}))
        ->capture_default_str();
    Limits& limits = options_.limits;
    add_count(command, "--max-source", limits.source_bytes, "Bytes in a file");
    add_count(command, "--max-nesting", limits.nesting, "Depth of nesting");
    add_count(command, "--max-steps", limits.steps, "Steps of search, and of evaluation by rules");
    add_count(command, "--max-output", limits.output_bytes, "Bytes in a term or derivation");
    return command;
  }

  CLI::App& with_programs(const std::string& name, const std::string& summary,
                          const std::string& examples) {
    CLI::App& added = command(name, summary, examples);
    added.add_option("FILE", options_.files, "A program, or - for standard input");
    added.add_option("-e", options_.expression, "A program's text, in place of FILE")
        ->type_name("TEXT");
    return added;
  }

  void add_verify(CLI::App& command) {
    command.add_flag("--verify", options_.verify, "Check the elaboration by the target's rules");
  }

  void add_all(CLI::App& command, const std::string& what) {
    command.add_flag("--all", options_.all, what);
    add_count(command, "--max-answers", options_.most_answers, "Results for --all");
  }

  CLI::App& app_;
  Options& options_;
};

[[noreturn]] void throw_usage(const CLI::App& app, const CLI::ParseError& error,
                              const std::vector<std::string>& arguments) {
  const std::vector<CLI::App*> chosen = app.get_subcommands();
  if (!chosen.empty()) {
    std::vector<std::string> flags;
    for (const CLI::Option* option : chosen.front()->get_options()) {
      flags.push_back(option->get_name());
    }
    const std::vector<std::string> extras = chosen.front()->remaining();
    const std::string advice = extras.empty() ? "" : suggestion(extras.front(), flags);
    const std::string manual = fmt::format("see `fand {} --help`", chosen.front()->get_name());
    throw Error(Diagnostic(Code::Usage, error.what()).help(advice.empty() ? manual : advice));
  }
  std::vector<std::string> names;
  for (const CLI::App* command : app.get_subcommands(nullptr)) {
    names.push_back(command->get_name());
  }
  const std::string message = arguments.empty()
                                  ? "a command is needed"
                                  : fmt::format("`{}` is not a command", arguments[0]);
  throw Error(Diagnostic(Code::Usage, message)
                  .note("the commands are " + enumeration(names, "and"))
                  .help(arguments.empty() ? "see `fand --help`" : suggestion(arguments[0], names)));
}

}  // namespace

std::optional<Options> parse_options(const std::vector<std::string>& arguments, std::ostream& out) {
  Options options;
  CLI::App app("Runs type systems that are written as rules.", "fand");
  app.set_version_flag("--version", "fand " FAND_VERSION);
  app.require_subcommand(1);
  app.footer(
      "Exit status: 0 yes, 1 no, 2 wrong usage or a faulty rule file, 3 undecided,\n"
      "4 the program failed while running.");
  Commands(app, options).declare();
  try {
    app.parse(std::vector(arguments.rbegin(), arguments.rend()));
  } catch (const CLI::Success& request) {
    app.exit(request, out, out);
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    throw_usage(app, error, arguments);
  }
  options.command = app.get_subcommands().front()->get_name();
  return options;
}

}  // namespace fand::cli
