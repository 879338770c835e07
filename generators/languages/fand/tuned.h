#pragma once

#include "generators/languages/fand/features.h"
#include "generators/languages/fand/terms.h"
#include "generators/workshop/workshop.h"

namespace fand {

// The generators that are tuned for F&.
struct Workshop::Tuned : TunedGenerator {
  Tuned(Workshop& workshop, const Calculus& calculus);

  void begin_sample() override;
  Term program(int size) override { return terms.program(size * 3 / 4); }
  std::optional<Term> workload(int size) override { return terms.workload(size); }
  std::optional<Term> near_miss(int size) override;
  std::optional<std::vector<Term>> case_for(const Proposition& proposition, int size) override;
  std::optional<std::pair<Term, Term>> smallest_for(const Answer& step) override;
  bool omit(const std::vector<std::string>& features) override;
  [[nodiscard]] bool allows(const Answer& checked, bool fails) const override;

  FandSyntax syntax;
  FandBuilder build;
  TypeGenerator types;
  TermGenerator terms;

 private:
  // These run the rules backwards, to reach forms that the others do not know.
  Term rare_type();
  Term rare_term(Term context, Term type);
  Term program_around(const Rule& rule);
  std::vector<Term> from_first_premise(const Proposition& proposition,
                                       const Backward::Request& request);
  void fill(const Proposition& proposition, int size, std::vector<Term>& values);
  Term term_for_case(Term context, bool is_open, int size);

  Workshop& workshop_;
  Random& random_;
  Targets type_targets_;
  Omissions omissions_;
};

}  // namespace fand
