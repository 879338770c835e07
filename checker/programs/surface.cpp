#include "checker/programs/surface.h"

#include <algorithm>

#include "checker/registry/language.h"

namespace fand {

std::string calculus_for_file(const std::filesystem::path& file) {
  for (const Surface* surface : surfaces()) {
    if (std::ranges::count(surface->description.endings, file.extension().string()) > 0) {
      return std::string(surface->description.calculus);
    }
  }
  return default_calculus();
}

bool has_foreign_files(std::string_view calculus) {
  return std::ranges::any_of(surfaces(), [&](const Surface* surface) {
    return surface->description.is_foreign && surface->description.calculus == calculus;
  });
}

std::string program_ending(const Calculus& calculus) {
  const std::vector<std::string_view>& own = surface_of(calculus).description.endings;
  return std::string((own.empty() ? surfaces().front()->description.endings : own).front());
}

std::string program_text(const Calculus& calculus, Store& store, Term program) {
  return surface_of(calculus).program_text(store, program);
}

std::string comment_line(const Calculus& calculus, std::string text) {
  std::ranges::replace_if(text, [](unsigned char each) { return each < ' '; }, ' ');
  return surface_of(calculus).comment(std::move(text)) + "\n";
}

std::string checked_text(Solver& solver, const Answer& checked) {
  return checked.goal->output_count == 0
             ? "ok"
             : surface_of(solver.calculus()).checked_text(solver.store(), checked);
}

}  // namespace fand
