// Patterns and clauses, as selections and tests of lists.

#include <algorithm>
#include <map>

#include <fmt/core.h>

#include "checker/base/deep_stack.h"
#include "checker/base/diagnostic.h"
#include "checker/languages/polyr/surface/core_builder.h"

namespace fand::ml {

// Tries the clauses in order. It remembers what each test has shown, so no list is tested twice,
// and it finds both a value that no clause takes and a clause that no value reaches.
class ClauseCompiler {
 public:
  ClauseCompiler(CoreBuilder& builder, const std::vector<Clause>& clauses)
      : build_(builder), clauses_(clauses), is_reached_(clauses.size()) {}

  // With `are_shaped`, the arguments already have the shapes of the first clause's patterns.
  Expr compile(const std::vector<Expr>& arguments, bool are_shaped) {
    for (const Expr argument : arguments) {
      arguments_.push_back({argument, std::to_string(arguments_.size())});
    }
    const Expr code = try_clause(0, {}, are_shaped);
    if (const auto idle = std::ranges::find(is_reached_, false); idle != is_reached_.end()) {
      fail(clauses_[idle - is_reached_.begin()].span, "this clause is never reached");
    }
    return code;
  }

  // What the pattern asks of a type, as far down as its records go.
  static Expr shape_of(CoreBuilder& build, const Binding& pattern) {
    check_stack();
    if (pattern.kind != Binding::Kind::Record) {
      return build.unknown();
    }
    Expr row = build.make(pattern.rest == nullptr ? Form::EmptyRow : Form::UnknownRow, {}, {});
    for (auto field = pattern.fields.rbegin(); field != pattern.fields.rend(); ++field) {
      const bool is_arm = pattern.brackets == Brackets::Cases;
      const Expr type = is_arm ? build.unknown() : shape_of(build, *field->pattern);
      row = build.make(Form::RowField, {build.label(field->label), type, row}, pattern.span);
    }
    if (pattern.brackets == Brackets::Cases) {
      return build.make(Form::CasesType, {row, build.unknown()}, pattern.span);
    }
    const bool is_mutable = pattern.brackets == Brackets::Mutable;
    return build.make(is_mutable ? Form::MutableType : Form::RecordType, {row}, pattern.span);
  }

 private:
  // A part of an argument: an expression with no effect, and a key that is the same in each clause.
  struct Path {
    Expr value = nullptr;
    std::string key;
  };

  struct Task {
    const Binding* pattern = nullptr;
    Path path;
    bool is_shaped = false;
  };

  // Variables are bound last, since they must not be seen by a later clause.
  struct Progress {
    std::size_t clause = 0;
    std::vector<Task> tasks;  // The next is last.
    std::vector<std::pair<const Binding*, Expr>> variables;
  };

  [[noreturn]] void fail(Span span, std::string message) const {
    throw Error(Diagnostic(Code::Rejected, std::move(message)).at(build_.source_, span));
  }

  Expr try_clause(std::size_t index, const Binding* unmatched, bool are_shaped = false) {
    constexpr std::size_t kMostTries = 10'000;
    if (index == clauses_.size()) {
      fail(unmatched->span, "some lists do not fit this pattern, and no other clause takes them");
    }
    if (++tries_ > kMostTries) {
      throw Error(Diagnostic(Code::TooDeep, "these clauses have too many combinations")
                      .at(build_.source_, clauses_[0].span));
    }
    Progress progress{index};
    for (std::size_t place = arguments_.size(); place-- > 0;) {
      progress.tasks.push_back({clauses_[index].parameters[place], arguments_[place], are_shaped});
    }
    return go_on(std::move(progress));
  }

  Expr go_on(Progress progress) {
    check_stack();
    if (progress.tasks.empty()) {
      return succeed(progress);
    }
    const Task task = std::move(progress.tasks.back());
    progress.tasks.pop_back();
    switch (task.pattern->kind) {
      case Binding::Kind::Name:
        progress.variables.emplace_back(task.pattern, task.path.value);
        break;
      case Binding::Kind::Both:
        progress.tasks.push_back({task.pattern->right, task.path});
        progress.tasks.push_back({task.pattern->left, task.path});
        break;
      case Binding::Kind::Record:
        return take_record(task, std::move(progress));
      case Binding::Kind::Nil:
      case Binding::Kind::Cons:
        return take_list(task, std::move(progress));
      case Binding::Kind::Package:
        return take_package(task, std::move(progress));
      default:
        break;
    }
    return go_on(std::move(progress));
  }

