#include "checker/loader/declarations.h"

#include <algorithm>
#include <bit>

#include <fmt/core.h>

#include "checker/base/text.h"
#include "checker/loader/binders.h"
#include "checker/loader/dotted_notation.h"
#include "checker/loader/forms.h"
#include "checker/loader/primitives.h"
#include "checker/notation/notation_parser.h"
#include "checker/terms/metavariables.h"

namespace fand {
namespace {

using WordList = std::vector<std::string_view>;

// notation "::" name attribute* ["=" expansion]
struct Declaration {
  std::string_view notation;
  std::string_view name;
  WordList attributes;
  std::string_view expansion;
  std::string_view rest;  // The attributes and the expansion.
};

Declaration split_declaration(const SourcePtr& file, std::string_view line) {
  const std::size_t mark = line.rfind("::");
  const WordList words = split_words(mark == line.npos ? "" : line.substr(mark + 2));
  if (words.empty() || trim(line.substr(0, mark)).empty()) {
    fail_at(file, line, Code::RuleSyntax, "a declaration is a notation, then `::` and a name");
  }
  const auto equals = std::find(words.begin() + 1, words.end(), "=");
  Declaration declaration{trim(line.substr(0, mark)), words[0], {words.begin() + 1, equals}, {}};
  if (equals != words.end()) {
    declaration.expansion = {equals->data() + 1, line.data() + line.size()};
  }
  declaration.rest = {words[0].data() + words[0].size(), line.data() + line.size()};
  return declaration;
}

std::vector<const Piece*> places_of(const Notation& notation) {
  std::vector<const Piece*> places;
  for (const Piece& piece : notation) {
    if (piece.is_place()) {
      places.push_back(&piece);
    }
  }
  return places;
}

class GrammarReader {
 public:
  GrammarReader(spec::Calculus& calculus, const SourcePtr& file, const Limits& limits,
                Complaints& complaints)
      : calculus_(calculus),
        grammar_(calculus.grammar),
        file_(file),
        limits_(limits),
        complaints_(complaints) {}

  // Name [":" metavariable+ ["is" kind]]
  SortId declare_sort(const Block& block, const std::string& owner) {
    const std::string_view head = block.head.text;
    const std::size_t colon = head.find(':');
    const std::string_view name = trim(head.substr(0, colon));
    const std::optional<SortId> known = grammar_.find_sort(name);
    if (!known && colon == head.npos) {
      fail_at(file_, name, Code::UnknownName, fmt::format("there is no sort `{}`", name),
              fmt::format("a new sort lists its metavariables, as in `sort {}: s t`", name));
    }
    if (!known) {
      grammar_.sorts.push_back({.name = std::string(name), .declared_by = owner});
    }
    const auto id = known.value_or(static_cast<SortId>(grammar_.sorts.size() - 1));
    WordList words = split_words(colon == head.npos ? "" : head.substr(colon + 1));
    if (!known && words.size() > 2 && words[words.size() - 2] == "is") {
      grammar_.sorts[id].leaf = leaf_named(words.back());
      words.resize(words.size() - 2);
    }
    std::ranges::move(metavariable_roots(file_, words),
                      std::back_inserter(grammar_.sorts[id].metavariables));
    grammar_.sorts[id].is_map = grammar_.sorts[id].is_map || block.keyword == "map";
    grammar_.has_maps = grammar_.has_maps || grammar_.sorts[id].is_map;
    return id;
  }

  void declare_productions(SortId sort, const Block& block) {
    for (const Line& line : block.body) {
      const std::string_view text = line.text.substr(1);
      const std::size_t joins = joins_.size();
      if (!complaints_.attempt(
              text, [&] { declare_production(sort, split_declaration(file_, text), block); })) {
        joins_.resize(joins);
      }
    }
    if (block.keyword != "sort" && !grammar_.sorts[sort].empty) {
      fail_at(file_, block.head.text, Code::BadDeclaration,
              "a context needs an empty form, such as `| empty :: Empty`");
    }
  }

