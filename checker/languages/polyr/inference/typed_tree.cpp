#include "checker/languages/polyr/inference/typed_tree.h"

#include <algorithm>
#include <bit>

#include "checker/base/deep_stack.h"

namespace fand::ml {
namespace {

// The first walk names every variable by its depth, which is what the engine is quickest on, and
// lists the types. The second writes them, in the same order.
class Annotator {
 public:
  Annotator(const Syntax& syntax, Unifier& unifier)
      : syntax_(syntax), store_(syntax.store()), unifier_(unifier) {}

  Term program(const Typed& root, const std::vector<TypeId>& variables) {
    survey(root, name_all(variables, 0));
    TypeGraph graph;
    places_ = unifier_.export_to(graph, types_, [&](TypeId variable) {
      const auto found = names_.find(variable);
      return found == names_.end() ? nullptr : found->second;
    });
    const std::vector<TypeGraph::Id> merged = graph.minimise();
    for (TypeGraph::Id& place : places_) {
      place = merged[place];
    }
    writer_.emplace(syntax_, graph);
    return abstracted(variables, write(root));
  }

 private:
  [[nodiscard]] bool is_type(SortId sort) const {
    return sort == syntax_.production(Form::IntType).sort ||
           sort == syntax_.production(Form::EmptyRow).sort;
  }

  [[nodiscard]] bool is_part(SortId sort) const {
    return sort == syntax_.production(Form::Var).sort ||
           sort == syntax_.production(Form::Field).sort ||
           sort == syntax_.production(Form::Arm).sort;
  }

  Level name_all(const std::vector<TypeId>& variables, Level depth) {
    for (const TypeId variable : variables) {
      names_[variable] = store_.name(++depth, unifier_[variable].form == Form::RowVar ? "r" : "a");
    }
    return depth;
  }

  void survey(const Typed& typed, Level depth) {
    check_stack();
    const Production& production = store_.production(typed.source);
    const Level inner = depth + std::popcount(production.binders);
    types_.insert(types_.end(), typed.arguments.begin(), typed.arguments.end());
    std::size_t binders = 0;
    std::size_t types = 0;
    std::size_t parts = 0;
    for (std::size_t place = 0; place < typed.source->arity; ++place) {
      if (production.binds_at(place)) {
        Binder& binder = *typed.binders.at(binders++);
        binder.name = store_.name(depth + binders, typed.source->child(place)->text());
      } else if (is_type(production.places[place])) {
        types_.push_back(typed.types.at(types++));
      } else if (is_part(production.places[place])) {
        const Level outside = typed.generalised != nullptr && parts == typed.generalised_part
                                  ? name_all(typed.generalised->variables, depth)
                                  : depth;
        survey(*typed.parts.at(parts++), production.scopes[place] == 0 ? outside : inner);
      }
    }
  }

  Term next_type() { return writer_->term(places_[written_++]); }

  Term abstracted(const std::vector<TypeId>& variables, Term body) {
    for (auto variable = variables.rbegin(); variable != variables.rend(); ++variable) {
      const TypeNode& node = unifier_[*variable];
      std::vector<Term> lacked;
      std::ranges::transform(node.entries, std::back_inserter(lacked), &RowEntry::label);
      body = node.form == Form::RowVar
                 ? syntax_.make(Form::RowAbs, {names_[*variable], syntax_.kind_of(lacked), body})
                 : syntax_.make(Form::TypeAbs, {names_[*variable], body});
    }
    return body;
  }

  Term next_instance(const Typed& typed) {
    std::vector<Term> arguments(typed.arguments.size());
    std::ranges::generate(arguments, [&] { return next_type(); });
    return syntax_.instance_of(arguments);
  }

  Term write_variable(const Typed& typed) {
    const Term note = typed.source->note;
    const Term variable =
        store_.make(typed.source->constructor, {&typed.binders[0]->name, 1}, note);
    const Term list = next_instance(typed);
    return typed.arguments.empty()
               ? variable
               : store_.make(syntax_.constructor(Form::Instance), std::array{variable, list}, note);
  }

  Term write(const Typed& typed) {
    check_stack();
    const Term source = typed.source;
    if (syntax_.form(source) == Form::Var) {
      return write_variable(typed);
    }
    const Production& production = store_.production(source);
    const Term hidden = syntax_.form(source) == Form::Pack ? next_instance(typed) : nullptr;
    std::array<Term, kMostPlaces> children{};
    std::size_t binders = 0;
    std::size_t parts = 0;
    for (std::size_t place = 0; place < source->arity; ++place) {
      if (production.binds_at(place)) {
        children[place] = typed.binders.at(binders++)->name;
      } else if (is_type(production.places[place])) {
        children[place] = next_type();
      } else if (is_part(production.places[place])) {
        const bool is_generalised = typed.generalised != nullptr && parts == typed.generalised_part;
        const Term part = write(*typed.parts.at(parts++));
        children[place] = is_generalised ? abstracted(typed.generalised->variables, part) : part;
      } else {
        children[place] =
            syntax_.form(source->child(place)) == Form::NoArguments ? hidden : source->child(place);
      }
    }
    return store_.make(source->constructor, Terms(children.data(), source->arity), source->note);
  }

  const Syntax& syntax_;
  Store& store_;
  Unifier& unifier_;
  std::unordered_map<TypeId, Term> names_;
  std::vector<TypeId> types_;
  std::vector<TypeGraph::Id> places_;
  std::size_t written_ = 0;
  std::optional<TypeWriter> writer_;
};

}  // namespace

Term annotated(const Syntax& syntax, Unifier& unifier, const Typed& program,
               const std::vector<TypeId>& variables) {
  return Annotator(syntax, unifier).program(program, variables);
}

}  // namespace fand::ml
