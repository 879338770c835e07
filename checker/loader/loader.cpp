#include "checker/loader/loader.h"

#include <algorithm>
#include <map>
#include <set>

#include <fmt/core.h>

#include "checker/base/text.h"
#include "checker/loader/declarations.h"
#include "checker/loader/expansion.h"
#include "checker/loader/forms.h"
#include "checker/loader/modes.h"
#include "checker/loader/roles.h"
#include "checker/loader/rule_reader.h"
#include "checker/loader/stepping.h"
#include "checker/loader/theorems.h"
#include "checker/plan/planning.h"

namespace fand {
namespace {

// A calculus while it loads. Each has judgments of its own, and all share one grammar.
struct Scope {
  std::string name;
  std::vector<std::string> used;
  std::set<std::string> included;
  bool is_used = false;  // By `uses`, and not just by a qualified name.
};

Line without_when(const Line& line) {
  return {trim(line.text.substr(std::string_view("when").size())), line.wording};
}

class Loader {
 public:
  explicit Loader(const LoadOptions& options) : options_(options) {
    complaints_.know(calculus_.grammar);
  }

  spec::Calculus amend(spec::Calculus base, const RuleFile& file) {
    calculus_ = std::move(base);
    calculus_.last_file = file.source;
    for (const spec::Judgment& judgment : calculus_.judgments) {
      scopes_.try_emplace(judgment.calculus, Scope{.name = judgment.calculus});
    }
    Scope scope{calculus_.name, calculus_.used, {}};
    include(file, scope);
    complaints_.throw_if_any();
    add_quick_steps(calculus_);
    adapt_to_surface(calculus_);
    return std::move(calculus_);
  }

  spec::Calculus load(const RuleFile& file) {
    calculus_.name = file.name;
    calculus_.last_file = file.source;
    calculus_.used = load_scope(file).used;
    complaints_.throw_if_any();
    add_quick_steps(calculus_);
    drop_rules_for_removed_constructors(calculus_);
    disclaim_untouched_calculi(calculus_);
    adapt_to_surface(calculus_);
    return std::move(calculus_);
  }

 private:
  const Scope& load_scope(const RuleFile& file, bool is_used = false) {
    const auto [entry, is_new] =
        scopes_.try_emplace(file.identity, Scope{.name = file.name, .is_used = is_used});
    if (is_new) {
      include(file, entry->second);
    }
    return entry->second;
  }

  // A limit that is lowered for programs leaves the rules readable.
  [[nodiscard]] Limits parsing_limits() const {
    Limits limits = options_.limits;
    limits.nesting = std::max(limits.nesting, Limits().nesting);
    return limits;
  }

  void include(const RuleFile& file, Scope& scope) {
    if (!scope.included.insert(file.identity).second) {
      return;
    }
    open_files_.emplace_back(&scope, file.identity);
    if (file.directory) {
      calculus_.paths.push_back(file.identity);
    }
    const std::vector<Block> blocks = outline(file.source, complaints_);
    bool has_its_bases = true;
    for (const Block& block : blocks) {
      if (block.keyword == "extends" || block.keyword == "uses") {
        has_its_bases &= complaints_.attempt({}, [&] { follow(block, file, scope); });
      }
    }
    if (!has_its_bases) {
      complaints_.throw_if_any();  // Nothing else in the file would make sense.
    }
    if (declared_grammars_.insert(file.identity).second) {
      declare_grammar(calculus_, scope.name, file.source, blocks, parsing_limits(), complaints_);
      renew_helpers(blocks, file);
      add_forms(blocks, file);
    }
    for (const Block& block : blocks) {
      const bool adds_notation = declares(block) || declares_sort(block);
      calculus_.grammar.edited = calculus_.grammar.edited || (adds_notation && !is_core(file));
      if (declares(block)) {
        complaints_.attempt(block.head.text, [&] { declare(block, file, scope); });
      } else if (block.keyword == "shared") {
        complaints_.attempt({}, [&] { declare_shared(calculus_, file.source, block); });
      } else if (block.keyword == "mode") {
        complaints_.attempt({}, [&] { declare_mode(calculus_, file.source, block); });
      }
    }
    RuleBook book(calculus_, visible_from(scope), file.source, !file.directory);
    for (const Block& block : blocks) {
      const bool is_named = block.keyword.empty() || block.keyword == "theorem";
      const auto apply_in_mode = [&](const SourcePtr& source, const Block& each,
                                     const std::string& mode) {
        apply(each, {file.name, file.identity, source, file.directory}, mode, scope, book);
      };
      complaints_.attempt(is_named ? block.head.text : "",
                          [&] { for_each_mode(calculus_, file.source, block, apply_in_mode); });
    }
    open_files_.pop_back();
  }

