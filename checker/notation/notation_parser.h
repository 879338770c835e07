#pragma once

#include <functional>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "checker/base/diagnostic.h"
#include "checker/calculus/calculus.h"
#include "checker/notation/strays.h"

namespace fand {

// Reads text in the notation that a rule file declares. There is no lexer, since tokens depend on
// the sort that is wanted: `|A|->|B|` holds no `|-`. Each method returns every way to read a
// prefix of the text, longest first, and the caller keeps the one that lets it go on.
class NotationParser {
 public:
  enum class Mode : std::uint8_t {
    Rule,     // Words are metavariables; functions and substitutions may be used.
    Goal,     // Words are variables.
    Program,  // The same, with `--` comments, and for long texts.
  };

  struct Reading {
    const Tree* tree = nullptr;
    std::size_t end = 0;
    int precedence = kAtomic;  // The least along its right edge, which an operator must respect.
  };

  struct Sequence {
    std::vector<const Tree*> places;
    std::size_t end = 0;
    int precedence = kAtomic;  // Of the last place, if it ends the sequence.
    std::size_t left_out = 0;  // Of the shared parameters.
  };

  // Lets another parser offer readings of a judgment's place or a context's entry.
  using Delegate = std::function<std::vector<Reading>(SortId, std::size_t)>;

  NotationParser(const spec::Calculus& calculus, Forest& forest, SourcePtr source, Span span,
                 Mode mode, const Limits& limits = {});

  // For a whole text of terms, which no one will be told the faults of.
  NotationParser(const Grammar& grammar, Forest& forest, SourcePtr source);

  void rule_out(Misreadings names) { ruled_out_ = std::move(names); }
  // Each of these texts may stand for a term that is not known. A metavariable keeps to its sort.
  void allow_holes(Words texts) { holes_ = std::move(texts); }
  // For the form of a frame: a frame may stand for a term, and so may this token, if there is one.
  void allow_frames(std::string_view hole) {
    reads_frames_ = true;
    hole_ = hole;
  }
  void use_functions(const std::vector<JudgmentId>& judgments);
  void delegate_to(Delegate delegate) { delegate_ = std::move(delegate); }

  std::vector<Reading> term(SortId sort, std::size_t at);
  // Pieces `first` up to `last` of a notation, following on from each of `starts`.
  std::vector<Sequence> pieces(const Notation& notation, std::size_t first, std::size_t last,
                               std::vector<Sequence> starts);
  // Each start with the judgment's shared parameters after it. Those that are left out are the
  // declared metavariables in a rule, and have their defaults elsewhere.
  std::vector<Sequence> with_shared(const spec::Signature& judgment, std::vector<Sequence> starts);
  // `required` is false for a token that would only start something.
  std::optional<std::size_t> literal(std::string_view token, std::size_t at, bool required = false);
  // Whether the text has the token anywhere, or what may stand for it.
  [[nodiscard]] bool mentions(std::string_view token) const;
  // Whether any notation has it.
  [[nodiscard]] bool is_token(std::string_view text) const;
  bool at_end(std::size_t at);

  // The places of a notation that runs from `at` to the end of the text, if it does.
  std::optional<std::vector<const Tree*>> complete(const Notation& notation, std::size_t at);
  // The whole text as one term. Throws if it is none.
  const Tree* whole(SortId sort);

  [[nodiscard]] std::size_t begin() const { return begin_; }
  [[nodiscard]] std::string_view text() const { return text_.substr(begin_); }

  // At first a token is only itself, only the longest readings of a term are kept, and a sort that
  // starts with itself by way of another is not followed. After a failure, this lifts one more of
  // those bounds. False if there is no use in trying again.
  bool try_harder();

  // Says what was wanted at the furthest point that any reading reached.
  [[noreturn]] void fail() const;

 private:
  using Readings = std::vector<Reading>;

  const Readings& readings(SortId sort, int precedence, std::size_t at);
  void grow(Readings& seed, SortId sort, int precedence, std::size_t at, std::size_t older);
  Readings first_operands(SortId sort, int precedence, std::size_t at);
  void add_rule_forms(SortId sort, std::size_t at, Readings& found);
  void place_by_name(const Piece& first, std::span<const Tree*> parameters);
  void add_substitutions(SortId sort, std::size_t at, Readings& found);
  void add_production(ConstructorId id, std::size_t first_piece, Sequence start, std::size_t at,
                      Readings& found);
  void add_joined(ConstructorId joiner, std::size_t at, Readings& found);
  void add_holes(SortId sort, std::size_t at, Readings& found);
  Readings with_operators(SortId sort, int precedence, std::size_t at, const Readings& operands);
  std::vector<Sequence> advance(const std::vector<Sequence>& starts, const Piece& piece,
                                int precedence, bool delegating);
  std::size_t readings_kept(std::size_t found);
  [[nodiscard]] std::vector<std::string_view> aliases_of(std::string_view token) const;

  // In notation_sequences.cpp.
  Readings sequences(SortId sort, std::size_t at);
  Readings items(ConstructorId id, std::size_t at);
  std::optional<std::size_t> after_dots(const Notation& separator, std::size_t at);
  void add_context_forms(const Reading& left, Readings& found);
  void add_plugs(SortId sort, std::size_t at, Readings& found);
  void add_simultaneous(SortId sort, SortId replacements, SortId names, std::size_t at,
                        Readings& found);

  // In notation_leaves.cpp.
  std::optional<Reading> leaf(SortId sort, std::size_t at);
  std::optional<Reading> metavariable(SortId sort, std::size_t at);
  std::optional<Reading> integer(std::size_t at);
  std::optional<Reading> quoted(Leaf kind, std::size_t at);

  [[nodiscard]] std::size_t skip(std::size_t at) const;
  [[nodiscard]] std::string_view word_at(std::size_t at) const;
  [[nodiscard]] Diagnostic misused_word(std::string_view word) const;
  [[noreturn]] void give_up() const;
  bool reaches(std::size_t at);
  void check_nesting(std::size_t limit) const;

  std::span<const spec::Judgment> judgments_;
  const Grammar& grammar_;
  Forest& forest_;
  SourcePtr source_;
  std::string_view text_;  // From the start of the source, so that offsets are the source's.
  std::size_t begin_;
  Mode mode_;
  std::vector<JudgmentId> functions_;
  Delegate delegate_;
  Misreadings ruled_out_;
  Words holes_;

  struct Memo {
    Readings readings;
    bool is_finished = false;
    bool is_left_recursive = false;
  };
  std::unordered_map<std::uint64_t, Memo> memo_;
  bool reads_frames_ = false;
  std::string_view hole_;
  bool is_lenient_ = false;
  bool is_thorough_ = false;
  bool has_cut_corners_ = false;
  // These two are kept only while it is thorough.
  std::vector<std::uint64_t> memo_keys_;  // Oldest first.
  std::size_t reading_count_ = 0;

  std::size_t furthest_ = 0;
  std::vector<std::string> wanted_tokens_;
  std::vector<SortId> wanted_sorts_;
};

}  // namespace fand
