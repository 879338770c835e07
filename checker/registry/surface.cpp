#include "checker/registry/surface.h"

#include "checker/output/term_text.h"

namespace fand {

std::string Surface::program_text(Store& store, Term program) const {
  return exact_text(store.grammar(), program, "the program", store.limits());
}

std::string Surface::checked_text(Store& store, const Answer& checked) const {
  return type_text(store.grammar(), checked.output(0));
}

std::string Surface::comment(std::string line) const {
  return "-- " + std::move(line);
}

}  // namespace fand
