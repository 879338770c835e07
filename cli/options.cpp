#include "cli/options.h"

#include <algorithm>
#include <cmath>
#include <random>

#include <CLI/CLI.hpp>
#include <fmt/core.h>

#include "checker/base/diagnostic.h"
#include "checker/base/text.h"
#include "checker/calculus/rule_files.h"
#include "checker/figures/latex.h"
#include "cli/manual.h"
#include "generators/workshop/language.h"
#include "native/frontend/frontend.h"
#include "oracle/evaluation/stages.h"

namespace fand::cli {
namespace {

template <typename Number>
CLI::Option* add_number(CLI::App& command, const std::string& name, Number& value,
                        const std::string& what, std::int64_t least = 1,
                        std::int64_t most = INT64_MAX) {
  const std::string range = most == INT64_MAX ? fmt::format("of at least {}", least)
                                              : fmt::format("from {} to {}", least, most);
  // The digits are written anew, since CLI11 would take a leading zero for octal.
  const CLI::Validator whole(
      [=](std::string& text) {
        const std::int64_t number = parse_integer(text).value_or(-1);
        text = std::to_string(number);
        return number >= least && number <= most ? "" : "must be a whole number " + range;
      },
      "");
  return command.add_option(name, value, what)->transform(whole)->type_name("N");
}

template <typename Number>
void add_limit(CLI::App& command, const std::string& name, Number& value, const std::string& what) {
  add_number(command, name, value, what)->capture_default_str()->group("Limits");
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
    run.add_option("--engine", options_.engine,
                   "reference (the default), rules, native, direct (F&) or lrec (PolyR)")
        ->type_name("NAME");
    add_verify(run);
    add_native(run);
    run.add_flag("--trace", options_.trace, "Run by small-step rules, and show each step");
    run.add_flag("--stats", options_.statistics, "Say how much native code has allocated");

    CLI::App& elab = with_programs("elab", "Print a program's elaboration into System F",
                                   "fand elab -e '(1 ,, true : Bool)'\n"
                                   "  fand elab --all --calculus liberal -e '(1 ,, 2 : Int)'");
    elab.add_option("--to", options_.stage, "The stage of compilation to print")
        ->check(CLI::IsMember(stage_names()))
        ->capture_default_str();
    add_level(elab);
    add_all(elab, "Print every distinct elaboration");
    add_verify(elab);

    declare_derive();
    declare_rules();
    declare_library();
    declare_test();
    declare_gen();
    declare_solver_commands();
    declare_compile();
    declare_fuzz();
    command("repl", "Check, run and derive interactively", "fand repl --calculus polyr", {"text"});
  }

 private:
  static constexpr int kLargestSize = 10'000;

  void declare_derive() {
    CLI::App& derive =
        with_programs("derive", "Print the derivation of a program or a goal",
                      "fand derive -e '{a = 1}.a'\n"
                      "  fand derive --goal 'Int & Bool <: Bool' --format latex -o figure.tex",
                      {"text", "json", "latex", "bussproofs", "ebproof", "html", "svg"});
    derive
        .add_option("--goal", options_.goal, "A judgment, without its outputs or an empty context")
        ->type_name("TEXT");
    add_all(derive, "Print a derivation for each distinct result");
    add_number(derive, "--depth", options_.view.depth, "Show steps only this far from the root");
    derive
        .add_option("--hide", options_.view.hidden,
                    "Judgments to leave out, or `conditions`, with commas between")
        ->delimiter(',')
        ->allow_extra_args(false)
        ->type_name("NAMES");
    derive.add_flag("--hide-elaborations", options_.view.hides_elaborations,
                    "Leave out coercions and elaborated terms");
    derive.add_flag("--unabridged", options_.unabridged,
                    "In JSON, write every line in full, however long the derivation");
    add_page(derive);

    command("verify", "Check a derivation in JSON against the rules, step by step",
            "fand derive --format json -e '1 ,, true' | fand verify -")
        .add_option("FILE", options_.files, "The derivation, or - for standard input")
        ->expected(1)
        ->required();
  }

