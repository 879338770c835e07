#include "oracle/theorems/saved_cases.h"

#include <algorithm>

#include <fmt/core.h>

#include "checker/terms/binding.h"

namespace fand {
namespace {

constexpr const char* kFormat = "fand-cases";

}  // namespace

SavedCase saved_case(const Counterexample& counterexample) {
  SavedCase saved{counterexample.part};
  for (const auto& [name, text] :
       std::span(counterexample.values).first(counterexample.variables)) {
    saved.values[name] = text;
  }
  return saved;
}

std::vector<SavedCase> read_saved_cases(const Source& file) {
  const Diagnostic complaint(Code::BadReport,
                             fmt::format("`{}` is not a file of saved cases", file.name));
  const Json json = parse_json(file, complaint);
  std::vector<SavedCase> cases;
  try {
    if (json.at("format") != kFormat || json.at("version") != 1 || !json.at("cases").is_array()) {
      throw Error(Diagnostic(complaint).note("its format or version is another"));
    }
    for (const Json& each : json.at("cases")) {
      cases.push_back({each.at("part"), each.at("values")});
    }
  } catch (const Json::exception&) {
    throw Error(Diagnostic(complaint).note("a key is missing, or has the wrong kind of value"));
  }
  return cases;
}

std::string saved_cases_text(const std::vector<SavedCase>& cases) {
  Json json{{"format", kFormat}, {"version", 1}, {"cases", Json::array()}};
  for (const SavedCase& each : cases) {
    json["cases"].push_back({{"part", each.part}, {"values", each.values}});
  }
  return json_text(json);
}

bool fits(const Calculus& calculus, const Proposition& proposition, const SavedCase& saved) {
  if (saved.part != proposition.rule.name) {
    return false;
  }
  try {
    Store store(calculus.grammar);
    return std::ranges::count(terms_of(calculus, store, proposition, saved.values), nullptr) == 0;
  } catch (const Error&) {
    return false;
  }
}

bool agrees(const Calculus& calculus, const Proposition& proposition, const SavedCase& saved,
            const GivenValues& given) {
  GivenValues overridden = saved.values;
  for (const auto& [name, value] : given) {
    overridden[name] = value;
  }
  Store store(calculus.grammar);
  return std::ranges::equal(terms_of(calculus, store, proposition, saved.values),
                            terms_of(calculus, store, proposition, overridden),
                            [&](Term own, Term other) { return equal(store, own, other); });
}

std::vector<std::string> misfits_among(const Calculus& calculus,
                                       const std::vector<SavedCase>& cases) {
  std::vector<std::string> misfits;
  for (const SavedCase& saved : cases) {
    const auto has_its_part = [&](const Theorem& theorem) {
      return std::ranges::any_of(
          theorem.parts, [&](const Proposition& part) { return fits(calculus, part, saved); });
    };
    if (std::ranges::none_of(calculus.theorems, has_its_part)) {
      misfits.push_back(fmt::format("case {} no longer fits `{}`, and is passed over",
                                    &saved - cases.data() + 1, saved.part));
    }
  }
  return misfits;
}

}  // namespace fand
