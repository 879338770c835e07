#include "checker/export/coq_names.h"

#include <algorithm>
#include <array>
#include <cctype>

#include <fmt/core.h>

#include "checker/base/text.h"

namespace fand::coq {
namespace {

// Coq's keywords, and what the generated files use or define.
const std::set<std::string_view>& reserved_words() {
  static const std::vector<std::string_view> kWords = split_words(
      "Axiom CoFixpoint Definition Fixpoint Hypothesis Parameter Prop SProp Set Theorem Type "
      "Variable "
      "as at by cofix else end exists exists2 fix for forall fun if in let match mod return then "
      "using "
      "where with ltac "
      "S O I N Z True False nat bool true false list nil cons app rev fst snd pair prod not and or "
      "ex "
      "eq le lt conj ex_intro or_introl or_intror eq_refl eq_sym proj1 proj2 False_ind Forall2 "
      "Forall2_nil "
      "Forall2_cons In fold_right length filter left right string String EmptyString Ascii xH xI "
      "xO Z0 Zpos Zneg N0 "
      "Npos tt Some None inl inr Eq Lt Gt "
      "name kind same renaming shift lift closing exchange substitution identity up argument Name "
      "kind_of "
      "name_of before push integer character wrap fits to_Z add subtract multiply divide remainder "
      "less "
      "append decimal singleton atom shifts position agree alike composes after renamed compose "
      "keeps "
      "idle maps under finite assign congr convert convert_back");
  static const std::set<std::string_view> kSet(kWords.begin(), kWords.end());
  return kSet;
}

bool is_like_a_generated_name(std::string_view name) {
  constexpr std::array<std::string_view, 22> kStarts{
      "act_",   "rename_", "occurs_", "bound_", "open_",    "on_",   "as_",   "K_",
      "H_",     "maps_",   "agree_",  "up_",    "assign_",  "keys_", "lift_", "push_",
      "shift_", "incl_",   "morph",   "group_", "replace_", "idle_"};
  return std::ranges::any_of(kStarts,
                             [&](std::string_view start) { return name.starts_with(start); });
}

// The lemmas that come with the syntax use such names for their variables.
bool is_like_a_variable(std::string_view name) {
  return name.find_first_not_of("0123456789'", 1) == std::string_view::npos || name == "IH" ||
         name == "args";
}

std::string_view word_for(char32_t symbol) {
  static const std::map<char32_t, std::string_view> kWords{
      {U'→', "Arrow"}, {U'⇒', "Synth"}, {U'⇐', "Check"}, {U'≤', "Le"},  {U'∀', "All"},
      {U'∃', "Some"},  {U'×', "Times"}, {U'<', "Lt"},    {U'>', "Gt"},  {U'=', "Eq"},
      {U'+', "Plus"},  {U'*', "Star"},  {U'&', "And"},   {U'^', "Hat"}, {U'⊤', "Top"},
      {U'⊥', "Bot"},   {U'∧', "And"},   {U'∨', "Or"}};
  const auto found = kWords.find(symbol);
  return found == kWords.end() ? "_" : found->second;
}

}  // namespace

std::string identifier(std::string_view text) {
  std::string name;
  for (std::size_t at = 0; at < text.size();) {
    const auto [symbol, length] = decode_utf8(text, at);
    const bool is_letter =
        symbol < 0x80
            ? std::isalnum(static_cast<int>(symbol)) != 0 || (symbol == '\'' && !name.empty())
            : (symbol >= U'α' && symbol <= U'ω') ||
                  (symbol >= U'Α' && symbol <= U'Ω' && symbol != 0x3A2) || symbol == U'ℓ';
    const std::string_view piece = is_letter ? text.substr(at, length) : word_for(symbol);
    name += piece == "_" && (name.empty() || name.ends_with('_')) ? "" : piece;
    at += std::max<std::size_t>(length, 1);
  }
  name.resize(name.size() - (name.ends_with('_') ? 1 : 0));
  return name.empty() || is_digit(name[0]) ? "r" + name : name;
}

Names::Names(const logic::Theory& its_theory) : theory(its_theory) {
  const Grammar& grammar = theory.calculus.grammar;
  for (const Sort& sort : grammar.sorts) {
    std::string name = sort.name;
    if (sort.sequence) {
      const std::vector<SortId>& places = grammar.productions[sort.sequence->more].places;
      name = places.size() == 1 ? "Position" : "List";
      std::for_each(places.begin(), places.end() - 1,
                    [&](SortId place) { name += " " + grammar.sorts[place].name; });
    }
    sorts_.push_back(claim(name));
  }
  for (std::size_t id = 0; id < grammar.productions.size(); ++id) {
    const Production& production = grammar.productions[id];
    const std::optional<SequenceForm> sequence =
        id < kLeafCount ? std::nullopt : grammar.sorts[production.sort].sequence;
    const std::string own = sequence ? (sequence->empty == id ? "nil" : "cons")
                                     : (production.is_link ? "Link" : production.name);
    constructors_.push_back(id < kLeafCount ? "" : claim(sorts_[production.sort] + " " + own));
  }
  catch_up();
  for (const logic::Statement& statement : theory.statements) {
    statements_.push_back(claim(statement.clause.name));
  }
}

void Names::catch_up() {
  const std::size_t first = relations_.size();
  for (const logic::Relation& relation : std::span(theory.relations).subspan(first)) {
    relations_.push_back(relation.role == logic::Relation::Role::Less ? "less"
                                                                      : claim(relation.name));
  }
  for (const logic::Relation& relation : std::span(theory.relations).subspan(first)) {
    std::vector<std::string>& names = rules_.emplace_back();
    for (const logic::Clause& rule : relation.rules) {
      names.push_back(claim(rule.name));
    }
  }
}

std::string Names::claim(std::string_view wanted) {
  std::string base = identifier(wanted);
  base = is_like_a_generated_name(base + "_") ? "the_" + base : base;
  base += reserved_words().contains(base) || is_like_a_variable(base) ? "_" : "";
  std::string name = base;
  for (int number = 2; is_taken(name); ++number) {
    name = fmt::format("{}_{}", base, number);
  }
  // Coq defines these with each type.
  for (const char* ending : {"", "_ind", "_sind", "_rec", "_rect"}) {
    taken_.insert(name + ending);
  }
  return name;
}

bool Names::is_taken(const std::string& name) const {
  return taken_.contains(name) || taken_.contains(name + "_ind") ||
         reserved_words().contains(name) || is_like_a_generated_name(name);
}

std::string Names::type(SortId sort) const {
  constexpr std::array kLeafTypes{"name", "string", "integer", "string", "character"};
  if (sort == kNoSort) {
    return "nat";
  }
  const std::optional<Leaf> leaf = theory.calculus.grammar.sorts[sort].leaf;
  return leaf ? kLeafTypes.at(*leaf) : sorts_[sort];
}

}  // namespace fand::coq
