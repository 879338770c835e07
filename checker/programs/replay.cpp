#include "checker/programs/replay.h"

#include <algorithm>
#include <bit>
#include <map>
#include <set>

#include <fmt/format.h>

#include "checker/base/deep_stack.h"
#include "checker/base/text.h"
#include "checker/engine/patterns.h"
#include "checker/programs/reader.h"

namespace fand {
namespace {

// Each step's text is read by itself, so its variables correspond to the rule's one to one.
class Correspondence {
 public:
  explicit Correspondence(const Grammar& grammar) : grammar_(grammar) {}

  // A null on the left is an output that is not written.
  bool holds(const std::vector<SortId>& sorts, Terms written, Terms actual) {
    for (std::size_t place = 0; place < written.size(); ++place) {
      if (written[place] != nullptr && !holds(sorts[place], written[place], actual[place])) {
        return false;
      }
    }
    return true;
  }

 private:
  using Name = std::pair<SortId, Level>;

  bool holds(SortId sort, Term left, Term right) {
    check_stack();
    if (left->constructor == kName && right->constructor == kName) {
      const Name own(sort, left->level());
      const Name other(sort, right->level());
      return forward_.try_emplace(own, other).first->second == other &&
             backward_.try_emplace(other, own).first->second == own;
    }
    if (left->constructor != right->constructor || left->is_leaf()) {
      return left == right;
    }
    const Production& production = grammar_.productions[left->constructor];
    for (std::size_t place = 0; place < left->arity; ++place) {
      if (!production.binds_at(place) &&
          !holds_under(left, right, place, production.scopes[place])) {
        return false;
      }
    }
    return true;
  }

  bool holds_under(Term left, Term right, std::size_t place, unsigned binders) {
    const auto& sorts = grammar_.productions[left->constructor].places;
    if (binders == 0) {
      return holds(sorts[place], left->child(place), right->child(place));
    }
    const int binder = std::countr_zero(binders);
    const Name own(sorts[binder], left->child(binder)->level());
    const Name other(sorts[binder], right->child(binder)->level());
    auto hidden = std::pair(forward_.extract(own), backward_.extract(other));
    forward_[own] = other;
    backward_[other] = own;
    const bool result = holds_under(left, right, place, binders & (binders - 1));
    forward_.erase(own);
    backward_.erase(other);
    forward_.insert(std::move(hidden.first));
    backward_.insert(std::move(hidden.second));
    return result;
  }

  const Grammar& grammar_;
  std::map<Name, Name> forward_;
  std::map<Name, Name> backward_;
};

// Without its spaces, or the numbers and capitals that a variable may gain when it is printed.
std::string outline_of(std::string_view text) {
  std::string outline;
  for (std::size_t at = skip_spaces(text, 0); at < text.size(); at = skip_spaces(text, at)) {
    const std::string_view word = text.substr(at, std::max(word_end(text, at), at + 1) - at);
    outline += word.size() > 1 ? word.substr(0, word.find_last_not_of("0123456789") + 1) : word;
    at += word.size();
  }
  for (char& letter : outline) {
    letter += letter >= 'A' && letter <= 'Z' ? 'a' - 'A' : 0;
  }
  return outline;
}

Diagnostic malformed() {
  return {Code::BadReport, "this is not a derivation as `fand derive --format json` writes it"};
}

[[noreturn]] void throw_malformed(std::string reason) {
  throw Error(malformed().note(std::move(reason)));
}

// The value under `key`, which must have this JSON type. `object` is the step that `path` numbers,
// or the whole file if that is empty.
const Json& member_of(const Json& object, const char* key, std::string_view type,
                      const std::vector<std::size_t>& path = {}) {
  const auto found = object.find(key);
  if (found != object.end() && found->type_name() == type) {
    return *found;
  }
  const std::string owner =
      path.empty() ? "the file" : fmt::format("step {}", fmt::join(path, "."));
  throw_malformed(found == object.end()
                      ? fmt::format("{} has no \"{}\"", owner, key)
                      : fmt::format("the \"{}\" of {} must be a JSON {}", key, owner, type));
}

class Replay {
 public:
  Replay(const Calculus& calculus, const Limits& limits)
      : calculus_(calculus),
        limits_(limits),
        store_(calculus.grammar, limits),
        solver_(calculus, store_, {.steps = limits.steps}) {}