  Expr succeed(const Progress& progress) {
    is_reached_[progress.clause] = true;
    Expr body = clauses_[progress.clause].body;
    for (auto each = progress.variables.rbegin(); each != progress.variables.rend(); ++each) {
      const auto& [pattern, value] = *each;
      body = build_.let(build_.name(pattern->name, pattern->span), value, body);
    }
    return body;
  }

  Expr field_of(const Binding& record, Expr whole, const FieldPattern& field) {
    const Expr label = build_.label(field.label);
    const Span span = field.pattern->span;
    if (record.brackets != Brackets::Cases) {
      return build_.make(record.brackets == Brackets::Mutable ? Form::Load : Form::Select,
                         {whole, label}, span);
    }
    const Expr payload = build_.temporary("x");
    const Expr sum = build_.make(
        Form::Variant, {label, build_.make(Form::UnknownRow, {}, {}), build_.use(payload, span)},
        span);
    return build_.make(
        Form::Fn, {payload, build_.unknown(), build_.make(Form::Match, {sum, whole}, span)}, span);
  }

  Expr rest_of(const Binding& record, Expr whole) {
    const bool is_mutable = record.brackets == Brackets::Mutable;
    Expr rest = is_mutable ? build_.make(Form::Freeze, {whole}, record.span) : whole;
    for (const FieldPattern& field : record.fields) {
      rest = build_.make(record.brackets == Brackets::Cases ? Form::DropCase : Form::Subtract,
                         {rest, build_.label(field.label)}, field.pattern->span);
    }
    return is_mutable ? build_.make(Form::Thaw, {rest}, record.span) : rest;
  }

  Expr take_record(const Task& task, Progress progress) {
    const Binding& record = *task.pattern;
    const auto& [whole, key] = task.path;
    const Binding::Kind rest_kind =
        record.rest == nullptr ? Binding::Kind::Wildcard : record.rest->kind;
    // A copy has an identity, so a pattern that may use it twice gets it by name.
    const bool names_rest =
        rest_kind != Binding::Kind::Wildcard && rest_kind != Binding::Kind::Name;
    const Expr copy = names_rest ? build_.temporary("rest") : nullptr;
    if (rest_kind != Binding::Kind::Wildcard) {
      const Expr rest = names_rest ? build_.use(copy, record.rest->span) : rest_of(record, whole);
      progress.tasks.push_back({record.rest, {rest, key}});
    }
    for (auto field = record.fields.rbegin(); field != record.fields.rend(); ++field) {
      progress.tasks.push_back({field->pattern,
                                {field_of(record, whole, *field), key + "." + field->label},
                                record.brackets != Brackets::Cases});
    }
    Expr code = go_on(std::move(progress));
    if (names_rest) {
      code = build_.let(copy, rest_of(record, whole), code);
    }
    if (task.is_shaped) {
      return code;
    }
    const Expr shaped =
        build_.make(Form::Ascription, {whole, shape_of(build_, record)}, record.span);
    return build_.let(build_.temporary("u"), shaped, code);
  }

  // A later clause that is tried inside this one must not open the package again.
  Expr take_package(const Task& task, Progress progress) {
    const Binding& pattern = *task.pattern;
    const std::string key = task.path.key + "!" + pattern.name;
    const bool is_open = open_packages_.contains(key);
    const Expr contents = is_open ? open_packages_[key] : build_.temporary("p");
    open_packages_[key] = contents;
    progress.tasks.push_back({pattern.left, {build_.use(contents, pattern.left->span), key}});
    const Expr code = go_on(std::move(progress));
    if (is_open) {
      return code;
    }
    open_packages_.erase(key);
    const Expr user = build_.make(Form::Fn, {contents, build_.unknown(), code}, pattern.span);
    return build_.make(Form::Unpack, {pattern.declaration, build_.unknown(), task.path.value, user},
                       pattern.span);
  }

