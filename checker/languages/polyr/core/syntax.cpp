#include "checker/languages/polyr/core/syntax.h"

#include <algorithm>
#include <array>
#include <unordered_map>

#include <fmt/core.h>

#include "checker/base/deep_stack.h"
#include "checker/base/diagnostic.h"
#include "checker/base/text.h"

namespace fand::ml {
namespace {

// Each sort with its constructors, in the order of `Form`.
constexpr std::array<std::pair<std::string_view, std::string_view>, 11> kConstructors{{
    {"Expr",
     "Constant Var Fun Variant App Let Record Extend Subtract Cases AddCase DropCase Select Match "
     "TypeAbs RowAbs Instance Ascription Fn Rec If Operation Nil Cons ListCase Thaw Freeze Load "
     "Store Pack Unpack Location"},
    {"Fields", "Empty Field"},
    {"Arms", "Empty Arm"},
    {"Constant", "Int String True False Builtin"},
    {"Operator", "Plus Minus Times Divide Remainder Equal Unequal Less AtMost Greater AtLeast"},
    {"Builtin",
     "cmdline_args cmdline_pgm compare concat fromInt inputLine output size sub substring toInt"},
    {"Type",
     "Var Int Fun Record Recursive Forall ForallRow Bool String List Mutable Sum Cases Data "
     "Unknown"},
    {"Row", "Var Empty Field Unknown"},
    {"Kind", "Empty More"},
    {"Instance", "Empty Type Row"},
    {"Declaration", "Declaration"},
}};

class Eraser {
 public:
  explicit Eraser(const Syntax& syntax) : syntax_(syntax), store_(syntax.store()) {}

  Term erase(Term term, Level depth) {
    check_stack();
    if (term->constructor == kName) {
      const std::vector<Term>& names = renamed_[term->level()];
      return names.empty() ? nullptr : names.back();
    }
    const SortId sort = store_.production(term).sort;
    for (const Form unknown : {Form::UnknownType, Form::UnknownRow}) {
      if (sort == syntax_.production(unknown).sort) {
        return syntax_.make(unknown);
      }
    }
    switch (syntax_.form(term)) {
      case Form::TypeAbs:
      case Form::RowAbs:
        return erase(term->children().back(), depth);
      case Form::Declaration:
        return term;
      case Form::TypeArgument:
      case Form::RowArgument:
        return syntax_.make(Form::NoArguments);
      case Form::Instance:
      case Form::Ascription:
        return erase(term->child(0), depth);
      default:
        return term->is_leaf() ? term : erase_children(term, depth);
    }
  }

 private:
  Term erase_children(Term term, Level depth) {
    const Production& production = store_.production(term);
    std::array<Term, kMostPlaces> children{};
    Level inner = depth;
    for (std::size_t place = 0; place < term->arity; ++place) {
      if (production.binds_at(place)) {
        children[place] = store_.name(++inner, term->child(place)->text());
      }
    }
    for (std::size_t place = 0; place < term->arity; ++place) {
      const unsigned scope = production.scopes[place];
      const auto for_binders = [&](auto action) {
        for (std::size_t binder = 0; (scope >> binder) != 0; ++binder) {
          if (has_place(scope, binder)) {
            action(renamed_[term->child(binder)->level()], children[binder]);
          }
        }
      };
      if (!production.binds_at(place)) {
        for_binders([](std::vector<Term>& names, Term name) { names.push_back(name); });
        children[place] = erase(term->child(place), scope == 0 ? depth : inner);
        for_binders([](std::vector<Term>& names, Term /*name*/) { names.pop_back(); });
      }
      if (children[place] == nullptr) {
        return nullptr;
      }
    }
    return store_.make(term->constructor, Terms(children.data(), term->arity));
  }

  const Syntax& syntax_;
  Store& store_;
  std::unordered_map<Level, std::vector<Term>> renamed_;
};

}  // namespace

bool precedes(Term label, Term other) {
  const auto key = [](std::string_view text) {
    return std::pair(!text.empty() && is_digit(text[0]) ? text.size() : SIZE_MAX, text);
  };
  return label != other && key(label->text()) < key(other->text());
}

Term Row::at(Term label) const {
  const auto found = std::ranges::find(fields, label, &Field::label);
  return found == fields.end() ? nullptr : found->type;
}

Syntax::Syntax(Store& store)
    : store_(&store), forms_(store.grammar().productions.size()), constructors_{0} {
  const Grammar& grammar = store.grammar();
  for (const auto& [sort_name, names] : kConstructors) {
    const std::optional<SortId> sort = grammar.find_sort(sort_name);
    for (const std::string_view name : split_words(names)) {
      const std::optional<ConstructorId> id = sort ? grammar.find(*sort, name) : std::nullopt;
      if (!id) {
        throw Error(Diagnostic(
            Code::Unsupported,
            fmt::format("MLPolyR needs the constructor `{}.{}` of `polyr`", sort_name, name)));
      }
      forms_[*id] = static_cast<Form>(constructors_.size());
      constructors_.push_back(*id);
    }
  }
}

Term Syntax::make(Form form, std::initializer_list<Term> children) const {
  return std::ranges::count(children, nullptr) > 0 ? nullptr
                                                   : store_->make(constructor(form), children);
}

Row Syntax::row_of(Term row) const {
  Row sorted;
  for (; form(row) == Form::RowField; row = row->child(2)) {
    sorted.fields.push_back({row->child(0), row->child(1)});
  }
  std::ranges::stable_sort(sorted.fields, precedes, &Field::label);
  sorted.tail = row;
  return sorted;
}

Term Syntax::term_of(const Row& row) const {
  Term term = row.tail;
  for (auto field = row.fields.rbegin(); field != row.fields.rend(); ++field) {
    term = make(Form::RowField, {field->label, field->type, term});
  }
  return term;
}

std::vector<Term> Syntax::labels_of(Term kind) {
  std::vector<Term> labels;
  for (; kind->arity == 2; kind = kind->child(1)) {
    labels.push_back(kind->child(0));
  }
  std::ranges::sort(labels, precedes);
  labels.erase(std::unique(labels.begin(), labels.end()), labels.end());
  return labels;
}

Term Syntax::kind_of(const std::vector<Term>& labels) const {
  Term kind = make(Form::EmptyKind);
  for (auto label = labels.rbegin(); label != labels.rend(); ++label) {
    kind = make(Form::KindLabel, {*label, kind});
  }
  return kind;
}

Term Syntax::instance_of(const std::vector<Term>& arguments) const {
  Term list = make(Form::NoArguments);
  for (auto each = arguments.rbegin(); each != arguments.rend(); ++each) {
    const bool is_row = store_->production(*each).sort == production(Form::RowVar).sort;
    list = make(is_row ? Form::RowArgument : Form::TypeArgument, {*each, list});
  }
  return list;
}

Term Syntax::erased(Term expression) const {
  return Eraser(*this).erase(expression, 0);
}

}  // namespace fand::ml
