#include "checker/programs/replay.h"

#include <algorithm>
#include <map>
#include <set>

#include <fmt/format.h>

#include "checker/base/deep_stack.h"
#include "checker/base/text.h"
#include "checker/programs/derivation_lines.h"
#include "checker/programs/hints.h"
#include "checker/registry/language.h"

namespace fand {
namespace {

using Flaw = kernel::Flaw;
using Path = std::vector<std::size_t>;

Diagnostic malformed() {
  return {Code::BadReport, "this is not a derivation as `fand derive --format json` writes it"};
}

[[noreturn]] void throw_malformed(std::string reason) {
  throw Error(malformed().note(std::move(reason)));
}

// The value under `key`, which must have this JSON type. `object` is the step that `path` numbers,
// or the whole file if that is empty.
const Json& member_of(const Json& object, const char* key, std::string_view type,
                      const Path& path = {}) {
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

[[noreturn]] void reject(const Json& step, const Path& path, const std::string& reason) {
  const Json rule = step.value("rule", Json());
  const std::string name = rule.is_string() ? rule.get<std::string>() : "";
  const char* const key = step.contains("conclusion") ? "conclusion" : "premise";
  Diagnostic diagnostic(Code::Rejected,
                        fmt::format("step {} is wrong: {}", fmt::join(path, "."), reason));
  diagnostic.notes.push_back(fmt::format(
      "it says {}`{}`", rule.is_string() ? "that " + name + " gives " : "",
      step.contains(key) ? member_of(step, key, "string", path).get<std::string>() : ""));
  diagnostic.rule = name;
  throw Error(std::move(diagnostic));
}

// Hands the steps of a file to the kernel, and words what it finds wrong. It refuses whatever the
// kernel would not get to see.
class Replay {
 public:
  Replay(const Calculus& calculus, const Limits& limits, bool keywords_avoided,
         std::optional<std::size_t> abridged_to)
      : calculus_(calculus),
        limits_(limits),
        search_(calculus, limits),
        lines_(calculus, search_, limits, keywords_avoided),
        abridged_to_(abridged_to) {}

  void check_root(const Json& json, std::size_t number) {
    Path path{number};
    note_ids(json, path);
    const kernel::Inference& root = inference_for(json, path);
    const Json& step = *sources_.at(&root);
    if (step.contains("abridged")) {
      reject(step, path, "a derivation's first line must be in full");
    }
    std::optional<Flaw> first_flaw;
    for (const kernel::Statement& goal : read_root(step, path)) {
      try {
        checker_.check(root, goal.judgment, goal.inputs, goal.outputs);
        return;
      } catch (const Flaw& flaw) {
        first_flaw = first_flaw.value_or(flaw);
      }
    }
    report(first_flaw.value_or(Flaw()), number);
  }

  [[nodiscard]] std::size_t steps() const { return checker_.steps; }

 private:
  static const Json::array_t& premises_of(const Json& step, const Path& path) {
    static const Json::array_t kNone;
    return step.contains("premises")
               ? member_of(step, "premises", "array", path).get_ref<const Json::array_t&>()
               : kNone;
  }

  static std::int64_t id_at(const Json& step, const char* key, const Path& path) {
    const Json& id = member_of(step, key, "number", path);
    if (!id.is_number_integer()) {
      throw_malformed(
          fmt::format("the \"{}\" of step {} must be a whole number", key, fmt::join(path, ".")));
    }
    return id.get<std::int64_t>();
  }

  // A step that only depends on a failure is passed through, so that the failure is what is named.
  void note_ids(const Json& step, Path& path) {
    static const std::set<std::string> kKeys{"rule",     "judgment", "conclusion",
                                             "premises", "id",       "same_as"};
    check_stack();
    if (!step.is_object()) {
      throw_malformed(fmt::format("step {} must be a JSON object", fmt::join(path, ".")));
    }
    if (step.contains("id") && !by_id_.emplace(id_at(step, "id", path), &step).second) {
      reject(step, path, fmt::format("another step has the id {}", step.at("id").dump()));
    }
    for (std::size_t place = 0; place < premises_of(step, path).size(); ++place) {
      const Json& premise = premises_of(step, path)[place];
      path.push_back(place + 1);
      note_ids(premise, path);
      path.pop_back();
    }
    if (step.contains("status")) {
      reject(step, path, "it is marked as not holding");
    }
    for (const auto& [key, value] : step.items()) {
      if (!kKeys.contains(key) && (key != "abridged" || value != true || !abridged_to_)) {
        reject(step, path, fmt::format("a step has no key {}", Json(key).dump()));
      }
    }
    if (step.contains("same_as") && step.size() > 1) {
      reject(step, path, "`same_as` must stand alone");
    }
    if (step.value("rule", Json()).is_null() && !premises_of(step, path).empty()) {
      reject(step, path, "it has premises, and names no rule");
    }
  }

  const kernel::Inference& inference_for(const Json& step, Path& path) {
    check_stack();
    if (step.contains("same_as")) {
      const auto found = by_id_.find(id_at(step, "same_as", path));
      if (found == by_id_.end()) {
        reject(step, path, fmt::format("no step has the id {}", step.at("same_as").dump()));
      }
      return inference_for(*found->second, path);
    }
    const auto [entry, is_new] = inferences_.try_emplace(&step);
    kernel::Inference& inference = entry->second;
    if (!is_new) {
      return inference;
    }
    sources_[&inference] = &step;
    if (!step.value("rule", Json()).is_null()) {
      inference.rule = member_of(step, "rule", "string", path).get<std::string>();
    }
    if (!step.value("judgment", Json()).is_null()) {
      member_of(step, "judgment", "string", path);
    }
    member_of(step, "conclusion", "string", path);
    inference.readings = [this, &step](const kernel::Statement& needed) {
      std::vector<kernel::Statement> none;
      if (!names_judgment_of(step, needed)) {
        return none;
      }
      if (step.contains("abridged")) {
        return lines_.abridges(text_of(step), needed, abridged_to_.value_or(0))
                   ? std::vector{needed}
                   : none;
      }
      return lines_.readings(text_of(step), needed);
    };
    inference.hints = [this, &inference](const spec::Rule& rule, const kernel::Statement& needed,
                                         std::size_t used) {
      std::vector<PremiseLine> premises;
      for (const kernel::Inference* premise : std::span(inference.premises).subspan(used)) {
        premises.push_back({premise->rule.has_value(), &text_of(*sources_.at(premise))});
      }
      return hints_for(calculus_, search_.universe, limits_, rule, needed, premises);
    };
    for (const Json& premise : premises_of(step, path)) {
      path.push_back(inference.premises.size() + 1);
      inference.premises.push_back(&inference_for(premise, path));
      path.pop_back();
    }
    return inference;
  }

  static const std::string& text_of(const Json& step) {
    return step.at("conclusion").get_ref<const std::string&>();
  }

  // It need not name one.
  [[nodiscard]] bool names_judgment_of(const Json& step, const kernel::Statement& needed) const {
    const Json name = step.value("judgment", Json());
    return name.is_null() || (needed.kind == spec::Formula::Kind::Judge &&
                              name == calculus_.judgments[needed.judgment].name);
  }

  template <typename Read>
  static std::vector<kernel::Statement> read_or_reject(const Json& step, const Path& path,
                                                       const Read& read) {
    try {
      return read();
    } catch (const Error& error) {
      if (error.diagnostic.status == Status::Undecided) {
        throw;
      }
      reject(step, path,
             "its conclusion cannot be read as the judgment that is needed: " +
                 error.diagnostic.message);
    }
  }

  std::vector<kernel::Statement> read_root(const Json& step, const Path& path) {
    std::optional<JudgmentId> judgment;
    if (const Json name = step.value("judgment", Json()); !name.is_null()) {
      judgment = calculus_.find_judgment(name.get<std::string>());
      if (!judgment) {
        reject(step, path, fmt::format("there is no judgment {}", name.dump()));
      }
    }
    return read_or_reject(step, path, [&] { return lines_.read_root(text_of(step), judgment); });
  }

  // A step whose inputs are not the ones that are needed is to blame for whatever follows from it.
  [[noreturn]] void report(const Flaw& flaw, std::size_t root) {
    Path path;
    for (const Flaw::Place& place : flaw.path) {
      path.push_back(path.empty() ? root : place.number);
      const Json& step = *sources_.at(place.step);
      if (step.contains("abridged")) {
        continue;
      }
      kernel::Statement needed = place.statement;
      if (needed.condition == nullptr) {
        std::ranges::fill(needed.outputs, nullptr);
      }
      const auto is_it = [&](const kernel::Statement& reading) {
        return agrees(search_.universe, reading, needed);
      };
      const auto parse = [&] { return lines_.parse(text_of(step), needed); };
      const bool is_misnamed = !names_judgment_of(step, needed);
      if (is_misnamed || needed.condition != nullptr ||
          std::ranges::none_of(read_or_reject(step, path, parse), is_it)) {
        const std::string remark =
            is_misnamed ? ", whose `judgment` is not " + step.at("judgment").dump() : "";
        reject(step, path,
               fmt::format("the rule below it needs `{}`{}", lines_.brief_text(needed), remark));
      }
    }
    reject(*sources_.at(flaw.path.back().step), path, reason_for(flaw));
  }

  std::string reason_for(const Flaw& flaw) {
    const Flaw::Place& place = flaw.path.back();
    const std::string& judgment = calculus_.judgments[place.statement.judgment].name;
    const std::string written =
        flaw.formula == nullptr ? "" : single_spaced(flaw.formula->origin.text());
    switch (flaw.kind) {
      case Flaw::Kind::SaysOtherwise:
        return fmt::format("what follows is `{}`", lines_.brief_text(place.statement));
      case Flaw::Kind::Circular:
        return "it is among its own premises";
      case Flaw::Kind::NoSuchRule:
        return fmt::format("`{}` has no rule {}", judgment,
                           sources_.at(place.step)->value("rule", Json()).dump());
      case Flaw::Kind::NeedsNoRule:
        return fmt::format("`{}` is computed, and has no named rules", judgment);
      case Flaw::Kind::ConclusionDiffers:
        return fmt::format("the rule concludes only `{}`", written);
      case Flaw::Kind::LacksPremise:
        return fmt::format("it lacks the premise `{}`", written);
      case Flaw::Kind::NoInstance:
        return "no instance of the rule has this conclusion and these premises";
      case Flaw::Kind::ExtraPremise:
        return "it has more premises than the rule";
      case Flaw::Kind::PremiseDiffers:
        return fmt::format("its premise {} is not of the form `{}`", flaw.premise, written);
      default:
        return written.empty() ? "it does not hold" : fmt::format("`{}` does not hold", written);
    }
  }

  const Calculus& calculus_;
  Limits limits_;
  kernel::Search search_;
  DerivationLines lines_;
  std::optional<std::size_t> abridged_to_;
  std::map<std::int64_t, const Json*> by_id_;
  std::map<const Json*, kernel::Inference> inferences_;
  std::map<const kernel::Inference*, const Json*> sources_;
  kernel::ProofChecker checker_{search_};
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
  if (format != "fand-derivation" ||
      (version != kDerivationVersion && version != kAbridgedDerivationVersion)) {
    throw Error(Diagnostic(Code::BadReport, fmt::format("`{}` has format {} and version {}",
                                                        file.name, format.dump(), version.dump()))
                    .note(fmt::format("this fand reads \"fand-derivation\", versions {} and {}",
                                      kDerivationVersion, kAbridgedDerivationVersion)));
  }
  document.emplace("calculus", default_calculus());
  member_of(document, "calculus", "string");
  return document;
}

std::size_t replay_derivations(const Calculus& calculus, const Json& document,
                               const Limits& limits) {
  const Json& roots = member_of(document, "derivations", "array");
  if (roots.empty()) {
    throw Error(Diagnostic(Code::BadReport, "there is no derivation in the file"));
  }
  std::optional<std::size_t> abridged_to;
  if (document.value("version", Json()) == kAbridgedDerivationVersion) {
    constexpr double kMostNodes = 10'000;
    abridged_to =
        std::clamp(member_of(document, "abridged_to", "number").get<double>(), 0.0, kMostNodes);
  }
  Replay replay(calculus, limits, document.value("keywords_avoided", Json()) == true, abridged_to);
  for (std::size_t place = 0; place < roots.size(); ++place) {
    replay.check_root(roots[place], place + 1);
  }
  return replay.steps();
}

}  // namespace fand
