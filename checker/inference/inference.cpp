#include "checker/inference/inference.h"

#include <algorithm>

#include "checker/base/deep_stack.h"
#include "checker/inference/type_errors.h"
#include "checker/inference/typed_tree.h"
#include "checker/terms/binding.h"

namespace fand::ml {
namespace {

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
      case Form::Pack:
        return contains(term->child(3));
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

// It throws a `TypeError`.
class Inference {
 public:
  explicit Inference(const Syntax& syntax)
      : unifier(syntax.store().limits().steps), syntax_(syntax), values_(syntax) {}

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
  TypeId part(Typed& typed, std::size_t index, std::size_t place) {
    return infer(
        *(typed.parts.at(index) = &trees_.emplace_back(Typed{typed.source->child(place)})));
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

  TypeId extended(Term place, Form owner, TypeId row, std::vector<RowEntry> entries) {
    try {
      return unifier.extended(owner, row, std::move(entries));
    } catch (const Clash& clash) {
      throw TypeError{clash.denial->span() ? clash.denial : place, clash};
    }
  }

  void declare(Typed& typed, std::size_t index, std::size_t place, Scheme scheme) {
    typed.binders.at(index) = &binders_.emplace_back(Binder{std::move(scheme)});
    scope_[typed.source->child(place)->level()].push_back(
        {typed.source->child(place), typed.binders.at(index)});
  }

  void forget(const Typed& typed, std::size_t place) {
    scope_[typed.source->child(place)->level()].pop_back();
  }

  // A written type or row, with a new variable for each `?`.
  TypeId written(Term type, Term origin, Form owner = Form::RecordType) {
    check_stack();
    switch (const Form form = syntax_.form(type)) {
      case Form::UnknownType:
        return unifier.make(Form::TypeVar, origin);
      case Form::UnknownRow:
        return unifier.make(Form::RowVar, origin);
      case Form::RowField: {
        const Row row = syntax_.row_of(type);
        std::vector<RowEntry> entries;
        entries.reserve(row.fields.size());
        for (const Field& field : row.fields) {
          entries.push_back({field.label, written(field.type, origin), origin});
        }
        return extended(origin, owner, written(row.tail, origin), std::move(entries));
      }
      case Form::TypeVar:
        if (!written_variables_.contains(type->child(0)->level())) {
          throw TypeError{origin};
        }
        return written_variables_[type->child(0)->level()];
      case Form::RecursiveType: {
        const auto outer = written_variables_;
        const TypeId own = written_variables_[type->child(0)->level()] =
            unifier.make(Form::TypeVar, origin);
        require(Typed{origin}, "this", own, written(type->child(1), origin));
        written_variables_ = outer;
        return own;
      }
      case Form::DataType: {
        std::vector<TypeId> arguments;
        for (Term list = type->child(1); list->arity > 0; list = list->child(1)) {
          arguments.push_back(written(list->child(0), origin));
        }
        return data_type(type->child(0), arguments, origin);
      }
      case Form::Other:
      case Form::RowVar:
      case Form::Forall:
      case Form::ForallRow:
        throw TypeError{origin};
      default: {
        const Term own = type->span() ? type : origin;
        const TypeId first = type->arity > 0 ? written(type->child(0), own, form) : 0;
        return unifier.make(form, own, first, type->arity > 1 ? written(type->child(1), own) : 0);
      }
    }
  }

  TypeId annotation(Typed& typed, std::size_t index, std::size_t place) {
    return typed.types.at(index) = written(typed.source->child(place), typed.source);
  }

  TypeId tuple(Term origin, std::initializer_list<Form> forms) {
    std::vector<TypeId> types(forms.size());
    std::ranges::transform(forms, types.begin(),
                           [&](Form form) { return unifier.make(form, origin); });
    return tuple_of(origin, types);
  }

  TypeId tuple_of(Term origin, const std::vector<TypeId>& types) {
    std::vector<RowEntry> entries;
    for (const TypeId type : types) {
      const Term label = syntax_.store().label(std::to_string(entries.size() + 1));
      entries.push_back({label, type, origin});
    }
    const TypeId empty = unifier.make(Form::EmptyRow, origin);
    return unifier.make(Form::RecordType, origin,
                        extended(origin, Form::RecordType, empty, std::move(entries)));
  }

  TypeId infer(Typed& typed) {
    check_stack();
    switch (syntax_.form(typed.source)) {
      case Form::Constant:
        return constant(typed.source->child(0), typed.source);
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
        return unifier.make(Form::RecordType, source,
                            extended(source, Form::RecordType, rest, {added}));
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
        return tuple(source, {});
      case Form::Thaw:
        return unifier.make(Form::MutableType, source, row_of_part(typed, Form::RecordType));
      case Form::Freeze:
        return unifier.make(Form::RecordType, source, row_of_part(typed, Form::MutableType));
      case Form::Variant: {
        const RowEntry own{source->child(0), part(typed, 0, 2), source};
        return unifier.make(Form::SumType, source,
                            extended(source, Form::SumType, annotation(typed, 0, 1), {own}));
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

  TypeId constant(Term value, Term origin) {
    const auto type = [&](Form form) { return unifier.make(form, origin); };
    const auto strings = [&] {
      return unifier.make(Form::ListType, origin, type(Form::StringType));
    };
    const auto arrow = [&](TypeId from, TypeId to) {
      return unifier.make(Form::FunType, origin, from, to);
    };
    constexpr Form kInt = Form::IntType;
    constexpr Form kString = Form::StringType;
    switch (syntax_.form(value)) {
      case Form::Builtin:
        return constant(value->child(0), origin);
      case Form::Integer:
        return type(kInt);
      case Form::True:
      case Form::False:
        return type(Form::BoolType);
      case Form::Text:
      case Form::ProgramName:
        return type(kString);
      case Form::Arguments:
        return strings();
      case Form::Compare:
        return arrow(tuple(origin, {kString, kString}), type(kInt));
      case Form::Concat:
        return arrow(strings(), type(kString));
      case Form::FromInt:
        return arrow(type(kInt), type(kString));
      case Form::InputLine:
        return arrow(tuple(origin, {}), type(kString));
      case Form::Output:
        return arrow(type(kString), tuple(origin, {}));
      case Form::Size:
      case Form::ToInt:
        return arrow(type(kString), type(kInt));
      case Form::Sub:
        return arrow(tuple(origin, {kString, kInt}), type(kInt));
      case Form::Substring:
        return arrow(tuple(origin, {kString, kInt, kInt}), type(kString));
      default:
        throw TypeError{origin};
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
    Typed* item = typed.parts[0] = &trees_.emplace_back(Typed{typed.source->child(place)});
    for (; item->source->arity > 0; item = item->parts[1]) {
      visit(*item);
      item->parts[1] = &trees_.emplace_back(Typed{item->source->children().back()});
    }
  }

  // Each function of a group is checked against its uses so far, so that an error is found there.
  TypeId record(Typed& typed, std::size_t place, TypeId group = 0) {
    std::vector<RowEntry> entries;
    for_each_item(typed, place, [&](Typed& item) {
      entries.push_back({item.source->child(0), part(item, 0, 1), item.source});
      const bool is_known = group != 0 && unifier[group].form == Form::RecordType;
      if (const auto used = is_known
                                ? unifier.known_field(unifier[group].first, entries.back().label)
                                : std::nullopt) {
        require(*item.parts[0], "this function", *used, entries.back().type);
      }
    });
    const TypeId empty = unifier.make(Form::EmptyRow, typed.source);
    return unifier.make(Form::RecordType, typed.source,
                        extended(typed.source, Form::RecordType, empty, std::move(entries)));
  }

  // Makes the first part's type have the label at place 1. Gives its type, and the rest of the row.
  std::pair<TypeId, TypeId> split(Typed& typed, TypeId whole) {
    const Term source = typed.source;
    const Form form = unifier[whole].form;
    const TypeId type = unifier.make(Form::TypeVar, source);
    const TypeId rest = unifier.make(Form::RowVar, source);
    const TypeId row = extended(source, form, rest, {{source->child(1), type, source}});
    require(*typed.parts[0], "this", unifier.make(form, source, row, unifier[whole].second), whole);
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
    const TypeId empty = unifier.make(Form::EmptyRow, typed.source);
    return unifier.make(Form::CasesType, typed.source,
                        extended(typed.source, Form::CasesType, empty, std::move(entries)), result);
  }

  TypeId with_case(Typed& typed) {
    const TypeId rest = part_of_form(typed, 0, 0, "the default", Form::CasesType);
    const TypeId result = unifier[rest].second;
    const RowEntry added = arm(typed, 1, 1, result);
    return unifier.make(Form::CasesType, typed.source,
                        extended(typed.source, Form::CasesType, unifier[rest].first, {added}),
                        result);
  }

  TypeId match(Typed& typed) {
    const TypeId sum = part(typed, 0, 0);
    const TypeId handler = part_of_form(typed, 1, 1, "what follows `with`", Form::CasesType);
    require(*typed.parts[0], "what is matched",
            unifier.make(Form::SumType, typed.source, unifier[handler].first), sum);
    return unifier[handler].second;
  }

  // Declarations that are equal declare one type.
  TypeId data_type(Term declaration, const std::vector<TypeId>& arguments, Term origin) {
    const Term first =
        declarations_.try_emplace(canonical(syntax_.store(), declaration), declaration)
            .first->second;
    return unifier.declared(first, origin, tuple_of(origin, arguments));
  }

  // Whether it has no `?`, and each declared type in it has its parameters and their arguments.
  [[nodiscard]] bool is_complete(Term term) const {
    check_stack();
    const Form form = syntax_.form(term);
    const auto length = [&](Term list, Form link) {
      std::int64_t count = 0;
      for (; syntax_.form(list) == link; list = list->child(1)) {
        ++count;
      }
      return count;
    };
    if (form == Form::UnknownType || form == Form::UnknownRow || form == Form::RowArgument ||
        (form == Form::Declaration &&
         (term->child(1)->number() < 0 ||
          term->child(1)->number() > length(term->child(2), Form::Forall))) ||
        (form == Form::DataType &&
         term->child(0)->child(1)->number() != length(term->child(1), Form::TypeArgument))) {
      return false;
    }
    return term->is_leaf() ||
           std::ranges::all_of(term->children(), [&](Term part) { return is_complete(part); });
  }

  // A declared type at new variables.
  struct Package {
    TypeId type = 0;
    std::vector<TypeId> hidden;
    TypeId contents = 0;
  };

  // With `enters_let`, the hidden variables are made one level deeper, which the caller must leave.
  Package package_of(Term source, bool enters_let) {
    const Term declaration = source->child(0);
    if (!is_complete(declaration)) {
      throw TypeError{source};
    }
    Term scheme = declaration->child(2);
    const auto variables = [&](std::int64_t most) {
      std::vector<TypeId> made;
      for (; syntax_.form(scheme) == Form::Forall && std::ssize(made) < most;
           scheme = scheme->child(1)) {
        written_variables_[scheme->child(0)->level()] =
            made.emplace_back(unifier.make(Form::TypeVar, source));
      }
      return made;
    };
    Package package{data_type(declaration, variables(declaration->child(1)->number()), source)};
    if (enters_let) {
      unifier.enter_let();
    }
    package.hidden = variables(INT64_MAX);
    package.contents = written(scheme, source);
    written_variables_.clear();
    return package;
  }

  TypeId pack(Typed& typed) {
    const Package package = package_of(typed.source, false);
    check_part(typed, 0, 3, "what is packed", package.contents);
    typed.arguments = package.hidden;
    return typed.types[0] = package.type;
  }

  // The hidden types must come out as a `let` could generalise them: distinct, and still unknown.
  TypeId unpack(Typed& typed) {
    const Term source = typed.source;
    const TypeId actual = part(typed, 0, 2);
    const TypeId result = annotation(typed, 0, 1);
    const Package package = package_of(source, true);
    require(*typed.parts[0], "what is opened", package.type, actual);
    if (syntax_.form(source->child(3)) != Form::Fn) {
      throw TypeError{source};
    }
    Typed& user = *(typed.parts[1] = &trees_.emplace_back(Typed{source->child(3)}));
    declare(user, 0, 0, {{}, user.types[0] = package.contents});
    check_part(user, 0, 2, "this", result);
    forget(user, 0);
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
  SyntacticValues values_;
  std::unordered_map<Level, TypeId> written_variables_;
  std::unordered_map<Term, Term> declarations_;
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
