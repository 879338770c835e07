#include "checker/notation/printer.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "checker/base/deep_stack.h"
#include "checker/base/text.h"
#include "checker/notation/read_back.h"
#include "checker/terms/binding.h"

namespace fand {
namespace {

bool is_bare_label(std::string_view label) {
  return !label.empty() &&
         (word_end(label, 0) == label.size() || std::ranges::all_of(label, is_digit));
}

// Any sign may be meant as a turnstile, but for those that plainly have operands.
bool may_follow_a_left_out_context(std::string_view token) {
  static const std::vector<std::string_view> kOperators =
      split_words("= != ≠ ≡ ≈ ∼ ⊆ ⊂ ⊇ ⊑ ≤ ∘ ∪ ∩ ⊎ ⊕ ⊗ ⊔ ⊓ + ++ ∖");
  return word_end(token, 0) == 0 && std::ranges::count(kOperators, token) == 0;
}

constexpr std::uint32_t kUnlimited = UINT32_MAX;

bool matches(const Expansion& expansion, Term term, std::vector<Term>& places) {
  if (expansion.kind == Expansion::Kind::Place) {
    const Term earlier = std::exchange(places[expansion.index], term);
    return earlier == nullptr || earlier == term;
  }
  if (expansion.kind == Expansion::Kind::FreshName || expansion.index != term->constructor) {
    return false;
  }
  for (std::size_t place = 0; place < term->arity; ++place) {
    if (!matches(expansion.children[place], term->child(place), places)) {
      return false;
    }
  }
  return true;
}

// Small terms get all that they need, and large ones share the rest.
std::vector<std::uint32_t> share(std::uint32_t budget, Terms terms) {
  std::vector<std::uint32_t> shares(terms.size(), kUnlimited);
  if (budget == kUnlimited) {
    return shares;
  }
  std::vector<std::size_t> order(terms.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t index) { return terms[index]->size; });
  auto waiting = static_cast<std::uint32_t>(terms.size());
  for (const std::size_t index : order) {
    shares[index] = std::min(terms[index]->size, budget / waiting--);
    budget -= shares[index];
  }
  return shares;
}

}  // namespace

std::string Printer::print(Term term) {
  const SortId sort = term->is_leaf() ? 0 : grammar_.productions[term->constructor].sort;
  const Notation whole{{"", sort}};
  return term->is_leaf() ? print(whole, {&term, 1}, {}) : print(whole, {&term, 1});
}

std::string Printer::print(const Notation& notation, Terms terms) {
  // What is cut short is not meant to be read back, so it is not worth much time.
  constexpr std::uint64_t kMostIfAbridged = 2000;
  std::uint64_t size = 0;
  for (const Term term : terms) {
    size += term->size;
  }
  const bool is_tried =
      grammar_.edited &&
      size <= (style_.most_nodes == kUnlimited ? style_.most_bytes : kMostIfAbridged);
  return print(notation, terms, is_tried ? repairs_for(grammar_, notation, terms) : Repairs());
}

std::string Printer::print(const Notation& notation, Terms terms, Repairs repairs) {
  repairs_ = std::move(repairs);
  line_ = &notation;
  const bool is_spaced = is_at_least(Repairs::Caution::Tokens);
  std::size_t place = 0;
  for (const Piece& piece : notation) {
    if ((piece.space_before || is_spaced) && !text_.empty() && !text_.ends_with(' ')) {
      text_ += ' ';
    }
    const Piece* next = &piece == &notation.back() ? nullptr : &piece + 1;
    const bool before_turnstile = next != nullptr && !is_spaced && !next->is_place() &&
                                  may_follow_a_left_out_context(next->text) &&
                                  (next->space_before || (next->text == ";" && text_.empty()));
    if (!piece.is_place()) {
      text_ += piece.text == ";" && text_.empty() ? "" : piece.text;
    } else if (const Term term = terms[place++]; !before_turnstile || !is_empty_context(term)) {
      emit_whole(term);
    }
  }
  return finish();
}