  // Those that go by cases must know of the constructors that the file adds.
  void renew_helpers(const std::vector<Block>& blocks, const RuleFile& file) {
    if (const auto sort = std::ranges::find_if(blocks, declares_sort); sort != blocks.end()) {
      Forest forest(calculus_.grammar);
      Helpers helpers = helpers_for(file, forest);
      helpers.line = &sort->head;
      helpers.renew();
    }
  }

  void add_forms(const std::vector<Block>& blocks, const RuleFile& file) {
    Forest forest(calculus_.grammar);
    Helpers helpers = helpers_for(file, forest);
    const Grammar& grammar = calculus_.grammar;
    for (const Block& block : blocks) {
      const std::string_view name = trim(block.head.text.substr(0, block.head.text.find(':')));
      if (declares_forms(grammar, block) &&
          (grammar.find_sort(name) ||
           std::ranges::count(grammar.subsorts, name, &Subsort::name) > 0)) {
        for (const Line& line : block.body) {
          complaints_.attempt({}, [&] { declare_form(helpers, block, line); });
        }
      }
    }
  }

  Helpers helpers_for(const RuleFile& file, Forest& forest) {
    return {calculus_, forest, file.source, file.directory.has_value()};
  }

  ClauseReader clause_reader(const RuleFile& file, Forest& forest, const RuleBook& book) {
    return {
        calculus_, forest, file.source, [&](std::string_view text) {
          return parse({text, {}}, file, forest, book.visible(), book.visible(), true).statement;
        }};
  }

  void follow(const Block& block, const RuleFile& file, Scope& scope) {
    const std::string_view name = block.head.text;
    if (name.size() > 2 && name.starts_with('"') && name.ends_with('"') &&
        !find_rule_file(name, file.directory, options_.limits)) {
      fail_at(file.source, name, Code::UnknownCalculus, "a path is written without quotes here");
    }
    std::optional<RuleFile> other = find_rule_file(name, file.directory, options_.limits);
    // A file may have the name of the built-in calculus that it extends.
    if (other && other->identity == file.identity && file.directory) {
      other = find_rule_file(name, std::nullopt, options_.limits).value_or(*other);
    }
    if (!other) {
      fail_at(file.source, name, Code::UnknownCalculus,
              fmt::format("`{}` is neither a built-in calculus nor a file", name),
              suggestion(name, built_in_calculi()));
    }
    const auto is_other = [&](const auto& open) {
      return open.second == other->identity && (open.first == &scope || block.keyword == "uses");
    };
    if (std::ranges::any_of(open_files_, is_other)) {
      fail_at(file.source, name, Code::CyclicFiles,
              fmt::format("`{}` is already being loaded: these files form a cycle", name));
    }
    if (block.keyword == "extends") {
      include(*other, scope);
      return;
    }
    const Scope& used = load_scope(*other, true);
    scope.used.push_back(used.name);
    scope.used.insert(scope.used.end(), used.used.begin(), used.used.end());
  }

  [[nodiscard]] std::vector<JudgmentId> visible_from(const Scope& scope) const {
    std::vector<std::string> names{scope.name};
    names.insert(names.end(), scope.used.begin(), scope.used.end());
    return judgments_of(calculus_, names);
  }

  void declare(const Block& block, const RuleFile& file, const Scope& scope) {
    spec::Judgment judgment{declare_judgment(calculus_.grammar, file.source, block)};
    judgment.calculus = scope.name;
    for (const JudgmentId id : judgments_of(calculus_, {scope.name})) {
      if (calculus_.judgments[id].name == judgment.name) {
        fail_at(file.source, declared_name(file.source, block), Code::Redeclared,
                fmt::format("`{}` is already declared", judgment.name));
      }
    }
    add_shared(scope.name == calculus_.name ? calculus_.shared : Notation(), judgment);
    calculus_.judgments.push_back(judgment);
    // A goal's outputs are compared by these.
    Forest forest(calculus_.grammar);
    Helpers helpers = helpers_for(file, forest);
    helpers.line = &block.head;
    for (const SortId sort : judgment.outputs) {
      if (calculus_.grammar.holds_map(sort)) {
        helpers.equality(sort);
      }
    }
  }