  void check_root(const Json& step, std::size_t number) {
    path_ = {number};
    survey(step);
    require_holding(step);
    std::optional<JudgmentId> judgment;
    if (step.contains("judgment")) {
      judgment = calculus_.find_judgment(text_at(step, "judgment"));
      if (!judgment) {
        fail(step, fmt::format("there is no judgment {}", step.at("judgment").dump()));
      }
    }
    const WrittenGoal goal = readings(step, judgment).front();
    conclude(step, goal.judgment, goal.inputs);
  }

  std::size_t steps = 0;

 private:
  [[noreturn]] void fail(const Json& step, const std::string& reason) const {
    const Json rule = step.value("rule", Json());
    const std::string name = rule.is_string() ? rule.get<std::string>() : "";
    const char* const key = step.contains("conclusion") ? "conclusion" : "premise";
    Diagnostic diagnostic(Code::Rejected,
                          fmt::format("step {} is wrong: {}", fmt::join(path_, "."), reason));
    diagnostic.notes.push_back(fmt::format("it says {}`{}`",
                                           rule.is_string() ? "that " + name + " gives " : "",
                                           step.contains(key) ? text_at(step, key) : ""));
    diagnostic.rule = name;
    throw Error(std::move(diagnostic));
  }

  // Notes each `id`, and refuses whatever the replay would pass over unchecked.
  void survey(const Json& step) {
    static const std::set<std::string> kKeys{"rule", "judgment", "conclusion", "premises",
                                             "id",   "status",   "same_as"};
    check_stack();
    if (!step.is_object()) {
      throw_malformed(fmt::format("step {} must be a JSON object", fmt::join(path_, ".")));
    }
    if (!step.contains("status")) {
      for (const auto& [key, value] : step.items()) {
        if (!kKeys.contains(key)) {
          fail(step, fmt::format("a step has no key {}", Json(key).dump()));
        }
      }
      if (step.contains("same_as") && step.size() > 1) {
        fail(step, "`same_as` must stand alone");
      }
      if (step.value("rule", Json()).is_null() && !premises_of(step).empty()) {
        fail(step, "it has premises, and names no rule");
      }
    }
    if (step.contains("same_as")) {
      member_of(step, "same_as", "number", path_);
    }
    if (step.contains("id") &&
        !by_id_.emplace(member_of(step, "id", "number", path_), &step).second) {
      fail(step, fmt::format("another step has the id {}", step.at("id").dump()));
    }
    for (std::size_t place = 0; place < premises_of(step).size(); ++place) {
      path_.push_back(place + 1);
      survey(premises_of(step)[place]);
      path_.pop_back();
    }
  }

  [[nodiscard]] const std::string& text_at(const Json& step, const char* key) const {
    return member_of(step, key, "string", path_).get_ref<const std::string&>();
  }

  [[nodiscard]] const Json::array_t& premises_of(const Json& step) const {
    static const Json::array_t kNone;
    return step.contains("premises")
               ? member_of(step, "premises", "array", path_).get_ref<const Json::array_t&>()
               : kNone;
  }

  [[nodiscard]] const Json* resolved(const Json& step) const {
    if (!step.contains("same_as")) {
      return &step;
    }
    const auto found = by_id_.find(step.at("same_as"));
    if (found == by_id_.end()) {
      fail(step, fmt::format("no step has the id {}", step.at("same_as").dump()));
    }
    return found->second;
  }

  // A step that only depends on a failure is passed through, so that the failure is what is named.
  void require_holding(const Json& step) {
    check_stack();
    if (!step.contains("status")) {
      return;
    }
    for (std::size_t place = 0; place < premises_of(step).size(); ++place) {
      path_.push_back(place + 1);
      require_holding(premises_of(step)[place]);
      path_.pop_back();
    }
    fail(step, "it is marked as not holding");
  }

