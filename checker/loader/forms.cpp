#include "checker/loader/forms.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "checker/base/text.h"
#include "checker/loader/body.h"
#include "checker/loader/declarations.h"

namespace fand {
namespace {

std::string_view name_in(const Block& block) {
  return trim(block.head.text.substr(0, block.head.text.find(':')));
}

Frames* frames_of(Grammar& grammar, std::optional<SortId> sort) {
  const auto found = std::ranges::find(grammar.frames, sort, &Frames::sort);
  return found == grammar.frames.end() ? nullptr : &*found;
}

// A form of a subsort or a frame, read as a term. Its metavariables are all different.
class Form {
 public:
  Form(Helpers& helpers, const Origin& origin, SortId sort, bool is_frame)
      : helpers_(helpers), families_(helpers), rule_{helpers, families_} {
    for (const std::string_view hole : {"", "□", "[]"}) {
      if (inner == nullptr && (term == nullptr || is_frame)) {
        read(origin, sort, is_frame, hole);
      }
    }
    if (is_frame && inner == nullptr) {
      fail_at(origin.file, origin.text(), Code::BadDeclaration,
              "a frame has a hole, `[]` or `□`, or a frame in it");
    }
    families_.add(term);
  }

  [[nodiscard]] Body body() const { return Body(rule_); }

  // The places of the frame's constructor: all but the hole, from left to right.
  [[nodiscard]] Trees parts() const {
    Trees found;
    collect(term, found);
    std::ranges::stable_sort(found, {}, [](const Tree* part) { return part->span.begin; });
    return found;
  }

  [[nodiscard]] const Tree* with_inside(const Tree* filler) const {
    return changed(helpers_.forest, term,
                   [&](const Tree& part) { return &part == inner ? filler : nullptr; });
  }

  const Tree* term = nullptr;
  const Tree* inner = nullptr;  // The hole, or the frame that has it.

 private:
  void read(const Origin& origin, SortId sort, bool is_frame, std::string_view hole) {
    if (origin.text().find(hole) == std::string_view::npos) {
      return;
    }
    NotationParser parser(helpers_.calculus, helpers_.forest, origin.file, origin.span,
                          NotationParser::Mode::Rule);
    if (is_frame) {
      parser.allow_frames(hole);
    }
    try {
      term = apart(parser.whole(sort));
    } catch (const Error&) {
      const bool may_have_hole = origin.text().find("□") != std::string_view::npos ||
                                 origin.text().find("[]") != std::string_view::npos;
      if (!is_frame || !hole.empty() || !may_have_hole) {
        throw;
      }
      return;
    }
    for_each_tree(term, [&](const Tree& part) {
      const bool is_inner =
          part.kind == Tree::Kind::Hole || frames_of(helpers_.grammar, part.sort) != nullptr;
      if (is_inner && std::exchange(inner, &part) != nullptr) {
        fail_at(origin.file, origin.text(), Code::BadDeclaration, "a frame has just one hole");
      }
    });
  }

  const Tree* apart(const Tree* tree) {
    std::set<std::string> seen;
    const std::function<const Tree*(const Tree&)> rename = [&](const Tree& part) -> const Tree* {
      if (part.kind == Tree::Kind::Range) {
        return helpers_.forest.with_child(part, 2,
                                          changed(helpers_.forest, part.children[2], rename));
      }
      return part.kind == Tree::Kind::Metavariable && !seen.insert(part.text).second
                 ? helpers_.variable(helpers_.forest.unique_name(part.text), part.sort, part.span)
                 : nullptr;
    };
    return changed(helpers_.forest, tree, rename);
  }

  void collect(const Tree* tree, Trees& found) const {
    if (tree->kind == Tree::Kind::Metavariable) {
      found.push_back(tree);
    } else if (tree->kind == Tree::Kind::Range) {
      found.push_back(helpers_.forest.with_child(*tree, 2, helpers_.empty_list(tree->sort)));
      collect(tree->children[2], found);
    } else {
      std::ranges::for_each(tree->children, [&](const Tree* child) { collect(child, found); });
    }
  }