  void apply(const Block& block, const RuleFile& file, const std::string& mode, const Scope& scope,
             RuleBook& book) {
    const std::vector<std::string_view> words = split_words(block.head.text);
    const auto require_form = [&](std::string_view middle) {
      if (words.size() != 3 || words[1] != middle) {
        fail_at(file.source, block.head.text, Code::RuleSyntax,
                fmt::format("the form is `{} NAME {} NAME`", block.keyword, middle));
      }
    };
    const bool is_main = scope.name == calculus_.name;
    const bool states_theorems =
        (is_main || scope.is_used) && (options_.with_theorems || file.directory);
    if (block.keyword.empty()) {
      spec::Rule rule = read_rule(block.body, block.premises, file, book, book.visible());
      rule.name = std::string(block.head.text) + mode;
      book.add(std::move(rule));
    } else if (block.keyword == "function") {
      add_equations(block, file, book);
    } else if (block.keyword == "explain") {
      add_explanation(block, file, book);
    } else if (block.keyword == "remove") {
      std::ranges::for_each(words, [&](std::string_view name) {
        book.remove(name);
        calculus_.removals.push_back({file.source, file.source->span_of(name)});
      });
    } else if (block.keyword == "typeset") {
      require_form("as");
      calculus_.typesetting[std::string(words[0])] = words[2];
    } else if (block.keyword == "rename") {
      require_form("to");
      book.rename(words[0], words[2]);
    } else if (block.keyword == "prefer") {
      require_form("over");
      book.prefer(words[0], words[2]);
    } else if (block.keyword == "theorem" && states_theorems) {
      add_proposition(calculus_, scope.name, file.source, block.head.text,
                      proposition(block, file, book), mode);
    } else if (block.keyword.ends_with("claims") && is_main && options_.with_theorems) {
      set_claims(calculus_, file.source, words, block.keyword == "claims");
    } else if (block.keyword == "diverging" && states_theorems) {
      allow_divergence(calculus_, file.source, words);
    } else if ((block.keyword == "prove" || block.keyword == "lemma") && is_main &&
               options_.with_theorems) {
      add_hints(calculus_, file.source, words, block.keyword == "lemma");
    } else if (block.keyword == "solve") {
      require_form("by");
      declare_search(calculus_, book, file.source, words[0], words[2]);
    } else if (block.keyword == "decide") {
      require_form("by");
      declare_algorithm(calculus_, book, file.source, words[0], words[2]);
    } else if (block.keyword == "program" && is_main) {
      declare_program(calculus_, book, file.source, block);
    } else if (block.keyword == "engine" && is_main) {
      declare_engine(calculus_, book, file.source, block);
    }
  }

  // equation ::= conclusion ("when" premise)*
  void add_equations(const Block& block, const RuleFile& file, RuleBook& book) {
    const JudgmentId function = book.judgment_named(declared_name(file.source, block));
    std::vector<spec::Rule> equations;
    for (auto line = block.body.begin(); line != block.body.end();) {
      const Line& conclusion = *line++;
      std::vector<Line> lines;
      for (; line != block.body.end() && split_words(line->text)[0] == "when"; ++line) {
        lines.push_back(without_when(*line));
      }
      lines.push_back(conclusion);
      complaints_.attempt({}, [&] {
        equations.push_back(read_rule(lines, lines.size() - 1, file, book, {function}));
      });
    }
    book.add_equations(std::move(equations));
  }

  void add_explanation(const Block& block, const RuleFile& file, const RuleBook& book) {
    Forest forest(calculus_.grammar);
    const ParsedLine goal = parse(block.head, file, forest, book.visible(), book.visible(), false);
    std::vector<Line> lines;
    std::ranges::transform(block.body, std::back_inserter(lines), without_when);
    std::vector<ParsedLine> conditions;
    conditions.reserve(lines.size());
    for (const Line& line : lines) {
      conditions.push_back(parse(line, file, forest, book.visible(), book.visible(), true));
    }
    spec::Explanation explanation =
        RuleReader(calculus_, file.source).explanation(goal, conditions);
    std::vector<spec::Explanation>& all = calculus_.judgments[goal.statement.judgment].explanations;
    const auto is_inherited = [&](const spec::Explanation& each) {
      return each.rule->conclusion.origin.file != file.source;
    };
    all.insert(std::ranges::find_if(all, is_inherited), std::move(explanation));
  }

  spec::Proposition proposition(const Block& block, const RuleFile& file, const RuleBook& book) {
    Forest forest(calculus_.grammar);
    Helpers helpers = helpers_for(file, forest);
    ClauseReader reader = clause_reader(file, forest, book);
    const std::vector<Clause> premises = reader.read(std::span(block.body).first(block.premises));
    const std::vector<Clause> conclusions =
        reader.read(std::span(block.body).subspan(block.premises));
    return expand_proposition(helpers, premises, conclusions);
  }