  std::vector<WrittenGoal> readings(const Json& step, std::optional<JudgmentId> judgment) {
    const std::string& text = text_at(step, "conclusion");
    try {
      return read_goal(calculus_, store_, decode_source("<conclusion>", text, limits_), limits_,
                       judgment);
    } catch (const Error& error) {
      if (error.diagnostic.status == Status::Undecided) {
        throw;
      }
      fail(step, "its conclusion cannot be read as the judgment that is needed: " +
                     error.diagnostic.message);
    }
  }

  std::string text_of(const Statement& statement, PrintStyle style = {}) const {
    style.most_bytes = limits_.output_bytes;
    Printer printer(calculus_.grammar, style);
    return print(calculus_, statement, printer);
  }

  // Whether the step's text is the statement. Outputs that are not known yet are not compared.
  // Reading is most of the work, so `read` keeps the step's readings once they have been needed.
  bool says(const Json& step, const Statement& statement, bool has_outputs,
            std::vector<WrittenGoal>& read) {
    if (is_printed_as(step, statement, has_outputs)) {
      return true;
    }
    if (read.empty()) {
      read = readings(step, statement.judgment);
    }
    const Judgment& judgment = calculus_.judgments[statement.judgment];
    return std::ranges::any_of(read, [&](const WrittenGoal& written) {
      Correspondence names(calculus_.grammar);
      return names.holds(judgment.inputs, written.inputs, statement.inputs) &&
             (!has_outputs || names.holds(judgment.outputs, written.outputs, statement.outputs));
    });
  }

  // This saves reading the text, which cannot be done if a variable is spelled like a keyword. It
  // passes over inputs that follow an unknown output; they are compared again when that is known.
  bool is_printed_as(const Json& step, const Statement& statement, bool has_outputs) const {
    const std::string& written = text_at(step, "conclusion");
    const std::string printed = text_of(statement);
    return has_outputs || statement.outputs.empty()
               ? written == printed
               : written.starts_with(std::string_view(printed).substr(0, printed.find(" ?")));
  }

  // The outputs that the step derives for these inputs.
  std::vector<Term> conclude(const Json& step, JudgmentId id, const std::vector<Term>& inputs) {
    check_stack();
    const auto [entry, is_new] = known_.try_emplace({&step, id, inputs});
    if (!is_new && !entry->second) {
      fail(step, "it is among its own premises");
    }
    if (!is_new) {
      return *entry->second;
    }
    if (++steps > limits_.steps) {
      throw_step_limit("the replay", limits_.steps);
    }
    const Judgment& judgment = calculus_.judgments[id];
    Statement statement{.judgment = id,
                        .inputs = inputs,
                        .outputs = std::vector(judgment.outputs.size(), store_.hole("?"))};
    std::vector<WrittenGoal> read;
    if (!says(step, statement, false, read)) {
      fail(step, fmt::format("the rule below it needs `{}`", text_of(statement, kBrief)));
    }
    if (judgment.is_function || !judgment.has_rules()) {
      if (!step.value("rule", Json()).is_null()) {
        fail(step, fmt::format("`{}` is computed, and has no named rules", judgment.name));
      }
      const Answer* answer = solver_.solve(id, inputs);
      if (answer == nullptr) {
        fail(step, "it does not hold");
      }
      statement = statement_of(*answer);
    } else {
      statement.outputs = apply(step, judgment, inputs);
    }
    if (!statement.outputs.empty() && !says(step, statement, true, read)) {
      fail(step, fmt::format("what follows is `{}`", text_of(statement, kBrief)));
    }
    return *(entry->second = statement.outputs);
  }

  std::vector<Term> apply(const Json& step, const Judgment& judgment,
                          const std::vector<Term>& inputs) {
    const Json name = step.value("rule", Json());
    const auto rule =
        std::ranges::find_if(judgment.rules, [&](const Rule& each) { return name == each.name; });
    if (rule == judgment.rules.end()) {
      fail(step, fmt::format("`{}` has no rule {}", judgment.name, name.dump()));
    }
    std::vector<Term> slots(rule->frame_size);
    if (!match_all(store_, rule->inputs, inputs.data(), slots.data(), 0)) {
      fail(step,
           fmt::format("the rule concludes only `{}`", single_spaced(rule->conclusion.text())));
    }
    std::size_t used = 0;
    for (const Step& part : rule->steps) {
      check_premise(step, *rule, part, slots, used);
    }
    if (used < premises_of(step).size()) {
      fail(step, "it has more premises than the rule");
    }
    std::vector<Term> outputs(rule->outputs.size());
    std::ranges::transform(rule->outputs, outputs.begin(), [&](const Pattern& output) {
      return build(store_, output, slots.data());
    });
    return outputs;
  }