  // These may name constructors that are declared further down.
  void finish() {
    for (const auto& join : joins_) {
      complaints_.attempt({}, [&] { declare_join(join.first, join.second); });
    }
    for (auto& sugar : sugar_) {
      complaints_.attempt(notation_text(sugar.first.notation),
                          [&] { declare_sugar(sugar.first, sugar.second); });
    }
    add_links(grammar_);
  }

 private:
  void declare_join(ConstructorId id, std::string_view name) {
    const Production& item = grammar_.productions[id];
    const std::optional<ConstructorId> joiner = grammar_.find(item.sort, name);
    if (!joiner || grammar_.productions[*joiner].places != std::vector(2, item.sort) ||
        item.notation.size() < 3 || item.notation.front().is_place() ||
        item.notation.back().is_place()) {
      fail_at(file_, name, Code::BadDeclaration,
              "`joined` goes on a bracketed constructor, and names a binary operator of its sort");
    }
    grammar_.productions[*joiner].joins = id;
  }

  void declare_sugar(Production& sugar, std::string_view text) {
    Forest forest(grammar_);
    NotationParser parser(calculus_, forest, file_, file_->span_of(text),
                          NotationParser::Mode::Rule, limits_);
    sugar.group.reset();
    sugar.expansion = expansion_of(*parser.whole(sugar.sort), sugar);
    grammar_.sorts[sugar.sort].sugar.push_back(grammar_.add(sugar));
  }

  [[nodiscard]] Leaf leaf_named(std::string_view word) const {
    const auto* const found = std::ranges::find(kLeafNames, word);
    if (found == kLeafNames.end()) {
      fail_at(file_, word, Code::BadDeclaration,
              "a sort `is` one of name, label, integer, string and character");
    }
    return static_cast<Leaf>(found - kLeafNames.begin());
  }

  void declare_production(SortId sort, const Declaration& declaration, const Block& block) {
    if (grammar_.find(sort, declaration.name)) {
      fail_at(file_, declaration.name, Code::Redeclared,
              fmt::format("`{}` is already a constructor of this sort", declaration.name));
    }
    Production production{.name = std::string(declaration.name),
                          .sort = sort,
                          .notation = read_notation(grammar_, file_, declaration.notation)};
    for (const Piece* place : places_of(production.notation)) {
      production.places.push_back(place->sort);
    }
    production.file = file_->name;
    production.attributes = single_spaced(declaration.rest);
    production.scopes.resize(production.places.size());
    production.is_variable = production.notation.size() == 1 && !production.places.empty() &&
                             grammar_.sorts[production.places[0]].leaf == kName;
    const bool is_context = block.keyword != "sort" || grammar_.sorts[sort].empty;
    if (production.is_open_right() || (is_context && production.is_open_left())) {
      production.precedence = 0;
      production.grouping = is_context ? Grouping::Left : Grouping::Right;
    }
    const bool has_precedence = read_attributes(production, declaration.attributes);
    if (!has_precedence &&
        grammar_
            .sorts[production.notation.back().is_place() ? production.notation.back().sort : sort]
            .sequence) {
      production.precedence = 0;
    }
    check_shape(production, declaration, is_context, has_precedence);
    if (declaration.expansion.data() != nullptr) {
      sugar_.emplace_back(std::move(production), declaration.expansion);
      return;
    }
    if (is_context && production.places.empty()) {
      grammar_.sorts[sort].empty = static_cast<ConstructorId>(grammar_.productions.size());
    }
    grammar_.add(std::move(production));
  }

