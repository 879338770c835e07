#include "checker/languages/polyr/inference/inference.h"

#include <algorithm>
#include <deque>
#include <unordered_map>

#include "checker/base/deep_stack.h"
#include "checker/languages/polyr/inference/type_builder.h"
#include "checker/languages/polyr/inference/type_errors.h"
#include "checker/languages/polyr/inference/typed_tree.h"

namespace fand::ml {
namespace {

// The expressions whose types a `let` may generalise.
class SyntacticValues {
 public:
  explicit SyntacticValues(const Syntax& syntax) : syntax_(syntax) {}

  bool contains(Term term) {
    check_stack();
    switch (syntax_.form(term)) {
      case Form::Fun:
      case Form::Fn:
      case Form::Rec:
      case Form::Cases:
        return true;
      case Form::App:
      case Form::Match:
      case Form::Pack:
      case Form::Unpack:
      case Form::Thaw:
      case Form::Freeze:
      case Form::Load:
      case Form::Store:
      case Form::Plus:
      case Form::Minus:
      case Form::Times:
      case Form::Divide:
      case Form::Remainder:
        return false;
      case Form::AddCase:
        return contains(term->child(0));
      case Form::Let:
        if (!lets_.contains(term)) {
          const bool is_value = has_only_values(term);
          lets_[term] = is_value;
        }
        return lets_[term];
      default:
        return term->is_leaf() || has_only_values(term);
    }
  }

 private:
  bool has_only_values(Term term) {
    return std::ranges::all_of(term->children(), [&](Term child) { return contains(child); });
  }

  const Syntax& syntax_;
  std::unordered_map<Term, bool> lets_;
};

// Throws a `TypeError`. A `place` counts among the children of a term, and an `index` among the
// parts, types or binders of its `Typed`.
class Inference {
 public:
  explicit Inference(const Syntax& syntax)
      : unifier(syntax.store().limits().steps),
        syntax_(syntax),
        build_(syntax, unifier),
        values_(syntax) {}

  // In a file of declarations, the variables that no `let` generalises are the program's.
  Term program(Term source) {
    Typed root{source};
    unifier.enter_let();
    std::vector<TypeId> types{infer(root)};
    for (const Typed* let = only_declares(syntax_, source) ? &root : nullptr;
         let != nullptr && syntax_.form(let->source) == Form::Let; let = let->parts[1]) {
      if (let->binders[0]->scheme.variables.empty()) {
        types.push_back(let->binders[0]->scheme.type);
      }
    }
    return annotated(syntax_, unifier, root, unifier.generalise(types));
  }

  Unifier unifier;

 private:
  Typed& add_part(Typed& typed, std::size_t index, std::size_t place) {
    return *(typed.parts.at(index) = &trees_.emplace_back(Typed{typed.source->child(place)}));
  }

  TypeId part(Typed& typed, std::size_t index, std::size_t place) {
    return infer(add_part(typed, index, place));
  }

  void require(const Typed& typed, std::string_view role, TypeId expected, TypeId actual) {
    try {
      unifier.unify(expected, actual);
    } catch (const Clash& clash) {
      Term place = typed.source;
      while (syntax_.form(place) == Form::Let) {
        place = place->child(2);
      }
      throw TypeError{place, clash, expected, actual, role};
    }
  }

  void check_part(Typed& typed, std::size_t index, std::size_t place, std::string_view role,
                  TypeId expected) {
    const TypeId actual = part(typed, index, place);
    require(*typed.parts.at(index), role, expected, actual);
  }

  // A part whose type must have this form, with that type.
  TypeId part_of_form(Typed& typed, std::size_t index, std::size_t place, std::string_view role,
                      Form form) {
    const TypeId actual = part(typed, index, place);
    if (unifier[actual].form != form) {
      const Term origin = typed.source;
      const bool has_result = form == Form::FunType || form == Form::CasesType;
      const TypeId first =
          unifier.make(TypeGraph::Node{form}.has_row() ? Form::RowVar : Form::TypeVar, origin);
      const TypeId second = has_result ? unifier.make(Form::TypeVar, origin) : 0;
      require(*typed.parts.at(index), role, unifier.make(form, origin, first, second), actual);
    }
    return unifier.find(actual);
  }

  void declare(Typed& typed, std::size_t index, std::size_t place, Scheme scheme) {
    typed.binders.at(index) = &binders_.emplace_back(Binder{std::move(scheme)});
    scope_[typed.source->child(place)->level()].push_back(
        {typed.source->child(place), typed.binders.at(index)});
  }

