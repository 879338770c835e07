#include "oracle/languages/polyr/rule_engines.h"

#include <algorithm>

#include "checker/languages/polyr/core/value_text.h"
#include "native/languages/polyr/index_passing.h"
#include "oracle/evaluation/named_terms.h"
#include "oracle/evaluation/text_operations.h"

namespace fand::ml {
namespace {

// It needs only the sorts of parts/operations, since `lrec` has no others in common with `polyr`.
Term perform_for_rules(Store& store, Terms inputs, const Console& console) {
  constexpr std::size_t kLongestString = std::size_t{1} << 24;
  const Grammar& grammar = store.grammar();
  std::vector<Datum> arguments;
  for (Term rest = inputs[2]; rest->arity > 0; rest = rest->child(1)) {
    const Term leaf = rest->child(0)->arity > 0 ? rest->child(0)->child(0) : nullptr;
    if (leaf == nullptr || !leaf->is_leaf()) {
      return nullptr;
    }
    arguments.push_back(leaf->constructor == kString ? Datum(std::string(leaf->text()))
                                                     : leaf->number());
  }
  const ConstructorId first = grammar.sorts[store.production(inputs[1]).sort].productions[0];
  const int member = static_cast<int>(Form::Arguments) + inputs[1]->constructor - first;
  const auto results =
      perform(native::member_for(static_cast<Form>(member)).op, arguments, console, kLongestString);
  if (!results) {
    return nullptr;
  }
  Term data = make_named(store, "Data", "None", {});
  for (auto datum = results->rbegin(); datum != results->rend(); ++datum) {
    const std::string* text = std::get_if<std::string>(&*datum);
    const Term constant =
        text != nullptr
            ? make_named(store, "Constant", "String", {store.string(*text)})
            : make_named(store, "Constant", "Int", {store.integer(std::get<std::int64_t>(*datum))});
    data = make_named(store, "Data", "More", {constant, data});
  }
  return data;
}

struct OfAnotherType {};

// The two calculi name their constructors alike, where they have the same.
class TermInspector : public Inspector {
 public:
  TermInspector(const Syntax& syntax, Term world) : syntax_(syntax), world_(world) {}

  static Value handle(Term term) { return reinterpret_cast<Value>(term); }

  std::int64_t integer(Value value) override {
    const Term term = at(value);
    if (is(term, "Operation")) {  // An index, as `indexOf` writes it.
      return integer(handle(term->child(0))) - integer(handle(term->child(2)));
    }
    const Term constant = expect(term, "Constant")->child(0);
    return is(constant, "Int") ? constant->child(0)->number() : (is(constant, "True") ? 1 : 0);
  }

  std::string_view text(Value value) override {
    return expect(expect(at(value), "Constant")->child(0), "String")->child(0)->text();
  }

  Value field(Value record, std::size_t index, Term label) override {
    const Term whole = contents(at(record));
    if (is(whole, "Tuple")) {
      Term slices = whole->child(0);
      for (; index > 0; --index) {
        slices = expect(slices, "Single")->child(1);
      }
      return handle(expect(slices, "Single")->child(0));
    }
    Term fields = expect(whole, "Record")->child(0);
    while (expect(fields, "Field")->child(0) != label) {
      fields = fields->child(2);
    }
    return handle(fields->child(1));
  }

  // In `lrec` a sum is `fn y => y.i v`.
  std::pair<std::size_t, Value> variant(Value sum, const std::vector<Term>& labels) override {
    const bool is_source = is(at(sum), "Variant");
    const Term term = is_source ? at(sum) : expect(expect(at(sum), "Fn")->children().back(), "App");
    const std::size_t place = is_source
                                  ? std::ranges::find(labels, term->child(0)) - labels.begin()
                                  : integer(handle(expect(term->child(0), "Select")->child(1)));
    if (place >= labels.size()) {
      throw OfAnotherType();
    }
    return {place, handle(term->children().back())};
  }

  std::optional<std::pair<Value, Value>> cell(Value list) override {
    if (is(at(list), "Nil")) {
      return std::nullopt;
    }
    const Term pair = expect(at(list), "Cons");
    return std::pair(handle(pair->child(0)), handle(pair->child(1)));
  }

 private:
  static Term at(Value value) {
    return reinterpret_cast<Term>(value);  // NOLINT(performance-no-int-to-ptr)
  }

  [[nodiscard]] bool is(Term term, std::string_view name) const {
    return syntax_.store().production(term).name == name;
  }

  Term expect(Term term, std::string_view name) const {
    if (!is(term, name)) {
      throw OfAnotherType();
    }
    return term;
  }

  Term contents(Term record) const {
    for (Term rest = world_; is(record, "Location") && rest != nullptr && rest->arity > 0;
         rest = rest->child(0)) {
      if (rest->child(1) == record->child(0)) {
        return rest->child(2);
      }
    }
    return record;
  }

  const Syntax& syntax_;
  Term world_;
};

}  // namespace

Externals console_externals(const Console& console) {
  return {{"perform", [&console](Solver& solver, Terms inputs) {
             return perform_for_rules(solver.store(), inputs, console);
           }}};
}

void print_by_type(const Syntax& syntax, Term scheme, Outcome& outcome, std::size_t most_bytes) {
  try {
    TermInspector inspector(syntax, outcome.world);
    outcome.text =
        value_text(syntax, scheme, inspector, TermInspector::handle(outcome.value), most_bytes);
  } catch (const OfAnotherType&) {
    outcome.kind = Outcome::Kind::Stuck;
  }
}

}  // namespace fand::ml
