#include "checker/loader/families.h"

#include <algorithm>

#include <fmt/core.h>

#include "checker/terms/metavariables.h"

namespace fand {
namespace {

std::optional<MetavariableWord> word_of(const Grammar& grammar, const Tree& tree) {
  auto word =
      tree.kind == Tree::Kind::Metavariable ? read_metavariable(grammar, tree.text) : std::nullopt;
  return word && word->end == tree.text.size() ? word : std::nullopt;
}

}  // namespace

void for_each_tree(const Tree* tree, const std::function<void(const Tree&)>& visit) {
  if (tree == nullptr) {
    return;
  }
  visit(*tree);
  for (const Tree* child :
       std::span(tree->children).subspan(tree->kind == Tree::Kind::Range ? 1 : 0)) {
    // Some ranges have no rest, and have an item in its place.
    if (tree->kind != Tree::Kind::Range || child != tree->children[0]) {
      for_each_tree(child, visit);
    }
  }
}

void for_each_tree(const StatementTree& statement, const std::function<void(const Tree&)>& visit) {
  for (const Tree* tree : statement.inputs + statement.outputs) {
    for_each_tree(tree, visit);
  }
}

void for_each_tree(const Clause& clause, const std::function<void(const Tree&)>& visit) {
  for_each_tree(clause.statement, visit);
  for (const std::vector<Clause>& body : clause.bodies) {
    for (const Clause& inner : body) {
      for_each_tree(inner, visit);
    }
  }
}

bool binds_group(const Grammar& grammar, const Tree& tree) {
  return tree.kind == Tree::Kind::Node && grammar.productions[tree.index].group;
}

const Tree* changed(Forest& forest, const Tree* tree,
                    const std::function<const Tree*(const Tree&)>& change) {
  if (tree == nullptr) {
    return nullptr;
  }
  if (const Tree* replacement = change(*tree)) {
    return replacement;
  }
  Tree copy = *tree;
  for (const Tree*& child : copy.children) {
    child = changed(forest, child, change);
  }
  return copy.children == tree->children ? tree : forest.add(std::move(copy));
}

void Families::add(const Tree* tree) {
  for_each_tree(tree, [&](const Tree& part) {
    if (part.kind == Tree::Kind::Range) {
      compare(part.children[0], part.children[1]);
    }
  });
}

void Families::add(const Clause& clause) {
  const StatementTree& last = clause.statement;
  for (const Tree* tree : last.inputs + last.outputs) {
    add(tree);
  }
  if (clause.kind == Clause::Kind::Range) {
    const StatementTree& first = clause.first;
    const Trees firsts = first.inputs + first.outputs;
    const Trees lasts = last.inputs + last.outputs;
    if (std::tie(first.kind, first.negated, first.judgment) !=
            std::tie(last.kind, last.negated, last.judgment) ||
        firsts.size() != lasts.size()) {
      fail_at(helpers_.file, clause.line->text, Code::RuleSyntax,
              "the premises around these dots are of different forms");
    }
    for (std::size_t place = 0; place < firsts.size(); ++place) {
      compare(firsts[place], lasts[place]);
    }
  }
  for (const std::vector<Clause>& body : clause.bodies) {
    std::ranges::for_each(body, [&](const Clause& inner) { add(inner); });
  }
}

void Families::compare(const Tree* first, const Tree* last) {
  if (first == nullptr && last == nullptr) {
    return;
  }
  const bool is_alike =
      first != nullptr && last != nullptr &&
      std::tuple(first->kind, first->index, first->number, first->children.size()) ==
          std::tuple(last->kind, last->index, last->number, last->children.size());
  if (is_alike && first->kind == Tree::Kind::Metavariable && first->text != last->text) {
    add_family(*first, *last);
    return;
  }
  if (!is_alike || (first->kind == Tree::Kind::Constant && first->text != last->text)) {
    fail_at(helpers_.file, helpers_.file->slice((last == nullptr ? first : last)->span),
            Code::RuleSyntax, "the items around these dots differ in more than their subscripts");
  }
  for (std::size_t place = 0; place < first->children.size(); ++place) {
    compare(first->children[place], last->children[place]);
  }
}

void Families::add_family(const Tree& first, const Tree& last) {
  const auto fail = [&](std::string message, std::string help) {
    fail_at(helpers_.file, helpers_.file->slice(last.span), Code::RuleSyntax, std::move(message),
            std::move(help));
  };
  const MetavariableWord start = word_of(helpers_.grammar, first).value_or(MetavariableWord());
  const MetavariableWord end = word_of(helpers_.grammar, last).value_or(MetavariableWord());
  if (start.stem() != end.stem() || start.is_indexed || start.subscript.empty() ||
      !end.is_indexed) {
    fail(fmt::format("`{}` and `{}` are not the two ends of a sequence", first.text, last.text),
         "the first has a number and the last an index, as in `e1, ..., en`");
  }
  const Tree* list = helpers_.variable(fmt::format("{}, ..., {}", first.text, last.text),
                                       helpers_.list_sort(last.sort), last.span);
  by_stem_.try_emplace(end.stem(), Family{list, &last, start.subscript, end.subscript});
  for (const auto& [stem, other] : by_stem_) {
    const bool ends_alike = other.end == end.subscript;
    if ((stem == end.stem() || ends_alike) && (!ends_alike || other.first != start.subscript)) {
      fail(fmt::format("this rule has both `{}` and `{}`", other.list->text, list->text),
           "give each sequence its own letter, and those of different lengths their own indices");
    }
  }
}

const Family* Families::of(const Tree& metavariable) const {
  const auto word = by_stem_.empty() ? std::nullopt : word_of(helpers_.grammar, metavariable);
  const auto found = word ? by_stem_.find(word->stem()) : by_stem_.end();
  if (!word || found == by_stem_.end() || word->subscript.empty()) {
    return nullptr;
  }
  const Family& family = found->second;
  if (!word->is_indexed && std::pair(word->subscript.size(), word->subscript) >=
                               std::pair(family.first.size(), family.first)) {
    fail_at(
        helpers_.file, helpers_.file->slice(metavariable.span), Code::RuleSyntax,
        fmt::format("`{}` stands apart from `{}`, which may be empty", metavariable.text,
                    family.list->text),
        "for an element at some position use another index; for the first, match `e, e1, ..., en`");
  }
  return word->is_indexed ? &family : nullptr;
}

std::string Families::index_of(const Tree& element) const {
  return word_of(helpers_.grammar, element).value_or(MetavariableWord()).subscript;
}

std::vector<const Family*> Families::ending_in(const std::string& index) const {
  std::vector<const Family*> found;
  for (const auto& [stem, family] : by_stem_) {
    if (family.end == index) {
      found.push_back(&family);
    }
  }
  return found;
}

std::vector<const Family*> Families::between(const Trees& first, const Trees& last) const {
  std::vector<const Family*> found;
  const std::function<void(const Tree*, const Tree*)> walk = [&](const Tree* one,
                                                                 const Tree* other) {
    if (one == nullptr) {
      return;
    }
    const Family* family =
        one->kind == Tree::Kind::Metavariable && one->text != other->text ? of(*other) : nullptr;
    if (family != nullptr && std::ranges::count(found, family) == 0) {
      found.push_back(family);
    }
    for (std::size_t place = 0; place < one->children.size(); ++place) {
      walk(one->children[place], other->children[place]);
    }
  };
  for (std::size_t place = 0; place < first.size(); ++place) {
    walk(first[place], last[place]);
  }
  if (found.empty() ||
      std::ranges::count(found, found[0]->end, &Family::end) != std::ssize(found)) {
    fail_at(helpers_.file, helpers_.line->text, Code::RuleSyntax,
            "what follows these dots must have just one index");
  }
  return found;
}

}  // namespace fand