  void declare_rules() {
    CLI::App& rules = command(
        "rules", "Print or typeset a calculus's grammar and rules",
        "fand rules subtyping TyMerge\n  fand rules --calculus liberal --changes --format latex",
        {"text", "json", "latex"});
    CLI::Option* names = rules.add_option("NAME", options_.names,
                                          "Sorts, judgments or rules to print; by default all");
    rules.add_flag("--changes", options_.changes, "Only what a variant adds, replaces and removes")
        ->excludes(names);
    add_page(rules);
  }

  void declare_library() {
    CLI::App& exporter = command("export", "Write a calculus for a proof assistant",
                                 "fand export --to coq --calculus stlc -o stlc-coq");
    exporter.add_option("--to", options_.assistant, "The proof assistant")
        ->check(CLI::IsMember({"coq"}));
    exporter.add_option("-o,--out", options_.out, "The folder for the project")
        ->type_name("DIR")
        ->required();
    plain_command("calculi", "List the calculi that are built in", "fand calculi");
    CLI::App& start = plain_command("new", "Start a rule file", "fand new mine --from references");
    start.add_option("NAME", options_.names, "The file is NAME.rules")->expected(1)->required();
    start.add_option("--from", options_.calculus, "The calculus to start from [stlc]")
        ->type_name("NAME|PATH");
  }

  void add_page(CLI::App& command) {
    constexpr int kWidest = 10'000;
    command.add_flag("--standalone", options_.standalone,
                     "A whole LaTeX document, and not a fragment");
    const std::map<std::string, std::string> words{
        {"one", "1"}, {"one-column", "1"}, {"two", "2"}, {"two-column", "2"}};
    add_number(command, "--width", options_.width,
               "`one` or `two` columns on a page; or points, or for text characters", 1, kWidest)
        ->transform([words](const std::string& text) {
          return words.contains(text) ? words.at(text) : text;
        })
        ->type_name("WIDTH");
    command
        .add_option("-o,--output", options_.output, "Write the result here; - is standard output")
        ->type_name("FILE");
  }

  void declare_compile() {
    CLI::App& compile = with_programs("compile", "Compile a program to an executable",
                                      "fand compile examples/mixins.fand -o mixins");
    compile.add_option("-o,--output", options_.out, "The executable")->type_name("EXE")->required();
    add_verify(compile);
    add_native(compile);
  }

  void declare_fuzz() {
    CLI::App& fuzz = command("fuzz", "Test a compiler against the reference, or against the rules",
                             "fand fuzz --seconds 60\n"
                             "  fand fuzz --against 'my-interpreter {}' --without by-name,update");
    add_seed(fuzz);
    add_seconds(fuzz, "--seconds", options_.seconds, "Time for the campaign [10]");
    add_number(fuzz, "--cases,--count", options_.cases, "Programs, in place of a time");
    CLI::Option* replay = add_number(fuzz, "--case", options_.only_case, "Replay one case", 0);
    add_number(fuzz, "--size", options_.fuzz_size,
               "Each program has from this many nodes to twice as many", 1, kLargestSize)
        ->capture_default_str();
    add_jobs(fuzz);
    fuzz.add_flag("--first", options_.first, "Stop at the first finding");
    fuzz.add_option("--against", options_.against,
                    "A shell command to test; {} is the program's file")
        ->check([](const std::string& text) { return text.empty() ? "must not be empty" : ""; })
        ->type_name("COMMAND");
    fuzz.add_option("--without", options_.without, "Features to leave out, with commas between")
        ->delimiter(',')
        ->check(CLI::IsMember(omissible_features()));
    add_seconds(fuzz, "--timeout", options_.run_timeout,
                "Seconds after which a run is a hang [10]");
    fuzz.add_option("--out", options_.findings, "Save the findings here")
        ->type_name("DIR")
        ->capture_default_str();
    fuzz.add_flag("--executable", options_.as_executable,
                  "Expect an MLPolyR result as the exit status, and not printed")
        ->needs("--against");
    add_closures(fuzz)->excludes("--against");
    add_shard(fuzz)->excludes(replay);
    add_report(fuzz);

    CLI::App& merge = command("merge", "Merge the reports of test or fuzz, without duplicates",
                              "fand merge reports/*.json --report all.json");
    merge.add_option("FILE", options_.files, "The reports")->required();
    add_report(merge);
  }

