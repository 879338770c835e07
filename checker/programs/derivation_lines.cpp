#include "checker/programs/derivation_lines.h"

#include <algorithm>
#include <map>

#include <fmt/core.h>

#include "checker/base/deep_stack.h"
#include "checker/base/text.h"
#include "checker/kernel/bridge.h"
#include "checker/output/abridgement.h"

namespace fand {
namespace {

void add_holes(Term term, Words& texts) {
  check_stack();
  if (term->constructor == kHole) {
    texts.emplace(term->text());
  }
  for (const Term child : term->children()) {
    add_holes(child, texts);
  }
}

// The spellings of the names that a term binds or declares. One that was spelt like a keyword may
// have been given a number.
void add_introduced(const Store& store, Term term, Words& spellings) {
  check_stack();
  for (std::size_t place = 0; place < term->arity; ++place) {
    const Production& production = store.production(term);
    const Term child = term->child(place);
    if (production.binds_at(place) || (place == 1 && child->constructor == kName &&
                                       store.grammar().is_context(production.sort))) {
      spellings.emplace(child->text());
      spellings.emplace(child->text().substr(0, child->text().find_last_not_of("0123456789") + 1));
    }
    add_introduced(store, child, spellings);
  }
}

Statement in_store(kernel::Universe& universe, Store& store, const kernel::Statement& statement) {
  kernel::Bridge bridge(universe, store);
  Statement stored{statement.kind, statement.negated, statement.judgment,
                   bridge.to_store(statement.inputs), bridge.to_store(statement.outputs)};
  std::ranges::replace(stored.outputs, nullptr, store.hole("?"));
  return stored;
}

// Carries the tops of terms into a store. Unlike a `Bridge`, it never looks at the rest.
class TopCopier {
 public:
  explicit TopCopier(Store& store) : store_(store) {}

  std::vector<Term> copy(const kernel::Terms& terms, std::size_t most_nodes) {
    const auto parts_of = [](kernel::Term term) { return std::span(term->children); };
    std::vector<Term> tops;
    for (const kernel::Term term : terms) {
      tops.push_back(copy(term, levels_shown(term, most_nodes, parts_of)));
    }
    return tops;
  }

 private:
  using Kind = kernel::Node::Kind;

  Term copy(kernel::Term term, std::size_t levels) {
    check_stack();
    switch (term->kind) {
      case Kind::Name:
        return free_.try_emplace(term, new_name()).first->second;
      case Kind::Binder:
        return new_name();
      case Kind::Bound:
        return scopes_[scopes_.size() - 1 - term->number][term->tag];
      case Kind::Literal:
        return store_.leaf(static_cast<Leaf>(term->tag), term->number, term->text);
      default:
        return levels == 0 && !term->children.empty() ? store_.hole(kCutMark)
                                                      : copy_form(term, levels - 1);
    }
  }

  Term copy_form(kernel::Term form, std::size_t levels) {
    const Production& production = store_.grammar().productions[form->tag];
    std::vector<Term> parts(form->children.size());
    for (const bool binders : {true, false}) {
      for (std::size_t place = 0; place < parts.size(); ++place) {
        if (production.binds_at(place) == binders) {
          const std::size_t outer = scopes_.size();
          scopes_.resize(outer + (production.scopes[place] != 0 ? 1 : 0), parts);
          parts[place] = copy(form->children[place], levels);
          scopes_.resize(outer);
        }
      }
    }
    return store_.make(form->tag, parts);
  }

  Term new_name() { return store_.name(++count_, "v"); }

  Store& store_;
  std::map<kernel::Term, Term> free_;
  std::vector<std::vector<Term>> scopes_;  // The parts of the forms whose scopes are open.
  Level count_ = 0;
};

// Numbers the free names and the binders of a statement as they are met, and spells each anew.
class Respelling {
 public:
  Respelling(Store& store, std::function<std::string(Level)> spell)
      : store_(store), spell_(std::move(spell)) {}

  Statement operator()(Statement statement) {
    for (std::vector<Term>* terms : {&statement.inputs, &statement.outputs}) {
      std::ranges::transform(*terms, terms->begin(), [&](Term term) { return respelt(term); });
    }
    return statement;
  }

 private:
  Term next_name() {
    ++count_;
    return store_.name(count_, spell_(count_));
  }

  // No two binders on one path have the same level, and none has that of a free name.
  Term respelt(Term term) {
    check_stack();
    if (term->constructor == kName) {
      Term& name = names_[term->level()];
      return name = name != nullptr ? name : next_name();
    }
    std::vector<Term> children(term->children().begin(), term->children().end());
    for (std::size_t place = 0; place < children.size(); ++place) {
      if (store_.production(term).binds_at(place)) {
        names_[children[place]->level()] = next_name();
      }
    }
    std::ranges::transform(children, children.begin(), [&](Term child) { return respelt(child); });
    return store_.rebuild(term, children, nullptr);
  }

