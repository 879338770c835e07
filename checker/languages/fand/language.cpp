// F& as the checker sees it: a parser of its own.

#include "checker/registry/language.h"

#include <memory>

#include "checker/languages/fand/parser.h"
#include "checker/notation/resolver.h"
#include "checker/programs/reader.h"

namespace fand {
namespace {

class FandSurface : public Surface {
 public:
  FandSurface() : Surface({.name = kFandSurface, .calculus = "fand", .endings = {".fand"}}) {}

  // Programs tell types from terms by case, and a name that a rule makes up has the rule's case.
  void adapt(Grammar& grammar) const override {
    for (Production& production : grammar.productions) {
      const std::string& sort =
          production.sort == kNoSort ? "" : grammar.sorts[production.sort].name;
      production.capitalises = (sort == "Type" || sort == "Term") && production.binders == 1 &&
                               grammar.sorts[production.places[0]].name == "TypeVariable";
    }
  }

  Term read(const Calculus& calculus, Store& store, const SourcePtr& source,
            const Limits& limits) const override {
    refuse_empty_program(source);
    Forest forest(calculus.grammar);
    return Resolver(store, source, true)
        .resolve(*SurfaceParser(calculus, forest, source, limits).program());
  }

  NotationParser::Delegate goal_reader(const Calculus& calculus, Forest& forest,
                                       const SourcePtr& source,
                                       const Limits& limits) const override {
    return [parser = std::make_shared<SurfaceParser>(calculus, forest, source, limits)](
               SortId sort, std::size_t at) {
      std::vector<NotationParser::Reading> readings;
      for (const auto& [tree, end] : parser->prefixes(sort, at)) {
        readings.push_back({tree, end});
      }
      return readings;
    };
  }
};

class FandLanguage : public Language {
 public:
  [[nodiscard]] const Surface* surface() const override { return &surface_; }

 private:
  FandSurface surface_;
};

}  // namespace

const Language& fand_language() {
  static const FandLanguage kLanguage;
  return kLanguage;
}

}  // namespace fand
