#include "checker/export/coq_groups.h"

#include <algorithm>

#include <fmt/format.h>

#include "checker/export/coq_text.h"
#include "checker/terms/groups.h"

namespace fand::coq {
namespace {

using Role = BinderGroup::Role;

// Writes two functions for each sort that the binders of one constructor are in: one lists their
// names, and one gives each its index.
class Linking {
 public:
  Linking(const Names& names, ConstructorId owner)
      : names_(names),
        scoping_(names.theory.scoping),
        owner_(owner),
        production_(scoping_.grammar.productions[owner]) {}

  // The case for the constructor. `helpers` gets what that needs.
  std::string case_text(std::string& helpers) {
    std::vector<Way> ways;
    for (std::size_t place = 0; place < production_.places.size(); ++place) {
      const SortId sort = production_.places[place];
      const std::vector<Role>& roles = production_.group.value().roles[place];
      ways.push_back(scoping_.grammar.sorts[sort].sequence ? items(sort, roles, place, helpers)
                                                           : way_for(sort, roles[0], helpers));
    }
    std::vector<std::string> links;
    for (const SortId kind : scoping_.kinds) {
      const std::optional<ConstructorId> link = link_for(kind);
      links.push_back(
          fmt::format("{} => {} inner", names_.kind(kind), link ? names_.constructor(*link) : ""));
    }
    const Case own = case_for(owner_, ways);
    return fmt::format(
        "  | {} =>\n      let all := {} in\n      let later := @nil atom in\n      fold_right (fun "
        "a inner => match fst a with {} end)\n        ({}) all\n",
        own.pattern, own.atoms, fmt::join(links, " | "), own.linked);
  }

 private:
  // How a part is treated.
  struct Way {
    SortId sort = kNoSort;
    Role role = Role::Outside;
    std::string walk;  // The ending of its functions' names, if it has any.
  };

  struct Case {
    std::string pattern;
    std::string atoms;
    std::string linked;
  };

  [[nodiscard]] std::optional<ConstructorId> link_for(SortId kind) const {
    const std::vector<ConstructorId>& links = production_.group.value().links;
    const auto link = std::ranges::find(
        links, kind, [&](ConstructorId id) { return scoping_.grammar.productions[id].places[0]; });
    return link == links.end() ? std::nullopt : std::optional(*link);
  }

  [[nodiscard]] std::string atoms_of(const Way& way, const std::string& part) const {
    if (!way.walk.empty()) {
      return fmt::format("group_names_{} {}", way.walk, part);
    }
    return way.role == Role::Binder ? fmt::format("[({}, {})]", names_.kind(way.sort), part) : "";
  }

  [[nodiscard]] std::string linked(const Way& way, const std::string& part,
                                   const std::string& later) const {
    if (!way.walk.empty() || way.role == Role::Binder) {
      return way.walk.empty() ? applied("position", {names_.kind(way.sort), later})
                              : applied("group_linked_" + way.walk, {"all", later, part});
    }
    const std::string renaming = way.role == Role::Scope ? "(closing (rev all))" : "(shifts all)";
    if (scoping_.is_kind(way.sort)) {
      return applied(renaming, {names_.kind(way.sort), part});
    }
    return scoping_.has_names(way.sort)
               ? applied("rename_" + names_.sort(way.sort), {renaming, part})
               : part;
  }

  [[nodiscard]] Case case_for(ConstructorId id, const std::vector<Way>& ways) const {
    Case made;
    std::string atoms;
    for (std::size_t place = ways.size(); place > 0; --place) {
      const std::string part = fmt::format("t{}", place);
      const std::string own = atoms_of(ways[place - 1], part);
      made.pattern = " " + part + made.pattern;
      made.linked = " " + linked(ways[place - 1], part, "(" + atoms + "later)%list") + made.linked;
      atoms.insert(0, own.empty() ? "" : own + " ++ ");
    }
    return {names_.constructor(id) + made.pattern, "(" + atoms + "[])%list",
            names_.constructor(id) + made.linked};
  }

