#include "checker/programs/rejection.h"

#include <algorithm>
#include <unordered_set>
#include <utility>

#include <fmt/core.h>

#include "checker/base/text.h"
#include "checker/engine/derivation.h"
#include "checker/engine/patterns.h"

namespace fand {
namespace {

bool has_part(Term whole, Term part) {
  std::unordered_set<Term> seen;
  for (std::vector<Term> pending{whole}; !pending.empty();) {
    const Term term = pending.back();
    pending.pop_back();
    if (term == part) {
      return true;
    }
    if (term->size > part->size && seen.insert(term).second) {
      pending.insert(pending.end(), term->children().begin(), term->children().end());
    }
  }
  return false;
}

bool has_child(Term parent, Term child) {
  return std::ranges::find(parent->children(), child) != parent->children().end();
}

const Wording* wording_of(const FailedGoal& failed) {
  const Step* step = failed.step();
  if (step == nullptr || !failed.attempt || !step->is_written()) {
    return nullptr;
  }
  const Wording& wording = failed.attempt->rule->premises[step->premise].wording;
  return wording.message.empty() ? nullptr : &wording;
}

bool is_explained(const FailedGoal& failed) {
  return failed.explanation != nullptr && !failed.explanation->wording.message.empty();
}

// Three goals of a failure matter. The site is the innermost subterm that does not check. The
// headline is the first premise from there on that has words of its own. The cause is the first
// goal below the site that its judgment explains.
class Rejection {
 public:
  Rejection(Solver& solver, const Failure& failure, const SourcePtr& source)
      : solver_(solver), calculus_(solver.calculus()), failure_(failure), source_(source) {
    const JudgmentId typing = typing_judgment();
    site_ = failure.begin();
    for (auto failed = failure.begin(); failed != failure.end(); ++failed) {
      if (failed->goal->judgment == typing) {
        site_ = failed;
        place_ = span_of(subject(*failed->goal)).value_or(place_);
      }
    }
    headline_ = std::find_if(site_, failure.end(), wording_of);
    cause_ = std::find_if(site_, failure.end(), is_explained);
  }

  Diagnostic word() {
    if (headline_ != failure_.end()) {
      word_headline(*headline_);
    } else {
      diagnostic_.message = cause_ != failure_.end() ? explained(*cause_) : bare_message();
    }
    if (headline_ != failure_.end() && cause_ != failure_.end()) {
      diagnostic_.notes.push_back(explained(*cause_));
    }
    suggest_name();
    name_rules();
    if (source_ && place_ != Span()) {
      narrow_to_written_type();
      diagnostic_.source = source_;
      diagnostic_.labels.push_back({place_, {}});
      label_components();
    }
    return std::move(diagnostic_);
  }

 private:
  // In a goal or a verification, the judgment that the first rule hands the work to.
  [[nodiscard]] JudgmentId typing_judgment() const {
    const bool verifying =
        failure_.front().goal->judgment == calculus_.verify && failure_.size() > 1;
    const JudgmentId first = failure_[verifying ? 1 : 0].goal->judgment;
    const bool is_foreign = calculus_.judgments[first].calculus != calculus_.name;
    JudgmentId typing = verifying || is_foreign ? first : calculus_.check.value_or(first);
    // A judgment for whole programs may hand over to one with a rule for each form.
    const auto subject_sort = [&](JudgmentId id) {
      const std::vector<SortId>& inputs = calculus_.judgments[id].inputs;
      return calculus_.subject_of(id) < inputs.size() ? inputs[calculus_.subject_of(id)] : kNoSort;
    };
    for (const FailedGoal& failed : failure_) {
      const Judgment& other = calculus_.judgments[failed.goal->judgment];
      if (!other.is_function && !other.outputs.empty() &&
          subject_sort(failed.goal->judgment) == subject_sort(typing) &&
          other.rules.size() > calculus_.judgments[typing].rules.size()) {
        typing = failed.goal->judgment;
      }
    }
    return typing;
  }

  [[nodiscard]] Term subject(const Goal& goal) const {
    const std::size_t place = calculus_.subject_of(goal.judgment);
    return place < goal.input_count ? goal.inputs()[place] : nullptr;
  }