  Helpers& helpers_;
  Families families_;
  Expanding rule_;
};

// A frame's forms are read again whenever they are needed, in the file that has them.
template <typename Use>
void with_form(Helpers& outer, const spec::FrameForm& declared, const Use& use) {
  const Line line{declared.origin.text(), {}};
  Helpers helpers(outer.calculus, outer.forest, declared.origin.file, declared.edited);
  helpers.line = &line;
  const Frames& frames =
      *frames_of(helpers.grammar, helpers.grammar.productions[declared.constructor].sort);
  const Form form(helpers, declared.origin, frames.around, true);
  use(helpers, form, helpers.node(declared.constructor, form.parts()));
}

void add_decomposition(Helpers& outer, JudgmentId id, const spec::FrameForm& declared,
                       const std::string& purpose) {
  with_form(outer, declared, [&](Helpers& helpers, const Form& form, const Tree* frame) {
    const Frames* inner = frames_of(helpers.grammar, form.inner->sort);
    const Tree* inside = helpers.unnamed(inner == nullptr ? form.inner->sort : inner->around);
    const Tree* filler = inner == nullptr ? inside : helpers.unnamed(inner->hole);
    Body body = form.body();
    const Tree* whole = body.match(form.with_inside(inside));
    body.settle();
    body.lines.push_back(inner == nullptr
                             ? helpers.ask(redexes(helpers, inside->sort, purpose), {inside})
                             : helpers.ask(decomposition(helpers, inner->sort, purpose), {inside},
                                           {form.inner, filler}));
    body.bind(form.inner);
    const Tree* built = body.build(frame);
    helpers.add_rule(id, {whole}, {built, filler}, body.lines);
  });
}

void add_plugging(Helpers& outer, JudgmentId id, const spec::FrameForm& declared) {
  with_form(outer, declared, [&](Helpers& helpers, const Form& form, const Tree* frame) {
    const Tree* filler = helpers.unnamed(helpers.calculus.judgments[id].inputs[1]);
    Body body = form.body();
    body.bind(filler);
    const Tree* pattern = body.match(frame);
    body.settle();
    const Tree* inside =
        form.inner->kind == Tree::Kind::Hole
            ? filler
            : helpers.call(plugging(helpers, form.inner->sort), {form.inner, filler});
    const Tree* built = body.build(form.with_inside(inside));
    helpers.add_rule(id, {pattern, filler}, {built}, body.lines);
  });
}

void add_unplugging(Helpers& outer, JudgmentId id, const spec::FrameForm& declared) {
  with_form(outer, declared, [&](Helpers& helpers, const Form& form, const Tree* frame) {
    const Frames* inner = frames_of(helpers.grammar, form.inner->sort);
    const Tree* whole = helpers.unnamed(helpers.calculus.judgments[id].inputs[1]);
    const Tree* inside = helpers.unnamed(inner == nullptr ? form.inner->sort : inner->around);
    const Tree* filler = inner == nullptr ? inside : helpers.unnamed(inner->hole);
    Body body = form.body();
    body.bind(whole);
    const Tree* pattern = body.match(frame);
    body.settle();
    body.lines.push_back(helpers.equate(whole, body.match(form.with_inside(inside))));
    body.settle();
    if (inner != nullptr) {
      body.lines.push_back(
          helpers.ask(unplugging(helpers, inner->sort), {form.inner, inside}, {filler}));
    }
    helpers.add_rule(id, {pattern, whole}, {filler}, body.lines);
  });
}

std::vector<spec::FrameForm> forms_of(const spec::Calculus& calculus, SortId frames) {
  std::vector<spec::FrameForm> forms = calculus.frame_forms;
  std::erase_if(forms, [&](const spec::FrameForm& form) {
    return calculus.grammar.productions[form.constructor].sort != frames;
  });
  return forms;
}

std::string decomposition_key(SortId frames) {
  return fmt::format("decomposition:{}:", frames);
}

std::string plugging_key(SortId frames) {
  return fmt::format("plug:{}", frames);
}

std::string unplugging_key(SortId frames) {
  return fmt::format("unplug:{}", frames);
}

// A binder beside the hole binds in the frame too. One above the hole does not, since it captures.
void bind_as_the_term_does(const Production& term, const Form& form, Production& frame) {
  const auto parts = form.parts();
  const auto hole = static_cast<std::size_t>(std::ranges::find(parts, form.inner) - parts.begin());
  if (!term.group && std::ranges::equal(parts, form.term->children) && hole < parts.size() &&
      term.scopes[hole] == 0) {
    frame.binders = term.binders;
    frame.scopes = term.scopes;
  }
}

// It is written as the form is, with a place for each part.
ConstructorId add_constructor(Helpers& helpers, SortId frames, const Form& form,
                              const Origin& origin) {
  Grammar& grammar = helpers.grammar;
  Production production{.name = fmt::format("Form{}", grammar.sorts[frames].productions.size() + 1),
                        .sort = frames,
                        .file = origin.file->name};
  std::size_t at = origin.span.begin;
  const auto add_tokens = [&](std::size_t end) {
    for (const std::string_view token : split_words(origin.file->slice({at, end}))) {
      production.notation.push_back(
          {std::string(token), kNoSort, token.data()[-1] == ' ' && !production.notation.empty()});
    }
  };
  for (const Tree* part : form.parts()) {
    add_tokens(part->span.begin);
    const bool is_spaced =
        origin.file->text[part->span.begin - 1] == ' ' && !production.notation.empty();
    production.notation.push_back(
        {std::string(origin.file->slice(part->span)), part->sort, is_spaced});
    production.places.push_back(part->sort);
    at = part->span.end;
  }
  add_tokens(origin.span.end);
  if (production.places.size() > kMostPlaces ||
      (production.notation.size() == 1 && production.is_open_left())) {
    fail_at(origin.file, origin.text(), Code::BadDeclaration, "a frame cannot have this form");
  }
  production.scopes.resize(production.places.size());
  if (form.term->kind == Tree::Kind::Node) {
    production.precedence = grammar.productions[form.term->index].precedence;
    production.grouping = grammar.productions[form.term->index].grouping;
    bind_as_the_term_does(grammar.productions[form.term->index], form, production);
  }
  return grammar.add(std::move(production));
}

void add_frame_form(Helpers& helpers, SortId sort, const Origin& origin) {
  Grammar& grammar = helpers.grammar;
  const Form form(helpers, origin, frames_of(grammar, sort)->around, true);
  const Frames* inner = frames_of(grammar, form.inner->sort);
  const SortId hole = inner == nullptr ? form.inner->sort : inner->hole;
  Frames& frames = *frames_of(grammar, sort);
  if (inner != &frames && frames.has_hole && hole != frames.hole) {
    fail_at(origin.file, origin.text(), Code::WrongSort,
            fmt::format("this hole is for a {}, but the others are for a {}",
                        grammar.sorts[hole].name, grammar.sorts[frames.hole].name));
  }
  frames.hole = hole;
  frames.has_hole = frames.has_hole || inner != &frames;
  const spec::FrameForm declared{origin, add_constructor(helpers, sort, form, origin),
                                 helpers.is_edited, form.term->kind == Tree::Kind::Hole};
  helpers.calculus.frame_forms.push_back(declared);
  // Rules that are already there get the new form too.
  const auto count = static_cast<JudgmentId>(helpers.calculus.judgments.size());
  for (JudgmentId id = 0; id < count; ++id) {
    const std::string key = helpers.calculus.judgments[id].helper_key;
    if (key.starts_with(decomposition_key(sort))) {
      add_decomposition(helpers, id, declared, key.substr(decomposition_key(sort).size()));
    } else if (key == plugging_key(sort)) {
      add_plugging(helpers, id, declared);
    } else if (key == unplugging_key(sort)) {
      add_unplugging(helpers, id, declared);
    }
  }
}

}  // namespace

bool declares_forms(const Grammar& grammar, const Block& block) {
  if (block.keyword != "sort") {
    return false;
  }
  const std::optional<SortId> known = grammar.find_sort(name_in(block));
  const std::vector<std::string_view> words = split_words(block.head.text);
  return std::ranges::count(grammar.subsorts, name_in(block), &Subsort::name) > 0 ||
         std::ranges::count(grammar.frames, known, &Frames::sort) > 0 ||
         (!known && words.size() > 3 &&
          (words.end()[-2] == "within" || words.end()[-2] == "around"));
}

void declare_forms_head(spec::Calculus& calculus, const std::string& owner, const SourcePtr& file,
                        const Block& block) {
  Grammar& grammar = calculus.grammar;
  const std::string name(name_in(block));
  if (grammar.find_sort(name) || std::ranges::count(grammar.subsorts, name, &Subsort::name) > 0) {
    return;
  }
  std::vector<std::string_view> words =
      split_words(block.head.text.substr(block.head.text.find(':') + 1));
  const auto outer = std::ranges::find(grammar.subsorts, words.back(), &Subsort::name);
  const std::optional<SortId> parent =
      outer == grammar.subsorts.end() ? grammar.find_sort(words.back()) : outer->sort;
  if (!parent || grammar.sorts[*parent].leaf) {
    fail_at(file, words.back(), Code::UnknownName,
            fmt::format("there is no sort `{}` with constructors", words.back()));
  }
  const bool is_subsort = words.end()[-2] == "within";
  words.resize(words.size() - 2);
  const std::vector<std::string> roots = metavariable_roots(file, words);
  for (const std::string_view word : words) {
    if (grammar.is_metavariable(*parent, word)) {
      fail_at(file, word, Code::Redeclared,
              fmt::format("`{}` already stands for any {}", word, grammar.sorts[*parent].name));
    }
  }
  if (!is_subsort) {
    grammar.frames.push_back({static_cast<SortId>(grammar.sorts.size()), *parent, *parent});
    grammar.sorts.push_back({.name = name, .metavariables = roots, .declared_by = owner});
    return;
  }
  grammar.subsorts.push_back(
      {name, *parent, roots, static_cast<JudgmentId>(calculus.judgments.size())});
  calculus.judgments.push_back(
      {{.name = name,
        .calculus = owner,
        .notation = {{roots[0], *parent}, {"is", kNoSort, true}, {name, kNoSort, true}},
        .inputs = {*parent},
        .origin = {file, file->span_of(block.head.text)},
        .helper = spec::Helper::Opaque}});
}

void declare_form(Helpers& helpers, const Block& block, const Line& line) {
  const Line form_line{trim(line.text.substr(1)), {}};
  const Origin origin{helpers.file,
                      helpers.file->span_of(form_line.text.empty() ? line.text : form_line.text)};
  helpers.line = &form_line;
  Grammar& grammar = helpers.grammar;
  const auto subsort = std::ranges::find(grammar.subsorts, name_in(block), &Subsort::name);
  if (subsort == grammar.subsorts.end()) {
    add_frame_form(helpers, grammar.find_sort(name_in(block)).value(), origin);
    return;
  }
  const Form form(helpers, origin, subsort->sort, false);
  Body body = form.body();
  const Tree* pattern = body.match(form.term);
  body.finish();
  helpers.add_rule(subsort->judgment, {pattern}, {}, body.lines);
  subsort->forms.push_back(single_spaced(origin.text()));
}

JudgmentId redexes(Helpers& helpers, SortId sort, const std::string& purpose) {
  return helpers.shared(fmt::format("redex:{}:{}", sort, purpose), {helpers.unnamed(sort)}, {},
                        [](JudgmentId) {});
}

JudgmentId decomposition(Helpers& helpers, SortId frames, const std::string& purpose) {
  const Frames sorts = *frames_of(helpers.grammar, frames);
  return helpers.shared(decomposition_key(frames) + purpose, {helpers.unnamed(sorts.around)},
                        {helpers.unnamed(frames), helpers.unnamed(sorts.hole)}, [&](JudgmentId id) {
                          helpers.describe(id, {"has a part in a frame that a rule applies to"});
                          for (const spec::FrameForm& form : forms_of(helpers.calculus, frames)) {
                            add_decomposition(helpers, id, form, purpose);
                          }
                        });
}

bool has_bare_hole(const spec::Calculus& calculus, SortId frames) {
  return std::ranges::any_of(forms_of(calculus, frames), &spec::FrameForm::is_hole);
}

void for_each_congruence(Helpers& helpers, SortId frames,
                         const std::function<void(Helpers&, const Congruence&)>& use) {
  const auto make = [&](Helpers& own, const Form& form, const Tree* /*frame*/) {
    const Frames* inner = frames_of(own.grammar, form.inner->sort);
    const SortId sort = inner == nullptr ? form.inner->sort : inner->around;
    Congruence rule{.inside = own.unnamed(sort), .result = own.unnamed(sort)};
    rule.inner_frames = inner == nullptr ? std::nullopt : std::optional(inner->sort);
    Body body = form.body();
    rule.matched = body.match(form.with_inside(rule.inside));
    body.settle();
    rule.before = std::exchange(body.lines, {});
    body.bind(rule.result);
    rule.built = body.build(form.with_inside(rule.result));
    rule.after = body.lines;
    use(own, rule);
  };
  for (const spec::FrameForm& form : forms_of(helpers.calculus, frames)) {
    if (!form.is_hole) {
      with_form(helpers, form, make);
    }
  }
}

JudgmentId unplugging(Helpers& helpers, SortId frames) {
  const Frames sorts = *frames_of(helpers.grammar, frames);
  const auto define = [&](JudgmentId id) {
    helpers.describe(id, {"is a frame of"});
    for (const spec::FrameForm& form : forms_of(helpers.calculus, frames)) {
      add_unplugging(helpers, id, form);
    }
  };
  return helpers.shared(unplugging_key(frames),
                        {helpers.unnamed(frames), helpers.unnamed(sorts.around)},
                        {helpers.unnamed(sorts.hole)}, define);
}

JudgmentId plugging(Helpers& helpers, SortId frames) {
  const Frames sorts = *frames_of(helpers.grammar, frames);
  const auto define = [&](JudgmentId id) {
    for (const spec::FrameForm& form : forms_of(helpers.calculus, frames)) {
      add_plugging(helpers, id, form);
    }
  };
  return helpers.shared(plugging_key(frames),
                        {helpers.unnamed(frames), helpers.unnamed(sorts.hole)},
                        {helpers.unnamed(sorts.around)}, define, true);
}

}  // namespace fand