  Expr take_list(const Task& task, Progress progress) {
    const Binding& pattern = *task.pattern;
    const std::string& key = task.path.key;
    if (const auto known = lists_.find(key); known != lists_.end()) {
      const auto [head, tail] = known->second;
      if ((head == nullptr) != (pattern.kind == Binding::Kind::Nil)) {
        return try_clause(progress.clause + 1, &pattern);
      }
      if (head != nullptr) {
        progress.tasks.push_back(
            {pattern.right, {build_.use(tail, pattern.right->span), key + ">"}});
        progress.tasks.push_back({pattern.left, {build_.use(head, pattern.left->span), key + "<"}});
      }
      return go_on(std::move(progress));
    }
    const Expr head = build_.temporary("head");
    const Expr tail = build_.temporary("tail");
    lists_[key] = {nullptr, nullptr};
    const Expr if_empty = take_list(task, progress);
    lists_[key] = {head, tail};
    const Expr otherwise = take_list(task, std::move(progress));
    lists_.erase(key);
    return build_.make(Form::ListCase, {task.path.value, if_empty, head, tail, otherwise},
                       pattern.span);
  }

  CoreBuilder& build_;
  const std::vector<Clause>& clauses_;
  std::vector<Path> arguments_;
  // Both by key. A tested list has a head and a tail, or nulls if it is empty.
  std::map<std::string, std::pair<Expr, Expr>> lists_;
  std::map<std::string, Expr> open_packages_;
  std::vector<bool> is_reached_;
  std::size_t tries_ = 0;
};

Abstraction CoreBuilder::abstract(const Binding& pattern, Expr body) {
  if (pattern.kind == Binding::Kind::Name) {
    return {name(pattern.name, pattern.span), unknown(), body};
  }
  const Expr whole = temporary("p");
  const std::vector<Clause> clauses{{{&pattern}, body, pattern.span}};
  return {whole, ClauseCompiler::shape_of(*this, pattern),
          ClauseCompiler(*this, clauses).compile({use(whole, pattern.span)}, true)};
}

Expr CoreBuilder::value(const Binding& pattern, Expr bound, Expr scope) {
  const auto [variable, type, body] = abstract(pattern, scope);
  const bool has_shape = pattern.kind == Binding::Kind::Record;
  return let(variable, has_shape ? make(Form::Ascription, {bound, type}, bound->span) : bound,
             body);
}

Abstraction CoreBuilder::first_parameter(const Function& function) {
  const Clause& first = function.clauses[0];
  const bool is_plain = function.clauses.size() == 1;
  std::vector<Expr> names;
  std::vector<Expr> arguments;
  for (const Binding* parameter : is_plain ? std::vector<const Binding*>() : first.parameters) {
    arguments.push_back(use(names.emplace_back(temporary("p")), parameter->span));
  }
  Expr body =
      is_plain ? first.body : ClauseCompiler(*this, function.clauses).compile(arguments, true);
  for (std::size_t place = first.parameters.size() - 1;; --place) {
    const Binding& pattern = *first.parameters[place];
    const Abstraction inner =
        is_plain ? abstract(pattern, body)
                 : Abstraction{names[place], ClauseCompiler::shape_of(*this, pattern), body};
    if (place == 0) {
      return inner;
    }
    body = make(Form::Fn, {inner.name, inner.type, inner.body}, function.span);
  }
}

// Several functions are the fields of one recursive record.
Expr CoreBuilder::functions(const std::vector<Function>& group, Expr scope) {
  if (group.size() == 1) {
    const Function& only = group[0];
    const Expr own = name(only.name, only.span);
    const auto [variable, type, body] = first_parameter(only);
    return let(own, make(Form::Fun, {own, variable, type, unknown(), body}, only.span), scope);
  }
  const Expr whole = temporary("group");
  const Span span = joined(group.front().span, group.back().span);
  const auto member = [&](const Function& function) {
    return make(Form::Select, {use(whole, function.span), label(function.name)}, function.span);
  };
  Expr fields = make(Form::NoFields, {}, {});
  Expr row = make(Form::EmptyRow, {}, {});
  for (auto function = group.rbegin(); function != group.rend(); ++function) {
    const auto [variable, type, body] = first_parameter(*function);
    const Expr code = make(Form::Fn, {variable, type, body}, function->span);
    fields = make(Form::Field, {label(function->name), code, fields}, function->span);
    row = make(Form::RowField, {label(function->name), unknown(), row}, function->span);
    scope = let(name(function->name, function->span), member(*function), scope);
  }
  for (const Function& function : group) {
    fields = abbreviation(name(function.name, function.span), member(function), fields);
  }
  const Expr recursion =
      make(Form::Rec, {whole, make(Form::RecordType, {row}, span), fields}, span);
  return let(whole, recursion, scope);
}

}  // namespace fand::ml
