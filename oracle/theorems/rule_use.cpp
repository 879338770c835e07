#include "oracle/theorems/rule_use.h"

#include <algorithm>
#include <set>

#include "checker/base/text.h"

namespace fand {
namespace {

using spec::Formula;

// Whether it says that its judgment has no answer at all.
bool denies_all(const spec::Rule& rule, const Formula& line) {
  return line.kind == Formula::Kind::Judge && line.negated &&
         std::ranges::all_of(line.outputs, [&](const spec::Schema& output) {
           int mentions = 0;
           spec::for_each_schema(
               rule, [&](const spec::Schema& other) { mentions += other == output ? 1 : 0; });
           return output.kind == spec::Schema::Kind::Wildcard ||
                  (output.kind == spec::Schema::Kind::Metavariable && mentions == 1);
         });
}

// A rule of a judgment that is only ever denied can be used only by a case that breaks the theorem,
// or that does not meet its premises. So can that of a judgment which such a rule just hands on. Of
// a declarative search that fails, no rule counts as used.
std::set<JudgmentId> usable_judgments(const Calculus& calculus, const Proposition& proposition) {
  std::set<std::pair<JudgmentId, bool>> seen;  // Each, and whether it is denied.
  const std::function<void(JudgmentId, bool)> visit = [&](JudgmentId id, bool is_denied) {
    if (!seen.emplace(id, is_denied).second) {
      return;
    }
    for (const Rule& rule : calculus.judgments[id].rules) {
      const std::vector<Formula>& premises = rule.written->premises;
      for (const JudgmentId asked : spec::judgments_asked(*rule.written)) {
        const bool is_last = !premises.empty() && premises.back().kind == Formula::Kind::Judge &&
                             !premises.back().negated && premises.back().judgment == asked &&
                             premises.back().outputs.empty();
        visit(asked, is_denied && (is_last || calculus.judgments[id].unifies));
      }
    }
  };
  spec::Rule rest = *proposition.lines;
  std::erase_if(rest.premises,
                [&](const Formula& line) { return denies_all(*proposition.lines, line); });
  for (const Formula& line : proposition.lines->premises) {
    if (denies_all(*proposition.lines, line)) {
      visit(line.judgment, true);
    }
  }
  std::ranges::for_each(spec::judgments_asked(rest), [&](JudgmentId id) { visit(id, false); });
  std::set<JudgmentId> usable;
  for (const auto& [id, is_denied] : seen) {
    if (!is_denied) {
      usable.insert(id);
    }
  }
  return usable;
}

}  // namespace

void note_rule_use(const Calculus& calculus, const std::vector<std::uint64_t>& uses,
                   bool wants_coverage, Finding& finding) {
  std::set<JudgmentId> usable;
  for (const Proposition& part : finding.theorem->parts) {
    usable.merge(usable_judgments(calculus, part));
  }
  for (const JudgmentId id : usable) {
    const Judgment& judgment = calculus.judgments[id];
    for (const Rule& rule : judgment.rules) {
      finding.rules += rule.name.empty() ? 0 : 1;
      if (!rule.name.empty() && uses[rule.serial] == 0) {
        finding.unused.push_back(rule.name);
      }
      if (wants_coverage && judgment.helper == spec::Helper::None) {
        finding.coverage.uses.push_back(
            {rule.name.empty() ? single_spaced(rule.conclusion.text()) : rule.name,
             uses[rule.serial]});
      }
    }
  }
}

}  // namespace fand