  // The sorts hold each other, or there is just one.
  void define(const std::vector<Way>& walks,
              const std::function<std::vector<Way>(ConstructorId)>& ways_of,
              std::string& helpers) const {
    std::string lists;
    std::string numbers;
    for (const Way& walk : walks) {
      const char* const keyword = lists.empty() ? "Fixpoint" : "\nwith";
      const std::string& sort = names_.sort(walk.sort);
      lists +=
          fmt::format("{} group_names_{} (t : {}) {{struct t}} : list atom :=\n  match t with\n",
                      keyword, walk.walk, sort);
      numbers += fmt::format(
          "{} group_linked_{} (all later : list atom) (t : {}) {{struct t}} : {} :=\n  match t "
          "with\n",
          keyword, walk.walk, sort, sort);
      for (const ConstructorId id : scoping_.constructors(walk.sort)) {
        const Case own = case_for(id, ways_of(id));
        lists += fmt::format("  | {} => {}\n", own.pattern, own.atoms);
        numbers += fmt::format("  | {} => {}\n", own.pattern, own.linked);
      }
      lists += "  end";
      numbers += "  end";
    }
    helpers += walks.empty() ? "" : lists + ".\n\n" + numbers + ".\n\n";
  }

  Way way_for(SortId sort, Role role, std::string& helpers) {
    if (role != Role::Binder || scoping_.grammar.sorts[sort].leaf) {
      return {sort, role == Role::Binder && !link_for(sort) ? Role::Outside : role};
    }
    const std::vector<SortId> followed = pattern_sorts(scoping_.grammar, sort, production_.sort);
    const std::string ending = fmt::format("{}_{}", names_.constructor(owner_), ++patterns_);
    const auto way_inside = [&](SortId inner) {
      const bool is_followed =
          !scoping_.grammar.sorts[inner].leaf && std::ranges::count(followed, inner) > 0;
      return Way{inner, link_for(inner) ? Role::Binder : Role::Outside,
                 is_followed ? ending + "_" + names_.sort(inner) : ""};
    };
    const auto ways_of = [&](ConstructorId id) {
      std::vector<Way> ways;
      std::ranges::transform(scoping_.parts(id), std::back_inserter(ways), way_inside,
                             &logic::Scoping::Part::sort);
      return ways;
    };
    for (const std::vector<SortId>& group : scoping_.groups) {
      std::vector<Way> walks;
      std::ranges::transform(group, std::back_inserter(walks), way_inside);
      std::erase_if(walks, [](const Way& way) { return way.walk.empty(); });
      define(walks, ways_of, helpers);
    }
    return way_inside(sort);
  }

  Way items(SortId sort, const std::vector<Role>& roles, std::size_t place, std::string& helpers) {
    Way whole{sort, Role::Outside, fmt::format("{}_at_{}", names_.constructor(owner_), place + 1)};
    const ConstructorId more = scoping_.grammar.sorts[sort].sequence.value().more;
    std::vector<Way> ways;
    ways.reserve(roles.size());
    for (const Role role : roles) {
      ways.push_back(
          way_for(scoping_.grammar.productions[more].places[ways.size()], role, helpers));
    }
    ways.push_back(whole);
    define(
        {whole}, [&](ConstructorId id) { return id == more ? ways : std::vector<Way>(); }, helpers);
    return whole;
  }

  const Names& names_;
  const logic::Scoping& scoping_;
  ConstructorId owner_;
  const Production& production_;
  int patterns_ = 0;
};

}  // namespace

std::string linkings_text(const Names& names) {
  const logic::Scoping& scoping = names.theory.scoping;
  std::string text;
  for (std::size_t number = 0; number < scoping.grammar.sorts.size(); ++number) {
    const auto sort = static_cast<SortId>(number);
    std::string cases;
    for (const ConstructorId id : scoping.constructors(sort)) {
      cases += scoping.grammar.productions[id].group ? Linking(names, id).case_text(text) : "";
    }
    if (!cases.empty()) {
      text += fmt::format(
          "Definition group_{0} (t : {0}) : {0} :=\n  match t with\n{1}  | _ => t\n  end.\n\n",
          names.sort(sort), cases);
    }
  }
  return text;
}

}  // namespace fand::coq