  CLI::Option* add_closures(CLI::App& command) {
    return command
        .add_option("--closures", options_.native.closures, "Go through a typed closure conversion")
        ->check(CLI::IsMember(native::all_conversions()));
  }

  void add_level(CLI::App& command) {
    add_closures(command);
    command
        .add_option_function<std::string>(
            "-O", [this](const std::string& level) { options_.native.optimises = level == "2"; },
            "-O0 or -O2: how much the compiler optimises [2]")
        ->check(CLI::IsMember({"0", "2"}))
        ->take_last()
        ->type_name("LEVEL");
  }

  void add_native(CLI::App& command) {
    add_level(command);
    add_limit(command, "--max-heap", options_.native.heap_bytes,
              "Bytes of live data in native code");
    add_limit(command, "--max-stack", options_.native.stack_bytes, "Bytes of stack in native code");
  }

  // Shard 0 is the last, so that a scheduler may count from 0 or from 1.
  CLI::Option* add_shard(CLI::App& command) {
    const auto read = [this](const std::string& text) {
      const std::size_t slash = text.find('/');
      const std::int64_t number = parse_integer(text.substr(0, slash)).value_or(-1);
      const std::int64_t count =
          slash == std::string::npos ? -1 : parse_integer(text.substr(slash + 1)).value_or(-1);
      if (number < 0 || number > count || count < 1 || count > std::int64_t{Shard::kMost}) {
        throw CLI::ValidationError("--shard", "must be I/N, where I is from 1 to N");
      }
      options_.shard = {static_cast<std::uint64_t>(number == 0 ? count : number),
                        static_cast<std::uint64_t>(count)};
    };
    return command
        .add_option_function<std::string>("--shard", read, "Take the Ith of N parts of the cases")
        ->type_name("I/N");
  }

  CLI::Option* add_report(CLI::App& command) {
    return command.add_option("--report", options_.report, "Write the report here, as JSON")
        ->type_name("FILE");
  }

  void declare_test() {
    CLI::App& test = command("test", "Look for counterexamples to a calculus's theorems",
                             "fand test --calculus draft-disjoint\n"
                             "  fand test unique-coercion --calculus liberal --seconds 2\n"
                             "  fand test --mutants --rule subtyping");
    CLI::Option* theorems =
        test.add_option("THEOREM", options_.names, "By default, all that the calculus claims");
    add_seed(test);
    add_seconds(test, "--seconds", options_.seconds,
                "Time for all the theorems together [10, or 60 for --mutants]");
    add_number(test, "--cases", options_.cases, "Cases for each theorem, in place of a time");
    add_jobs(test);
    test.add_flag("--first", options_.first, "Stop at the first counterexample");
    CLI::Option* mutants =
        test.add_flag("--mutants", options_.mutants,
                      "Make faulty variants, and list the theorem that catches each");
    test.add_option("--rule", options_.rules, "Change only this rule, or this judgment's rules")
        ->type_name("NAME")
        ->allow_extra_args(false)
        ->needs(mutants);
    CLI::Option* replay =
        add_number(test, "--case", options_.only_case, "Replay one case", 0)->excludes(mutants);
    CLI::Option* pairs = test.add_flag("--cross-check", options_.cross_check,
                                       "Put pairs of types to the disjointness rules and to Z3")
                             ->excludes(mutants, replay, theorems);
    test.add_option("--with", options_.given, "Fix a variable of the theorems, as in 'e = 1 + 2'")
        ->type_name("EQUATION")
        ->allow_extra_args(false)
        ->excludes(pairs);
    test.add_flag("--strict", options_.strict,
                  "A pass that leaves a rule unused is undecided, and a mutant that survives fails")
        ->excludes(pairs);
    test.add_option("--saved", options_.saved,
                    "Try the counterexamples in this file first, and add new ones")
        ->type_name("FILE")
        ->excludes(pairs, replay);
    test.add_flag("--coverage", options_.coverage,
                  "List each rule's uses, the cases' sizes, and samples")
        ->excludes(mutants, pairs);
    test.add_option("--coverage-page", options_.coverage_page, "Write the same as a web page")
        ->type_name("FILE")
        ->excludes(mutants, pairs);
    test.add_flag("--untuned", options_.untuned,
                  "Use no generator that was written for one language")
        ->excludes(pairs);
    add_shard(test)->excludes(mutants, replay, pairs);
    add_report(test)->excludes(mutants, pairs);
  }

