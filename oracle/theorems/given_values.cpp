#include "oracle/theorems/given_values.h"

#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "checker/base/text.h"
#include "checker/programs/reader.h"
#include "checker/terms/metavariables.h"

namespace fand {

GivenValues read_given(const Calculus& calculus, const std::vector<const Theorem*>& theorems,
                       const std::vector<std::string>& equations) {
  std::set<std::string> variables;
  for (const Theorem* theorem : theorems) {
    for (const Proposition& part : theorem->parts) {
      std::ranges::transform(part.variables, std::inserter(variables, variables.end()),
                             &Proposition::Variable::name);
    }
  }
  GivenValues given;
  for (const std::string_view equation : equations) {
    const std::size_t sign = equation.find('=');
    const std::string name = plain_spelling(calculus.grammar, trim(equation.substr(0, sign)));
    if (sign == std::string_view::npos || !variables.contains(name)) {
      throw Error(Diagnostic(Code::Usage, "--with takes a theorem's variable, `=` and a value")
                      .help(variables.empty()
                                ? ""
                                : "what a premise outputs cannot be given; the variables are " +
                                      enumeration({variables.begin(), variables.end()}, "and")));
    }
    if (!given.emplace(name, trim(equation.substr(sign + 1))).second) {
      throw Error(Diagnostic(Code::Usage, fmt::format("--with gives `{}` two values", name)));
    }
  }
  Store store(calculus.grammar);
  for (const Theorem* theorem : theorems) {
    for (const Proposition& part : theorem->parts) {
      terms_of(calculus, store, part, given);
    }
  }
  return given;
}

// They are read as one text, a line each, since their free names must agree.
Values terms_of(const Calculus& calculus, Store& store, const Proposition& proposition,
                const GivenValues& given) {
  Notation notation;
  std::string text;
  for (const Proposition::Variable& variable : proposition.variables) {
    if (const auto value = given.find(variable.name); value != given.end()) {
      const std::string lead = fmt::format("▸ {} =", variable.name);
      notation.insert(notation.end(), {{lead}, {"", variable.sort}});
      text += fmt::format("{} {}\n", lead, value->second);
    }
  }
  Values values(proposition.variables.size());
  try {
    const Values terms =
        notation.empty() ? Values()
                         : read_places(calculus, store, decode_source("<values>", text), notation);
    auto term = terms.begin();
    for (std::size_t place = 0; place < values.size(); ++place) {
      values[place] =
          given.contains(proposition.variables[place].name) ? copied(store, *term++) : nullptr;
    }
  } catch (Error& error) {
    error.diagnostic.status =
        error.diagnostic.status == Status::No ? Status::Misuse : error.diagnostic.status;
    throw;
  }
  return values;
}

}  // namespace fand