  void check_shape(const Production& production, const Declaration& declaration, bool is_context,
                   bool has_precedence) const {
    const auto fail = [&](std::string message) {
      fail_at(file_, declaration.notation, Code::BadDeclaration, std::move(message));
    };
    const Notation& notation = production.notation;
    if (grammar_.sorts[production.sort].leaf ||
        (notation.size() == 1 && production.is_open_left())) {
      fail("this sort cannot have such a constructor");
    }
    const bool extends =
        notation.size() > 2 && production.is_open_left() && !notation[1].is_place();
    if (is_context && !production.places.empty() && !(extends && production.places.size() > 1)) {
      fail("a context's entry is written after the context and a comma, as in `G, x: A`");
    }
    if (is_context && (production.binders != 0 || production.group)) {
      fail("a context's entry declares its name, and cannot also bind one");
    }
    const std::vector<SortId>& places = production.places;
    if (production.recursive &&
        (places.size() != 2 || production.binders != 1 || places[1] != production.sort)) {
      fail("a `recursive` constructor binds a name in a term of its own sort");
    }
    if (production.unordered && (places.size() != 3 || grammar_.sorts[places[0]].leaf != kLabel ||
                                 places[2] != production.sort)) {
      fail("an `unordered` constructor has a label, a term, and then the rest");
    }
    if (!is_context && production.is_open_left() && !has_precedence) {
      fail("an operator needs a precedence: `left N`, `right N` or `nonassoc N`");
    }
  }

  // Says whether a precedence was among them.
  bool read_attributes(Production& production, const WordList& words) {
    const WordList groupings{"left", "right", "nonassoc"};
    bool has_precedence = false;
    BindsReader binds(grammar_, file_, production);
    for (auto word = words.begin(); word != words.end();) {
      const std::string_view attribute = *word++;
      const auto grouping = std::ranges::find(groupings, attribute);
      const auto left = words.end() - word;
      if (grouping != groupings.end() && left >= 1) {
        production.grouping = static_cast<Grouping>(grouping - groupings.begin());
        production.precedence = precedence_named(*word++);
        has_precedence = true;
      } else if (const std::size_t taken =
                     attribute == "binds" ? binds.read({word, words.end()}) : 0) {
        word += static_cast<std::ptrdiff_t>(taken);
      } else if (attribute == "joined" && left >= 1) {
        joins_.emplace_back(static_cast<ConstructorId>(grammar_.productions.size()), *word++);
      } else if (attribute == "internal") {
        production.internal = true;
      } else if (attribute == "input") {
        production.input_only = true;
      } else if (attribute == "recursive" || attribute == "unordered") {
        (attribute == "recursive" ? production.recursive : production.unordered) = true;
      } else {
        fail_at(file_, attribute, Code::BadDeclaration,
                fmt::format("`{}` is not an attribute, or is incomplete", attribute),
                "attributes are `left N`, `right N`, `nonassoc N`, `binds x in e`, `joined Name`, "
                "`recursive`, `unordered`, `internal` and `input`");
      }
    }
    binds.finish();
    return has_precedence;
  }

  [[nodiscard]] int precedence_named(std::string_view word) const {
    constexpr std::int64_t kHighest = 100;
    const std::optional<std::int64_t> value = parse_integer(word);
    if (!value || *value < 0 || *value > kHighest) {
      fail_at(file_, word, Code::BadDeclaration, "a precedence is a number from 0 to 100");
    }
    return static_cast<int>(*value);
  }

  Expansion expansion_of(const Tree& tree, Production& sugar) const {
    if (tree.kind == Tree::Kind::Node) {
      Expansion expansion{.index = tree.index};
      for (const Tree* child : tree.children) {
        expansion.children.push_back(expansion_of(*child, sugar));
      }
      inherit_binders(expansion, sugar);
      return expansion;
    }
    const std::vector<const Piece*> places = places_of(sugar.notation);
    const auto place = std::ranges::find(
        places, tree.text, [&](const Piece* each) { return plain_spelling(grammar_, each->text); });
    if (tree.kind == Tree::Kind::Metavariable && place != places.end()) {
      return {Expansion::Kind::Place, static_cast<std::uint16_t>(place - places.begin()), {}, {}};
    }
    if (tree.sort == kNoSort || tree.text.empty() || grammar_.sorts[tree.sort].leaf != kName) {
      fail_at(file_, file_->slice(tree.span), Code::BadDeclaration,
              "sugar expands to constructors, its own places and fresh names only");
    }
    sugar.input_only = true;
    return {Expansion::Kind::FreshName, tree.sort, std::string(spelling(tree.text)), {}};
  }