  void declare_gen() {
    CLI::App& gen = command("gen", "Write random programs with their right answers",
                            "fand gen --count 3 --size 10\n  fand gen --count 1000 --out suite");
    add_seed(gen);
    add_number(gen, "--count", options_.count, "How many", 0)->capture_default_str();
    add_number(gen, "--size", options_.size, "About how many nodes each has", 1, kLargestSize)
        ->capture_default_str();
    add_number(gen, "--rejected", options_.percent_rejected, "The percentage that are ill typed", 0,
               100)
        ->capture_default_str();
    gen.add_option("--out", options_.out, "Write NAME.fand and NAME.json here")->type_name("DIR");
  }

  void declare_solver_commands() {
    CLI::App& prove =
        command("prove", "Prove theorems for all sizes with Coq or Z3, or refute them",
                "fand prove\n  fand prove sub-transitive --smt2 queries");
    prove.add_option("THEOREM", options_.names,
                     "By default, all that the calculus marks as provable, or else claims");
    prove.add_option("--smt2", options_.out, "Save each query here")->type_name("DIR");
    prove
        .add_option("--coq", options_.coq,
                    "Keep the Coq project here, and reuse what is checked there")
        ->type_name("DIR");
    add_timeout(prove);
    add_seed(prove);
    add_seconds(prove, "--seconds", options_.seconds, "Time to search for counterexamples [5]");
    add_number(prove, "--cases", options_.cases,
               "Cases to search for each theorem, in place of a time");
    add_jobs(prove);

    CLI::App& disjoint =
        command("disjoint", "Set the disjointness rules' verdict beside the definition's",
                "fand disjoint 'Int -> Int' 'Bool -> Int'\n"
                "  fand disjoint A '{x: Int}' --context 'A * Int'");
    disjoint.add_option("TYPE", options_.names, "Two types")->expected(2)->required();
    disjoint.add_option("--context", options_.context, "Type variables with their constraints")
        ->type_name("TEXT");
    add_timeout(disjoint);
  }

  void add_timeout(CLI::App& command) {
    add_seconds(command, "--timeout", options_.timeout,
                "Work for each query to Z3, as about so many seconds [3]");
  }

  void add_jobs(CLI::App& command) {
    constexpr int kMostJobs = 1024;
    add_number(command, "--jobs", options_.jobs, "Threads [one for each core]", 1, kMostJobs);
  }

  void add_seed(CLI::App& command) {
    add_number(command, "--seed", options_.seed, "Fixes the random choices [a new one each time]",
               0);
  }

  template <typename Seconds>
  static void add_seconds(CLI::App& command, const std::string& name, Seconds& value,
                          const std::string& what) {
    const CLI::Validator positive(
        [](const std::string& text) {
          const double seconds = std::strtod(text.c_str(), nullptr);
          return seconds > 0 && std::isfinite(seconds) ? "" : "must be a number above zero";
        },
        "");
    command.add_option(name, value, what)->check(positive)->type_name("N");
  }

  CLI::App& plain_command(const std::string& name, const std::string& summary,
                          const std::string& examples,
                          const std::vector<std::string>& formats = {"text", "json"}) {
    CLI::App& command = *app_.add_subcommand(name, summary);
    command.footer("Examples:\n  " + examples);
    command.add_option("--format", options_.format, "The form of the result")
        ->check(CLI::IsMember(formats))
        ->capture_default_str();
    return command;
  }

