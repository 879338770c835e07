#include "native/languages/systemf/typed/typed_program.h"

#include <algorithm>
#include <array>
#include <unordered_set>

#include <fmt/core.h>

#include "checker/base/deep_stack.h"
#include "checker/base/diagnostic.h"
#include "checker/loader/loader.h"
#include "checker/programs/inquiry.h"
#include "native/languages/systemf/typed/transplant.h"

namespace fand::native {

const Calculus& exists_calculus() {
  static const Calculus kExists = load_calculus("exists");
  return kExists;
}

std::unique_ptr<TypedProgram> typed_program_of(Solver& solver, const Answer& checked) {
  const Calculus& calculus = solver.calculus();
  if (!has_typed_target(calculus)) {
    throw Error(
        Diagnostic(Code::Unsupported, fmt::format("`{}` has no typed translations", calculus.name))
            .note("they take terms of `systemf` or `exists`, with their rules unchanged"));
  }
  return std::make_unique<TypedProgram>(calculus.grammar, simplified_elaboration(solver, checked),
                                        solver.store().limits());
}

Term without_closures(const TypedProgram& program, Term value) {
  const ExistsSyntax& syntax = program.syntax();
  const Term name = syntax.store().name(1, "x");
  const std::function<Term(Term, Term)> visible = [&](Term type, Term part) {
    check_stack();
    if (syntax.is(type, TargetForm::PairType)) {
      return syntax.make(TargetForm::Pair, {visible(type->child(0), part->child(0)),
                                            visible(type->child(1), part->child(1))});
    }
    return type->arity == 0 ? part
                            : syntax.make(TargetForm::Lam, {name, syntax.make(TargetForm::UnitType),
                                                            syntax.variable(name)});
  };
  return visible(program.type_of(program.term()), value);
}

// Gives each binder a new name, and spells out the constants.
class TypedProgram::Importer {
 public:
  explicit Importer(TypedProgram& program) : program_(program), syntax_(program.syntax_) {}

  Term import(Term term) {
    check_stack();
    if (term->is_leaf()) {
      const bool is_bound = term->constructor == kName && !renamed_[term->level()].empty();
      return is_bound ? renamed_[term->level()].back() : term;
    }
    // One at any other type is left for the rules to reject.
    if ((syntax_.is(term, ExistsForm::PackConstant) ||
         syntax_.is(term, ExistsForm::UnpackConstant)) &&
        (syntax_.is(term->child(0), ExistsForm::ExistsType) ||
         syntax_.is(term->child(0), ExistsForm::ExistsRowType))) {
      return import(spelt_out(term));
    }
    const Production& production = syntax_.store().production(term);
    std::array<Term, kMostPlaces> children{};
    for (std::size_t place = 0; place < term->arity; ++place) {
      if (production.binds_at(place)) {
        children[place] = program_.fresh(term->child(place)->text());
      }
    }
    for (std::size_t place = 0; place < term->arity; ++place) {
      std::vector<Level> opened;
      for (std::size_t binder = 0; (production.scopes[place] >> binder) != 0; ++binder) {
        if (production.binds_in(binder, place)) {
          renamed_[opened.emplace_back(term->child(binder)->level())].push_back(children[binder]);
        }
      }
      if (!production.binds_at(place)) {
        children[place] = import(term->child(place));
      }
      for (const Level name : opened) {
        renamed_[name].pop_back();
      }
    }
    return syntax_.store().make(term->constructor, Terms(children.data(), term->arity));
  }

 private:
  Term spelt_out(Term constant) {
    using Form = TargetForm;
    const Term type = constant->child(0);
    Level level = type->highest;
    const auto name = [&](std::string_view spelling) {
      return syntax_.store().name(++level, spelling);
    };
    const Term hidden = name("a");
    const Term value = name("x");
    const Term witness = syntax_.bound_variable(type, hidden);
    const Term contents = syntax_.opened(type, witness);
    if (syntax_.is(constant, ExistsForm::PackConstant)) {
      return syntax_.abstraction(
          type, hidden,
          syntax_.make(Form::Lam,
                       {value, contents, syntax_.pack(witness, syntax_.variable(value), type)}));
    }
    const Term package = name("p");
    const Term result = name("b");
    const Term user = name("k");
    const Term use =
        syntax_.make(Form::FunType, {contents, syntax_.make(ExistsForm::TypeVar, {result})});
    const Term user_type = syntax_.binds_row(type)
                               ? syntax_.make(ExistsForm::ForallRowType, {hidden, use})
                               : syntax_.make(Form::ForallType, {hidden, use});
    const Term call = syntax_.application(syntax_.application(syntax_.variable(user), witness),
                                          syntax_.variable(value));
    const Term body = syntax_.unpack(type, hidden, value, syntax_.variable(package), call);
    return syntax_.make(
        Form::Lam,
        {package, type,
         syntax_.make(Form::BLam, {result, syntax_.make(Form::Lam, {user, user_type, body})})});
  }

  TypedProgram& program_;
  const ExistsSyntax& syntax_;
  std::unordered_map<Level, std::vector<Term>> renamed_;
};

TypedProgram::TypedProgram(const Grammar& grammar, Term term, const Limits& limits)
    : store_(exists_calculus().grammar, limits),
      solver_(exists_calculus(), store_, {.steps = limits.steps}),
      syntax_(store_) {
  // Renaming makes a tree of what may be a much smaller graph.
  constexpr std::uint64_t kStepsPerNode = 8;
  if (term->size > limits.steps / kStepsPerNode) {
    throw_step_limit("translating", limits.steps);
  }
  term_ = Importer(*this).import(transplanted(grammar, term, store_));
  record_types(verify_by(solver_, *exists_calculus().check, {&term_, 1}));
}

void TypedProgram::record_types(const Answer& typing) {
  std::unordered_set<const Answer*> seen{nullptr};
  for (std::vector<const Answer*> pending{&typing}; !pending.empty();) {
    const Answer* answer = pending.back();
    pending.pop_back();
    if (!seen.insert(answer).second) {
      continue;
    }
    if (answer->goal->judgment == typing.goal->judgment) {
      const Terms inputs = answer->goal->inputs();
      types_[inputs[1]] = answer->outputs()[0];
      if (inputs[0]->arity == 3) {
        types_[inputs[0]->child(1)] = inputs[0]->child(2);
      }
    }
    pending.insert(pending.end(), answer->premises().begin(), answer->premises().end());
  }
}

Term TypedProgram::call(std::string_view function, Term first, Term second) {
  return solver_.solve(*exists_calculus().find_judgment(function), std::array{first, second})
      ->outputs()[0];
}

Term TypedProgram::translation(std::string_view stage) {
  return call("translation", store_.string(stage), type_of(term_));
}

Term TypedProgram::image(Term translation, Term type) {
  return call(syntax_.form(type) >= ExistsForm::RowVar ? "images" : "image", translation, type);
}

Term TypedProgram::with_parts(Term term, const std::function<Term(Term)>& change) {
  check_stack();
  std::array<Term, kMostPlaces> children{};
  std::ranges::transform(term->children(), children.begin(),
                         [&](Term child) { return child->is_leaf() ? child : change(child); });
  return store_.make(term->constructor, Terms(children.data(), term->arity));
}

}  // namespace fand::native
