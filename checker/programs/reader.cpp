#include "checker/programs/reader.h"

#include <algorithm>
#include <map>

#include <fmt/core.h>

#include "checker/base/text.h"
#include "checker/calculus/rule_files.h"
#include "checker/notation/resolver.h"
#include "checker/notation/statement_parser.h"
#include "checker/programs/surface.h"
#include "checker/registry/language.h"
#include "checker/terms/free_names.h"

namespace fand {
namespace {

bool has_only_comments(const SourcePtr& source) {
  const std::string_view text = source->text;
  std::size_t at = skip_spaces(text, 0);
  while (text.substr(at).starts_with("--")) {
    at = skip_spaces(text, std::min(text.find('\n', at), text.size()));
  }
  return at == text.size();
}

// Whether one spelling is read as names of two sorts, as
// `x: Int |- x * x` is if it is taken for disjointness.
bool mixes_sorts(const StatementTree& statement) {
  std::map<std::string, SortId> sorts;
  for (std::vector<const Tree*> pending = statement.inputs; !pending.empty();) {
    const Tree* tree = pending.back();
    pending.pop_back();
    if (tree->kind == Tree::Kind::Name &&
        sorts.emplace(tree->text, tree->sort).first->second != tree->sort) {
      return true;
    }
    pending.insert(pending.end(), tree->children.begin(), tree->children.end());
  }
  return false;
}

StatementTree parse_statement(const Calculus& calculus, Forest& forest, NotationParser& parser,
                              std::vector<JudgmentId> judgments, bool prefers_outputs) {
  // `|- A * B` could also ask for the type of a product, so whole readings come first.
  std::vector<JudgmentId> whole_first = judgments;
  std::ranges::stable_partition(whole_first, [&](JudgmentId id) {
    return calculus.judgments[id].outputs.empty() &&
           calculus.judgments[id].calculus == calculus.judgments[judgments[0]].calculus;
  });
  const auto read_among = [&](std::vector<JudgmentId> choices) {
    StatementParser statements(calculus, forest, parser, std::move(choices));
    statements.prefers_outputs = prefers_outputs;
    return statements.judgment();
  };
  StatementTree statement = read_among(whole_first);
  if (!mixes_sorts(statement)) {
    return statement;
  }
  const auto misread = std::ranges::find(judgments, statement.judgment);
  std::rotate(misread, misread + 1, judgments.end());
  return read_among(judgments);
}

WrittenGoal resolve_goal(Store& store, const SourcePtr& source, const StatementTree& statement) {
  Resolver resolver(store, source, false);
  WrittenGoal goal{.judgment = statement.judgment, .left_out = statement.left_out};
  for (const Tree* input : statement.inputs) {
    goal.inputs.push_back(resolver.resolve(*input));
  }
  for (const Tree* output : statement.outputs) {
    goal.outputs.push_back(output == nullptr ? nullptr : resolver.resolve(*output));
  }
  return goal;
}

// It also takes the readings that the calculus's surface offers.
class GoalParser : public NotationParser {
 public:
  GoalParser(const Calculus& calculus, Forest& forest, const SourcePtr& source, Span span,
             const Limits& limits)
      : NotationParser(calculus, forest, source, span, Mode::Goal, limits) {
    delegate_to(surface_of(calculus).goal_reader(calculus, forest, source, limits));
  }
};

// Empty if the text cannot be read so.
template <typename Read>
auto if_readable(const Read& read) -> std::optional<decltype(read())> {
  try {
    return read();
  } catch (const Error& error) {
    if (error.diagnostic.status == Status::Undecided) {
      throw;
    }
    return std::nullopt;
  }
}

// `read` parses with some names ruled out, and `trees_of` gives what it has read. Only the first
// try may throw.
template <typename Read, typename TreesOf>
auto best_reading(const Grammar& grammar, const Read& read, const TreesOf& trees_of) {
  auto best = read(Misreadings());
  read_with_fewest_strays(grammar, [&](const Misreadings& names) {
    const auto reading =
        names.empty() ? std::optional(best) : if_readable([&] { return read(names); });
    best = reading.value_or(best);
    return reading ? std::optional(trees_of(best)) : std::nullopt;
  });
  return best;
}

// A line as `fand rules` prints it has metavariables. In a calculus that this one uses, those may
// pass for variables, and then another question would be answered than the one that was meant.
void refuse_schema(const Calculus& calculus, const SourcePtr& source, JudgmentId reading,
                   const Limits& limits) {
  const std::string& other = calculus.judgments[reading].calculus;
  if (other == calculus.name) {
    return;
  }
  const Span span{0, source->text.size()};
  Forest forest(calculus.grammar);
  NotationParser parser(calculus, forest, source, span, NotationParser::Mode::Rule, limits);
  StatementParser statements(calculus, forest, parser, judgments_of(calculus, {calculus.name}));
  if (const auto meant = if_readable([&] { return statements.judgment(); })) {
    throw Error(
        Diagnostic(Code::Syntax,
                   fmt::format("this has the form of `{}`, with metavariables where terms must be",
                               calculus.judgments[meant->judgment].name))
            .at(source, span)
            .help(fmt::format("write the terms out, and leave out a context that is empty; or to "
                              "ask `{0}`, start with `{0}:`",
                              other)));
  }
}

std::vector<WrittenGoal> parse_goal(const Calculus& calculus, Store& store, const SourcePtr& source,
                                    const Limits& limits, std::optional<JudgmentId> only) {
  std::vector<JudgmentId> judgments = only ? std::vector{*only} : calculus.visible_judgments();
  Span span{0, source->text.size()};
  if (const auto words = split_words(source->text); !words.empty() && words[0].ends_with(':')) {
    std::vector<JudgmentId> own =
        judgments_of(calculus, {std::string(words[0].substr(0, words[0].size() - 1))});
    if (only ? std::ranges::count(own, *only) > 0 : !own.empty()) {
      judgments = only ? judgments : std::move(own);
      span.begin = source->span_of(words[0]).end;
    }
  }
  Forest forest(calculus.grammar);
  // Both readings come from one parser, which remembers the terms that it has read.
  const auto read = [&](const Misreadings& names) {
    GoalParser parser(calculus, forest, source, span, limits);
    parser.rule_out(names);
    return std::array{parse_statement(calculus, forest, parser, judgments, true),
                      parse_statement(calculus, forest, parser, judgments, false)};
  };
  const auto [first, second] = best_reading(calculus.grammar, read, [](const auto& both) {
    std::vector<const Tree*> trees = both[0].inputs;
    trees.insert(trees.end(), both[0].outputs.begin(), both[0].outputs.end());
    return trees;
  });
  if (!only && span.begin == 0) {
    refuse_schema(calculus, source, first.judgment, limits);
  }
  const WrittenGoal goal = resolve_goal(store, source, first);
  const bool is_same = first.judgment == second.judgment && first.inputs == second.inputs &&
                       first.outputs == second.outputs;
  return {goal, is_same ? goal : resolve_goal(store, source, second)};
}

}  // namespace

JudgmentId checking_judgment(const Calculus& calculus) {
  if (!calculus.check) {
    throw Error(Diagnostic(Code::Unsupported,
                           fmt::format("`{}` does not say how to check a program", calculus.name))
                    .help("name its typing judgment in the rule file: `program check=NAME`"));
  }
  return *calculus.check;
}

std::string calculus_line(const std::string& calculus, const std::filesystem::path& folder) {
  namespace fs = std::filesystem;
  if (has_foreign_files(calculus)) {
    return {};
  }
  const bool is_built_in = std::ranges::count(built_in_calculi(), calculus) > 0;
  return fmt::format(
      "-- calculus: {}\n",
      is_built_in ? calculus
                  : ("./" / fs::proximate(fs::absolute(calculus), fs::absolute(folder))).string());
}

void refuse_empty_program(const SourcePtr& source) {
  if (has_only_comments(source)) {
    throw Error(Diagnostic(Code::EmptyProgram, fmt::format("`{}` holds no program", source->name))
                    .help("a program is an expression"));
  }
}

Term read_program(const Calculus& calculus, Store& store, const SourcePtr& source,
                  const Limits& limits) {
  const JudgmentId check = checking_judgment(calculus);
  if (const Term program = surface_of(calculus).read(calculus, store, source, limits)) {
    return program;
  }
  refuse_empty_program(source);
  Forest forest(calculus.grammar);
  const SortId sort = calculus.judgments[check].inputs[calculus.subject_of(check)];
  const auto read = [&](const Misreadings& names) {
    NotationParser parser(calculus, forest, source, {0, source->text.size()},
                          NotationParser::Mode::Program, limits);
    parser.rule_out(names);
    return parser.whole(sort);
  };
  const Tree* program =
      best_reading(calculus.grammar, read, [](const Tree* tree) { return std::vector{tree}; });
  return Resolver(store, source, true).resolve(*program);
}

std::vector<Term> read_places(const Calculus& calculus, Store& store, const SourcePtr& source,
                              const Notation& notation, const Words& holes, const Limits& limits) {
  Forest forest(calculus.grammar);
  const auto read = [&](const Misreadings& names) {
    GoalParser parser(calculus, forest, source, {0, source->text.size()}, limits);
    parser.rule_out(names);
    parser.allow_holes(holes);
    std::optional<std::vector<const Tree*>> trees = parser.complete(notation, 0);
    while (!trees && parser.try_harder()) {
      trees = parser.complete(notation, 0);
    }
    if (!trees) {
      parser.fail();
    }
    return std::move(*trees);
  };
  Resolver resolver(store, source, false);
  std::vector<Term> terms;
  for (const Tree* tree : best_reading(calculus.grammar, read, std::identity())) {
    terms.push_back(resolver.resolve(*tree));
  }
  return terms;
}

std::vector<WrittenGoal> read_goal(const Calculus& calculus, Store& store, const SourcePtr& source,
                                   const Limits& limits, std::optional<JudgmentId> judgment) {
  try {
    return parse_goal(calculus, store, source, limits, judgment);
  } catch (Error& error) {
    // Status 1 would say that the goal does not hold.
    if (error.diagnostic.status == Status::No) {
      error.diagnostic.status = Status::Misuse;
    }
    if (error.diagnostic.advice.empty()) {
      error.diagnostic.advice =
          "`fand rules` shows each judgment's form; with no context, keep the `|-`";
    }
    throw;
  }
}

std::vector<Term> with_empty_contexts(const Calculus& calculus, Store& store, JudgmentId judgment,
                                      Terms terms) {
  std::vector<Term> inputs;
  auto next = terms.begin();
  const Judgment& declared = calculus.judgments[judgment];
  for (const SortId sort : declared.inputs) {
    const std::optional<ConstructorId> empty = calculus.grammar.sorts[sort].empty;
    if (empty || !calculus.has_default(declared, inputs.size())) {
      inputs.push_back(empty ? store.make(*empty) : *next++);
      continue;
    }
    const std::size_t later = declared.inputs.size() - inputs.size() - 1;
    const std::string& spelt = declared.notation[declared.notation.size() - 1 - 2 * later].text;
    const std::vector<Term> names = free_names(calculus.grammar, terms);
    const auto name = std::ranges::find(names, spelt, &Node::text);
    inputs.push_back(name != names.end() ? *name
                                         : store.name(kFirstUnboundLevel - 1 - later, spelt));
  }
  return inputs;
}

}  // namespace fand