  void forget(const Typed& typed, std::size_t place) {
    scope_[typed.source->child(place)->level()].pop_back();
  }

  TypeId annotation(Typed& typed, std::size_t index, std::size_t place) {
    return typed.types.at(index) = build_.written(typed.source->child(place), typed.source);
  }

  TypeId infer(Typed& typed) {
    check_stack();
    switch (syntax_.form(typed.source)) {
      case Form::Constant:
        return build_.constant(typed.source->child(0), typed.source);
      case Form::Var:
        return variable(typed);
      case Form::Fun:
        return recursive_function(typed);
      case Form::Fn:
        return function(typed);
      case Form::App: {
        const TypeId callee = part_of_form(typed, 0, 0, "what is applied", Form::FunType);
        check_part(typed, 1, 1, "the argument", unifier[callee].first);
        return unifier[callee].second;
      }
      case Form::Let:
        return let(typed);
      case Form::Ascription:
        check_part(typed, 0, 0, "this", annotation(typed, 0, 1));
        return typed.types[0];
      case Form::If: {
        check_part(typed, 0, 0, "the condition", unifier.make(Form::BoolType, typed.source));
        const TypeId result = part(typed, 1, 1);
        check_part(typed, 2, 2, "this branch", result);
        return result;
      }
      case Form::Operation:
        return operation(typed);
      case Form::Nil:
        return unifier.make(Form::ListType, typed.source, annotation(typed, 0, 0));
      case Form::Cons: {
        const TypeId list = unifier.make(Form::ListType, typed.source, part(typed, 0, 0));
        check_part(typed, 1, 1, "the rest of the list", list);
        return list;
      }
      case Form::ListCase:
        return list_case(typed);
      default:
        return infer_with_rows(typed);
    }
  }

  TypeId infer_with_rows(Typed& typed) {
    const Term source = typed.source;
    switch (syntax_.form(source)) {
      case Form::Record:
        return record(typed, 0);
      case Form::Rec: {
        declare(typed, 0, 0, {{}, annotation(typed, 0, 1)});
        require(typed, "this group", typed.types[0], record(typed, 2, typed.types[0]));
        forget(typed, 0);
        return typed.types[0];
      }
      case Form::Extend: {
        const TypeId rest = row_of_part(typed, Form::RecordType);
        const RowEntry added{source->child(1), part(typed, 1, 2), source};
        return build_.extended(Form::RecordType, source, rest, {added});
      }
      case Form::Subtract:
        return without_label(typed, Form::RecordType);
      case Form::DropCase:
        return without_label(typed, Form::CasesType);
      case Form::Select:
        return field(typed, Form::RecordType);
      case Form::Load:
        return field(typed, Form::MutableType);
      case Form::Store:
        check_part(typed, 1, 2, "the new value", field(typed, Form::MutableType));
        return build_.tuple(source, {});
      case Form::Thaw:
        return unifier.make(Form::MutableType, source, row_of_part(typed, Form::RecordType));
      case Form::Freeze:
        return unifier.make(Form::RecordType, source, row_of_part(typed, Form::MutableType));
      case Form::Variant: {
        const RowEntry own{source->child(0), part(typed, 0, 2), source};
        return build_.extended(Form::SumType, source, annotation(typed, 0, 1), {own});
      }
      case Form::Cases:
        return cases(typed);
      case Form::AddCase:
        return with_case(typed);
      case Form::Match:
        return match(typed);
      case Form::Pack:
        return pack(typed);
      case Form::Unpack:
        return unpack(typed);
      default:
        throw TypeError{source};
    }
  }

  TypeId variable(Typed& typed) {
    const std::vector<Declared>& found = scope_[typed.source->child(0)->level()];
    if (found.empty()) {
      TypeError error{.place = typed.source, .names_in_scope = {"String", "print"}};
      for (const auto& [level, declared] : scope_) {
        for (const Declared& each : declared) {
          error.names_in_scope.emplace_back(each.name->text());
        }
      }
      std::ranges::sort(error.names_in_scope);
      throw TypeError(std::move(error));
    }
    typed.binders[0] = found.back().binder;
    Scheme instance = unifier.instantiate(typed.binders[0]->scheme);
    typed.arguments = std::move(instance.variables);
    return instance.type;
  }