  static std::optional<Span> span_of(Term term) {
    return term == nullptr || term->span() == Span() ? std::nullopt : term->span();
  }

  std::string fill(std::string_view text, const Rule& rule, Terms slots, const Answer* found) {
    std::string filled;
    for (std::size_t at = 0; at < text.size();) {
      const std::size_t end = text[at] == '$' ? word_end(text, at + 1) : at + 1;
      const std::string_view name = text.substr(at + 1, end - at - 1);
      const auto slot = std::ranges::find(rule.slots, name, &Slot::name) - rule.slots.begin();
      if (name.empty()) {
        filled += text[at];
      } else if (name == "found") {
        const bool known = found != nullptr && !found->outputs().empty();
        filled += known ? printer_.print(found->outputs()[0]) : "?";
      } else {
        filled += printer_.print(slots[static_cast<std::size_t>(slot)]);
      }
      at = end;
    }
    return filled;
  }

  void word_headline(const FailedGoal& failed) {
    const Wording* wording = wording_of(failed);
    if (const std::optional<Attempt>& attempt = failed.attempt; attempt && wording != nullptr) {
      diagnostic_.message = fill(wording->message, *attempt->rule, attempt->slots, failed.found);
      diagnostic_.advice = fill(wording->help, *attempt->rule, attempt->slots, failed.found);
      if (wording->at) {
        place_ = span_of(attempt->slots[*wording->at]).value_or(place_);
      }
    }
  }

  std::string explained(const FailedGoal& failed) {
    const auto& [rule, wording] = *failed.explanation;
    if (diagnostic_.advice.empty()) {
      diagnostic_.advice = fill(wording.help, rule, failed.explanation_slots, nullptr);
    }
    return fill(wording.message, rule, failed.explanation_slots, nullptr);
  }

  std::string bare_message() {
    const FailedGoal& last = failure_.back();
    Store& store = solver_.store();
    if (!last.attempt) {
      const bool is_function = calculus_.judgments[last.goal->judgment].is_function;
      if (is_function) {
        diagnostic_.advice = fmt::format("a rule file adds equations under `function {}`",
                                         calculus_.judgments[last.goal->judgment].name);
      }
      if (calculus_.judgments[last.goal->judgment].unifies) {
        Statement goal = statement_of(store, *last.goal);
        std::ranges::fill(goal.outputs, store.hole("_"));
        return fmt::format("there is no derivation of `{}`{}", print(calculus_, goal, printer_),
                           goal.outputs.empty() ? "" : " that fits");
      }
      return fmt::format("no {} applies to `{}`", is_function ? "equation" : "rule",
                         print(calculus_, statement_of(store, *last.goal), printer_));
    }
    const Statement needed = statement_of(store, *last.step(), last.attempt->slots);
    if (last.found != nullptr) {
      diagnostic_.notes.push_back(fmt::format(
          "the rules give `{}`", print(calculus_, statement_of(*last.found), printer_)));
    }
    return fmt::format("`{}` does not hold", print(calculus_, needed, printer_));
  }

  void suggest_name() {
    const FailedGoal& last = failure_.back();
    const Step* step = last.step();
    if (!last.attempt || step->kind != Step::Kind::Lookup || !diagnostic_.advice.empty()) {
      return;
    }
    const Statement lookup = statement_of(solver_.store(), *step, last.attempt->slots);
    std::vector<std::string> names;
    for (Term entry = lookup.inputs[0]; entry->arity != 0; entry = entry->child(0)) {
      if (entry->constructor == step->outputs[0].index) {
        names.emplace_back(entry->child(1)->text());
      }
    }
    diagnostic_.advice = suggestion(lookup.inputs[1]->text(), names);
  }

