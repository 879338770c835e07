#include "oracle/theorems/mutants.h"

#include <algorithm>
#include <atomic>
#include <mutex>

#include <fmt/format.h>

#include "checker/base/interruption.h"
#include "checker/base/parallel.h"
#include "checker/base/stopwatch.h"
#include "checker/base/text.h"
#include "checker/loader/loader.h"
#include "checker/loader/theorems.h"
#include "checker/output/listing.h"
#include "checker/terms/metavariables.h"
#include "generators/backward/rule_graph.h"

namespace fand {
namespace {

Calculus apply(const Calculus& calculus, const Mutant& mutant) {
  return amend_calculus(calculus, {"mutant", "mutant", decode_source("mutant", mutant.text), ""});
}

bool loads(const Calculus& calculus, const Mutant& mutant) {
  try {
    apply(calculus, mutant);
    return true;
  } catch (const Error&) {
    return false;
  }
}

// Calls `visit` on each metavariable or other word of a line, and on each character between them.
// It gets the text, and for a metavariable its name too.
template <typename Visit>
void for_each_token(const Grammar& grammar, std::string_view line, const Visit& visit) {
  for (std::size_t at = 0; at < line.size();) {
    const std::optional<MetavariableWord> word = read_metavariable(grammar, line, at, false);
    const std::size_t end = word ? word->end : std::max(word_end(line, at), at + 1);
    visit(line.substr(at, end - at), word ? word->name : "");
    at = end;
  }
}

struct Mention {
  std::string name;
  std::string text;
  SortId sort = kNoSort;
};

std::string swapped(const Grammar& grammar, std::string_view line, const Mention& first,
                    const Mention& second) {
  std::string text;
  for_each_token(grammar, line, [&](std::string_view token, const std::string& name) {
    text += name == first.name ? second.text : (name == second.name ? first.text : token);
  });
  return text;
}

class RuleMutator {
 public:
  RuleMutator(const Calculus& calculus, const Rule& rule)
      : grammar_(calculus.grammar), rule_(rule) {
    // A rule of a calculus that is only used must say whose judgments it means.
    const std::string& owner = calculus.judgments[rule.judgment].calculus;
    const auto qualified = [&](const Origin& origin) {
      const std::string line = single_spaced(origin.text());
      return owner == calculus.name || line.starts_with("not ") ? line : owner + ": " + line;
    };
    for (const Origin& premise : rule.written->written) {
      lines_.push_back(qualified(premise));
    }
    lines_.push_back(qualified(rule.conclusion));
  }

  std::vector<Mutant> mutants() {
    found_.push_back({rule_.name, "dropped", fmt::format("remove {}\n", rule_.name)});
    for (std::size_t line = 0; line + 1 < lines_.size(); ++line) {
      std::vector<std::string> rest = lines_;
      rest.erase(rest.begin() + static_cast<std::ptrdiff_t>(line));
      add(fmt::format("without `{}`", lines_[line]), rest);
    }
    for (std::size_t line = 0; line < lines_.size(); ++line) {
      add_swaps(line);
    }
    return std::move(found_);
  }

 private:
  void add(std::string change, const std::vector<std::string>& lines) {
    std::string text;
    for (const std::string& line : lines) {
      text += &line == &lines.back() ? fmt::format("---------- {}\n{}\n", rule_.name, line)
                                     : line + "\n";
    }
    found_.push_back({rule_.name, std::move(change), std::move(text)});
  }

  void add_swaps(std::size_t line) {
    std::vector<Mention> present;
    for_each_token(grammar_, lines_[line], [&](std::string_view token, const std::string& name) {
      const auto slot = std::ranges::find(rule_.slots, name, &Slot::name);
      if (!name.empty() && slot != rule_.slots.end() &&
          std::ranges::count(present, name, &Mention::name) == 0) {
        present.push_back({name, std::string(token), slot->sort});
      }
    });
    for (std::size_t i = 0; i < present.size(); ++i) {
      for (std::size_t j = i + 1; j < present.size(); ++j) {
        if (present[i].sort == present[j].sort && matters(line, present[i], present[j])) {
          std::vector<std::string> lines = lines_;
          lines[line] = swapped(grammar_, lines_[line], present[i], present[j]);
          add(fmt::format("with `{}`", lines[line]), lines);
        }
      }
    }
  }

  // If no other line mentions either, the swap only renames them.
  [[nodiscard]] bool matters(std::size_t line, const Mention& first, const Mention& second) const {
    return std::ranges::any_of(lines_, [&](const std::string& other) {
      return &other != &lines_[line] && swapped(grammar_, other, first, second) != other;
    });
  }