  TypeId function(Typed& typed) {
    declare(typed, 0, 0, {{}, annotation(typed, 0, 1)});
    const TypeId result = part(typed, 0, 2);
    forget(typed, 0);
    return unifier.make(Form::FunType, typed.source, typed.types[0], result);
  }

  TypeId recursive_function(Typed& typed) {
    const TypeId parameter = annotation(typed, 0, 2);
    const TypeId own =
        unifier.make(Form::FunType, typed.source, parameter, annotation(typed, 1, 3));
    declare(typed, 0, 0, {{}, own});
    declare(typed, 1, 1, {{}, parameter});
    check_part(typed, 0, 4, "the function's result", typed.types[1]);
    forget(typed, 1);
    forget(typed, 0);
    return own;
  }

  TypeId let(Typed& typed) {
    const bool is_value = values_.contains(typed.source->child(1));
    if (is_value) {
      unifier.enter_let();
    }
    const TypeId type = part(typed, 0, 1);
    declare(typed, 0, 0, {is_value ? unifier.generalise({type}) : std::vector<TypeId>(), type});
    typed.generalised = &typed.binders[0]->scheme;
    const TypeId result = part(typed, 1, 2);
    forget(typed, 0);
    return result;
  }

  TypeId operation(Typed& typed) {
    const TypeId integer = unifier.make(Form::IntType, typed.source);
    check_part(typed, 0, 0, "this operand", integer);
    check_part(typed, 1, 2, "this operand", integer);
    const bool compares = syntax_.form(typed.source->child(1)) >= Form::Equal;
    return compares ? unifier.make(Form::BoolType, typed.source) : integer;
  }

  TypeId list_case(Typed& typed) {
    const TypeId list = part_of_form(typed, 0, 0, "this", Form::ListType);
    const TypeId result = part(typed, 1, 1);
    declare(typed, 0, 2, {{}, unifier[list].first});
    declare(typed, 1, 3, {{}, list});
    check_part(typed, 2, 4, "this arm", result);
    forget(typed, 3);
    forget(typed, 2);
    return result;
  }

  TypeId row_of_part(Typed& typed, Form form) {
    return unifier[part_of_form(typed, 0, 0, "this", form)].first;
  }

  // The list at a place of `typed`, as its first part. Each item is given to `visit`.
  template <typename Visit>
  void for_each_item(Typed& typed, std::size_t place, const Visit& visit) {
    for (Typed* item = &add_part(typed, 0, place); item->source->arity > 0;
         item = &add_part(*item, 1, item->source->arity - 1)) {
      visit(*item);
    }
  }

  [[nodiscard]] bool is_function(Term term) const {
    return syntax_.form(term) == Form::Ascription ? is_function(term->child(0))
                                                  : syntax_.form(term) == Form::Fn;
  }

  // Each function of a group is checked against its uses so far, so that an error is found there.
  TypeId record(Typed& typed, std::size_t place, TypeId group = 0) {
    std::vector<RowEntry> entries;
    for_each_item(typed, place, [&](Typed& item) {
      if (group != 0 && !is_function(item.source->child(1))) {
        throw TypeError{item.source};
      }
      entries.push_back({item.source->child(0), part(item, 0, 1), item.source});
      if (group == 0 || unifier[group].form != Form::RecordType) {
        return;
      }
      if (const auto used = unifier.known_field(unifier[group].first, entries.back().label)) {
        require(*item.parts[0], "this function", *used, entries.back().type);
      }
    });
    return build_.closed(Form::RecordType, typed.source, std::move(entries));
  }

  // Makes the first part's type have the label at place 1. Gives its type, and the rest of the row.
  std::pair<TypeId, TypeId> split(Typed& typed, TypeId whole) {
    const Term source = typed.source;
    const Form form = unifier[whole].form;
    const TypeId type = unifier.make(Form::TypeVar, source);
    const TypeId rest = unifier.make(Form::RowVar, source);
    const RowEntry entry{source->child(1), type, source};
    require(*typed.parts[0], "this",
            build_.extended(form, source, rest, {entry}, unifier[whole].second), whole);
    return {type, rest};
  }

  TypeId field(Typed& typed, Form form) {
    const TypeId whole = part_of_form(typed, 0, 0, "this", form);
    const auto known = unifier.known_field(unifier[whole].first, typed.source->child(1));
    return known ? *known : split(typed, whole).first;
  }