// Free variables are named first, so that in a clash it is the binder that gives way. In a term
// too large for that, the free variable does.
void Printer::emit_whole(Term term) {
  constexpr std::uint32_t kMostSurveyed = 500;
  if (std::vector<Level> bound; term->size <= kMostSurveyed) {
    name_free_variables(term, bound);
  }
  emit(term, {.budget = style_.most_nodes});
}

void Printer::name_free_variables(Term term, std::vector<Level>& bound) {
  if (term->constructor == kName && std::ranges::count(bound, term->level()) == 0) {
    spelling_of(term);
  }
  if (term->is_leaf() || term->lowest_free > term->highest_free) {
    return;
  }
  const Production& production = grammar_.productions[term->constructor];
  const std::size_t outer = bound.size();
  for (std::size_t place = 0; place < term->arity; ++place) {
    for (std::size_t binder = 0; binder < term->arity; ++binder) {
      if (production.binds_in(binder, place)) {
        bound.push_back(term->child(binder)->level());
      }
    }
    if (term->child(place)->constructor == kName && is_at_least(Repairs::Caution::Names)) {
      spell_as_its_sort(term->child(place), production.places[place]);
    }
    if (!production.binds_at(place)) {
      name_free_variables(term->child(place), bound);
    }
    bound.resize(outer);
  }
}

// Nothing else may show the sort of a free variable.
void Printer::spell_as_its_sort(Term name, SortId sort) {
  const auto renamed = renamed_free_.find(name);
  if (!grammar_.is_metavariable(sort,
                                renamed == renamed_free_.end() ? name->text() : renamed->second)) {
    renamed_free_[name] = numbered(grammar_.sorts[sort].metavariables.front());
  }
}

std::string Printer::finish() {
  if (!style_.one_scope) {
    spellings_.clear();
    meanings_.clear();
    last_suffix_.clear();
  }
  return std::exchange(text_, {});
}

bool Printer::is_empty_context(Term term) const {
  return !term->is_leaf() &&
         grammar_.sorts[grammar_.productions[term->constructor].sort].empty == term->constructor;
}

void Printer::emit(Term term, Setting setting) {
  constexpr std::uint32_t kAlwaysShown = 2;
  check_stack();
  if (text_.size() > style_.most_bytes) {
    return;
  }
  if (term->is_leaf()) {
    emit_leaf(term, setting);
  } else if (grammar_.productions[term->constructor].is_link) {
    emit_linked(term, setting);
  } else if (style_.abbreviations != nullptr && term != style_.defined &&
             style_.abbreviations->contains(term)) {
    text_ += kAbbreviationMark + std::to_string(style_.abbreviations->at(term)) + kAbbreviationMark;
  } else if (style_.aliases && term->note != nullptr && term->note->arity > 0) {
    emit_alias(term->note, setting);
  } else if (grammar_.sorts[grammar_.productions[term->constructor].sort].sequence) {
    emit_sequence(term, setting);
  } else if (setting.budget <= term->arity && term->size > kAlwaysShown) {
    text_ += "…";
  } else {
    emit_node(term, setting);
  }
}

// The name is spelt where its group is written, so it need only be put in scope.
void Printer::emit_linked(Term link, Setting setting) {
  const Term name = link->child(0);
  bind(name->level(), spelling_for_binder(form_of(link), 0));
  emit(link->child(1), setting);
  unbind(name->level());
}

void Printer::emit_node(Term term, Setting setting) {
  const bool is_wrapped = is_at_least(Repairs::Caution::Everything) ||
                          (!repairs_.wrapped.empty() && repairs_.wrapped.contains(term));
  if (is_wrapped) {
    text_ += '(';
    setting = {.budget = setting.budget};
  }
  if (is_at_least(Repairs::Caution::Tokens) || !emit_joined(term, setting)) {
    emit_form(form_of(term), setting);
  }
  text_ += is_wrapped ? ")" : "";
}