  void name_rules() {
    std::vector<const FailedGoal*> named{&*site_};
    if (headline_ != failure_.end() && headline_ != site_) {
      named.push_back(&*headline_);
    }
    for (const FailedGoal* failed : named) {
      if (!failed->attempt || failed->attempt->rule->name.empty()) {
        continue;
      }
      const Rule& rule = *failed->attempt->rule;
      const std::size_t premise = failed->step()->premise;
      const Origin& origin =
          premise < rule.premises.size() ? rule.premises[premise].origin : rule.conclusion;
      diagnostic_.rule = rule.name;
      diagnostic_.premise = single_spaced(origin.text());
      diagnostic_.notes.push_back(fmt::format("rule {} needs `{}` ({}:{})", rule.name,
                                              diagnostic_.premise, origin.file->name,
                                              origin.file->position(origin.span.begin).line));
    }
  }

  // When the failure is about a type that the program spells out, point at the part at fault.
  void narrow_to_written_type() {
    Term outer = subject(*site_->goal);
    const auto last = std::min({headline_, cause_, failure_.end() - 1});
    for (auto failed = site_ + 1; failed <= last && outer != nullptr; ++failed) {
      const Term inner = subject(*failed->goal);
      if (inner == nullptr || !has_part(outer, inner) ||
          failed->goal->judgment != site_[1].goal->judgment || headline_ == site_) {
        return;
      }
      place_ = span_of(inner).value_or(place_);
      is_about_written_type_ = true;
      outer = inner;
    }
  }

  // Points at where each input of the cause comes from.
  void label_components() {
    if (cause_ == failure_.end() || cause_ == site_ || !site_->attempt) {
      return;
    }
    const Terms components = cause_->goal->inputs();
    const Step& step = *site_->step();
    for (std::size_t place = calculus_.subject_of(cause_->goal->judgment);
         place < components.size(); ++place) {
      const Term component = components[place];
      if (is_about_written_type_) {
        add_label(span_of(component), fmt::format("`{}`", printer_.print(component)));
      } else if (step.judgment == cause_->goal->judgment && components.size() > 2) {
        label_origin(step.inputs[place], component, *site_->attempt);
      }
    }
  }

  void label_origin(const Pattern& input, Term component, const Attempt& attempt) {
    const JudgmentId typing = site_->goal->judgment;
    const auto types_component = [&](const Answer* answer) {
      return answer != nullptr && answer->goal->judgment == typing && !answer->outputs().empty() &&
             has_part(answer->outputs()[0], component);
    };
    const Answer* origin = nullptr;
    for (std::size_t index = 0; index < attempt.premises.size(); ++index) {
      if (input.kind == Pattern::Kind::Slot &&
          attempt.rule->steps[index].first_slot == input.index &&
          types_component(attempt.premises[index])) {
        origin = attempt.premises[index];
      }
    }
    // The last premise is tried first: a long merge nests to the left, and is costly to search.
    for (const Answer* inner = origin; inner != nullptr;) {
      origin = std::exchange(inner, nullptr);
      const Term type = origin->outputs()[0];
      const auto premises = origin->premises();
      for (auto each = premises.rbegin(); type != component && each != premises.rend(); ++each) {
        if (inner == nullptr && types_component(*each) && has_child(type, (*each)->outputs()[0])) {
          inner = *each;
        }
      }
    }
    if (origin != nullptr) {
      add_label(
          span_of(subject(*origin->goal)),
          fmt::format("this has {} `{}`", origin->outputs()[0] == component ? "type" : "the part",
                      printer_.print(component)));
    }
  }

  void add_label(std::optional<Span> span, std::string text) {
    if (span == place_ && diagnostic_.labels[0].text.empty()) {
      diagnostic_.labels[0].text = std::move(text);
    } else if (span) {
      diagnostic_.labels.push_back({*span, std::move(text)});
    }
  }

  Solver& solver_;
  const Calculus& calculus_;
  const Failure& failure_;
  const SourcePtr& source_;
  Printer printer_{calculus_.grammar,
                   {.aliases = true, .most_nodes = kBrief.most_nodes, .one_scope = true}};
  Failure::const_iterator site_;
  Failure::const_iterator headline_;
  Failure::const_iterator cause_;
  Span place_;
  bool is_about_written_type_ = false;
  Diagnostic diagnostic_{Code::Rejected, {}};
};

}  // namespace

Diagnostic word_rejection(Solver& solver, const Failure& failure, const SourcePtr& source) {
  return Rejection(solver, failure, source).word();
}

}  // namespace fand