  TypeId without_label(Typed& typed, Form form) {
    const TypeId whole = part_of_form(typed, 0, 0, "this", form);
    const TypeId rest = split(typed, whole).second;
    return unifier.make(form, typed.source, rest, unifier[whole].second);
  }

  // The label, variable, annotation and body are in a row, from `place` on.
  RowEntry arm(Typed& typed, std::size_t index, std::size_t place, TypeId result) {
    declare(typed, 0, place + 1, {{}, annotation(typed, 0, place + 2)});
    check_part(typed, index, place + 3, "this arm", result);
    forget(typed, place + 1);
    return {typed.source->child(place), typed.types[0], typed.source};
  }

  TypeId cases(Typed& typed) {
    const TypeId result = annotation(typed, 0, 0);
    std::vector<RowEntry> entries;
    for_each_item(typed, 1, [&](Typed& item) { entries.push_back(arm(item, 0, 0, result)); });
    return build_.closed(Form::CasesType, typed.source, std::move(entries), result);
  }

  TypeId with_case(Typed& typed) {
    const TypeId rest = part_of_form(typed, 0, 0, "the default", Form::CasesType);
    const TypeId result = unifier[rest].second;
    const RowEntry added = arm(typed, 1, 1, result);
    return build_.extended(Form::CasesType, typed.source, unifier[rest].first, {added}, result);
  }

  TypeId match(Typed& typed) {
    const TypeId sum = part(typed, 0, 0);
    const TypeId handler = part_of_form(typed, 1, 1, "what follows `with`", Form::CasesType);
    require(*typed.parts[0], "what is matched",
            unifier.make(Form::SumType, typed.source, unifier[handler].first), sum);
    return unifier[handler].second;
  }

  TypeId pack(Typed& typed) {
    const TypeBuilder::Package package = build_.package_of(typed.source, false);
    check_part(typed, 0, 3, "what is packed", package.contents);
    typed.arguments = package.hidden;
    return typed.types[0] = package.type;
  }

  // The hidden types must come out as a `let` could generalise them: distinct, and still unknown.
  TypeId unpack(Typed& typed) {
    const Term source = typed.source;
    const TypeId actual = part(typed, 0, 2);
    const TypeId result = annotation(typed, 0, 1);
    const TypeBuilder::Package package = build_.package_of(source, true);
    require(*typed.parts[0], "what is opened", package.type, actual);
    if (syntax_.form(source->child(3)) == Form::Fn) {
      Typed& user = add_part(typed, 1, 3);
      declare(user, 0, 0, {{}, user.types[0] = package.contents});
      check_part(user, 0, 2, "this", result);
      forget(user, 0);
    } else if (values_.contains(source->child(3))) {
      check_part(typed, 1, 3, "this",
                 unifier.make(Form::FunType, source, package.contents, result));
    } else {
      throw TypeError{source};
    }
    const std::vector<TypeId> variables = unifier.generalise(package.hidden);
    for (std::size_t place = 0; place < package.hidden.size(); ++place) {
      const TypeId hidden = unifier.find(package.hidden[place]);
      if (place >= variables.size() || variables[place] != hidden) {
        throw TypeError{.place = source, .actual = hidden};
      }
    }
    typed.generalised = &binders_.emplace_back(Binder{{variables}}).scheme;
    typed.generalised_part = 1;
    return result;
  }

  struct Declared {
    Term name = nullptr;
    Binder* binder = nullptr;
  };

  const Syntax& syntax_;
  TypeBuilder build_;
  SyntacticValues values_;
  std::deque<Typed> trees_;
  std::deque<Binder> binders_;
  std::unordered_map<Level, std::vector<Declared>> scope_;
};

}  // namespace

Term infer(const Syntax& syntax, Term program) {
  try {
    return Inference(syntax).program(program);
  } catch (const TypeError&) {
    return nullptr;
  }
}

std::optional<Diagnostic> inference_error(const Syntax& syntax, Term program,
                                          const SourcePtr& source) {
  Inference inference(syntax);
  try {
    inference.program(program);
  } catch (const TypeError& error) {
    return worded(syntax, inference.unifier, error, source);
  }
  return std::nullopt;
}

bool only_declares(const Syntax& syntax, Term program) {
  while (syntax.form(program) == Form::Let || syntax.form(program) == Form::Unpack) {
    program = syntax.form(program) == Form::Let ? program->child(2)
                                                : program->child(3)->children().back();
  }
  return syntax.form(program) == Form::Record && program->span() == Span();
}

}  // namespace fand::ml
