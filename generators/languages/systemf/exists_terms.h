#pragma once

#include <functional>

#include "checker/languages/systemf/exists_syntax.h"
#include "generators/core/random.h"

namespace fand {

// Random terms of `exists`, built from their types. Each function gives null if it finds none.
class ExistsTerms {
 public:
  ExistsTerms(Store& store, Random& random) : syntax_(store), random_(random) {}

  // A closed term that terminates. If `is_daring`, the body of an `unpack` may have any type, even
  // one that mentions what is hidden.
  Term program(int size, bool is_daring);

 private:
  struct Source {
    Term term = nullptr;
    Term type = nullptr;
  };

  using Form = TargetForm;

  Term name(std::string_view spelling) { return syntax_.store().name(++names_, spelling); }
  Term base();
  Term type(int size, Term variable = nullptr);
  Term row(int most, Term tail = nullptr);

  Term of(Term type, int size);
  Term introduction(Term type, int size);
  Term literal(Term type, int size);
  Term package(Term type, int size);
  Term recursive_value(Term type, int size);
  // Uses the source in one way, and gives `rest` the result in scope.
  Term eliminate(Source source, const std::function<Term(Source)>& rest);
  Term open(Source source, const std::function<Term(Source)>& rest);
  // The same again and again, and prints what it comes to if that can be shown.
  Term consume(Source source, int steps, const std::function<Term()>& rest);
  Term under(Term name, Term type, const std::function<Term()>& body);

  ExistsSyntax syntax_;
  Random& random_;
  std::vector<Source> sources_;
  Level names_ = 0;
  int depth_ = 0;
};

}  // namespace fand