void Printer::emit_leaf(Term term, Setting setting) {
  constexpr std::size_t kBytesPerNode = 4;
  switch (term->constructor) {
    case kName:
      text_ += spelling_of(term);
      break;
    case kInteger: {
      const std::string digits = std::to_string(term->number());
      // `{-` and `--` start comments.
      const bool wraps = setting.precedence > 0 || text_.ends_with('{') || text_.ends_with('-');
      text_ += term->number() < 0 && wraps ? "(" + digits + ")" : digits;
      break;
    }
    case kString: {
      std::size_t end = std::min(term->text().size(), style_.most_nodes * kBytesPerNode);
      while (end < term->text().size() && decode_utf8(term->text(), end).length == 0) {
        ++end;
      }
      text_ += quote(term->text().substr(0, end)) + (end < term->text().size() ? "…" : "");
      break;
    }
    case kLabel:
      text_ += is_bare_label(term->text()) ? std::string(term->text()) : quote(term->text());
      break;
    case kCharacter:
      text_ += quote(encode_utf8(static_cast<char32_t>(term->number())), '\'');
      break;
    default:
      text_ += term->text();
  }
}

void Printer::emit_alias(Term note, Setting setting) {
  const Terms arguments = note->children().subspan(1);
  const std::vector<std::uint32_t> shares = share(setting.budget, arguments);
  text_ += note->children().front()->text();
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    text_ += i == 0 ? "[" : ", ";
    if (shares[i] == 0) {
      text_ += "…";
    } else {
      emit(arguments[i], {.budget = shares[i] == kUnlimited ? kUnlimited : shares[i] - 1});
    }
  }
  text_ += arguments.empty() ? "" : "]";
}

Printer::Form Printer::form_of(Term term) const {
  const Production& own = grammar_.productions[term->constructor];
  for (const ConstructorId id : grammar_.sorts[own.sort].sugar) {
    const Production& sugar = grammar_.productions[id];
    if (is_at_least(Repairs::Caution::Tokens) || sugar.input_only || sugar.removed ||
        !sugar.expansion || sugar.expansion->index != term->constructor) {
      continue;
    }
    std::vector<Term> places(sugar.places.size());
    if (matches(*sugar.expansion, term, places) && std::ranges::count(places, nullptr) == 0) {
      return {&sugar, std::move(places)};
    }
  }
  return {&own, {term->children().begin(), term->children().end()}};
}

void Printer::emit_form(const Form& form, Setting setting) {
  const Production& production = *form.production;
  const std::size_t pieces = production.notation.size();
  if (pieces == 1 && !form.places.empty()) {
    emit(form.places[0], setting);
    return;
  }
  // `A -> forall a. B` needs no parentheses, but a lambda as an argument reads better with them.
  constexpr int kLoose = 20;
  const bool trails = production.is_binder_like() && setting.last && setting.precedence <= kLoose;
  const bool wrapped = production.precedence < setting.precedence && !trails;
  text_ += wrapped ? "(" : "";
  setting.last = setting.last || wrapped;
  const bool starts_context = grammar_.sorts[production.sort].empty && production.is_open_left() &&
                              is_empty_context(form.places[0]) &&
                              !production.is_bracketed_entry() &&
                              !is_at_least(Repairs::Caution::Tokens);
  emit_pieces(form, setting, starts_context ? 2 : 0, pieces);
  text_ += wrapped ? ")" : "";
}