  // After the premises, `lines` has a conclusion that is one of `conclusions`.
  spec::Rule read_rule(std::span<const Line> lines, std::size_t premise_count, const RuleFile& file,
                       const RuleBook& book, const std::vector<JudgmentId>& conclusions) {
    Forest forest(calculus_.grammar);
    ClauseReader reader = clause_reader(file, forest, book);
    std::vector<Clause> premises;
    const bool has_premises =
        complaints_.attempt({}, [&] { premises = reader.read(lines.first(premise_count)); });
    const Line whole{{lines[premise_count].text.begin(), lines.back().text.end()},
                     lines.back().wording};
    const ParsedLine conclusion = parse(whole, file, forest, book.visible(), conclusions, false);
    const spec::Judgment& judgment = calculus_.judgments[conclusion.statement.judgment];
    if (!judgment.has_rules() || !whole.wording.empty()) {
      fail_at(file.source, whole.text, Code::RuleSyntax,
              "a conclusion can be neither a primitive nor followed by an error's wording");
    }
    if (judgment.helper != spec::Helper::None) {
      fail_at(file.source, whole.text, Code::RuleSyntax, "a subsort has forms, and no rules",
              fmt::format("add the form under `sort {}`", judgment.name));
    }
    if (!has_premises) {
      throw AlreadyReported();
    }
    Helpers helpers = helpers_for(file, forest);
    spec::Rule rule = expand_rule(helpers, premises, conclusion);
    rule.written = std::move(reader.parts);
    add_local_form(helpers, premises, conclusion, rule);
    return rule;
  }

  // line ::= ["not"] [calculus ":"] statement
  ParsedLine parse(const Line& line, const RuleFile& file, Forest& forest,
                   const std::vector<JudgmentId>& visible, std::vector<JudgmentId> judgments,
                   bool is_premise) {
    const std::vector<std::string_view> words = split_words(line.text);
    const bool negated = is_premise && words.size() > 2 && words[0] == "not";
    const std::string_view qualifier = words.empty() ? "" : words[negated ? 1 : 0];
    const Scope* other =
        qualifier.ends_with(':') ? scope_named(qualifier.substr(0, qualifier.size() - 1)) : nullptr;
    Span span = file.source->span_of(line.text);
    if (other != nullptr) {
      judgments = judgments_of(calculus_, {other->name});
      span.begin = file.source->span_of(qualifier).end;
    }
    NotationParser parser(calculus_, forest, file.source, span, NotationParser::Mode::Rule,
                          parsing_limits());
    parser.use_functions(visible);
    StatementParser statements(calculus_, forest, parser, std::move(judgments));
    StatementTree statement = is_premise ? statements.premise() : statements.judgment();
    statement.negated = statement.negated != (negated && other != nullptr);
    note_symbol(statement.kind, line.text, parser);
    return {&line, std::move(statement)};
  }

  // Derivations write a side condition as the rules do.
  void note_symbol(spec::Formula::Kind kind, std::string_view text, const NotationParser& parser) {
    using Kind = spec::Formula::Kind;
    for (const auto& [own, symbol] :
         {std::pair(Kind::Lookup, "∈"), {Kind::Occurs, "∉"}, {Kind::Match, "≠"}}) {
      if (kind == own && text.find(symbol) != std::string_view::npos && !parser.is_token(symbol)) {
        calculus_.symbols.emplace(symbol);
      }
    }
  }

  // A calculus that is in use, by its file's name. A built-in one is loaded when first named.
  const Scope* scope_named(std::string_view name) {
    for (const auto& [identity, scope] : scopes_) {
      const bool is_main = scope.name == calculus_.name;
      if (scope.name == name || (!is_main && std::filesystem::path(scope.name).stem() == name)) {
        return &scope;
      }
    }
    const std::optional<RuleFile> file = find_rule_file(name, std::nullopt, options_.limits);
    return file ? &load_scope(*file) : nullptr;
  }

  LoadOptions options_;
  spec::Calculus calculus_;
  Complaints complaints_;
  std::map<std::string, Scope> scopes_;
  std::set<std::string> declared_grammars_;
  std::vector<std::pair<const Scope*, std::string>> open_files_;
};

// Whatever is wrong with a rule file, the answer is not "no".
template <typename Load>
auto as_misuse(const Load& load) {
  try {
    return load();
  } catch (Error& error) {
    if (error.diagnostic.status == Status::No) {
      error.diagnostic.status = Status::Misuse;
    }
    throw;
  }
}

}  // namespace

Calculus amend_calculus(Calculus base, const RuleFile& file) {
  return planned(as_misuse([&] { return Loader({}).amend(std::move(base), file); }));
}

Calculus load_calculus(const RuleFile& file, const LoadOptions& options) {
  return planned(as_misuse([&] { return Loader(options).load(file); }));
}

Calculus load_calculus(std::string_view name, const std::filesystem::path& directory,
                       const LoadOptions& options) {
  return as_misuse([&] {
    const std::optional<RuleFile> file = find_rule_file(name, directory, options.limits);
    if (!file) {
      throw Error(Diagnostic(Code::UnknownCalculus,
                             fmt::format("`{}` is neither a built-in calculus nor a file", name))
                      .note("the built-in calculi are " + enumeration(built_in_calculi(), "and"))
                      .help(suggestion(name, built_in_calculi())));
    }
    return load_calculus(*file, options);
  });
}

}  // namespace fand
