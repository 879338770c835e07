#include "checker/output/json.h"

#include <algorithm>
#include <set>
#include <unordered_map>

#include <fmt/core.h>

#include "checker/base/deep_stack.h"
#include "checker/base/text.h"
#include "checker/output/abridgement.h"
#include "checker/terms/unknowns.h"

namespace fand {
namespace {

using NodeId = Derivations::NodeId;
using Outcome = Derivations::Outcome;

Json span_json(const Source& source, Span span) {
  const Position begin = source.position(span.begin);
  const Position end = source.position(span.end);
  return {{"line", begin.line},
          {"column", begin.column},
          {"end_line", end.line},
          {"end_column", end.column}};
}

class TreeWriter {
 public:
  // With no bound on nodes, every line is in full.
  TreeWriter(const Derivations& derivations, std::size_t most_bytes,
             std::optional<std::size_t> most_nodes)
      : derivations_(derivations),
        printer_(derivations.calculus().grammar, {.most_bytes = most_bytes}),
        most_bytes_(most_bytes),
        most_nodes_(most_nodes) {}

  Json document(const std::vector<NodeId>& roots) {
    Json trees = Json::array();
    for (const NodeId root : roots) {
      trees.push_back(write(root, true));
    }
    Json json{{"format", "fand-derivation"},
              {"version", has_abridged_ ? kAbridgedDerivationVersion : kDerivationVersion},
              {"calculus", derivations_.calculus().name},
              {"keywords_avoided", true}};
    if (has_abridged_) {
      json["abridged_to"] = most_nodes_.value_or(0);
    }
    json["derivations"] = std::move(trees);
    return json;
  }

 private:
  Json write(NodeId id, bool is_root) {
    check_stack();
    const Derivations::Node& node = derivations_[id];
    if (node.outcome == Outcome::Untried) {
      return {{"status", "untried"}, {"premise", single_spaced(node.written)}};
    }
    if (const auto found = numbers_.find(id); found != numbers_.end()) {
      return {{"same_as", found->second}};
    }
    Json json = Json::object();
    // A subtree of one step is no longer than a reference to it.
    if (!node.premises.empty()) {
      json["id"] = numbers_.emplace(id, numbers_.size() + 1).first->second;
    }
    json["rule"] = node.rule == nullptr || node.rule->name.empty() ? Json() : Json(node.rule->name);
    json["judgment"] = judgment_name(node.statement);
    const Statement statement = checkable(node.statement, is_root);
    const std::optional<Statement> top =
        most_nodes_ && !is_root ? abridged(derivations_.store(), statement, *most_nodes_)
                                : std::nullopt;
    const Calculus& calculus = derivations_.calculus();
    json["conclusion"] = counted(top ? abridged_text(calculus, *top, printer_)
                                     : print(calculus, statement, printer_));
    if (top) {
      json["abridged"] = has_abridged_ = true;
    }
    if (node.outcome != Outcome::Holds) {
      json["status"] = node.outcome == Outcome::Fails ? "failed" : "blocked";
    }
    Json premises = Json::array();
    for (const NodeId premise : node.premises) {
      premises.push_back(write(premise, false));
    }
    json["premises"] = std::move(premises);
    return json;
  }

  // The kernel needs the shared parameters once, and a term for whatever is unknown.
  [[nodiscard]] Statement checkable(Statement statement, bool is_root) const {
    statement.shows_shared = is_root;
    statement.context_name = {};
    for (std::vector<Term>* terms : {&statement.inputs, &statement.outputs}) {
      for (Term& term : *terms) {
        term = may_have_unknowns_ ? with_unknowns_filled(derivations_.store(), term) : term;
      }
    }
    return statement;
  }

  [[nodiscard]] Json judgment_name(const Statement& statement) const {
    const bool is_judgment =
        statement.kind == Step::Kind::Judge || statement.kind == Step::Kind::Call;
    return is_judgment ? Json(derivations_.calculus().judgments[statement.judgment].name) : Json();
  }

  std::string counted(std::string text) {
    constexpr std::size_t kKeyBytes = 64;
    bytes_ += text.size() + kKeyBytes;
    if (bytes_ > most_bytes_) {
      throw_output_limit("the derivation", most_bytes_);
    }
    return text;
  }

  const Derivations& derivations_;
  Printer printer_;
  std::size_t most_bytes_;
  std::optional<std::size_t> most_nodes_;
  bool may_have_unknowns_ =
      std::ranges::any_of(derivations_.calculus().judgments, &Judgment::unifies);
  bool has_abridged_ = false;
  std::size_t bytes_ = 0;
  std::unordered_map<NodeId, std::size_t> numbers_;
};

}  // namespace

Json parse_json(const Source& file, Diagnostic complaint) {
  std::string reason;
  // Of two values for one key, a reader of the file might believe the one that was not used.
  std::vector<std::set<std::string>> keys;
  const auto refuse_repeats = [&](int /*depth*/, Json::parse_event_t event, Json& parsed) {
    if (event == Json::parse_event_t::object_start) {
      keys.emplace_back();
    } else if (event == Json::parse_event_t::object_end) {
      keys.pop_back();
    } else if (event == Json::parse_event_t::key && !keys.back().insert(parsed).second) {
      throw Error(
          std::move(complaint).note(fmt::format("an object has the key {} twice", parsed.dump())));
    }
    return true;
  };
  try {
    return Json::parse(file.text, refuse_repeats);
  } catch (const Json::parse_error& error) {
    if (error.byte > file.text.size()) {
      reason = trim(file.text).empty() ? "the file is empty" : "the JSON is cut short";
    } else {
      const Position place = file.position(error.byte - 1);
      reason = fmt::format("the text is not JSON at line {}, column {}", place.line, place.column);
    }
  } catch (const Json::out_of_range&) {
    reason = "a number in the file is too large";
  }
  throw Error(std::move(complaint).note(std::move(reason)));
}

std::string json_text(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace) + "\n";
}

Json diagnostic_json(const Diagnostic& diagnostic) {
  Json json{{"code", diagnostic.code_name()}, {"message", diagnostic.message}};
  if (diagnostic.source) {
    json["file"] = diagnostic.source->name;
    json.update(span_json(*diagnostic.source, diagnostic.labels.front().span));
    for (const Label& label : diagnostic.labels) {
      Json entry = span_json(*diagnostic.source, label.span);
      entry["text"] = label.text;
      json["labels"].push_back(std::move(entry));
    }
  }
  if (!diagnostic.rule.empty()) {
    json["rule"] = diagnostic.rule;
    json["premise"] = diagnostic.premise;
  }
  json["notes"] = diagnostic.notes;
  if (!diagnostic.advice.empty()) {
    json["help"] = diagnostic.advice;
  }
  for (const Diagnostic& other : diagnostic.others) {
    json["others"].push_back(diagnostic_json(other));
  }
  return json;
}

Json derivations_json(const Derivations& derivations, const std::vector<NodeId>& roots,
                      std::size_t most_bytes) {
  return TreeWriter(derivations, most_bytes, std::nullopt).document(roots);
}

Json compact_derivations_json(const Derivations& derivations, const std::vector<NodeId>& roots,
                              std::size_t most_bytes, const Abridging& abridging) {
  try {
    return derivations_json(derivations, roots, std::min(most_bytes, abridging.above_bytes));
  } catch (const Error& error) {
    if (error.diagnostic.code != Code::OutputLimit) {
      throw;
    }
  }
  return TreeWriter(derivations, most_bytes, abridging.most_nodes).document(roots);
}

}  // namespace fand
