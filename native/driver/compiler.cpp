#include "native/driver/compiler.h"

#include <array>
#include <atomic>

#include "checker/base/parallel.h"
#include "native/backend/module.h"
#include "native/passes/passes.h"

namespace fand::native {
namespace {

// One round may open the way for another.
constexpr int kRounds = 3;

// Says whether another try could find more.
bool simplify_and_prune(ir::Program& program, Inlining inlining) {
  const bool changed = simplify(program, inlining);
  prune(program);
  return changed;
}

void fuse(ir::Program& program) {
  if (simplify_and_prune(program, Inlining::Shrinking)) {
    simplify_and_prune(program, Inlining::Shrinking);
  }
}

template <bool (*Split)(ir::Program&)>
void split_and_shrink(ir::Program& program) {
  for (int round = 0; round < kRounds && Split(program); ++round) {
    fuse(program);
  }
}

void specialise(ir::Program& program) {
  if (simplify_and_prune(program, Inlining::Instances)) {
    simplify_and_prune(program, Inlining::Shrinking);
  }
}

void inline_small_functions(ir::Program& program) {
  for (int round = 0; round < kRounds; ++round) {
    lift_static_arguments(program);
    share_constant_results(program);
    const bool changed = simplify_and_prune(program, Inlining::Growing);
    if (uncurry(program)) {
      fuse(program);
      split_and_shrink<uncurry>(program);
    } else if (!changed) {
      return;
    }
  }
}

void reshape(ir::Program& program, const Options& options) {
  separate_callers(program);
  split_and_shrink<uncurry_classes>(program);
  copy_result(program);
  flatten_objects(program);
  prune(program);
  fuse(program);
  split_and_shrink<align_fields>(program);
  split_and_shrink<flatten_arguments>(program);
  find_updates(program, options.wide_tuple);
  prune(program);
}

template <void (*Pass)(ir::Program&)>
void plain(ir::Program& program, const Options& /*options*/) {
  Pass(program);
}

struct Stage {
  std::string_view name;
  void (*pass)(ir::Program&, const Options&) = nullptr;
  bool is_optimisation = true;
};

constexpr std::array kStages{Stage{"anf", nullptr, false},
                             Stage{"pruned", plain<prune>},
                             Stage{"fused", plain<fuse>},
                             Stage{"specialised", plain<specialise>},
                             Stage{"uncurried", plain<split_and_shrink<uncurry>>},
                             Stage{"inlined", plain<inline_small_functions>},
                             Stage{"flattened", plain<split_and_shrink<flatten_arguments>>},
                             Stage{"reshaped", reshape},
                             Stage{"closures", plain<make_closures>, false}};
constexpr std::string_view kModule = "llvm";
constexpr std::string_view kOptimisedModule = "llvm-optimised";

}  // namespace

std::vector<std::string> intermediate_stages(bool optimises) {
  std::vector<std::string> names;
  for (const Stage& stage : kStages) {
    if (optimises || !stage.is_optimisation) {
      names.emplace_back(stage.name);
    }
  }
  return names;
}

std::vector<std::string> all_stages(bool optimises) {
  std::vector<std::string> names = intermediate_stages(optimises);
  names.emplace_back(kModule);
  if (optimises) {
    names.emplace_back(kOptimisedModule);
  }
  return names;
}

Compilation::Compilation(Solver& solver, const Answer& checked, const Options& options)
    : options_(options) {
  Lowered lowered =
      frontend_for(solver.calculus(), options.closures).lower(solver, checked, options);
  program_ = std::move(lowered.program);
  result_ = std::move(lowered.result);
}

const ir::Program& Compilation::advance_to(std::string_view stage) {
  while (kStages.at(stage_).name != stage) {
    const Stage& next = kStages.at(++stage_);
    if (options_.optimises || !next.is_optimisation) {
      next.pass(program_, options_);
    }
  }
  return program_;
}

std::string Compilation::module() {
  const Survey survey(advance_to(kStages.back().name), options_);
  return llvm_module(survey, std::nullopt, result_.format, options_);
}

std::string Compilation::text_at(std::string_view stage) {
  if (stage == kModule || stage == kOptimisedModule) {
    const std::string text = stage == kModule ? module() : Llvm().optimised(module());
    return text.substr(0, text.find_last_not_of('\n') + 1);
  }
  return ir::listing(advance_to(stage));
}

ObjectFiles Compilation::object_files(Llvm& llvm) {
  const Survey survey(advance_to(kStages.back().name), options_);
  const std::size_t count = survey.units().size();
  if (count == 1) {
    return {llvm.object_file(llvm_module(survey, std::nullopt, result_.format, options_),
                             options_.optimises)};
  }
  ObjectFiles objects(count);
  std::atomic<std::size_t> next = 0;
  in_parallel(std::min<std::size_t>(available_cores(), count), [&] {
    Llvm own;
    for (std::size_t unit = next++; unit < count; unit = next++) {
      objects[unit] = own.object_file(llvm_module(survey, unit, result_.format, options_),
                                      survey.units()[unit].optimises);
    }
  });
  return objects;
}

}  // namespace fand::native
