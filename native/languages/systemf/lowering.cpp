#include "native/languages/systemf/lowering.h"

#include <algorithm>
#include <unordered_map>

#include "checker/languages/systemf/exists_syntax.h"
#include "native/languages/operators.h"

namespace fand::native {
namespace {

using Form = TargetForm;

// Finds the terms that have no free term variable. It may miss some.
class ClosedTerms {
 public:
  explicit ClosedTerms(const TargetSyntax& syntax) : syntax_(syntax) {}

  bool contains(Term term) {
    const Names& names = free_in(term);
    return names && names->empty();
  }

 private:
  using Names = std::optional<std::vector<Level>>;  // Nothing, if there are more than a few.

  const Names& free_in(Term term) {
    if (const auto found = free_.find(term); found != free_.end()) {
      return found->second;
    }
    check_stack();
    return free_[term] = find_free(term);
  }

  Names find_free(Term term) {
    constexpr std::size_t kFew = 4;
    const Form form = syntax_.form(term);
    if (form == Form::Var) {
      return std::vector{term->child(0)->level()};
    }
    std::vector<Level> names;
    for (std::size_t place = 0; !term->is_leaf() && place < term->arity; ++place) {
      const Names& inner = free_in(term->child(place));
      if (!inner) {
        return std::nullopt;
      }
      const bool binds =
          form == Form::Lam || form == Form::LetRec || (form == Form::Let && place == 2);
      for (const Level name : *inner) {
        if ((!binds || name != term->child(0)->level()) && std::ranges::count(names, name) == 0) {
          names.push_back(name);
        }
      }
    }
    return names.size() <= kFew ? Names(names) : std::nullopt;
  }

  const TargetSyntax& syntax_;
  std::unordered_map<Term, Names> free_;
};

// It walks the derivation, since `==` and `show` depend on their operands' type.
class Lowering {
 public:
  explicit Lowering(Store& store) : exists_(store), syntax_(exists_.base()), closed_(syntax_) {}

  ir::Program program(const Answer& typing) && {
    Block main = block_of(typing);
    program_.main = std::move(shared_);
    program_.main.continue_with(std::move(main));
    return std::move(program_);
  }

 private:
  using Parts = std::vector<const Answer*>;

  static Term term_of(const Answer& typing) { return typing.goal->inputs()[1]; }
  // The name that was last put in the context.
  static Term name_in(const Answer& typing) { return typing.goal->inputs()[0]->child(1); }

  // The typings of the subterms, from left to right.
  [[nodiscard]] Parts parts_of(const Answer& typing) const {
    Parts parts;
    add_parts(typing, typing.goal->judgment, parts);
    return parts;
  }

  // A tuple's are under the judgment for its components.
  void add_parts(const Answer& answer, JudgmentId typing, Parts& parts) const {
    for (const Answer* premise : answer.premises()) {
      if (premise != nullptr && premise->goal->judgment == typing) {
        parts.push_back(premise);
      } else if (premise != nullptr &&
                 exists_.is(premise->goal->inputs().back(), ExistsForm::Component)) {
        add_parts(*premise, typing, parts);
      }
    }
  }

  Block block_of(const Answer& typing) {
    Block block;
    block.result = lower(typing, block);
    return block;
  }

  Atom lower(const Answer& typing, Block& block) {
    check_stack();
    const Term term = term_of(typing);
    const Parts parts = parts_of(typing);
    switch (const Form form = syntax_.form(term)) {
      case Form::Var:
        return scope_[term->child(0)->level()].back();
      case Form::Int:
      case Form::Char:
        return Atom::integer(term->child(0)->number());
      case Form::Unit:
      case Form::True:
      case Form::False:
        return Atom::integer(form == Form::True ? 1 : 0);
      case Form::String:
        return program_.text(std::string(term->child(0)->text()));
      case Form::Lam:
      case Form::BLam:
        return abstraction(typing, block);
      case Form::Let:
        return lower_with(lower(*parts[0], block), *parts[1], block);
      case Form::LetRec:
        return lower_with(recursion(*parts[0], block), *parts[1], block);
      case Form::If: {
        const Atom condition = lower(*parts[0], block);
        Block if_true = block_of(*parts[1]);
        return choose(condition, block_of(*parts[2]), std::move(if_true), block);
      }
      case Form::Unknown:
        return lower_exists(typing, parts, block);
      default:
        return strict(term, parts, block);
    }
  }

  // Packing and folding cost nothing.
  Atom lower_exists(const Answer& typing, const Parts& parts, Block& block) {
    const Term term = term_of(typing);
    switch (exists_.form(term)) {
      case ExistsForm::RowLam:
        return abstraction(typing, block);
      case ExistsForm::RowApp:
        return program_.bind(block, Op::Call, {lower(*parts[0], block)});
      case ExistsForm::Unpack:
      case ExistsForm::UnpackRow:
        return lower_with(lower(*parts[0], block), *parts[1], block);
      case ExistsForm::Project:
        return program_.bind(block, Op::Field,
                             {lower(*parts[0], block), Atom::integer(term->child(0)->number())});
      case ExistsForm::Tuple: {
        std::vector<Atom> fields(parts.size());
        std::ranges::transform(parts, fields.begin(),
                               [&](const Answer* part) { return lower(*part, block); });
        return program_.bind(block, Op::Tuple, std::move(fields));
      }
      default:
        return lower(*parts[0], block);
    }
  }