  CLI::App& command(const std::string& name, const std::string& summary,
                    const std::string& examples,
                    const std::vector<std::string>& formats = {"text", "json"}) {
    CLI::App& command = plain_command(name, summary, examples, formats);
    command
        .add_option("--calculus", options_.calculus,
                    "A rule file, or one that `fand calculi` lists")
        ->type_name("NAME|PATH");
    Limits& limits = options_.limits;
    add_limit(command, "--max-source", limits.source_bytes, "Bytes in a file");
    add_limit(command, "--max-nesting", limits.nesting, "Depth of nesting");
    add_limit(command, "--max-steps", limits.steps, "Steps of search, and of evaluation by rules");
    add_limit(command, "--max-output", limits.output_bytes, "Bytes in a term or derivation");
    return command;
  }

  CLI::App& with_programs(const std::string& name, const std::string& summary,
                          const std::string& examples,
                          const std::vector<std::string>& formats = {"text", "json"}) {
    CLI::App& added = command(name, summary, examples, formats);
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
    add_limit(command, "--max-answers", options_.most_answers, "Results for --all");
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

double Options::page_width(double usual) const {
  constexpr std::size_t kNarrowest = 100;
  if (width > 2 && width < kNarrowest) {
    throw Error(Diagnostic(Code::Usage,
                           fmt::format("--width: a page needs {} points at least", kNarrowest)));
  }
  return width > 2 ? static_cast<double>(width)
                   : std::array{usual, kOneColumn, kTwoColumns}.at(width);
}

std::optional<Options> parse_options(const std::vector<std::string>& arguments, std::ostream& out) {
  Options options;
  options.seed = std::random_device()() % 1'000'000;
  CLI::App app("Runs type systems that are written as rules.", "fand");
  app.set_version_flag("--version", "fand " FAND_VERSION);
  app.add_flag("--manual")->description("Print the manual page and exit");
  app.add_flag("--completion")->description("Print the completion script for bash and exit");
  app.require_subcommand(1);
  app.footer(
      "Exit status: 0 yes, 1 no, 2 wrong usage or a faulty rule file, 3 undecided,\n"
      "4 the program failed while running.");
  Commands commands(app, options);  // The callbacks that it declares refer to it.
  commands.declare();
  if (arguments.size() == 1 && (arguments[0] == "--manual" || arguments[0] == "--completion")) {
    out << (arguments[0] == "--manual" ? manual_page(app) : bash_completion(app));
    return std::nullopt;
  }
  // After `run`'s program, what follows `--` is for it. Anywhere else `--` only ends the flags.
  auto end = std::ranges::find(arguments, "--");
  if (end != arguments.end() && arguments[0] == "run" && end - arguments.begin() > 1) {
    options.arguments.assign(end + 1, arguments.end());
  } else {
    end = arguments.end();
  }
  try {
    app.parse(std::vector(std::make_reverse_iterator(end), arguments.rend()));
  } catch (const CLI::Success& request) {
    app.exit(request, out, out);
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    throw_usage(app, error, arguments);
  }
  if (options.files.empty() && !options.expression && !options.arguments.empty()) {
    options.files.push_back(options.arguments.front());
    options.arguments.erase(options.arguments.begin());
  }
  if (options.output == "-") {
    options.output.clear();
  }
  if (options.report == "-" || options.out == "-" || options.findings == "-") {
    throw Error(Diagnostic(Code::Usage, "this result cannot go to standard output")
                    .help("for a file or folder of that name, write `./-`"));
  }
  // Shards must agree on the seed.
  if (options.shard.count > 1 && app.get_subcommands().front()->count("--seed") == 0) {
    options.seed = 0;
  }
  options.native.result_bytes = options.limits.output_bytes;
  const CLI::App& command = *app.get_subcommands().front();
  options.command = command.get_name();
  // It must be able to read whatever `derive` can write.
  if (options.command == "verify") {
    Limits& limits = options.limits;
    limits.source_bytes =
        command.count("--max-source") > 0 ? limits.source_bytes : 4 * limits.output_bytes;
    limits.nesting = command.count("--max-nesting") > 0 ? limits.nesting : limits.source_bytes;
  }
  return options;
}

}  // namespace fand::cli
