// The rule engine and the generators beside PLT Redex, on the model in redex/.

#include <algorithm>

#include <fmt/core.h>

#include "checker/base/stopwatch.h"
#include "checker/output/json.h"
#include "checker/programs/inquiry.h"
#include "checker/rules/loader.h"
#include "checker/terms/binding.h"
#include "generators/generators.h"
#include "tests/bench/measure.h"
#include "tests/support/files.h"

namespace fand::bench {
namespace {

Json ask_redex(const std::string& task, int amount) {
  return Json::parse(measure({"racket", "driver.rkt", task, std::to_string(amount)}).out);
}

bool agrees(const Calculus& calculus, const std::string& term, const std::string& type) {
  Inquiry inquiry(calculus, decode_source("term", fmt::format("\\(x: {}) -> {}", type, term)));
  const Answer* answer = inquiry.first();
  return answer != nullptr &&
         equal(inquiry.store(), answer->outputs()[0]->child(0), answer->outputs()[0]->child(1));
}

template <typename Round>
double median_of(std::size_t count, const Round& round) {
  std::vector<double> results(count);
  std::ranges::generate(results, round);
  std::ranges::sort(results);
  return results[count / 2];
}

// Like Redex, we start from terms that have been read. Each has a new store and table.
double seconds_to_derive(const Calculus& calculus, const Json& terms, bool elaborates = false) {
  return median_of(21, [&] {
    double seconds = 0;
    for (const Json& term : terms) {
      Inquiry inquiry(calculus, decode_source("term", term.get<std::string>()));
      const Stopwatch clock;
      static_cast<void>(inquiry.require().output(elaborates ? 1 : 0));
      seconds += clock.seconds();
    }
    return seconds;
  });
}

void print_row(std::string_view name, double theirs, double ours) {
  fmt::print("{:<42} {:>10.4g} {:>10.4g} {:>8.0f}\n", name, theirs, ours, theirs / ours);
}

bool compare_checking(const Calculus& calculus, std::string_view name, const Json& redex) {
  print_row(name, redex["seconds"], seconds_to_derive(calculus, redex["terms"]));
  bool right = true;
  for (std::size_t place = 0; place < redex["terms"].size(); ++place) {
    if (!agrees(calculus, redex["terms"][place], redex["types"][place])) {
      fmt::print("WRONG ANSWER for {}\n", redex["terms"][place].dump());
      right = false;
    }
  }
  return right;
}

double generated_nodes_a_second(const Calculus& calculus) {
  constexpr int kPrograms = 20'000;
  constexpr int kSize = 30;
  Workshop workshop(calculus);
  const rc::Gen<Sample> programs = gen::program(workshop);
  const SortId terms = calculus.judgments[*calculus.check].inputs.back();
  double nodes = 0;
  const Stopwatch clock;
  for (int index = 0; index < kPrograms; ++index) {
    workshop.clear();
    std::vector<Term> pending = programs(gen::random_for(0, index), kSize).value().terms;
    while (!pending.empty()) {
      const Term term = pending.back();
      pending.pop_back();
      if (!term->is_leaf() && calculus.grammar.productions[term->constructor].sort == terms) {
        ++nodes;
        pending.insert(pending.end(), term->children().begin(), term->children().end());
      }
    }
  }
  return nodes / clock.seconds();
}

}  // namespace

bool against_redex() {
  const test::ScratchDirectory directory;
  std::filesystem::copy(test::in_project("tests/bench/redex"), ".");
  bool right = measure({"raco", "make", "driver.rkt"}).status == 0;
  const Calculus calculus = load_calculus("liberal");
  fmt::print("{:<42} {:>10} {:>10} {:>8}\n", "seconds to", "Redex", "fand", "ratio");
  const Json terms = ask_redex("terms", 100);
  right = compare_checking(calculus, "derive 100 terms of 100 nodes", terms) && right;
  print_row("the same, and fand also elaborates them", terms["seconds"],
            seconds_to_derive(calculus, terms["terms"], true));
  for (const int fields : {100, 400}) {
    right = compare_checking(calculus, fmt::format("check a permuted record of {} fields", fields),
                             ask_redex("record", fields)) &&
            right;
  }
  print_row("generate 1,000 well-typed nodes",
            1000 / ask_redex("generate", 2).value("nodes_a_second", 0.0),
            1000 / median_of(5, [&] { return generated_nodes_a_second(calculus); }));
  const Measurement theirs = measure_median({"racket", "fand.rkt"}, 3);
  const Measurement ours = measure_median({test::in_build("fand"), "check", "--calculus", "liberal",
                                           "-e", "(\\(y: Int) -> y) (1 ,, true)"},
                                          11);
  print_row("start, and check one line", theirs.seconds, ours.seconds);
  return right && theirs.status == 0 && ours.out == "Int\n";
}

}  // namespace fand::bench
