#include "oracle/smt/formulas.h"

#include <algorithm>

namespace fand {

z3::expr_vector to_vector(z3::context& context, const Exprs& exprs) {
  z3::expr_vector vector(context);
  for (const z3::expr& each : exprs) {
    vector.push_back(each);
  }
  return vector;
}

z3::expr all_of(z3::context& context, const Exprs& conditions) {
  if (conditions.size() <= 1) {
    return conditions.empty() ? context.bool_val(true) : conditions[0];
  }
  return z3::mk_and(to_vector(context, conditions));
}

z3::expr any_of(z3::context& context, const Exprs& conditions) {
  if (conditions.size() <= 1) {
    return conditions.empty() ? context.bool_val(false) : conditions[0];
  }
  return z3::mk_or(to_vector(context, conditions));
}

z3::expr for_all(const Exprs& variables, const z3::expr& body, const std::vector<Exprs>& triggers) {
  if (variables.empty()) {
    return body;
  }
  z3::context& context = body.ctx();
  const std::vector<Z3_app> bound(variables.begin(), variables.end());
  std::vector<z3::ast> kept;
  std::vector<Z3_pattern> patterns;
  for (const Exprs& trigger : triggers) {
    const std::vector<Z3_ast> terms(trigger.begin(), trigger.end());
    patterns.push_back(Z3_mk_pattern(context, static_cast<unsigned>(terms.size()), terms.data()));
    kept.emplace_back(context, Z3_pattern_to_ast(context, patterns.back()));
  }
  Z3_ast formula =
      Z3_mk_forall_const(context, 0, static_cast<unsigned>(bound.size()), bound.data(),
                         static_cast<unsigned>(patterns.size()), patterns.data(), body);
  context.check_error();
  return {context, formula};
}

z3::expr exists(const Exprs& variables, const z3::expr& body) {
  return variables.empty() ? body : z3::exists(to_vector(body.ctx(), variables), body);
}

}  // namespace fand
