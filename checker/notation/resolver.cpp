#include "checker/notation/resolver.h"

#include <array>

#include <fmt/core.h>

#include "checker/base/deep_stack.h"
#include "checker/base/diagnostic.h"
#include "checker/base/text.h"
#include "checker/terms/binding.h"
#include "checker/terms/normal_form.h"

namespace fand {

Term Resolver::resolve(const Tree& tree) {
  check_stack();
  switch (tree.kind) {
    case Tree::Kind::Constant:
      return store_.leaf(static_cast<Leaf>(tree.index), tree.number, tree.text);
    case Tree::Kind::Name:
      return meaning_of(tree).term;
    case Tree::Kind::Abbreviation:
      return resolve_abbreviation(tree);
    case Tree::Kind::Instance: {
      std::vector<Term> arguments;
      ++open_aliases_;
      for (std::size_t i = 1; i < tree.children.size(); ++i) {
        arguments.push_back(resolve(*tree.children[i]));
      }
      --open_aliases_;
      return resolve_use(*tree.children[0], arguments, tree.span);
    }
    default:
      return store_.grammar().productions[tree.index].is_variable ? resolve_use(tree, {}, tree.span)
                                                                  : resolve_node(tree);
  }
}

std::vector<Resolver::Meaning>& Resolver::meanings_of(const Tree& name) {
  return scopes_[name.sort][name.text];
}

const Resolver::Meaning& Resolver::meaning_of(const Tree& name) {
  std::vector<Meaning>& meanings = meanings_of(name);
  if (meanings.empty()) {
    meanings.push_back(
        {.term = store_.name(next_unbound_++, spelling(name.text)), .is_free = true});
  }
  if (meanings.back().is_free && closed_ && open_aliases_ > 0) {
    throw Error(Diagnostic(Code::Rejected, fmt::format("there is no type `{}` in scope", name.text))
                    .at(source_, name.span));
  }
  return meanings.back();
}

Term Resolver::resolve_node(const Tree& tree) {
  const Production& production = store_.grammar().productions[tree.index];
  const std::size_t arity = tree.children.size();
  const Level outer_depth = depth_;
  Level inner_depth = depth_;
  std::array<Term, kMostPlaces> children{};
  for (std::size_t place = 0; place < arity; ++place) {
    if (production.binds_at(place)) {
      children[place] = store_.name(++inner_depth, spelling(tree.children[place]->text));
    }
  }
  for (std::size_t place = 0; place < arity; ++place) {
    if (production.binds_at(place)) {
      continue;
    }
    const unsigned scope = production.scopes[place];
    for (std::size_t binder = 0; (scope >> binder) != 0; ++binder) {
      if (has_place(scope, binder)) {
        meanings_of(*tree.children[binder]).push_back({.term = children[binder]});
      }
    }
    depth_ = scope == 0 ? outer_depth : inner_depth;
    children[place] = resolve(*tree.children[place]);
    for (std::size_t binder = 0; (scope >> binder) != 0; ++binder) {
      if (has_place(scope, binder)) {
        meanings_of(*tree.children[binder]).pop_back();
      }
    }
  }
  depth_ = outer_depth;
  return normalised_node(
      store_, store_.make(tree.index, Terms(children.data(), arity), store_.note(tree.span)));
}

// Parameters take levels that nothing else has, so they can be replaced one after another.
Term Resolver::resolve_abbreviation(const Tree& tree) {
  const auto parameters = std::span(tree.children).subspan(3);
  Meaning meaning{.abbreviation = &tree};
  for (const Tree* parameter : parameters) {
    meaning.parameters.push_back(next_unbound_);
    meanings_of(*parameter).push_back({.term = store_.name(next_unbound_++, parameter->text)});
  }
  open_aliases_ += tree.index;
  meaning.term = resolve(*tree.children[1]);
  open_aliases_ -= tree.index;
  for (const Tree* parameter : parameters) {
    meanings_of(*parameter).pop_back();
  }
  meanings_of(*tree.children[0]).push_back(std::move(meaning));
  const Term scope = resolve(*tree.children[2]);
  meanings_of(*tree.children[0]).pop_back();
  return scope;
}

Term Resolver::resolve_use(const Tree& variable, const std::vector<Term>& arguments, Span span) {
  const Tree& name = *variable.children[0];
  if (name.kind == Tree::Kind::Constant) {
    return store_.make(variable.index, {resolve(name)});  // A hole.
  }
  const Meaning& meaning = meaning_of(name);
  if (arguments.size() != meaning.parameters.size()) {
    const std::string message =
        meaning.abbreviation == nullptr
            ? fmt::format("`{}` is not a type alias, so it takes no arguments", name.text)
            : fmt::format("the alias `{}` takes {}, but is given {}", name.text,
                          counted(meaning.parameters.size(), "argument"), arguments.size());
    Diagnostic diagnostic = Diagnostic(Code::AliasArguments, message).at(source_, span);
    if (meaning.abbreviation != nullptr) {
      diagnostic.labels.push_back({meaning.abbreviation->children[0]->span, "defined here"});
    }
    throw Error(std::move(diagnostic));
  }
  if (meaning.abbreviation == nullptr) {
    return store_.make(variable.index, Terms(&meaning.term, 1), store_.note(span));
  }
  Term expanded = meaning.term;
  bool keeps_name = meaning.abbreviation->index != 0;
  std::vector<Term> alias{store_.label(name.text)};
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    // Substitution would pass by an argument that the expansion lacks, and leave the name stale.
    keeps_name = keeps_name && occurs_free(store_.grammar(), meaning.parameters[i], expanded);
    expanded = substitute(store_, arguments[i], meaning.parameters[i], expanded);
    alias.push_back(arguments[i]);
  }
  const Term note = store_.note(span, keeps_name ? Terms(alias) : Terms());
  return store_.rebuild(expanded, expanded->children(), note);
}

}  // namespace fand
