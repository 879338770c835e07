// The rule engine and the generators beside PLT Redex, on the model in redex/.

#include <algorithm>
#include <limits>
#include <map>
#include <ranges>

#include <fmt/core.h>

#include "checker/base/stopwatch.h"
#include "checker/loader/loader.h"
#include "checker/output/json.h"
#include "checker/programs/inquiry.h"
#include "checker/programs/reader.h"
#include "checker/terms/binding.h"
#include "generators/rapidcheck/generators.h"
#include "tests/bench/measure.h"
#include "tests/support/files.h"

namespace fand::bench {
namespace {

Json ask_redex(const std::string& task, int amount) {
  return Json::parse(measure({"racket", "driver.rkt", task, std::to_string(amount)}).out);
}

// Throws if the elaboration is ill typed.
bool agrees(const Calculus& calculus, const std::string& term, const std::string& type) {
  Inquiry inquiry(calculus, decode_source("term", fmt::format("\\(x: {}) -> {}", type, term)));
  const Answer* answer = inquiry.first();
  if (answer == nullptr) {
    return false;
  }
  inquiry.verify(*answer);
  return equal(inquiry.store(), answer->output(0)->child(0), answer->output(0)->child(1));
}

// The two sides take turns, and the best time of each counts.
constexpr int kRounds = 3;
constexpr int kGeneratingSeconds = 2;

struct Row {
  std::string name;
  double theirs = std::numeric_limits<double>::infinity();
  double ours = theirs;

  void add(double their_seconds, double our_seconds) {
    theirs = std::min(theirs, their_seconds);
    ours = std::min(ours, our_seconds);
  }

  void print() const {
    fmt::print("{:<42} {:>10.4g} {:>10.4g} {:>8.0f}\n", name, theirs, ours, theirs / ours);
  }
};

// Redex starts from terms that have been read, and its model does not elaborate.
enum class Work : std::uint8_t { Deriving, Elaborating, ReadingToo };

// Each term has a new store and table. One pass is so short that it could fall in a lucky moment,
// so this is the mean of many.
double seconds_for(Work work, const Calculus& calculus, const Json& terms) {
  constexpr int kPasses = 20;
  const Stopwatch whole;
  double searching = 0;
  for (int pass = 0; pass < kPasses; ++pass) {
    for (const Json& term : terms) {
      Inquiry inquiry(calculus, decode_source("term", term.get<std::string>()));
      const Stopwatch clock;
      static_cast<void>(inquiry.require().output(work == Work::Deriving ? 0 : 1));
      searching += clock.seconds();
    }
  }
  return (work == Work::ReadingToo ? whole.seconds() : searching) / kPasses;
}

bool compare_checking(const Calculus& calculus, const std::string& name, const std::string& task,
                      int amount) {
  std::map<Work, Row> rows{{Work::Deriving, {name}},
                           {Work::Elaborating, {"  if fand also elaborates"}},
                           {Work::ReadingToo, {"  and also parses, and frees its memory"}}};
  Json redex;
  for (int round = 0; round < kRounds; ++round) {
    redex = ask_redex(task, amount);
    for (auto& [work, row] : rows) {
      row.add(redex["seconds"], seconds_for(work, calculus, redex["terms"]));
    }
  }
  std::ranges::for_each(rows | std::views::values, &Row::print);
  bool right = !redex["terms"].empty();
  for (std::size_t place = 0; place < redex["terms"].size(); ++place) {
    if (!agrees(calculus, redex["terms"][place], redex["types"][place])) {
      fmt::print("WRONG ANSWER for {}\n", redex["terms"][place].dump());
      right = false;
    }
  }
  return right;
}

double nodes_a_second(Workshop& workshop) {
  constexpr int kSize = 30;
  const rc::Gen<Sample> programs = gen::program(workshop);
  const Calculus& calculus = workshop.calculus();
  const SortId terms = calculus.judgments[*calculus.check].inputs.back();
  double nodes = 0;
  const Stopwatch clock;
  for (int index = 0; clock.seconds() < kGeneratingSeconds; ++index) {
    workshop.clear();
    for (Values pending = programs(gen::random_for(0, index), kSize).value().terms;
         !pending.empty();) {
      const Term term = pending.back();
      pending.pop_back();
      if (!term->is_leaf() && workshop.store().production(term).sort == terms) {
        ++nodes;
        pending.insert(pending.end(), term->children().begin(), term->children().end());
      }
    }
  }
  return nodes / clock.seconds();
}

bool copy_model() {
  std::filesystem::copy(test::in_project("tests/bench/redex"), ".");
  const bool compiles = measure({"raco", "make", "driver.rkt"}).status == 0;
  fmt::print("{:<42} {:>10} {:>10} {:>8}\n", "seconds to", "Redex", "fand", "ratio");
  return compiles;
}

}  // namespace

bool against_redex() {
  const test::ScratchDirectory directory;
  bool right = copy_model();
  const Calculus calculus = load_calculus("liberal");
  right = compare_checking(calculus, "derive 100 terms of 100 nodes", "terms", 100) && right;
  for (const int fields : {100, 400}) {
    const std::string name = fmt::format("check a permuted record of {} fields", fields);
    right = compare_checking(calculus, name, "record", fields) && right;
  }
  const std::vector<Measurement> starts = fastest_in_turns(
      {{"racket", "fand.rkt"},
       fand_with({"check", "--calculus", "liberal", "-e", "(\\(y: Int) -> y) (1 ,, true)"})});
  Row{"start, and check one line", starts[0].seconds, starts[1].seconds}.print();
  return right && starts[0].status == 0 && starts[1].out == "Int\n";
}

// Redex searches from its judgments. We have that too, for any calculus, besides the generator that
// knows F&. The rules check what either makes.
bool generating_against_redex() {
  const test::ScratchDirectory directory;
  const bool right = copy_model();
  const Calculus calculus = load_calculus("liberal");
  Workshop tuned(calculus);
  Workshop untuned(calculus, nullptr, false);
  Row usual{"generate 1,000 well-typed nodes"};
  Row generic{"  from the rules alone"};
  for (int round = 0; round < kRounds; ++round) {
    const double theirs =
        1000 / ask_redex("generate", kGeneratingSeconds).value("nodes_a_second", 0.0);
    usual.add(theirs, 1000 / nodes_a_second(tuned));
    generic.add(theirs, 1000 / nodes_a_second(untuned));
  }
  usual.print();
  generic.print();
  return right;
}

}  // namespace fand::bench
