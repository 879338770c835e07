#include "checker/languages/fand/parser.h"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "checker/base/deep_stack.h"
#include "checker/base/few.h"
#include "checker/base/text.h"

namespace fand {
namespace {

using Kind = Token::Kind;

// These are names that a program may rebind, and not keywords.
constexpr std::array<std::pair<std::string_view, std::string_view>, 2> kBuiltIns{
    {{"println", "Println"}, {"error", "Error"}}};

constexpr std::array<std::string_view, 15> kOperators{
    "+", "-", "*", "/", "%", "++", "==", "!=", "<", "<=", ">", ">=", "&&", "||", ",,"};

template <typename Range>
bool contains(const Range& range, std::string_view text) {
  return std::ranges::find(range, text) != std::end(range);
}

SortId required_sort(const Calculus& calculus, std::string_view name) {
  const std::optional<SortId> sort = calculus.grammar.find_sort(name);
  if (!sort) {
    throw Error(Diagnostic(
        Code::Unsupported,
        fmt::format("`surface=fand` needs a sort `{}`, which `{}` lacks", name, calculus.name)));
  }
  return *sort;
}

}  // namespace

SurfaceParser::SurfaceParser(const Calculus& calculus, Forest& forest, SourcePtr source,
                             const Limits& limits)
    : calculus_(calculus),
      grammar_(calculus.grammar),
      forest_(forest),
      source_(std::move(source)),
      limits_(limits),
      types_(required_sort(calculus, "Type")),
      terms_(required_sort(calculus, "Term")),
      type_variables_(required_sort(calculus, "TypeVariable")),
      variables_(required_sort(calculus, "Variable")),
      prefixes_{{types_, {}}, {terms_, {}}},
      operators_{{types_, {}}, {terms_, {}}},
      keywords_{"let",  "rec",  "and",  "in",     "type", "if",
                "then", "else", "with", "forall", "True", "False"} {
  for (const SortId sort : {types_, terms_}) {
    for (const ConstructorId id : grammar_.sorts[sort].productions) {
      const Production& production = grammar_.productions[id];
      const Piece& first = production.notation[production.is_open_left() ? 1 : 0];
      const bool is_built_in = std::ranges::any_of(
          kBuiltIns, [&](const auto& built_in) { return built_in.second == production.name; });
      if (production.removed || production.internal || first.is_place() || is_built_in) {
        continue;
      }
      (production.is_open_left() ? operators_ : prefixes_)[sort][first.text] = id;
      for (const Piece& piece : production.notation) {
        if (!piece.is_place() && word_end(piece.text, 0) == 0) {
          symbols_.push_back(piece.text);
        } else if (!piece.is_place() && grammar_.sorts[sort].keywords.contains(piece.text)) {
          keywords_.push_back(piece.text);
        }
      }
    }
  }
}

SurfaceParser::Nesting::Nesting(SurfaceParser& parser) : parser_(parser) {
  if (parser.nesting_ >= parser.limits_.nesting) {
    throw_nesting_limit(parser.source_, parser.peek().span, parser.limits_.nesting);
  }
  check_stack();
  ++parser.nesting_;
}

void SurfaceParser::start_at(std::size_t begin) {
  tokens_ = lex(source_, begin, symbols_);
  next_ = 0;
}

const Tree* SurfaceParser::program() {
  start_at(0);
  const Tree* whole = term();
  accept(";");
  if (peek().kind != Kind::End) {
    throw Error(unexpected("the end of the program"));
  }
  return with_built_ins(whole);
}

std::vector<SurfaceParser::Prefix> SurfaceParser::prefixes(SortId sort, std::size_t begin) {
  std::vector<Prefix> found;
  if (sort != types_ && sort != terms_) {
    return found;
  }
  in_goal_ = true;
  start_at(begin);
  try {
    const Tree* tree = sort == types_ ? type() : with_built_ins(term());
    found.emplace_back(tree, from(begin).end);
    if (sort == terms_ && end_at_last_colon()) {
      tree = with_built_ins(term());
      found.emplace_back(tree, from(begin).end);
    }
  } catch (const Error& error) {
    if (error.diagnostic.code != Code::Syntax && peek().kind != Kind::Invalid) {
      throw;
    }
  }
  return found;
}

// Goes back to the start, with the tokens cut off at the last colon outside brackets so far.
bool SurfaceParser::end_at_last_colon() {
  for (int depth = 0; next_ > 0;) {
    --next_;
    depth += at(")") || at("]") || at("}") ? 1 : 0;
    depth -= at("(") || at("[") || at("{") ? 1 : 0;
    if (depth == 0 && at(":")) {
      tokens_.tokens.resize(next_ + 1);
      tokens_.tokens.back().kind = Kind::End;
      tokens_.tokens.back().text = {};
      next_ = 0;
      return true;
    }
  }
  return false;
}

const Tree* SurfaceParser::with_built_ins(const Tree* term) {
  for (const auto& [spelling, constructor] : kBuiltIns) {
    if (const std::optional<ConstructorId> id = grammar_.find(terms_, constructor)) {
      term = forest_.abbreviation(forest_.name(variables_, std::string(spelling), {}),
                                  forest_.apply(*id, {}, {}), term);
    }
  }
  return term;
}

const Token& SurfaceParser::peek(std::size_t ahead) const {
  return tokens_.tokens[std::min(next_ + ahead, tokens_.tokens.size() - 1)];
}

const Token& SurfaceParser::take() {
  const Token& token = peek();
  ++next_;
  return token;
}

bool SurfaceParser::at(std::string_view text, std::size_t ahead) const {
  const Token& token = peek(ahead);
  return (token.kind == Kind::Symbol || token.kind == Kind::Word) &&
         token.text.size() == text.size() && same_few(std::span(text), token.text.data());
}

bool SurfaceParser::accept(std::string_view text) {
  const bool found = at(text);
  next_ += found ? 1 : 0;
  return found;
}

void SurfaceParser::expect(std::string_view text) {
  if (!accept(text)) {
    throw Error(unexpected(fmt::format("`{}`", text)));
  }
}

void SurfaceParser::close(std::string_view text, const Token& opening) {
  if (accept(text)) {
    return;
  }
  Diagnostic diagnostic = unexpected(fmt::format("`{}`", text));
  if (diagnostic.code == Code::Syntax) {
    diagnostic.labels.push_back({opening.span, "to match this"});
  }
  throw Error(std::move(diagnostic));
}

Span SurfaceParser::from(std::size_t begin) const {
  return {begin, tokens_.tokens[next_ - 1].span.end};
}

bool SurfaceParser::at_name(SortId sort, std::size_t ahead) const {
  const Token& token = peek(ahead);
  if (token.kind != Kind::Word || contains(keywords_, token.text)) {
    return false;
  }
  const char32_t initial = decode_utf8(token.text, 0).value;
  const bool is_upper = (initial >= 'A' && initial <= 'Z') ||
                        (initial >= U'À' && initial <= U'Þ') ||
                        (initial >= U'Α' && initial <= U'Ω');
  return sort == type_variables_ ? is_upper || in_goal_ : !is_upper;
}

const Tree* SurfaceParser::name(SortId sort) {
  if (!at_name(sort)) {
    throw Error(unexpected(sort == variables_ ? "a name" : "a type's name"));
  }
  const Token& token = take();
  return forest_.name(sort, std::string(token.text), token.span);
}

const Tree* SurfaceParser::label() {
  if (!at_name(variables_)) {
    throw Error(unexpected("a label"));
  }
  const Token& token = take();
  return forest_.constant(kLabel, 0, std::string(token.text), token.span);
}

const Tree* SurfaceParser::make(SortId sort, std::string_view constructor, Trees places,
                                Span span) {
  const std::optional<ConstructorId> id = grammar_.find(sort, constructor);
  const auto fits = [](SortId place, const Tree* tree) {
    return tree->sort == kNoSort || tree->sort == place;
  };
  if (!id || !std::ranges::equal(grammar_.productions[*id].places, places, fits)) {
    throw Error(
        Diagnostic(Code::NotInCalculus,
                   fmt::format("this form is not part of the calculus `{}`", calculus_.name))
            .at(source_, span)
            .note(fmt::format("it needs the constructor `{}` of sort {}", constructor,
                              grammar_.sorts[sort].name)));
  }
  return forest_.apply(*id, std::move(places), span);
}

const Tree* SurfaceParser::declared_prefix(SortId sort) {
  const auto found = prefixes_[sort].find(peek().text);
  if (found == prefixes_[sort].end() || !at(found->first)) {
    return nullptr;
  }
  if (grammar_.productions[found->second].places.empty()) {
    return declared_pieces(found->second, {}, peek().span.begin);
  }
  const Nesting nesting(*this);
  return declared_pieces(found->second, {}, peek().span.begin);
}

std::optional<ConstructorId> SurfaceParser::next_operator(SortId sort) {
  const auto found = operators_[sort].find(peek().text);
  return found != operators_[sort].end() && at(found->first) ? std::optional(found->second)
                                                             : std::nullopt;
}

const Tree* SurfaceParser::declared_operator(const Tree* left, std::size_t begin, int precedence) {
  const std::optional<ConstructorId> id = next_operator(left->sort);
  if (!id || grammar_.productions[*id].precedence < precedence) {
    return nullptr;
  }
  const Production& production = grammar_.productions[*id];
  const Token& symbol = peek();
  const Tree* operation = declared_pieces(*id, {left}, begin);
  if (production.grouping == Grouping::Neither && production.is_open_right()) {
    const std::optional<ConstructorId> following = next_operator(left->sort);
    if (following && grammar_.productions[*following].precedence == production.precedence &&
        grammar_.productions[*following].grouping != Grouping::Left) {
      fail(Code::Syntax, peek().span, fmt::format("`{}` does not associate", symbol.text),
           "put brackets around one side");
    }
  }
  return operation;
}

const Tree* SurfaceParser::signed_integer(SortId sort) {
  const std::size_t begin = peek().span.begin;
  const bool is_wrapped = accept("(");
  const bool negative = accept("-");
  if (peek().kind != Kind::Integer) {
    throw Error(unexpected("something of sort " + grammar_.sorts[sort].name));
  }
  const Tree* integer = literal(begin, negative)->children[0];
  if (is_wrapped) {
    expect(")");
  }
  return integer;
}

// `places` holds the left operand, if there is one.
const Tree* SurfaceParser::declared_pieces(ConstructorId id, Trees places, std::size_t begin) {
  check_stack();
  const Production& production = grammar_.productions[id];
  for (std::size_t index = places.size(); index < production.notation.size(); ++index) {
    const Piece& piece = production.notation[index];
    if (!piece.is_place()) {
      expect(piece.text);
      continue;
    }
    const std::optional<Leaf> leaf = grammar_.sorts[piece.sort].leaf;
    const int precedence = production.precedence_at(index);
    if (piece.sort == types_ || piece.sort == terms_) {
      places.push_back(piece.sort == types_ ? type(precedence) : term(precedence));
    } else if (leaf == kName || leaf == kLabel) {
      places.push_back(leaf == kName ? name(piece.sort) : label());
    } else if (leaf == kInteger) {
      places.push_back(signed_integer(piece.sort));
    } else if ((leaf == kString && peek().kind == Kind::String) ||
               (leaf == kCharacter && peek().kind == Kind::Character)) {
      places.push_back(literal(peek().span.begin, false)->children[0]);
    } else {
      throw Error(unexpected("something of sort " + grammar_.sorts[piece.sort].name));
    }
  }
  return forest_.apply(id, std::move(places), from(begin));
}

// From an opening bracket to its closing one. A record may end in a comma.
SurfaceParser::Trees SurfaceParser::separated(std::string_view closing,
                                              const std::function<const Tree*()>& item) {
  const Nesting nesting(*this);
  const Token& opening = take();
  Trees items{item()};
  while (accept(",") && !(closing == "}" && at("}"))) {
    items.push_back(item());
  }
  close(closing, opening);
  return items;
}

// Single-field records, as one record type or term.
const Tree* SurfaceParser::joined(SortId sort, const Trees& items, Span span) {
  const Tree* whole = items.front();
  if (items.size() == 1) {
    return make(sort, "Record", whole->children, span);
  }
  for (std::size_t i = 1; i < items.size(); ++i) {
    const Span part = i + 1 == items.size() ? span : Span(span.begin, items[i]->span.end);
    whole = make(sort, sort == types_ ? "And" : "Merge", {whole, items[i]}, part);
  }
  return whole;
}

const Tree* SurfaceParser::tuple(SortId sort, Trees items, Span span) {
  if (items.size() == 1) {
    return items[0];
  }
  for (std::size_t i = 0; i < items.size(); ++i) {
    const Tree* position = forest_.constant(kLabel, 0, fmt::format("_{}", i + 1), items[i]->span);
    items[i] = make(sort, "Record", {position, items[i]}, items[i]->span);
  }
  return joined(sort, items, span);
}

Diagnostic SurfaceParser::unexpected(std::string_view wanted) const {
  const Token& token = peek();
  if (token.kind == Kind::Invalid && tokens_.reason) {
    return *tokens_.reason;
  }
  const bool is_symbol = token.kind == Kind::Symbol;
  if (is_symbol && contains(kOperators, token.text) && !contains(symbols_, token.text) &&
      !in_goal_) {
    return Diagnostic(Code::NotInCalculus, fmt::format("`{}` is not part of the calculus `{}`",
                                                       token.text, calculus_.name))
        .at(source_, token.span);
  }
  constexpr std::size_t kLongestQuoted = 40;
  std::string found = fmt::format("`{}`", source_->slice(token.span));
  std::string help;
  if (token.kind == Kind::End) {
    found = "the end of the input";
  } else if (found.size() > kLongestQuoted) {
    found = "a long token";
  } else if (token.kind == Kind::Word && contains(keywords_, token.text)) {
    found = "the keyword " + found;
  } else if (token.kind == Kind::Word) {
    help = "the names of types start in upper case, and all other names in lower case";
  } else if (is_symbol && token.text == "&") {
    help = "`&` intersects types; terms are merged with `,,`";
  } else if (is_symbol && token.text == "<:") {
    help = "there are no bounds: for `A <: T`, give the parameter the type `A & T`";
  }
  return Diagnostic(Code::Syntax, fmt::format("expected {}, found {}", wanted, found))
      .at(source_, token.span)
      .help(help);
}

void SurfaceParser::fail(Code code, Span span, std::string message, std::string help) const {
  throw Error(Diagnostic(code, std::move(message)).at(source_, span).help(std::move(help)));
}

}  // namespace fand
