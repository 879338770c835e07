// Tests a program transformation against fand's rules: it must keep each program's type.

#include <exception>
#include <iostream>

#include <rapidcheck.h>

#include "checker/output/term_text.h"
#include "checker/programs/inquiry.h"
#include "checker/rules/loader.h"
#include "checker/terms/printer.h"
#include "generators/generators.h"

namespace {

// The code under test.
std::string with_result_named(const std::string& program) {
  return "let result = (" + program + "); result";
}

std::string type_of(const fand::Calculus& calculus, const std::string& program) {
  fand::Inquiry inquiry(calculus, fand::decode_source("generated", program));
  return fand::type_text(calculus.grammar, inquiry.require().outputs()[0]);
}

}  // namespace

int main() try {
  const fand::Calculus calculus = fand::load_calculus("fand");
  fand::Workshop workshop(calculus);
  const bool holds = rc::check("naming the result keeps the type", [&] {
    const fand::Sample sample = *fand::gen::program(workshop);
    RC_PRE(!sample.terms.empty());
    const std::string program = fand::print(calculus.grammar, sample.terms.at(0));
    RC_ASSERT(type_of(calculus, with_result_named(program)) == type_of(calculus, program));
  });
  return holds ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