void Printer::emit_pieces(const Form& form, Setting setting, std::size_t first, std::size_t end) {
  const Production& production = *form.production;
  const std::vector<std::uint32_t> shares = share(
      setting.budget == kUnlimited ? kUnlimited : std::max(setting.budget, 1U) - 1, form.places);
  std::vector<std::string> binders(production.binders == 0 ? 0 : form.places.size());
  for (std::size_t place = 0; place < binders.size(); ++place) {
    binders[place] = production.binds_at(place) ? spelling_for_binder(form, place) : "";
    if (production.binds_at(place) && form.places[place]->constructor == kName &&
        std::ranges::count(binders, binders[place]) > 1) {
      binders[place] = numbered(binders[place]);
    }
  }
  const auto for_binders_over = [&](std::size_t place, auto action) {
    for (std::size_t binder = 0; binder < binders.size(); ++binder) {
      if (production.binds_in(binder, place)) {
        action(form.places[binder]->level(), binders[binder]);
      }
    }
  };
  std::size_t next_place = 0;
  for (std::size_t index = 0; index < end; ++index) {
    const Piece& piece = production.notation[index];
    const std::size_t place = piece.is_place() ? next_place++ : 0;
    if (index < first) {
      continue;
    }
    text_ +=
        (piece.space_before || is_at_least(Repairs::Caution::Tokens)) && index > first ? " " : "";
    if (!piece.is_place()) {
      text_ += piece.text;
    } else if (production.binds_at(place)) {
      text_ += binders[place];
    } else {
      const bool at_edge = index + 1 == production.notation.size();
      const bool last = at_edge ? setting.last : index > 0;
      for_binders_over(place, [&](Level name, const std::string& text) { bind(name, text); });
      emit(form.places[place], {production.precedence_at(index), last, shares[place]});
      for_binders_over(place, [&](Level name, const std::string&) { unbind(name); });
    }
  }
}

void Printer::emit_sequence(Term term, Setting setting) {
  constexpr std::uint32_t kNodesPerItem = 3;
  const SequenceForm& form =
      grammar_.sorts[grammar_.productions[term->constructor].sort].sequence.value();
  const Notation& item = grammar_.productions[form.more].notation;
  const bool is_spaced = is_at_least(Repairs::Caution::Tokens);
  const std::string separator =
      notation_text(form.separator) + (item[0].space_before || is_spaced ? " " : "");
  if (term->arity == 0 && text_.ends_with(' ') && !is_spaced) {
    text_.pop_back();
  }
  for (Term rest = term; rest->is_leaf() || rest->arity > 0; rest = rest->children().back()) {
    if (rest != term) {
      text_ += separator;
    }
    if (rest->is_leaf() || setting.budget < kNodesPerItem || text_.size() > style_.most_bytes) {
      text_ += rest->is_leaf() ? rest->text() : "…";
      return;
    }
    std::size_t place = 0;
    for (std::size_t piece = 0; piece + 1 < item.size(); ++piece) {
      text_ += piece > 0 && (item[piece].space_before || is_spaced) ? " " : "";
      if (!item[piece].is_place()) {
        text_ += item[piece].text;
        continue;
      }
      const Term part = rest->child(place++);
      emit(part, {piece + 2 == item.size() ? form.edge() : 0, true, setting.budget});
      setting.budget -= setting.budget == kUnlimited ? 0 : std::min(setting.budget, part->size);
    }
  }
}

bool Printer::emit_joined(Term term, Setting setting) {
  const std::optional<ConstructorId> joins = grammar_.productions[term->constructor].joins;
  if (!joins) {
    return false;
  }
  const auto is_plain = [&](Term part, ConstructorId constructor) {
    const bool aliased = style_.aliases && part->note != nullptr && part->note->arity > 0;
    return part->constructor == constructor && !aliased;
  };
  std::vector<Term> items;
  Term rest = term;
  for (; is_plain(rest, term->constructor) && is_plain(rest->child(1), *joins);
       rest = rest->child(0)) {
    items.push_back(rest->child(1));
  }
  if (!is_plain(rest, *joins)) {
    return false;
  }
  items.push_back(rest);
  std::ranges::reverse(items);

  constexpr std::uint32_t kNodesPerItem = 4;
  const std::size_t shown = std::min<std::size_t>(items.size(), setting.budget / kNodesPerItem + 1);
  const std::vector<std::uint32_t> shares = share(setting.budget, Terms(items).first(shown));
  const Notation& brackets = grammar_.productions[*joins].notation;
  for (std::size_t i = 0; i < shown; ++i) {
    text_ += i == 0 ? brackets.front().text : ", ";
    emit_pieces(form_of(items[i]), {.budget = shares[i]}, 1, brackets.size() - 1);
  }
  text_ += (shown < items.size() ? ", …" : "") + brackets.back().text;
  return true;
}