  // The printer needs to know which of the sugar's own places bind, and where.
  void inherit_binders(const Expansion& node, Production& sugar) const {
    const Production& production = grammar_.productions[node.index];
    for (std::size_t binder = 0; binder < node.children.size(); ++binder) {
      const Expansion& name = node.children[binder];
      if (!production.binds_at(binder) || name.kind != Expansion::Kind::Place) {
        continue;
      }
      sugar.binders |= 1U << name.index;
      for (std::size_t place = 0; place < node.children.size(); ++place) {
        if (!production.binds_in(binder, place)) {
          continue;
        }
        for_each_part(node.children[place], [&](const Expansion& part) {
          if (part.kind == Expansion::Kind::Place) {
            sugar.scopes[part.index] |= 1U << name.index;
          }
        });
      }
    }
  }

  spec::Calculus& calculus_;
  Grammar& grammar_;
  const SourcePtr& file_;
  const Limits& limits_;
  Complaints& complaints_;
  std::vector<std::pair<ConstructorId, std::string_view>> joins_;
  std::vector<std::pair<Production, std::string_view>> sugar_;
};

void read_modes(const Grammar& grammar, Judgment& judgment, const SourcePtr& file, WordList words) {
  if (words.empty()) {
    return;
  }
  for (std::size_t i = 1; words[0] == "out" && i < words.size(); ++i) {
    if (dots_length(words[i], 0) == 0) {
      judgment.output_places |= 1U << place_named(grammar, file, judgment.notation, words[i]);
    }
  }
  if (words[0] != "out" || judgment.is_function ||
      std::popcount(judgment.output_places) > static_cast<int>(kMostOutputs)) {
    fail_at(file, words[0], Code::BadDeclaration,
            fmt::format(
                "after a judgment's name come `out` and up to {} of its places, or `declarative`",
                kMostOutputs));
  }
}

}  // namespace

std::vector<std::string> metavariable_roots(const SourcePtr& file,
                                            const std::vector<std::string_view>& words) {
  for (const std::string_view word : words) {
    if (word_end(word, 0) != word.size() || is_digit(word.back()) || word.back() == '\'') {
      fail_at(file, word, Code::BadDeclaration,
              "a metavariable is declared as a word that ends in a letter",
              word.find(',') == std::string_view::npos
                  ? ""
                  : "put spaces between metavariables, and no commas");
    }
  }
  return {words.begin(), words.end()};
}

void declare_grammar(spec::Calculus& calculus, const std::string& owner, const SourcePtr& file,
                     const std::vector<Block>& blocks, const Limits& limits,
                     Complaints& complaints) {
  GrammarReader reader(calculus, file, limits, complaints);
  std::vector<std::pair<SortId, const Block*>> sorts;
  std::set<std::string_view> with_forms;  // A later block may add to a subsort of this very file.
  for (const Block& block : blocks) {
    const std::string_view name = trim(block.head.text.substr(0, block.head.text.find(':')));
    if (declares_forms(calculus.grammar, block)) {
      with_forms.insert(name);
    } else if (block.keyword == "index") {
      complaints.attempt({}, [&] {
        std::ranges::move(metavariable_roots(file, split_words(block.head.text)),
                          std::inserter(calculus.grammar.indices, calculus.grammar.indices.end()));
      });
    } else if (declares_sort(block) && !with_forms.contains(name)) {
      const std::string_view head = block.head.text;
      const char* const end = block.body.empty() ? head.end() : block.body.back().text.end();
      complaints.attempt({head.begin(), end},
                         [&] { sorts.emplace_back(reader.declare_sort(block, owner), &block); });
    }
  }
  for (const Block& block : blocks) {
    if (declares_forms(calculus.grammar, block)) {
      complaints.attempt(block.head.text,
                         [&] { declare_forms_head(calculus, owner, file, block); });
    }
  }
  for (const auto& sort : sorts) {
    complaints.attempt({}, [&] { reader.declare_productions(sort.first, *sort.second); });
  }
  reader.finish();
}

void declare_grammar(spec::Calculus& calculus, const std::string& owner, const SourcePtr& file,
                     const std::vector<Block>& blocks, const Limits& limits) {
  Complaints complaints;
  declare_grammar(calculus, owner, file, blocks, limits, complaints);
  complaints.throw_if_any();
}

void declare_shared(spec::Calculus& calculus, const SourcePtr& file, const Block& block) {
  for (const std::string_view word : split_words(block.head.text)) {
    const std::vector<SortId> sorts = calculus.grammar.sorts_of_metavariable(word);
    if (sorts.empty() || !(calculus.grammar.is_context(sorts[0]) ||
                           calculus.grammar.sorts[sorts[0]].leaf == kName)) {
      fail_at(file, word, Code::BadDeclaration,
              "what is shared is a metavariable for a context, a map or a name");
    }
    if (std::ranges::count(calculus.shared, word, &Piece::text) == 0) {
      calculus.shared.push_back({std::string(word), sorts[0], true});
    }
  }
}

void add_shared(const Notation& shared, spec::Signature& judgment) {
  for (const Piece& parameter : judgment.has_rules() ? shared : Notation()) {
    if (std::ranges::count(judgment.notation, parameter.text, &Piece::text) == 0) {
      const bool is_first = judgment.shared++ == 0;
      judgment.notation.insert(judgment.notation.end(),
                               {{is_first ? "with" : "and", kNoSort, true}, parameter});
      judgment.inputs.push_back(parameter.sort);
    }
  }
}

bool declares(const Block& block) {
  return block.keyword == "judgment" ||
         (block.keyword == "function" && split_words(block.head.text).size() > 1);
}

std::string_view declared_name(const SourcePtr& file, const Block& block) {
  return declares(block) ? split_declaration(file, block.head.text).name : block.head.text;
}

Judgment declare_judgment(const Grammar& grammar, const SourcePtr& file, const Block& block) {
  Grammar copy = grammar;
  return declare_judgment(copy, file, block);
}

Judgment declare_judgment(Grammar& grammar, const SourcePtr& file, const Block& block) {
  Declaration declaration = split_declaration(file, block.head.text);
  Judgment judgment{{.name = std::string(declaration.name),
                     .notation = read_notation(grammar, file, declaration.notation),
                     .is_function = block.keyword == "function",
                     .origin = {file, file->span_of(block.head.text)}}};
  Notation& notation = judgment.notation;
  if (judgment.is_function) {
    if (notation.size() < 3 || notation.end()[-2].text != "=" || !notation.back().is_place()) {
      fail_at(file, declaration.notation, Code::BadDeclaration,
              "a function's notation ends in `=` and a metavariable for its result");
    }
    judgment.outputs.push_back(notation.back().sort);
    notation.resize(notation.size() - 2);
  }
  const bool is_primitive = std::erase(declaration.attributes, "primitive") > 0;
  judgment.external = std::erase(declaration.attributes, "external") > 0;
  judgment.is_declarative = !judgment.is_function && !is_primitive && !judgment.external &&
                            std::erase(declaration.attributes, "declarative") > 0;
  read_modes(grammar, judgment, file, declaration.attributes);
  std::size_t index = 0;
  for (const Piece* place : places_of(notation)) {
    const bool is_output = has_place(judgment.output_places, index++);
    (is_output ? judgment.outputs : judgment.inputs).push_back(place->sort);
  }
  if (is_primitive) {
    judgment.primitive = find_primitive(grammar, judgment);
    if (judgment.primitive == nullptr) {
      fail_at(file, declaration.name, Code::UnknownName,
              fmt::format("there is no primitive `{}` on these sorts", declaration.name));
    }
  }
  return judgment;
}

}  // namespace fand
