#include "checker/loader/theorems.h"

#include <algorithm>

#include <fmt/core.h>

#include "checker/base/text.h"
#include "checker/loader/outline.h"

namespace fand {
namespace {

Diagnostic unknown_theorem(const spec::Calculus& calculus, std::string_view name) {
  std::vector<std::string> names;
  names.reserve(calculus.theorems.size());
  for (const spec::Theorem& theorem : calculus.theorems) {
    names.push_back(theorem.name);
  }
  const std::string advice = suggestion(name, names);
  return Diagnostic(Code::UnknownName,
                    fmt::format("`{}` states no theorem `{}`", calculus.name, name))
      .help(advice.empty() && !names.empty() ? "it states " + enumeration(names, "and") : advice);
}

spec::Theorem& theorem_named(spec::Calculus& calculus, const SourcePtr& file,
                             std::string_view name) {
  const auto theorem = std::ranges::find(calculus.theorems, name, &spec::Theorem::name);
  if (theorem == calculus.theorems.end()) {
    throw Error(unknown_theorem(calculus, name).at(file, file->span_of(name)));
  }
  return *theorem;
}

}  // namespace

void add_proposition(spec::Calculus& calculus, const std::string& owner, const SourcePtr& file,
                     std::string_view written, spec::Proposition proposition,
                     const std::string& mode) {
  const std::string name = std::string(written) + (mode.empty() ? "" : "/" + mode);
  const std::string_view whole = written.substr(0, written.find('/'));
  auto theorem = std::ranges::find(calculus.theorems, whole, &spec::Theorem::name);
  if (theorem == calculus.theorems.end()) {
    theorem = calculus.theorems.insert(theorem, {{.name = std::string(whole)}});
  }
  theorem->calculus = owner;
  proposition.lines = spec::renamed(*proposition.lines, name);
  for (spec::Proposition& part : theorem->parts) {
    if (part.lines->name != name) {
      continue;
    }
    if (part.lines->conclusion.origin.file == file) {
      fail_at(file, written, Code::Redeclared, fmt::format("this file already states `{}`", name));
    }
    part = std::move(proposition);
    return;
  }
  theorem->parts.push_back(std::move(proposition));
}

void set_claims(spec::Calculus& calculus, const SourcePtr& file,
                const std::vector<std::string_view>& names, bool claimed) {
  for (const std::string_view name : names) {
    spec::Theorem& theorem = theorem_named(calculus, file, name);
    theorem.claimed = claimed;
    theorem.calculus = calculus.name;
  }
}

void allow_divergence(spec::Calculus& calculus, const SourcePtr& file,
                      const std::vector<std::string_view>& names) {
  for (const std::string_view name : names) {
    theorem_named(calculus, file, name).may_diverge = true;
  }
}

void add_hints(spec::Calculus& calculus, const SourcePtr& file,
               const std::vector<std::string_view>& words, bool is_lemma) {
  spec::Theorem& theorem = theorem_named(calculus, file, words[0]);
  theorem.is_provable = !is_lemma;
  theorem.claimed = theorem.claimed && !is_lemma;
  theorem.measure.clear();
  theorem.lemmas.clear();
  std::string_view section;
  for (const std::string_view word : std::span(words).subspan(1)) {
    const auto has_variable = [&](const spec::Proposition& part) {
      return std::ranges::count(part.variables, word, &spec::Proposition::Variable::name) > 0;
    };
    if (word == "on" || word == "using") {
      section = word;
    } else if (section == "using") {
      theorem.lemmas.push_back(theorem_named(calculus, file, word).name);
    } else if (section == "on" && std::ranges::any_of(theorem.parts, has_variable)) {
      theorem.measure.emplace_back(word);
    } else {
      fail_at(file, word, Code::BadDeclaration,
              "after a theorem's name come `on` and its variables, or `using` and lemmas");
    }
  }
}

void disclaim_untouched_calculi(spec::Calculus& calculus) {
  for (spec::Theorem& theorem : calculus.theorems) {
    if (theorem.calculus != calculus.name) {
      theorem.claimed =
          std::ranges::any_of(calculus.judgments, [&](const spec::Judgment& judgment) {
            return judgment.calculus == theorem.calculus && judgment.edited;
          });
    }
  }
}

std::vector<const Theorem*> choose_theorems(const Calculus& calculus,
                                            const std::vector<std::string>& names) {
  std::vector<const Theorem*> chosen;
  for (const std::string& name : names) {
    const auto theorem = std::ranges::find(calculus.theorems, name, &Theorem::name);
    if (theorem == calculus.theorems.end()) {
      throw Error(unknown_theorem(calculus, name));
    }
    if (std::ranges::find(chosen, &*theorem) == chosen.end()) {
      chosen.push_back(&*theorem);
    }
  }
  for (const Theorem& theorem : calculus.theorems) {
    if (names.empty() && theorem.claimed) {
      chosen.push_back(&theorem);
    }
  }
  if (chosen.empty()) {
    throw Error(Diagnostic(Code::Unsupported, fmt::format("`{}` claims no theorems", calculus.name))
                    .help("state one like a rule, with `=====` for its line"));
  }
  return chosen;
}

}  // namespace fand
