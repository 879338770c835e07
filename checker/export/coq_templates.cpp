#include "checker/export/coq_templates.h"

#include <algorithm>

#include <kainjow/mustache.hpp>
#include <nlohmann/json.hpp>

#include "checker/base/text.h"
#include "coq_assets.h"

namespace fand::coq {
namespace {

namespace mustache = kainjow::mustache;
using nlohmann::json;

mustache::data as_data(const json& value) {
  if (value.is_string() || value.is_boolean()) {
    return value.is_string() ? mustache::data(value.get<std::string>())
                             : mustache::data(value.get<bool>());
  }
  mustache::data data(value.is_object() ? mustache::data::type::object
                                        : mustache::data::type::list);
  for (const auto& [key, item] : value.items()) {
    if (value.is_object()) {
      data.set(key, as_data(item));
    } else {
      data.push_back(as_data(item));
    }
  }
  return data;
}

// A line that only opens or closes a section leaves no line behind.
std::string without_tag_lines(std::string_view text) {
  std::string kept;
  for (std::size_t begin = 0; begin < text.size();) {
    const std::size_t end = text.find('\n', begin);
    const std::string_view line = text.substr(begin, end - begin);
    const bool is_tag = line.size() > 2 && line.starts_with("{{") &&
                        std::string_view("#^/").find(line[2]) != std::string_view::npos &&
                        line.find("}}") + 2 == line.size();
    kept += text.substr(begin, line.size() + (is_tag ? 0 : 1));
    begin = end + 1;
  }
  return kept;
}

json sort_data(const Names& names, SortId sort) {
  json held = json::array();
  for (const SortId kind : names.theory.scoping.kinds) {
    if (names.theory.scoping.holds(sort, kind)) {
      held.push_back({{"held", names.kind(kind)}});
    }
  }
  return {{"sort", names.sort(sort)}, {"held", held}};
}

}  // namespace

json syntax_data(const Names& names) {
  const logic::Scoping& scoping = names.theory.scoping;
  json data{{"kinds", json::array()},
            {"forms", json::array()},
            {"groups", json::array()},
            {"sorts", json::array()}};
  data["has_names"] = !scoping.kinds.empty();
  for (const SortId kind : scoping.kinds) {
    data["kinds"].push_back({{"kind", names.kind(kind)}});
  }
  for (const ConstructorId form : scoping.variables) {
    data["forms"].push_back(
        {{"form", names.constructor(form)},
         {"form_sort", names.sort(scoping.grammar.productions[form].sort)},
         {"form_kind", names.kind(scoping.kind_of(form))},
         {"is_only", scoping.only_variable(scoping.kind_of(form)).has_value()}});
  }
  for (const std::vector<SortId>& group : scoping.groups) {
    if (!scoping.has_names(group[0])) {
      continue;
    }
    json members = json::array();
    for (const SortId sort : group) {
      data["sorts"].push_back(members.emplace_back(sort_data(names, sort)));
      members.back()["keyword"] = sort == group[0] ? "Fixpoint" : "with";
      members.back()["end"] = sort == group.back() ? "." : "";
    }
    json parts = json::array();
    for (std::size_t sort = 0; sort < scoping.grammar.sorts.size(); ++sort) {
      const auto id = static_cast<SortId>(sort);
      if (scoping.holds(group[0], id) && scoping.has_names(id) && !scoping.is_kind(id)) {
        parts.push_back({{"part", names.sort(id)}});
      }
    }
    data["groups"].push_back({{"members", members}, {"parts", parts}});
  }
  return data;
}

std::string filled(std::string_view name, const json& data) {
  mustache::mustache text(
      without_tag_lines(std::ranges::find(kCoqTemplates, name, &CoqTemplate::name)->text));
  text.set_custom_escape([](const std::string& own) { return own; });
  return text.render(as_data(data));
}

}  // namespace fand::coq
