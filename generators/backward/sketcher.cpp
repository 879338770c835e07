#include "generators/backward/sketcher.h"

#include <algorithm>
#include <bit>

#include "checker/base/deep_stack.h"
#include "checker/terms/groups.h"

namespace fand {

using spec::Schema;

Sketcher::Sketcher(const Calculus& calculus, const Vocabulary& vocabulary, Random& random)
    : grammar_(calculus.grammar),
      vocabulary_(vocabulary),
      random_(random),
      constructors_(grammar_.sorts.size()),
      patterns_(grammar_.sorts.size()),
      wrappers_(grammar_.sorts.size()) {
  for (std::size_t sort = 0; sort < grammar_.sorts.size(); ++sort) {
    for (const ConstructorId id : vocabulary.constructors(static_cast<SortId>(sort))) {
      Schema& shape = constructors_[sort].emplace_back(
          Schema{Schema::Kind::Constructor, id, static_cast<SortId>(sort)});
      for (const SortId place : grammar_.productions[id].places) {
        shape.children.push_back({.sort = place});
      }
    }
  }
  for (const Judgment& judgment : calculus.judgments) {
    for (const Rule& rule : judgment.rules) {
      std::ranges::for_each(rule.written->conclusion.inputs,
                            [&](const Schema& input) { add_shapes(input); });
    }
  }
  for (const std::vector<Schema>& shapes : constructors_) {
    for (const Schema& shape : shapes) {
      if (std::ranges::count(shape.children, shape.sort, &Schema::sort) > 0) {
        wrappers_[shape.sort].push_back(&shape);
      }
    }
  }
}

void Sketcher::add_shapes(const Schema& schema) {
  bool is_usable = true;
  for_each_part(schema, [&](const Schema& part) {
    is_usable =
        is_usable && (part.kind != Schema::Kind::Constructor ||
                      std::ranges::count(vocabulary_.constructors(part.sort), part.index) > 0);
  });
  if (is_usable && schema.kind == Schema::Kind::Constructor &&
      std::ranges::count(schema.children, Schema::Kind::Constructor, &Schema::kind) > 0) {
    patterns_[schema.sort].push_back(&schema);
  }
}

// Binders and the names that are keys stay as they are.
void Sketcher::add_sites(Term term, SortId sort, std::size_t place,
                         std::vector<Site>& sites) const {
  check_stack();
  const std::size_t own = sites.size();
  sites.push_back({term, sort, place});
  const Term bare = without_links(grammar_, term);
  const Production& production = grammar_.productions[bare->constructor];
  for (std::size_t inner = 0; !bare->is_leaf() && inner < bare->arity; ++inner) {
    const bool is_key = grammar_.is_context(sort) && inner == 1;
    if (bare->child(inner)->constructor != kName ||
        !(is_key || production.is_variable || production.binds_at(inner))) {
      add_sites(bare->child(inner), production.places[inner], inner, sites);
    }
  }
  sites[own].end = sites.size();
}

// A sort with few subterms should get its turn too, and so should a term with parts.
std::size_t Sketcher::pick_site(std::size_t first, std::size_t end) {
  const auto any = [&] { return first + random_.below(end - first); };
  std::size_t site = any();
  const std::size_t other = any();
  const auto count = [&](std::size_t one) {
    return std::ranges::count(sites_, sites_[one].sort, &Site::sort);
  };
  if (const int way = random_.between(0, 3); way == 0) {
    site = count(other) < count(site) ? other : site;
  } else if (way == 1) {
    site = sites_[other].term->size > sites_[site].term->size ? other : site;
  }
  return site;
}

void Sketcher::mark(std::size_t site, Edit edit) {
  const Term term = sites_[site].term;
  if (term->is_leaf() && edit != Edit::Generalise) {
    edit = Edit::Regrow;
  }
  for (Site& each : sites_) {
    if (&each == &sites_[site] ||
        (edit == Edit::Generalise && each.term == term && each.sort == sites_[site].sort)) {
      each.edit = edit;
    }
  }
}

std::size_t Sketcher::first_site() {
  std::vector<std::size_t> in_focus;
  for (std::size_t site = 0; plan_->focus != nullptr && site < sites_.size(); ++site) {
    const auto is_about_it = [&](const Schema& input) {
      return input.kind == Schema::Kind::Constructor &&
             input.index == sites_[site].term->constructor;
    };
    for (std::size_t part = site + 1;
         part < sites_[site].end &&
         std::ranges::any_of(plan_->focus->written->conclusion.inputs, is_about_it);
         part = sites_[part].end) {
      in_focus.push_back(part);
    }
  }
  if (!in_focus.empty()) {
    return random_.pick(in_focus);
  }
  std::size_t first = pick_site(0, sites_.size());
  // These edits need a subterm with parts.
  for (int rivals = plan_->edit == Edit::Name ? 3 : (plan_->edit == Edit::Trim ? 1 : 0); rivals > 0;
       --rivals) {
    const std::size_t rival = pick_site(0, sites_.size());
    first = sites_[rival].term->size > sites_[first].term->size ? rival : first;
  }
  return first;
}

// A variable that is used in a new way needs a new annotation, and what it stands for may stay.
void Sketcher::loosen_binders_around(std::size_t site) {
  for (std::size_t outer = 0; outer < site; ++outer) {
    const Term term = sites_[outer].term;
    const Production& production = grammar_.productions[term->constructor];
    if (sites_[outer].end <= site || production.binders == 0 || random_.chance(35)) {
      continue;
    }
    for (std::size_t part = outer + 1; part < sites_[outer].end; part = sites_[part].end) {
      if (sites_[part].sort != sites_[outer].sort && !(part <= site && site < sites_[part].end)) {
        sites_[part].edit = Edit::Regrow;
      }
    }
  }
}

void Sketcher::mark_edits() {
  const std::size_t first = first_site();
  if (plan_->loosens && random_.chance(50)) {
    loosen_binders_around(first);
  } else if (plan_->loosens) {
    const SortId loosened = sites_[pick_site(0, sites_.size())].sort;
    const int share = random_.pick({30, 60, 100});
    for (Site& site : sites_) {
      if (site.sort == loosened && loosened != sites_[first].sort && random_.chance(share)) {
        site.edit = Edit::Regrow;
      }
    }
  }
  for (Site& site : sites_) {
    if (plan_->opens_contexts && grammar_.sorts[site.sort].empty == site.term->constructor) {
      site.edit = Edit::Regrow;
    }
  }
  for (int count = 0; count < plan_->further_edits; ++count) {
    const bool is_inside = sites_[first].end > first + 1 && random_.chance(50);
    const std::size_t site =
        is_inside ? pick_site(first + 1, sites_[first].end) : pick_site(0, sites_.size());
    mark(site, plan_->shrinks ? random_.pick({Edit::Regrow, Edit::Hoist, Edit::Generalise})
                              : random_.pick({Edit::Regrow, Edit::Regrow, Edit::Regrow, Edit::Wrap,
                                              Edit::Reshape, Edit::Generalise}));
  }
  if (plan_->edit != Edit::Use || !mark_use()) {
    mark(first, plan_->edit == Edit::Use ? Edit::Wrap : plan_->edit);
  }
}

// False if nothing is in the scope of a binder.
bool Sketcher::mark_use() {
  std::vector<std::pair<ScopedName, std::size_t>> scopes;
  for (std::size_t site = 0; site < sites_.size(); ++site) {
    const Term term = sites_[site].term;
    const Production& production = grammar_.productions[term->constructor];
    if (production.is_link) {
      scopes.push_back({{production.places[0], term->child(0)}, site});
    }
    for (std::size_t inner = site + 1; !production.is_link && inner < sites_[site].end;
         inner = sites_[inner].end) {
      for (std::size_t binder = 0; (production.binders >> binder) != 0; ++binder) {
        if (production.binds_in(binder, sites_[inner].place)) {
          scopes.push_back({{production.places[binder], term->child(binder)}, inner});
        }
      }
    }
  }
  for (int tries = 0; tries < 4 && !scopes.empty(); ++tries) {
    const auto [name, scope] = random_.pick(scopes);
    Site& site = sites_[pick_site(scope, sites_[scope].end)];
    if (const auto variable = grammar_.variable(site.sort, name.sort)) {
      variable_ = vocabulary_.store().make(*variable, {name.name});
      site.edit = Edit::Use;
      return true;
    }
  }
  return false;
}

Draft Sketcher::with_use(std::size_t site) {
  const SortId sort = sites_[site].sort;
  for (int tries = 0; tries < 4 && !wrappers_[sort].empty() && random_.chance(85); ++tries) {
    std::map<int, Draft> values;
    std::vector<Draft> holes;
    const Draft shape = instantiated(pick_shape(sort, true), values, holes);
    std::erase_if(holes, [&](Draft hole) { return hole.cell->sort != sort; });
    random_.shuffle(holes);
    // Under a binder, the variable might just be passed over.
    if (!holes.empty() && binder_in(shape, sort).second == nullptr) {
      drafts_->choose(holes[0].cell, {variable_});
      if (holes.size() > 1 && random_.chance(75)) {
        drafts_->choose(holes[1].cell, with_edits_inside(site));
      }
      return shape;
    }
  }
  return {variable_};
}

std::vector<Draft> Sketcher::sketch(Drafts& drafts, Terms values, std::span<const SortId> sorts,
                                    const Plan& plan) {
  drafts_ = &drafts;
  plan_ = &plan;
  sites_.clear();
  generalised_.clear();
  std::vector<Draft> roots;
  for (const Term value : values) {
    const std::size_t place = roots.size();
    roots.push_back(drafts.whole(value));
    if (plan.is_fixed.empty() || !plan.is_fixed[place]) {
      add_sites(value, sorts[place], place, sites_);
    }
  }
  std::ranges::for_each(plan.donors, [&](Term donor) { drafts.whole(donor); });
  if (!sites_.empty()) {
    mark_edits();
  }
  for (std::size_t site = 0; site < sites_.size(); site = sites_[site].end) {
    roots[sites_[site].place] = rebuilt(site);
  }
  return roots;
}

Draft Sketcher::with_edits_inside(std::size_t site) {
  const Site& outer = sites_[site];
  const auto inside = std::span(sites_).subspan(site + 1, outer.end - site - 1);
  if (std::ranges::none_of(inside,
                           [](const Site& each) { return each.edit || each.replacement; })) {
    return {outer.term};
  }
  check_stack();
  const Term bare = without_links(grammar_, outer.term);
  const std::span<Draft> children = drafts_->allocate<Draft>(bare->arity);
  std::ranges::transform(bare->children(), children.begin(),
                         [](Term child) { return Draft{child}; });
  for (std::size_t child = site + 1; child < outer.end; child = sites_[child].end) {
    children[sites_[child].place] = rebuilt(child);
  }
  return drafts_->node(bare->constructor, children);
}

Draft Sketcher::rebuilt(std::size_t site) {
  const Site& own = sites_[site];
  if (own.replacement || !own.edit) {
    return own.replacement ? own.replacement : with_edits_inside(site);
  }
  switch (*own.edit) {
    case Edit::Wrap:
    case Edit::Reshape:
      return shaped(site, own.edit == Edit::Wrap);
    case Edit::Use:
      return with_use(site);
    case Edit::Name:
      return named(site);
    case Edit::Splice:
      return spliced(own.sort);
    case Edit::Generalise: {
      Draft& shared = generalised_[own.term];
      return shared = shared ? shared : drafts_->unknown(own.sort);
    }
    case Edit::Hoist:
    case Edit::Trim:
      return hoisted(site, own.edit == Edit::Trim);
    default:
      return drafts_->unknown(own.sort);
  }
}

Draft Sketcher::hoisted(std::size_t site, bool trims) {
  const Site& own = sites_[site];
  std::vector<std::size_t> inner;
  for (std::size_t each = site + 1; each < own.end;) {
    const bool is_alike = sites_[each].sort == own.sort;
    if (is_alike) {
      inner.push_back(each);
    }
    each = is_alike && trims ? sites_[each].end : each + 1;
  }
  if (!inner.empty()) {
    return rebuilt(random_.pick(inner));
  }
  return drafts_->unknown(own.sort);
}

const Schema& Sketcher::pick_shape(SortId sort, bool wraps) {
  if (plan_->aim != nullptr && random_.chance(60)) {
    for (const Schema& input : plan_->aim->written->conclusion.inputs) {
      if (input.sort == sort && input.kind == Schema::Kind::Constructor) {
        return input;
      }
    }
  }
  if (!patterns_[sort].empty() && random_.chance(40)) {
    return *random_.pick(patterns_[sort]);
  }
  return !wrappers_[sort].empty() && (wraps || random_.chance(50))
             ? *random_.pick(wrappers_[sort])
             : constructors_[sort][random_.below(constructors_[sort].size())];
}

Draft Sketcher::instantiated(const Schema& shape, std::map<int, Draft>& values,
                             std::vector<Draft>& holes) {
  if (shape.kind == Schema::Kind::Literal) {
    return {vocabulary_.store().leaf(static_cast<Leaf>(shape.index), shape.number, shape.text)};
  }
  if (shape.kind != Schema::Kind::Constructor) {
    const Draft hole = holes.emplace_back(drafts_->unknown(shape.sort));
    return shape.kind == Schema::Kind::Metavariable
               ? values.try_emplace(shape.index, hole).first->second
               : hole;
  }
  const std::span<Draft> children = drafts_->allocate<Draft>(shape.children.size());
  for (std::size_t place = 0; place < children.size(); ++place) {
    const bool is_new_name = grammar_.productions[shape.index].binds_at(place) ||
                             (place == 1 && grammar_.is_context(shape.sort) &&
                              vocabulary_.is_name(shape.children[1].sort));
    children[place] = is_new_name ? drafts_->new_name(shape.children[place].sort)
                                  : instantiated(shape.children[place], values, holes);
  }
  return drafts_->node(shape.index, children);
}

Draft Sketcher::shaped(std::size_t site, bool wraps) {
  constexpr int kTries = 4;
  const Site& own = sites_[site];
  std::vector<std::size_t> kept;
  for (std::size_t child = site + 1; !wraps && child < own.end; child = sites_[child].end) {
    if (random_.chance(50)) {
      kept.push_back(child);
    }
  }
  for (int tries = 0; tries < kTries && !constructors_[own.sort].empty(); ++tries) {
    std::map<int, Draft> values;
    std::vector<Draft> holes;
    const Draft shape = instantiated(pick_shape(own.sort, wraps), values, holes);
    random_.shuffle(holes);
    const auto hole_for = [&](SortId sort) {
      const auto found = std::ranges::find_if(
          holes, [&](Draft hole) { return hole.cell->sort == sort && !hole.cell->value; });
      return found == holes.end() ? nullptr : found->cell;
    };
    for (const std::size_t part : kept) {
      if (Cell* const hole = hole_for(sites_[part].sort)) {
        drafts_->choose(hole, rebuilt(part));
      }
    }
    if (!wraps || (hole_for(own.sort) != nullptr &&
                   drafts_->choose(hole_for(own.sort), with_edits_inside(site)))) {
      for (const Draft hole : holes) {
        if (!hole.cell->value && random_.chance(35)) {
          borrow_for(hole.cell);
        }
      }
      return shape;
    }
  }
  return drafts_->unknown(own.sort);
}

// One value that is used twice brings out faults that two unrelated ones do not.
void Sketcher::borrow_for(Cell* hole) {
  constexpr int kTries = 4;
  const Site* found = nullptr;
  for (int tries = 0; tries < kTries; ++tries) {
    const Site& site = sites_[random_.below(sites_.size())];
    if (site.sort == hole->sort && (found == nullptr || random_.chance(30) ||
                                    grammar_.productions[site.term->constructor].is_variable)) {
      found = &site;
    }
  }
  if (found != nullptr) {
    drafts_->choose(hole, {found->term});
  }
}

// Like a `let`, or a redex: the binder's other place gets the part that the variable stands for.
Draft Sketcher::named(std::size_t site) {
  constexpr int kTries = 12;
  const Site own = sites_[site];
  for (int tries = 0; tries < kTries && !wrappers_[own.sort].empty(); ++tries) {
    std::map<int, Draft> values;
    std::vector<Draft> holes;
    const Draft shape = instantiated(pick_shape(own.sort, true), values, holes);
    const auto [name, scope] = binder_in(shape, own.sort);
    const Site part = sites_[pick_site(site, own.end)];
    const auto variable = scope == nullptr ? std::nullopt : grammar_.variable(part.sort, name.sort);
    if (!variable) {
      continue;
    }
    const Draft use{vocabulary_.store().make(*variable, {name.name})};
    for (Site& inner : std::span(sites_).subspan(site + 1, own.end - site - 1)) {
      const bool is_it = inner.term == part.term;
      if (inner.sort == part.sort &&
          (is_it ? random_.chance(85) : random_.below(own.end - site) == 0)) {
        inner.replacement = use;
      }
    }
    drafts_->choose(scope, with_edits_inside(site));
    for (const Draft hole : holes) {
      if (!hole.cell->value && hole.cell->sort == part.sort) {
        drafts_->choose(hole.cell, {part.term});
        break;
      }
    }
    return shape;
  }
  return shaped(site, true);
}

// A name that the shape binds, and an unknown of this sort in its scope.
std::pair<ScopedName, Cell*> Sketcher::binder_in(Draft shape, SortId sort) const {
  const Production& production = grammar_.productions[shape.constructor()];
  for (std::size_t place = 0; place < shape.arity(); ++place) {
    const Draft child = shape.child(place);
    if (production.scopes[place] != 0 && child.is_unknown() && child.cell->sort == sort) {
      const auto binder = static_cast<std::size_t>(std::countr_zero(production.scopes[place]));
      return {{production.places[binder], shape.child(binder).term}, child.cell};
    }
    if (const auto found = binder_in(child, sort); found.second != nullptr) {
      return found;
    }
  }
  return {};
}

Draft Sketcher::spliced(SortId sort) {
  const bool is_own = plan_->donors.empty() || random_.chance(40);
  std::vector<Site> sites = is_own ? sites_ : std::vector<Site>();
  for (const Term donor : is_own ? Terms() : plan_->donors) {
    add_sites(donor, grammar_.productions[donor->constructor].sort, 0, sites);
  }
  std::erase_if(sites, [&](const Site& site) { return site.sort != sort; });
  if (sites.empty()) {
    return drafts_->unknown(sort);
  }
  const Term term = sites[std::min(random_.below(sites.size()), random_.below(sites.size()))].term;
  std::map<Level, Draft> names;
  return is_own && random_.chance(60) ? Draft{term} : with_names_open(term, sort, names);
}

// Its free names are left for the rules to choose.
Draft Sketcher::with_names_open(Term term, SortId sort, std::map<Level, Draft>& names) {
  if (term->lowest_free > term->highest_free) {
    return {term};
  }
  if (term->constructor == kName) {
    return names.try_emplace(term->level(), drafts_->unknown(sort)).first->second;
  }
  check_stack();
  const Production& production = grammar_.productions[term->constructor];
  const std::span<Draft> children = drafts_->allocate<Draft>(term->arity);
  for (std::size_t place = 0; place < children.size(); ++place) {
    if (production.binds_at(place)) {
      names[term->child(place)->level()] = drafts_->new_name(production.places[place]);
    }
  }
  for (std::size_t place = 0; place < children.size(); ++place) {
    children[place] = with_names_open(term->child(place), production.places[place], names);
  }
  return production.is_link ? children[1] : drafts_->node(term->constructor, children);
}

}  // namespace fand