  // A side condition may be left out. `used` counts the written premises so far.
  void check_premise(const Json& step, const Rule& rule, const Step& part, std::vector<Term>& slots,
                     std::size_t& used) {
    const Json::array_t& premises = premises_of(step);
    const Json* next = used < premises.size() ? resolved(premises[used]) : nullptr;
    const std::string written = part.premise < rule.premises.size()
                                    ? single_spaced(rule.premises[part.premise].origin.text())
                                    : "its conclusion";
    const Judgment& judgment = calculus_.judgments[part.judgment];
    const bool is_asked = part.kind == Step::Kind::Judge && !part.negated;
    const bool needs_rule = is_asked && judgment.has_rules() && !judgment.is_function;
    const bool is_given =
        part.is_written() && next != nullptr && next->value("rule", Json()).is_null() != needs_rule;
    if (needs_rule && next == nullptr) {
      fail(step, fmt::format("it lacks the premise `{}`", written));
    }
    if (needs_rule || (is_asked && is_given)) {
      path_.push_back(++used);
      require_holding(*next);
      const std::vector<Term> outputs =
          conclude(*next, part.judgment,
                   statement_of(store_, part, Terms(slots).first(part.first_slot)).inputs);
      path_.pop_back();
      if (!match_all(store_, part.outputs, outputs.data(), slots.data(), part.first_slot)) {
        fail(step, fmt::format("its premise {} is not of the form `{}`", used, written));
      }
      return;
    }
    if (!solver_.perform(rule, part, slots)) {
      fail(step, fmt::format("`{}` does not hold", written));
    }
    if (is_given) {
      path_.push_back(++used);
      const auto bound =
          static_cast<std::size_t>(std::ranges::find(slots, nullptr) - slots.begin());
      const Statement condition =
          statement_of(store_, part, Terms(slots).first(part.negated ? part.first_slot : bound));
      if (outline_of(text_at(*next, "conclusion")) != outline_of(text_of(condition))) {
        fail(*next, fmt::format("the rule below it needs `{}`", text_of(condition, kBrief)));
      }
      path_.pop_back();
      ++steps;
    }
  }

  const Calculus& calculus_;
  Limits limits_;
  Store store_;
  Solver solver_;
  std::vector<std::size_t> path_;
  std::map<std::int64_t, const Json*> by_id_;
  std::map<std::tuple<const Json*, JudgmentId, std::vector<Term>>, std::optional<std::vector<Term>>>
      known_;
};

}  // namespace

Json read_derivation_file(const Source& file) {
  Json document = parse_json(file, malformed());
  if (!document.contains("format") || !document.contains("version")) {
    throw_malformed(
        fmt::format("the file has no \"{}\"", document.contains("format") ? "version" : "format"));
  }
  const Json& format = document.at("format");
  const Json& version = document.at("version");
  if (format != "fand-derivation" || version != kDerivationVersion) {
    throw Error(Diagnostic(Code::BadReport, fmt::format("`{}` has format {} and version {}",
                                                        file.name, format.dump(), version.dump()))
                    .note(fmt::format("this fand reads \"fand-derivation\", version {}",
                                      kDerivationVersion)));
  }
  document.emplace("calculus", "fand");
  member_of(document, "calculus", "string");
  return document;
}

std::size_t replay_derivations(const Calculus& calculus, const Json& document,
                               const Limits& limits) {
  const Json& roots = member_of(document, "derivations", "array");
  if (roots.empty()) {
    throw Error(Diagnostic(Code::BadReport, "there is no derivation in the file"));
  }
  Replay replay(calculus, limits);
  for (std::size_t place = 0; place < roots.size(); ++place) {
    replay.check_root(roots[place], place + 1);
  }
  return replay.steps;
}

}  // namespace fand
