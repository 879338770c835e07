// Terms that take a given term apart: calls, instances, selections and coercions.

#include <algorithm>

#include <fmt/core.h>

#include "generators/languages/fand/terms.h"

namespace fand {
namespace {

bool has_opaque_part(const FandSyntax& syntax, Term type) {
  return FandBuilder::is(type, syntax.type.function) || FandBuilder::is(type, syntax.type.forall) ||
         std::ranges::any_of(type->children(),
                             [&](Term part) { return has_opaque_part(syntax, part); });
}

}  // namespace

// The entries of the term variables that are not hidden, newest first.
std::vector<Term> TermGenerator::usable_entries(Term context) const {
  constexpr std::size_t kUsualDepth = 8;
  std::vector<Term> entries;
  entries.reserve(context->arity == 0 ? 0 : kUsualDepth);
  for (Term entry = context; entry->arity != 0; entry = entry->child(0)) {
    const auto hides = [&](Term newer) {
      return newer->child(1)->level() == entry->child(1)->level();
    };
    const bool is_term =
        build_.is(entry, syntax_.entry.variable) || build_.is(entry, syntax_.entry.by_name);
    const std::string_view spelling = entry->child(1)->text();
    if (is_term && spelling != kRecursiveName && spelling != kHidingName &&
        std::ranges::none_of(entries, hides)) {
      entries.push_back(entry);
    }
  }
  return entries;
}

Term TermGenerator::argument(Term context, Term parameter, int size) {
  return below(context,
               build_.is(parameter, syntax_.type.by_name) ? parameter->child(0) : parameter, size);
}

// The term itself if nothing can be done with it.
Term TermGenerator::eliminate(Term context, Term term, int size) {
  for (int steps = random_.between(1, 3); steps > 0; --steps) {
    const Term type = build_.type_of(context, term);
    const Term next = type == nullptr ? nullptr : eliminate_once(context, term, type, size);
    if (build_.type_of(context, next) != nullptr) {
      term = next;
    }
    size /= 2;
  }
  return term;
}

Term TermGenerator::eliminate_once(Term context, Term term, Term type, int size) {
  if (type->arity > 0 && random_.chance(15)) {
    return build_.annotate(term, types_.supertype(context, type));
  }
  if (random_.chance(10)) {
    const Term other = exactly(context, types_.disjoint_from(context, type, 2), 1);
    return random_.chance(50) ? build_.make(syntax_.term.merge, {term, other})
                              : build_.make(syntax_.term.merge, {other, term});
  }
  const Term part = random_.pick(build_.components(type));
  if (build_.is(part, syntax_.type.record)) {
    const Term label = part->child(0);
    if (random_.chance(20)) {
      return build_.make(syntax_.term.update, {term, label, below(context, part->child(1), size)});
    }
    return build_.make(random_.chance(20) ? syntax_.term.restrict : syntax_.term.select,
                       {term, label});
  }
  const bool overloads = build_.is(part, syntax_.type.function) && random_.chance(60);
  const Term subject = part == type || overloads ? term : build_.annotate(term, part);
  if (build_.is(part, syntax_.type.function)) {
    return build_.make(syntax_.term.application,
                       {subject, argument(context, part->child(0), size)});
  }
  if (build_.is(part, syntax_.type.forall)) {
    const Term bound = FandBuilder::constraint_of(part);
    const Term actual = bound == nullptr
                            ? small_type(context)
                            : types_.disjoint_from(context, bound, random_.between(1, 3));
    return build_.make(syntax_.term.instantiation, {subject, actual});
  }
  return subject;
}

// A term that calls the functions in this one, so that a wrong coercion inside shows in its value.
Term TermGenerator::observe(Term context, Term term, int depth) {
  const Term type = build_.type_of(context, term);
  if (depth == 0 || type == nullptr || !has_opaque_part(syntax_, type)) {
    return term;
  }
  if (!build_.is(type, syntax_.type.intersection) || syntax_.type.record == 0) {
    const Term next = eliminate_once(context, term, type, 2);
    return build_.type_of(context, next) == nullptr ? term : observe(context, next, depth - 1);
  }
  const Term name = types_.new_name(context, syntax_.variables, type);
  const Term inner = build_.declare(context, name, type);
  std::array<Term, 2> sides{};
  for (std::size_t side = 0; side < 2; ++side) {
    const Term part =
        observe(inner, build_.annotate(build_.variable(name), type->child(side)), depth - 1);
    sides[side] = build_.make(syntax_.term.record,
                              {build_.store().label(fmt::format("_{}", side + 1)), part});
  }
  return build_.let(name, term, type, build_.make(syntax_.term.merge, {sides[0], sides[1]}));
}

}  // namespace fand