  Store& store_;
  std::function<std::string(Level)> spell_;
  std::map<Level, Term> names_;
  Level count_ = 0;
};

// Whether `image` is the term with its free names replaced, perhaps two by the same one.
bool maps_to(kernel::Term term, kernel::Term image, std::map<kernel::Term, kernel::Term>& names) {
  check_stack();
  if (term == nullptr || image == nullptr) {
    return true;
  }
  if (term->newest == 0 || term->kind != image->kind) {
    return term == image;
  }
  if (term->kind == kernel::Node::Kind::Name) {
    return names.try_emplace(term, image).first->second == image;
  }
  const auto part_maps = [&](kernel::Term part, kernel::Term other) {
    return maps_to(part, other, names);
  };
  return term->tag == image->tag && std::ranges::equal(term->children, image->children, part_maps);
}

bool leaves_a_binder_unnamed(const spec::Calculus& calculus) {
  bool found = false;
  const auto look_at = [&](const spec::Schema& schema) {
    for (std::size_t place = 0; place < schema.children.size(); ++place) {
      found = found || (schema.kind == spec::Schema::Kind::Constructor &&
                        schema.children[place].kind == spec::Schema::Kind::Wildcard &&
                        calculus.grammar.productions[schema.index].binds_at(place));
    }
  };
  for (const spec::Judgment& judgment : calculus.judgments) {
    for (const spec::RulePtr& rule : judgment.rules) {
      spec::for_each_schema(*rule, look_at);
    }
  }
  return found;
}

// The words of a text, in order.
std::vector<std::string_view> words_in(std::string_view text) {
  std::vector<std::string_view> words;
  for (std::size_t at = 0; at < text.size(); at = std::max(word_end(text, at), at + 1)) {
    if (word_end(text, at) > at) {
      words.push_back(text.substr(at, word_end(text, at) - at));
    }
  }
  return words;
}

}  // namespace

DerivationLines::DerivationLines(const Calculus& calculus, kernel::Search& search,
                                 const Limits& limits, bool keywords_avoided)
    : calculus_(calculus),
      search_(search),
      universe_(search.universe),
      limits_(limits),
      store_(calculus.grammar, limits),
      keywords_avoided_(keywords_avoided),
      may_join_names_(!keywords_avoided && leaves_a_binder_unnamed(calculus.written())) {}

std::vector<kernel::Statement> DerivationLines::read_root(const std::string& text,
                                                          std::optional<JudgmentId> judgment) {
  const SourcePtr source = decode_source("<conclusion>", text, limits_);
  for (const WrittenGoal& goal : read_goal(calculus_, store_, source, limits_, judgment)) {
    std::ranges::for_each(goal.inputs,
                          [&](Term input) { add_introduced(store_, input, spellings_); });
  }
  return parse_goal(text, judgment, true);
}

std::vector<kernel::Statement> DerivationLines::parse(const std::string& text,
                                                      const kernel::Statement& needed) {
  return needed.condition == nullptr ? parse_goal(text, needed.judgment, false)
                                     : std::vector{parse_condition(text, needed)};
}

std::vector<kernel::Statement> DerivationLines::parse_goal(const std::string& text,
                                                           std::optional<JudgmentId> judgment,
                                                           bool is_root) {
  store_.clear();
  std::vector<kernel::Statement> found;
  std::optional<WrittenGoal> previous;
  for (const WrittenGoal& goal : read_goal(
           calculus_, store_, decode_source("<conclusion>", text, limits_), limits_, judgment)) {
    if (!previous || previous->inputs != goal.inputs || previous->outputs != goal.outputs) {
      kernel::Bridge bridge(universe_, store_);
      found.push_back({.judgment = goal.judgment,
                       .inputs = bridge.to_kernel(goal.inputs),
                       .outputs = bridge.to_kernel(goal.outputs)});
      kernel::Terms& inputs = found.back().inputs;
      std::fill(inputs.end() - static_cast<std::ptrdiff_t>(is_root ? 0 : goal.left_out),
                inputs.end(), nullptr);
    }
    previous = goal;
  }
  return found;
}

// The terms that the text has, each put where `needed` has its own.
kernel::Statement DerivationLines::parse_condition(const std::string& text,
                                                   const kernel::Statement& needed) {
  using Kind = spec::Formula::Kind;
  store_.clear();
  Statement statement = in_store(universe_, store_, needed);
  StatementLine line = line_of(calculus_, statement);
  if (needed.kind == Kind::Occurs) {
    line.notation.front().sort = needed.condition->inputs[0].sort;
    line.notation.back().sort = needed.condition->inputs[1].sort;
  }
  if (line.is_negated) {
    line.notation.insert(line.notation.begin(), {"not"});
  }
  Words holes;
  for (const Term term : line.terms) {
    add_holes(term, holes);
  }
  std::vector<Term> terms =
      read_places(calculus_, store_, decode_source("<conclusion>", text, limits_), line.notation,
                  holes, limits_);

  if (needed.kind == Kind::Lookup) {
    statement.inputs = {terms.back(), terms.front()};
    terms.pop_back();
    terms.insert(terms.begin(), store_.hole("_"));
    statement.outputs = {store_.make(statement.outputs[0]->constructor, terms)};
  } else {
    const PlaceSet outputs =
        needed.kind == Kind::Judge ? calculus_.judgments[needed.judgment].output_places : 0;
    auto input = statement.inputs.begin();
    auto output = statement.outputs.begin();
    for (std::size_t place = 0; place < terms.size(); ++place) {
      *(has_place(outputs, place) || input == statement.inputs.end() ? output++ : input++) =
          terms[place];
    }
  }
  kernel::Bridge bridge(universe_, store_);
  return {needed.kind, needed.negated, needed.judgment, bridge.to_kernel(statement.inputs),
          bridge.to_kernel(statement.outputs)};
}

std::vector<kernel::Statement> DerivationLines::readings(const std::string& text,
                                                         const kernel::Statement& needed) {
  std::vector<kernel::Statement> found;
  try {
    found = parse(text, needed);
  } catch (const Error& error) {
    if (error.diagnostic.status == Status::Undecided) {
      throw;
    }
  }
  const auto is_it = [&](const kernel::Statement& each) { return agrees(universe_, each, needed); };
  const auto serves = [&](const kernel::Statement& each) { return is_true_instance(each, needed); };
  const bool stands_for_it = std::ranges::none_of(found, is_it) &&
                             (is_printed_as(text, needed) || std::ranges::any_of(found, serves));
  return stands_for_it ? std::vector{needed} : found;
}

// Making two names one can make a statement false, so the kernel searches for the one written.
bool DerivationLines::is_true_instance(const kernel::Statement& written,
                                       const kernel::Statement& needed) {
  std::map<kernel::Term, kernel::Term> names;
  const auto maps = [&](kernel::Term term, kernel::Term image) {
    return maps_to(term, image, names);
  };
  const auto is_written = [&](const kernel::Terms& outputs) {
    kernel::Statement found = written;
    found.outputs = outputs;
    return agrees(universe_, written, found);
  };
  return may_join_names_ && needed.condition == nullptr && written.judgment == needed.judgment &&
         std::ranges::equal(needed.inputs, written.inputs, maps) &&
         std::ranges::equal(needed.outputs, written.outputs, maps) &&
         search_.solve(written.judgment, written.inputs, is_written);
}

bool DerivationLines::abridges(const std::string& text, const kernel::Statement& needed,
                               std::size_t most_nodes) {
  store_.clear();
  TopCopier copier(store_);
  return has_text({needed.kind, needed.negated, needed.judgment,
                   copier.copy(needed.inputs, most_nodes), copier.copy(needed.outputs, most_nodes)},
                  text, true);
}

bool DerivationLines::is_printed_as(const std::string& text, const kernel::Statement& statement) {
  return has_text(in_store(universe_, store_, statement), text, false);
}

// The statement is printed with a marker for each name, which shows how the text spells them. With
// those spellings it must then print as the very text.
bool DerivationLines::has_text(const Statement& stored, const std::string& text, bool is_abridged) {
  for (const Term term : line_of(calculus_, stored).terms) {
    if (term->size / kMostPlaces > text.size()) {
      return false;
    }
  }
  const auto marker = [](Level name) { return fmt::format("Name_{}_", name); };
  Printer plain(calculus_.grammar);
  const std::string marked = abridged_text(calculus_, Respelling(store_, marker)(stored), plain);
  const std::vector<std::string_view> markers = words_in(marked);
  const std::vector<std::string_view> words = words_in(text);
  std::map<std::string_view, std::string_view> spellings;
  for (std::size_t word = 0; word < std::min(markers.size(), words.size()); ++word) {
    spellings.emplace(markers[word], words[word]);
  }
  const auto spell = [&](Level name) {
    const auto found = spellings.find(marker(name));
    return found == spellings.end() ? marker(name) : std::string(found->second);
  };
  Printer printer(calculus_.grammar, {.kept_spellings = keywords_avoided_ ? nullptr : &spellings_});
  const Statement spelt = Respelling(store_, spell)(stored);
  return text == (is_abridged ? abridged_text(calculus_, spelt, printer)
                              : print(calculus_, spelt, printer));
}

std::string DerivationLines::brief_text(const kernel::Statement& statement) {
  Printer printer(calculus_.grammar, kBrief);
  const Statement stored = in_store(universe_, store_, statement);
  if (stored.kind == spec::Formula::Kind::Lookup) {
    printer.print(stored.inputs[0]);  // So that names are numbered in the context's order.
  }
  return print(calculus_, stored, printer);
}

}  // namespace fand