// A message may quote a free variable as the user spelt it, since nothing will read that back.
bool Printer::is_reserved(std::string_view spelling, bool is_free) const {
  if (is_free && style_.kept_spellings != nullptr && style_.kept_spellings->contains(spelling)) {
    return false;
  }
  const auto has_it = [&](const Notation& notation) {
    return std::ranges::any_of(
        notation, [&](const Piece& piece) { return !piece.is_place() && piece.text == spelling; });
  };
  if (is_at_least(Repairs::Caution::Names)) {
    return has_it(*line_) ||
           std::ranges::any_of(grammar_.productions, has_it, &Production::notation);
  }
  const auto is_variable = [&](ConstructorId id) { return grammar_.productions[id].is_variable; };
  return is_free && style_.most_nodes == kUnlimited &&
         std::ranges::any_of(grammar_.sorts, [&](const Sort& sort) {
           return sort.keywords.contains(spelling) &&
                  std::ranges::any_of(sort.productions, is_variable);
         });
}

const std::string& Printer::spelling_of(Term name) {
  if (spellings_[name->level()].empty()) {
    const auto renamed = renamed_free_.find(name);
    std::string spelling(renamed == renamed_free_.end() ? name->text() : renamed->second);
    if (spelling.empty() || !meanings_[spelling].empty() || is_reserved(spelling, true)) {
      // One that has been spelt as its sort stays so.
      const bool is_respelt = !spelling.starts_with(name->text());
      spelling = renamed_free_[name] = numbered(is_respelt ? spelling : name->text());
    }
    bind(name->level(), spelling);
  }
  return spellings_[name->level()].back();
}

std::string Printer::numbered(std::string_view spelling) {
  const std::string stem(spelling.empty() ? "v" : spelling);
  std::string candidate;
  do {
    candidate = stem + std::to_string(++last_suffix_[stem]);
  } while (!meanings_[candidate].empty() || grammar_.is_keyword(candidate));
  return candidate;
}

std::string Printer::spelling_for_binder(const Form& form, std::size_t place) {
  const Production& production = *form.production;
  const Term name = form.places[place];
  std::string spelling(name->text());
  if (name->constructor == kHole) {
    return spelling;
  }
  if (production.capitalises && !spelling.empty() && spelling[0] >= 'a' && spelling[0] <= 'z') {
    spelling[0] += 'A' - 'a';
  }
  if (spelling.empty() || grammar_.sorts[production.sort].keywords.contains(spelling) ||
      is_reserved(spelling, false)) {
    return numbered(spelling);
  }
  const std::vector<Level>& hidden = meanings_[spelling];
  if (hidden.empty() || hidden.back() == name->level()) {
    return spelling;
  }
  for (std::size_t other = 0; other < form.places.size(); ++other) {
    if (production.binds_in(place, other) &&
        occurs_free(grammar_, hidden.back(), form.places[other])) {
      return numbered(spelling);
    }
  }
  return spelling;
}

void Printer::bind(Level name, const std::string& spelling) {
  spellings_[name].push_back(spelling);
  meanings_[spelling].push_back(name);
}

void Printer::unbind(Level name) {
  meanings_[spellings_[name].back()].pop_back();
  spellings_[name].pop_back();
}

}  // namespace fand
