#include "checker/export/coq_syntax.h"

#include <algorithm>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "checker/export/coq_groups.h"
#include "checker/export/coq_templates.h"
#include "checker/export/coq_text.h"

namespace fand::coq {
namespace {

using Part = logic::Scoping::Part;
using Texts = std::vector<std::string>;

// A function on each sort that has names, with a case for each constructor.
struct Traversal {
  std::string_view name;
  std::string_view parameters;
  std::string_view result;  // Empty for the sort itself.
  // What it makes of a part that has names.
  std::function<std::string(const Part&, const std::string&)> at_part;
  // Of the whole, given that for each part. One with no names has its own text, or is left out.
  std::function<std::string(ConstructorId, const Texts&)> at_whole;
};

std::string case_text(const Names& names, const Traversal& traversal, ConstructorId id) {
  const logic::Scoping& scoping = names.theory.scoping;
  std::string pattern = names.constructor(id);
  Texts results;
  int count = 0;
  for (const Part& part : scoping.parts(id)) {
    const std::string own = fmt::format("t{}", ++count);
    pattern += " " + own;
    if (scoping.has_names(part.sort) || traversal.result.empty()) {
      results.push_back(scoping.has_names(part.sort) ? traversal.at_part(part, own) : own);
    }
  }
  return fmt::format("  | {} => {}\n", pattern, traversal.at_whole(id, results));
}

std::string traversal_text(const Names& names, const Traversal& traversal) {
  const logic::Scoping& scoping = names.theory.scoping;
  std::string text;
  for (const std::vector<SortId>& group : scoping.groups) {
    for (const SortId sort : scoping.has_names(group[0]) ? group : std::vector<SortId>()) {
      text += fmt::format("{} {}_{} {}(t : {}) {{struct t}} : {} :=\n  match t with\n",
                          sort == group[0] ? "Fixpoint" : "with", traversal.name, names.sort(sort),
                          traversal.parameters, names.sort(sort),
                          traversal.result.empty() ? names.sort(sort) : traversal.result);
      for (const ConstructorId id : scoping.constructors(sort)) {
        text += case_text(names, traversal, id);
      }
      text += sort == group.back() ? "  end.\n\n" : "  end\n";
    }
  }
  return text;
}

// Goes under each of the part's binders, from the outermost.
std::string under_binders(const Names& names, const Part& part, std::string_view step,
                          std::string text) {
  for (const SortId kind : part.kinds) {
    text = fmt::format("({} {} {})", step, names.kind(kind), text);
  }
  return text;
}

std::string rebuilt(const Names& names, ConstructorId id, const Texts& parts) {
  return fmt::format("{}{}{}", names.constructor(id), parts.empty() ? "" : " ",
                     fmt::join(parts, " "));
}

std::string renames_text(const Names& names) {
  const auto at_part = [&](const Part& part, const std::string& own) {
    const std::string renaming = under_binders(names, part, "lift", "r");
    return names.theory.scoping.is_kind(part.sort)
               ? applied(renaming, {names.kind(part.sort), own})
               : applied("rename_" + names.sort(part.sort), {renaming, own});
  };
  return traversal_text(names, {"rename", "(r : renaming) ", "", at_part,
                                std::bind_front(rebuilt, std::cref(names))});
}

std::string acts_text(const Names& names) {
  const auto at_part = [&](const Part& part, const std::string& own) {
    const std::string substitution = under_binders(names, part, "up", "m");
    return names.theory.scoping.is_kind(part.sort)
               ? applied("on_names", {substitution, names.kind(part.sort), own})
               : applied("act_" + names.sort(part.sort), {substitution, own});
  };
  const auto at_whole = [&](ConstructorId id, const Texts& parts) {
    return names.theory.calculus.grammar.productions[id].is_variable
               ? fmt::format("on_{} m t1", names.constructor(id))
               : rebuilt(names, id, parts);
  };
  return traversal_text(names, {"act", "(m : substitution) ", "", at_part, at_whole});
}

std::string occurs_text(const Names& names) {
  const auto at_part = [&](const Part& part, const std::string& own) {
    std::string name = "n";
    for (const SortId kind : part.kinds) {
      name = fmt::format("(shift {} k {})", names.kind(kind), name);
    }
    return names.theory.scoping.is_kind(part.sort)
               ? fmt::format("k = {} /\\ {} = {}", names.kind(part.sort), name, own)
               : fmt::format("occurs_{} k {} {}", names.sort(part.sort), name, own);
  };
  const auto at_whole = [](ConstructorId /*id*/, const Texts& parts) {
    return parts.empty() ? "False" : fmt::format("{}", fmt::join(parts, " \\/ "));
  };
  return traversal_text(names, {"occurs", "(k : kind) (n : name) ", "Prop", at_part, at_whole});
}

std::string bounds_text(const Names& names) {
  const auto at_part = [&](const Part& part, const std::string& own) {
    return names.theory.scoping.is_kind(part.sort)
               ? "S " + own
               : fmt::format("bound_{} {}", names.sort(part.sort), own);
  };
  const auto at_whole = [](ConstructorId /*id*/, const Texts& parts) {
    return parts.empty() ? "0" : fmt::format("{}", fmt::join(parts, " + "));
  };
  return traversal_text(names, {"bound", "", "nat", at_part, at_whole});
}

std::string definitions_text(const Names& names) {
  const logic::Scoping& scoping = names.theory.scoping;
  std::string text;
  for (const std::vector<SortId>& group : scoping.groups) {
    for (const SortId sort : group) {
      text += fmt::format("{} {} : Set :=", sort == group[0] ? "Inductive" : "\nwith",
                          names.sort(sort));
      for (const ConstructorId id : scoping.constructors(sort)) {
        const Production& production = scoping.grammar.productions[id];
        std::string type;
        for (const Part& part : scoping.parts(id)) {
          type += names.type(part.sort) + " -> ";
        }
        text += fmt::format("\n| {} : {}{}  {}", names.constructor(id), type, names.sort(sort),
                            comment(production.is_link ? "binds one name of a group"
                                                       : notation_text(production.notation)));
      }
    }
    text += ".\n\n";
  }
  return text;
}

}  // namespace

std::string syntax_text(const Names& names) {
  const logic::Scoping& scoping = names.theory.scoping;
  nlohmann::json data = syntax_data(names);
  data["has_literals"] = std::ranges::any_of(
      scoping.grammar.sorts, [](const Sort& sort) { return sort.leaf && sort.leaf != kName; });
  data["has_kinds"] = scoping.kinds.size() > 1;
  data["definitions"] = definitions_text(names);
  data["renames"] = renames_text(names);
  data["acts"] = acts_text(names);
  data["occurs"] = occurs_text(names);
  data["bounds"] = bounds_text(names);
  data["has_groups"] = scoping.grammar.has_groups;
  data["linkings"] = linkings_text(names);
  data["replacements"] = nlohmann::json::array();
  for (const nlohmann::json& form : data["forms"]) {
    nlohmann::json fields = data["forms"];
    for (nlohmann::json& field : fields) {
      field["is_it"] = field["form"] == form["form"];
    }
    data["replacements"].push_back(
        {{"replaced", form["form"]}, {"replaced_sort", form["form_sort"]}, {"fields", fields}});
  }
  return filled("Syntax", data);
}

std::string substitution_text(const Names& names) {
  return filled("Substitution", syntax_data(names));
}

}  // namespace fand::coq