  const Grammar& grammar_;
  const Rule& rule_;
  std::vector<std::string> lines_;
  std::vector<Mutant> found_;
};

std::vector<const Rule*> mutable_rules(const Calculus& calculus) {
  std::vector<std::optional<JudgmentId>> roots{calculus.check};
  if (const auto engine = calculus.engines.find("rules"); engine != calculus.engines.end()) {
    roots.insert(roots.end(), {engine->second.step, engine->second.result});
  }
  const RuleGraph graph(calculus);
  std::vector<const Rule*> rules;
  for (const JudgmentId id : judgments_of(calculus, {calculus.name})) {
    const auto leads_here = [&](std::optional<JudgmentId> root) {
      return root && graph.leads_to(*root, id);
    };
    for (const Rule& rule : calculus.judgments[id].rules) {
      if (!calculus.check || std::ranges::any_of(roots, leads_here)) {
        rules.push_back(&rule);
      }
    }
  }
  return rules;
}

std::vector<const Rule*> named_rules(const Calculus& calculus,
                                     const std::vector<std::string>& names) {
  std::vector<const Rule*> rules;
  for (const Listing::Entry& entry : list_calculus(calculus, names).judgments) {
    rules.insert(rules.end(), entry.rules.begin(), entry.rules.end());
  }
  return rules;
}

void hunt(const Calculus& calculus, const std::vector<std::string>& theorems,
          const CampaignOptions& options, Mutant& mutant) {
  const Calculus mutated = apply(calculus, mutant);
  if (mutant.fate == Mutant::Fate::Untried) {
    mutant.fate = Mutant::Fate::Survived;
  }
  for (Finding& finding : run_campaign(mutated, choose_theorems(mutated, theorems), options)) {
    mutant.cases += finding.cases;
    const bool looped = finding.doubtful_case && mutant.fate == Mutant::Fate::Survived;
    if (finding.counterexample || looped) {
      mutant.fate = finding.counterexample ? Mutant::Fate::Caught : Mutant::Fate::Undecided;
      mutant.theorem = finding.theorem->name;
      mutant.counterexample = std::move(finding.counterexample);
    }
  }
}

}  // namespace

std::vector<Mutant> make_mutants(const Calculus& calculus, const std::vector<std::string>& names) {
  std::vector<Mutant> mutants;
  for (const Rule* rule : names.empty() ? mutable_rules(calculus) : named_rules(calculus, names)) {
    if (rule->name.empty()) {
      continue;  // A function's equation cannot be replaced by name.
    }
    for (Mutant& mutant : RuleMutator(calculus, *rule).mutants()) {
      if (loads(calculus, mutant)) {
        mutants.push_back(std::move(mutant));
      }
    }
  }
  return mutants;
}

void hunt_mutants(const Calculus& calculus, const std::vector<std::string>& theorems,
                  const CampaignOptions& options, std::vector<Mutant>& mutants,
                  const std::function<void()>& on_progress) {
  const Stopwatch clock;
  std::mutex mutex;
  // Most mutants fall at once, so the first round is short and the survivors get what is left.
  const std::vector<double> rounds = options.seconds ? std::vector{0.35, 1.0} : std::vector{1.0};
  for (std::size_t round = 0; round < rounds.size(); ++round) {
    std::vector<Mutant*> standing;
    for (Mutant& mutant : mutants) {
      if (mutant.fate != Mutant::Fate::Caught) {
        standing.push_back(&mutant);
      }
    }
    std::atomic<std::size_t> next = 0;
    in_parallel(options.jobs, [&] {
      for (std::size_t index = next++; index < standing.size() && !is_interrupted();
           index = next++) {
        CampaignOptions own{{.seed = options.seed + round,
                             .cases = options.cases,
                             .steps = options.steps,
                             .stop_at_first = true}};
        own.given = options.given;
        own.saved = options.saved;
        own.is_tuned = options.is_tuned;
        if (options.seconds) {
          const double left = *options.seconds - clock.seconds();
          const double waiting =
              std::max(1.0, static_cast<double>(standing.size() - index) / options.jobs);
          own.seconds = left * rounds[round] / waiting;
        }
        Mutant mutant = *standing[index];
        if (own.seconds.value_or(1) > 0) {
          hunt(calculus, theorems, own, mutant);
        }
        const std::lock_guard lock(mutex);
        // One whose first hunt was cut short has not had its chance.
        const bool is_cut_short =
            is_interrupted() && round == 0 && mutant.fate == Mutant::Fate::Survived;
        mutant.fate = mutant.cases == 0 || is_cut_short ? Mutant::Fate::Untried : mutant.fate;
        *standing[index] = std::move(mutant);
        on_progress();
      }
    });
  }
}

}  // namespace fand