  // Lowers a term whose newest variable stands for `value`.
  Atom lower_with(Atom value, const Answer& typing, Block& block) {
    const Term name = name_in(typing);
    program_.suggest_spelling(value, name->text());
    scope_[name->level()].push_back(value);
    const Atom result = lower(typing, block);
    scope_[name->level()].pop_back();
    return result;
  }

  Atom choose(Atom condition, Block if_false, Block if_true, Block& block) {
    std::vector<Block> arms(2);
    arms[0] = std::move(if_false);
    arms[1] = std::move(if_true);
    return program_.bind_switch(block, condition, std::move(arms));
  }

  Binding function(const Answer& typing, Variable name) {
    const Answer& inner = *parts_of(typing)[0];
    if (syntax_.form(term_of(typing)) != Form::Lam) {
      return ir::function(name, {}, block_of(inner));
    }
    const Variable parameter = program_.fresh();
    Block body;
    body.result = lower_with(Atom::of(parameter), inner, body);
    return ir::function(name, {parameter}, std::move(body));
  }

  // Coercions are small as a graph and may be huge as a tree, so a large one is defined once.
  Atom abstraction(const Answer& typing, Block& block) {
    constexpr std::size_t kLarge = 100;
    const Term term = term_of(typing);
    if (const auto found = shared_names_.find(term); found != shared_names_.end()) {
      return found->second;
    }
    Binding definition = function(typing, program_.fresh());
    if (term->size > kLarge && closed_.contains(term)) {
      return shared_names_[term] = shared_.add(std::move(definition));
    }
    return block.add(std::move(definition));
  }

  Atom recursion(const Answer& typing, Block& block) {
    const Term name = name_in(typing);
    const Variable own = program_.fresh(std::string(name->text()));
    Block group;
    scope_[name->level()].push_back(Atom::of(own));
    const Atom value = member(typing, own, group);
    scope_[name->level()].pop_back();
    block.bindings.push_back(ir::recursive(program_.fresh(), std::move(group.bindings)));
    return value;
  }

  // A recursive value is a literal, a variable, a function, or a tuple of such values.
  Atom member(const Answer& typing, Variable name, Block& group) {
    check_stack();
    const Form form = syntax_.form(term_of(typing));
    const ExistsForm other = exists_.form(term_of(typing));
    if (other == ExistsForm::Pack || other == ExistsForm::PackRow || other == ExistsForm::Fold) {
      return member(*parts_of(typing)[0], name, group);
    }
    if (exists_.is_abstraction(term_of(typing))) {
      group.bindings.push_back(function(typing, name));
    } else if (form == Form::Pair || other == ExistsForm::Tuple) {
      std::vector<Atom> fields;
      for (const Answer* part : parts_of(typing)) {
        fields.push_back(member(*part, program_.fresh_like(name), group));
      }
      group.bindings.push_back({name, Op::Tuple, std::move(fields)});
    } else {
      return lower(typing, group);
    }
    return Atom::of(name);
  }

  // A form that first evaluates all its subterms.
  Atom strict(Term term, const Parts& parts, Block& block) {
    std::vector<Atom> operands;
    operands.reserve(parts.size());
    for (const Answer* part : parts) {
      operands.push_back(lower(*part, block));
    }
    const Form type = syntax_.form(parts[0]->outputs()[0]);
    switch (const Form form = syntax_.form(term)) {
      case Form::First:
      case Form::Second: {
        const Atom index = Atom::integer(form == Form::First ? 0 : 1);
        return program_.bind_field(block, operands[0], index, 2);
      }
      case Form::Pair:
        return program_.bind(block, Op::Tuple, operands);
      case Form::Show:
        return show(type, operands[0], block);
      case Form::Print:
        return program_.bind(block, Op::Print, operands);
      case Form::Fail:
        return program_.bind(block, Op::Fail, operands);
      case Form::Operation:
        return operation(syntax_.form(term->child(1)), type, operands[0], operands[1], block);
      default:
        return program_.bind(block, Op::Call, operands);
    }
  }

  Atom show(Form type, Atom value, Block& block) {
    switch (type) {
      case Form::IntType:
        return program_.bind(block, Op::ShowInteger, {value});
      case Form::CharType:
        return program_.bind(block, Op::ShowCharacter, {value});
      case Form::BoolType:
        return choose(value, {{}, program_.text("false")}, {{}, program_.text("true")}, block);
      case Form::UnitType:
        return program_.text("()");
      default:
        return value;
    }
  }

  Atom operation(Form form, Form type, Atom left, Atom right, Block& block) {
    return form == Form::Append
               ? program_.bind(block, Op::Append, {left, right})
               : lower_operator(program_, block, form, left, right,
                                type == Form::StringType ? Op::SameText : Op::Equal);
  }

  ExistsSyntax exists_;
  const TargetSyntax& syntax_;
  ClosedTerms closed_;
  ir::Program program_;
  std::unordered_map<Level, std::vector<Atom>> scope_;
  Block shared_;  // The large closed functions, which come before the rest of the program.
  std::unordered_map<Term, Atom> shared_names_;
};

}  // namespace

ir::Program lower(Store& store, const Answer& typing) {
  return Lowering(store).program(typing);
}

}  // namespace fand::native
