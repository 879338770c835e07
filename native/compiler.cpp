#include "native/compiler.h"

#include <array>

#include <fmt/core.h>

#include "checker/output/result_text.h"
#include "checker/programs/identities.h"
#include "checker/programs/inquiry.h"
#include "native/backend/module.h"
#include "native/passes/lowering.h"
#include "native/passes/passes.h"
#include "native/runtime/result_format.h"

namespace fand::native {
namespace {

using runtime::Directive;

// One round may open the way for another.
constexpr int kRounds = 3;

void shrink(ir::Program& program) {
  simplify(program, Inlining::Shrinking);
  prune(program);
}

void fuse(ir::Program& program) {
  shrink(program);
  shrink(program);
}

template <bool (*Split)(ir::Program&)>
void split_and_shrink(ir::Program& program) {
  for (int round = 0; round < kRounds && Split(program); ++round) {
    fuse(program);
  }
}

void inline_small_functions(ir::Program& program) {
  for (int round = 0; round < kRounds; ++round) {
    simplify(program, Inlining::Growing);
    prune(program);
    split_and_shrink<uncurry>(program);
  }
}

struct Stage {
  std::string_view name;
  void (*pass)(ir::Program&) = nullptr;
  bool is_optimisation = true;
};

constexpr std::array kStages{Stage{"anf", nullptr, false},
                             Stage{"pruned", prune},
                             Stage{"fused", fuse},
                             Stage{"uncurried", split_and_shrink<uncurry>},
                             Stage{"inlined", inline_small_functions},
                             Stage{"flattened", split_and_shrink<flatten_arguments>},
                             Stage{"closures", convert_closures, false}};
constexpr std::string_view kModule = "llvm";
constexpr std::string_view kOptimisedModule = "llvm-optimised";

class FormatBuilder {
 public:
  FormatBuilder(const TargetSyntax& syntax, ResultLayout layout)
      : syntax_(syntax), layout_(std::move(layout)) {}

  std::string format_of(Term target_type) && {
    add(target_type);
    add_literal(layout_.after);
    return std::move(format_);
  }

 private:
  void add(Directive directive) { format_ += static_cast<char>(directive); }

  void add_literal(std::string_view text) {
    for (const char character : text) {
      add(Directive::Literal);
      format_ += character;
    }
  }

  void add(Term type) {
    check_stack();
    if (syntax_.form(type) == TargetForm::PairType) {
      add(Directive::Pair);
      add(type->child(0));
      add(type->child(1));
      return;
    }
    const ResultLayout::Part& part = layout_.parts.at(next_++);
    add_literal(part.before);
    add(part.is_shown ? directive_for(syntax_.form(type)) : Directive::Hidden);
  }

  [[nodiscard]] Directive directive_for(TargetForm type) const {
    switch (type) {
      case TargetForm::IntType:
        return Directive::Integer;
      case TargetForm::BoolType:
        return Directive::Boolean;
      case TargetForm::CharType:
        return layout_.is_bare ? Directive::BareCharacter : Directive::Character;
      case TargetForm::StringType:
        return layout_.is_bare ? Directive::BareText : Directive::Text;
      default:
        return Directive::Hidden;
    }
  }

  const TargetSyntax& syntax_;
  ResultLayout layout_;
  std::size_t next_ = 0;
  std::string format_;
};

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
  const Calculus& calculus = solver.calculus();
  const std::optional<JudgmentId> judgment = standard_typing(calculus);
  if (!judgment) {
    throw Error(Diagnostic(Code::Unsupported, fmt::format("`{}` cannot be compiled", calculus.name))
                    .note("the compiler takes terms of `systemf`, with its rules unchanged"));
  }
  const TargetSyntax syntax(calculus.grammar);
  Term term = elaboration_of(calculus, checked);
  if (checked.outputs().size() > 1) {
    term = drop_identity_coercions(solver.store(), syntax, term);
  }
  const Answer& typing = verify_by(solver, *judgment, {&term, 1});
  const Term target_type = typing.outputs()[0];
  const Term type = checked.outputs().empty() ? nullptr : checked.outputs()[0];
  result_format_ =
      FormatBuilder(syntax, result_layout(calculus, type, target_type, options.result_bytes))
          .format_of(target_type);
  program_ = lower(calculus, typing);
}

const ir::Program& Compilation::advance_to(std::string_view stage) {
  while (kStages.at(stage_).name != stage) {
    const Stage& next = kStages.at(++stage_);
    if (options_.optimises || !next.is_optimisation) {
      next.pass(program_);
    }
  }
  return program_;
}

std::string Compilation::module() {
  return llvm_module(advance_to(kStages.back().name), result_format_, options_);
}

std::string Compilation::text_at(std::string_view stage) {
  if (stage == kModule || stage == kOptimisedModule) {
    const std::string text = stage == kModule ? module() : Llvm().optimised(module());
    return text.substr(0, text.find_last_not_of('\n') + 1);
  }
  return ir::listing(advance_to(stage));
}

std::string Compilation::object_file(Llvm& llvm) {
  return llvm.object_file(module(), options_.optimises);
}

}  // namespace fand::native
