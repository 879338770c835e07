#include "tests/laws/edits.h"

#include <algorithm>

#include <fmt/format.h>

#include "checker/base/text.h"
#include "checker/notation/resolver.h"
#include "checker/notation/statement_parser.h"
#include "checker/programs/inquiry.h"
#include "checker/terms/binding.h"

namespace fand::test {
namespace {

template <typename AnyJson>
void collect_steps(AnyJson& step, std::vector<AnyJson*>& steps) {
  if (step.contains("conclusion")) {
    steps.push_back(&step);
    for (AnyJson& premise : step.at("premises")) {
      collect_steps(premise, steps);
    }
  }
}

// One word takes the place of another, once or everywhere.
std::string with_word_changed(const std::string& line, const std::string& donor, Random& random) {
  std::vector<std::string_view> words = split_words(line);
  std::string_view& chosen = words[random.below(words.size())];
  const std::string_view old = chosen;
  chosen = random.chance(30) ? random.pick({"x", "y", "x1", "a", "o", "O"})
                             : random.pick(split_words(donor));
  if (random.chance(40)) {
    std::ranges::replace(words, old, std::string_view(chosen));
  }
  return fmt::format("{}", fmt::join(words, " "));
}

bool is_true_condition(const Calculus& calculus, const SourcePtr& source) {
  Forest forest(calculus.grammar);
  NotationParser parser(calculus, forest, source, {0, source->text.size()},
                        NotationParser::Mode::Goal);
  const StatementTree statement = StatementParser(calculus, forest, parser, {}).premise();
  // A name on its own does not show its sort, so both sides are compared as they are spelt.
  if (statement.kind == Step::Kind::Occurs &&
      (!statement.negated || statement.inputs[0]->sort != statement.inputs[1]->sort)) {
    return true;
  }
  Store store(calculus.grammar);
  Resolver resolver(store, source, false);
  const Term first = resolver.resolve(*statement.inputs[0]);
  if (statement.kind != Step::Kind::Lookup) {
    return equal(store, first, resolver.resolve(*statement.inputs[1])) != statement.negated;
  }
  const Tree& entry = *statement.outputs[0];
  const Term found = store.contexts().find(first, resolver.resolve(*entry.children[1])->level());
  return found != nullptr && found->constructor == entry.index &&
         (found->arity == 2 || equal(store, found->child(2), resolver.resolve(*entry.children[2])));
}

bool is_true(const Calculus& calculus, const Json& step) {
  constexpr Limits kLimits{.steps = 20'000};
  const std::string line = step.at("conclusion");
  const bool negated = line.starts_with("not ");
  const SourcePtr source = decode_source("line", line.substr(negated ? 4 : 0));
  const auto judgment = std::ranges::find_if(calculus.judgments, [&](const Judgment& each) {
    return source->text.starts_with(each.name + " <");
  });
  const bool is_judgment = judgment != calculus.judgments.end();
  if (negated ? !is_judgment || !judgment->outputs.empty() : line.find("!=") != line.npos) {
    return true;
  }
  try {
    return is_judgment ? (Inquiry(calculus, source, Inquiry::Subject::Goal, kLimits).first() !=
                          nullptr) != negated
                       : is_true_condition(calculus, source);
  } catch (const Error& error) {
    return error.diagnostic.status == Status::Undecided;
  }
}

}  // namespace

Json with_random_edit(Json document, Random& random) {
  std::vector<Json*> steps;
  collect_steps(document["derivations"][0], steps);
  Json& step = *random.pick(steps);
  const Json donor = *random.pick(steps);
  Json& premises = step["premises"];
  switch (random.below(8)) {
    case 0:
      step["conclusion"] = donor["conclusion"];
      break;
    case 1:
      step["rule"] = donor["rule"];
      break;
    case 2:
      step = donor;
      step.erase("id");
      break;
    case 3:
      if (!premises.empty()) {
        premises.erase(random.below(premises.size()));
      }
      break;
    default:
      step["conclusion"] = with_word_changed(step["conclusion"], donor["conclusion"], random);
  }
  return document;
}

std::string first_false_line(const Calculus& calculus, const Json& document) {
  std::vector<const Json*> steps;
  collect_steps(document["derivations"][0], steps);
  const auto found =
      std::ranges::find_if(steps, [&](const Json* step) { return !is_true(calculus, *step); });
  return found == steps.end() ? "" : (*found)->at("conclusion");
}

}  // namespace fand::test
