#include "checker/loader/roles.h"

#include <algorithm>
#include <map>

#include <fmt/core.h>

#include "checker/base/text.h"
#include "checker/registry/language.h"

namespace fand {
namespace {

using Settings = std::map<std::string_view, std::string_view>;

Settings read_settings(const SourcePtr& file, std::span<const std::string_view> words,
                       const std::vector<std::string>& keys) {
  Settings settings;
  for (const std::string_view word : words) {
    const std::size_t equals = word.find('=');
    const std::string_view key = word.substr(0, equals);
    if (equals == word.npos || std::ranges::find(keys, key) == keys.end()) {
      fail_at(file, word, Code::BadDeclaration,
              fmt::format("expected KEY=NAME, where KEY is {}", enumeration(keys, "or")));
    }
    settings[key] = word.substr(equals + 1);
  }
  return settings;
}

void require(bool holds, const SourcePtr& file, std::string_view name, std::string message) {
  if (!holds) {
    fail_at(file, name, Code::BadDeclaration, std::move(message));
  }
}

// Those that have no default.
std::vector<SortId> proper_inputs(const spec::Calculus& calculus, JudgmentId id) {
  const spec::Judgment& judgment = calculus.judgments[id];
  std::vector<SortId> inputs;
  for (std::size_t place = 0; place < judgment.inputs.size(); ++place) {
    if (!calculus.has_default(judgment, place)) {
      inputs.push_back(judgment.inputs[place]);
    }
  }
  return inputs;
}

// The sort of what an engine is given, or none if it cannot annotate the programs of `check`.
SortId first_state(const spec::Calculus& calculus, JudgmentId check, const Semantics& semantics) {
  const std::vector<SortId>& outputs = calculus.judgments[check].outputs;
  const SortId program = proper_inputs(calculus, check)[0];
  if (semantics.annotate) {
    const std::vector<SortId>& places = calculus.grammar.productions[*semantics.annotate].places;
    return !outputs.empty() && places == std::vector{program, outputs[0]} ? program : kNoSort;
  }
  return semantics.runs_source || outputs.size() < 2 ? program : outputs[1];
}

// What was declared for an earlier `check` stays only if it can take what this one gives.
void replace_check(spec::Calculus& calculus, JudgmentId check) {
  calculus.check = check;
  if (calculus.verify &&
      proper_inputs(calculus, *calculus.verify) != calculus.judgments[check].outputs) {
    calculus.verify.reset();
  }
  std::erase_if(calculus.engines, [&](const auto& engine) {
    const Semantics& semantics = engine.second;
    const JudgmentId first = semantics.start.value_or(semantics.step.value_or(semantics.result));
    return proper_inputs(calculus, first) != std::vector{first_state(calculus, check, semantics)};
  });
}

void choose_surface(spec::Calculus& calculus, const SourcePtr& file, std::string_view name) {
  std::vector<std::string> names;
  for (const Surface* surface : surfaces()) {
    if (surface->description.name == name) {
      calculus.surface = surface == surfaces().back() ? "" : name;
      return;
    }
    names.push_back(fmt::format("`{}`", surface->description.name));
  }
  fail_at(file, name, Code::BadDeclaration, "a surface is " + enumeration(names, "or"));
}

}  // namespace

void adapt_to_surface(spec::Calculus& calculus) {
  for (Production& production : calculus.grammar.productions) {
    production.capitalises = false;
  }
  surface_of(calculus).adapt(calculus.grammar);
}

void declare_program(spec::Calculus& calculus, const RuleBook& book, const SourcePtr& file,
                     const Block& block) {
  const Settings settings =
      read_settings(file, split_words(block.head.text), {"surface", "check", "verify"});
  for (const auto& [key, name] : settings) {
    if (key == "surface") {
      choose_surface(calculus, file, name);
    } else if (key == "check") {
      const JudgmentId check = book.judgment_named(name);
      require(proper_inputs(calculus, check).size() == 1, file, name,
              "`check` needs a judgment whose one input, contexts aside, is the program");
      replace_check(calculus, check);
    } else {
      calculus.verify = book.judgment_named(name);
      require(calculus.check && calculus.judgments[*calculus.check].outputs ==
                                    proper_inputs(calculus, *calculus.verify),
              file, name, "`verify` needs a judgment whose inputs are the outputs of `check`");
    }
  }
}

void declare_engine(spec::Calculus& calculus, const RuleBook& book, const SourcePtr& file,
                    const Block& block) {
  const std::vector<std::string_view> words = split_words(block.head.text);
  Settings settings = read_settings(file, std::span(words).subspan(1),
                                    {"runs", "annotate", "start", "step", "result"});
  require(calculus.check.has_value(), file, words[0],
          "an engine needs a `program check=` above it");
  require(settings.contains("result"), file, words[0],
          "an engine needs `result=`, the judgment that accepts a final state");
  const JudgmentId check = calculus.check.value_or(0);

  Semantics semantics;
  if (const std::string_view what = settings["runs"]; !what.empty()) {
    require(what == "source", file, what, "the one choice is `runs=source`");
    semantics.runs_source = true;
  }
  if (const std::string_view name = settings["annotate"]; !name.empty()) {
    semantics.annotate = calculus.grammar.find(proper_inputs(calculus, check)[0], name);
    require(semantics.annotate && first_state(calculus, check, semantics) != kNoSort, file, name,
            "`annotate` needs a constructor that pairs a program with its type");
  }
  std::vector<SortId> state{first_state(calculus, check, semantics)};
  const auto stage = [&](std::string_view name, std::size_t least_outputs) {
    const JudgmentId id = book.judgment_named(name);
    const std::vector<SortId> inputs = proper_inputs(calculus, id);
    const auto is_given = [&](SortId sort) {
      return std::ranges::count(inputs, sort) <= std::ranges::count(state, sort);
    };
    if (inputs.empty() || !std::ranges::all_of(inputs, is_given) ||
        calculus.judgments[id].outputs.size() < least_outputs) {
      fail_at(
          file, name, Code::BadDeclaration,
          fmt::format("this must have just one input, of sort {}{}; `out` marks the other places",
                      calculus.grammar.sorts[state[0]].name,
                      least_outputs > 0 ? ", and an output" : ""),
          "a state may also have contexts and maps, which start empty, and any parts that "
          "`start=` gives as outputs; if the second output of `check` is no elaboration, add "
          "`runs=source`");
    }
    return id;
  };
  if (const std::string_view name = settings["start"]; !name.empty()) {
    semantics.start = stage(name, 1);
    state = calculus.judgments[*semantics.start].outputs;
  }
  if (const std::string_view name = settings["step"]; !name.empty()) {
    semantics.step = stage(name, 1);
    const spec::Judgment& step = calculus.judgments[*semantics.step];
    require(std::ranges::count(step.inputs, step.outputs[0]) > 0, file, name,
            "a step's first output must have the sort of its input");
  }
  semantics.result = stage(settings["result"], 0);
  calculus.engines[std::string(words[0])] = semantics;
}

void declare_algorithm(spec::Calculus& calculus, const RuleBook& book, const SourcePtr& file,
                       std::string_view judgment, std::string_view algorithm) {
  spec::Judgment& decided = calculus.judgments[book.judgment_named(judgment)];
  require(decided.is_declarative, file, judgment, "only a declarative judgment needs deciding");
  decided.decided_by = book.judgment_named(algorithm);
  const spec::Judgment& decider = calculus.judgments[*decided.decided_by];
  std::vector<SortId> places;
  for (const Piece& piece : decided.notation) {
    if (piece.is_place()) {
      places.push_back(piece.sort);
    }
  }
  require(!decider.is_declarative && (decider.inputs == decided.inputs || decider.inputs == places),
          file, algorithm,
          "an algorithm is not declarative, and takes the judgment's inputs, or all of its places");
}

void declare_search(spec::Calculus& calculus, const RuleBook& book, const SourcePtr& file,
                    std::string_view function, std::string_view judgment) {
  spec::Judgment& searcher = calculus.judgments[book.judgment_named(function)];
  searcher.searches = book.judgment_named(judgment);
  std::vector<SortId> places = searcher.inputs;
  places.insert(places.end(), searcher.outputs.begin(), searcher.outputs.end());
  require(searcher.external && searcher.is_function &&
              calculus.judgments[*searcher.searches].inputs == places,
          file, function,
          "this must be an external function whose arguments and result are the judgment's inputs");
}

}  // namespace fand
