#pragma once

#include <string>
#include <vector>

#include "checker/loader/outline.h"
#include "checker/plan/calculus.h"

namespace fand {

// The rules that one file can see, and the ways in which it can change them.
class RuleBook {
 public:
  RuleBook(spec::Calculus& calculus, std::vector<JudgmentId> visible, SourcePtr file, bool built_in)
      : calculus_(calculus),
        visible_(std::move(visible)),
        file_(std::move(file)),
        built_in_(built_in) {}

  [[nodiscard]] const std::vector<JudgmentId>& visible() const { return visible_; }
  [[nodiscard]] JudgmentId judgment_named(std::string_view name) const;

  // A rule with an existing name replaces it in place.
  void add(spec::Rule rule);
  void add(const Rule& rule) { add(*rule.written); }
  // A file's equations are tried before those that it inherits.
  void add_equations(std::vector<spec::Rule> equations);
  void add_equations(const std::vector<Rule>& equations);
  // A rule, or else a constructor, which may be written `Sort.Name`.
  void remove(std::string_view name);
  void rename(std::string_view name, std::string_view new_name);
  void prefer(std::string_view name, std::string_view over);

 private:
  struct Place {
    spec::Judgment* judgment = nullptr;
    std::vector<spec::RulePtr>::iterator rule;
  };

  Place find(std::string_view name);
  Place require(std::string_view name);
  spec::Judgment& edit(spec::Judgment& judgment) const;

  spec::Calculus& calculus_;
  std::vector<JudgmentId> visible_;
  SourcePtr file_;
  bool built_in_;
  std::optional<Words> names_;  // Once made: all that visible rules have, and perhaps more.
};

// Drops every rule that mentions a constructor that has been removed.
void drop_rules_for_removed_constructors(spec::Calculus& calculus);

}  // namespace fand
