#pragma once

#include <functional>
#include <span>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "checker/languages/fand/lexer.h"
#include "checker/notation/tree.h"
#include "checker/plan/calculus.h"

namespace fand {

constexpr std::string_view kFandSurface = "fand";

// The parser for F& programs. It knows the sugar, and builds the constructors of the sorts `Type`
// and `Term` by name. Constants and operators come from the grammar, so a rule file can add some.
class SurfaceParser {
 public:
  SurfaceParser(const Calculus& calculus, Forest& forest, SourcePtr source, const Limits& limits);

  const Tree* program();

  using Prefix = std::pair<const Tree*, std::size_t>;  // With where it ends.

  // The longest type or term at `begin`, if any. For goals, where a type variable may be in lower
  // case. A term is also offered without its last annotation, since that colon may be the goal's.
  std::vector<Prefix> prefixes(SortId sort, std::size_t begin);

 private:
  using Trees = std::vector<const Tree*>;

  // parameter ::= "(" x ":" type ")" | "(" ")" | A ["*" type]
  struct Parameter {
    const Tree* name = nullptr;
    const Tree* type = nullptr;  // A type variable's constraint, which may be null.
  };

  // binding ::= f parameter* [":" type] "=" term
  struct Binding {
    const Tree* name = nullptr;
    std::vector<Parameter> parameters;
    const Tree* result = nullptr;
    const Tree* value = nullptr;  // With the parameters and result type applied.
  };

  // What holds a group of recursive functions.
  struct GroupRecord {
    const Tree* type = nullptr;
    const Tree* value = nullptr;
  };

  // Puts a declaration around the rest of the program.
  using Enclosure = std::function<const Tree*(const Tree*)>;

  class Nesting {
   public:
    explicit Nesting(SurfaceParser& parser);
    ~Nesting() { --parser_.nesting_; }
    Nesting(const Nesting&) = delete;
    Nesting& operator=(const Nesting&) = delete;

   private:
    SurfaceParser& parser_;
  };

  // parser.cpp: tokens, and the forms that the grammar declares.
  void start_at(std::size_t begin);
  [[nodiscard]] const Token& peek(std::size_t ahead = 0) const;
  const Token& take();
  [[nodiscard]] bool at(std::string_view text, std::size_t ahead = 0) const;
  bool accept(std::string_view text);
  void expect(std::string_view text);
  void close(std::string_view text, const Token& opening);
  [[nodiscard]] Span from(std::size_t begin) const;
  [[nodiscard]] bool at_name(SortId sort, std::size_t ahead = 0) const;
  const Tree* name(SortId sort);
  const Tree* label();
  const Tree* make(SortId sort, std::string_view constructor, Trees places, Span span);
  const Tree* with_built_ins(const Tree* term);
  const Tree* declared_prefix(SortId sort);
  bool end_at_last_colon();
  std::optional<ConstructorId> next_operator(SortId sort);
  const Tree* declared_operator(const Tree* left, std::size_t begin, int precedence);
  const Tree* signed_integer(SortId sort);
  const Tree* declared_pieces(ConstructorId id, Trees places, std::size_t begin);
  Trees separated(std::string_view closing, const std::function<const Tree*()>& item);
  const Tree* joined(SortId sort, const Trees& items, Span span);
  const Tree* tuple(SortId sort, Trees items, Span span);
  [[nodiscard]] Diagnostic unexpected(std::string_view wanted) const;
  [[noreturn]] void fail(Code code, Span span, std::string message, std::string help = {}) const;

  // types.cpp
  const Tree* type(int precedence = 0);
  const Tree* type_operand();
  const Tree* named_type();
  const Tree* record_type();
  Parameter type_parameter();
  Parameter term_parameter();
  std::vector<Parameter> type_parameters();
  void require_distinct(const Trees& names, std::string_view where) const;
  const Tree* abstract(SortId sort, const std::vector<Parameter>& parameters, const Tree* body,
                       std::size_t begin);

  // terms.cpp
  const Tree* term(int precedence = 0);
  const Tree* nested_term();
  const Tree* operand();
  [[nodiscard]] bool at_argument() const;
  const Tree* postfix(const Tree* subject, std::size_t begin);
  const Tree* selection(const Tree* subject, std::size_t begin);
  const Tree* instantiation(const Tree* subject, std::size_t begin);
  Trees fields();
  const Tree* update(const Tree* subject, std::size_t begin);
  const Tree* backquoted(const Tree* left, std::size_t begin);
  const Tree* abstraction();
  const Tree* conditional();
  const Tree* negation();
  const Tree* parenthesised();
  const Tree* braced();
  const Tree* block_steps(std::size_t begin);
  [[nodiscard]] bool at_field() const;
  const Tree* literal(std::size_t begin, bool negative);
  const Tree* interpolation();

  // definitions.cpp
  const Tree* declarations(bool in_block = false);
  Enclosure type_alias();
  Enclosure let_group();
  Binding binding(const Tree* name, bool is_recursive = false);
  Enclosure simultaneous(const std::vector<Binding>& group, std::size_t begin);
  Enclosure recursive(const std::vector<Binding>& group, std::size_t begin);
  GroupRecord record_of(std::span<const Binding> group, const Tree* subject, Trees& selections);
  const Tree* signature(const Binding& binding);

  const Calculus& calculus_;
  const Grammar& grammar_;
  Forest& forest_;
  SourcePtr source_;
  Limits limits_;
  SortId types_;
  SortId terms_;
  SortId type_variables_;
  SortId variables_;
  // By sort: the productions that start with a token, and those that start with an operand.
  std::unordered_map<SortId, std::unordered_map<std::string_view, ConstructorId>> prefixes_;
  std::unordered_map<SortId, std::unordered_map<std::string_view, ConstructorId>> operators_;
  std::vector<std::string_view> symbols_;
  std::vector<std::string_view> keywords_;

  Tokens tokens_;
  std::size_t next_ = 0;
  std::size_t nesting_ = 0;
  bool in_goal_ = false;
};

}  // namespace fand
