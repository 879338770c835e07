// Splitting a function into a worker with better parameters, and a wrapper that keeps its name.

#include <algorithm>
#include <functional>
#include <map>
#include <utility>

#include "native/ir/census.h"
#include "native/passes/passes.h"

namespace fand::native {
namespace {

// Turns the function into a wrapper and gives its worker, or leaves it and gives nothing.
using Split = std::function<std::optional<Binding>(Binding& function)>;

// Outer functions go first, so that a curried one is taken whole. Only a function that is called
// by name gains anything.
bool split_functions(Block& block, const ir::Census& census, const Split& split) {
  check_stack();
  bool changed = false;
  std::vector<Binding> bindings;
  for (Binding& binding : block.bindings) {
    const bool is_called = binding.op == Op::Function && census.uses[binding.name].calls > 0;
    std::optional<Binding> worker = is_called ? split(binding) : std::nullopt;
    for (Block& inner : worker ? worker->blocks : binding.blocks) {
      changed = split_functions(inner, census, split) || changed;
    }
    if (worker) {
      bindings.push_back(std::move(*worker));
      binding.is_wrapper = true;
      changed = true;
    }
    bindings.push_back(std::move(binding));
  }
  block.bindings = std::move(bindings);
  return changed;
}

std::optional<Binding> split_curried(ir::Program& program, Binding& function) {
  std::vector<Binding*> chain{&function};
  std::size_t count = function.parameters.size();
  for (Binding* rest = curried_rest(function);
       rest != nullptr && count + rest->parameters.size() <= kMostParameters;
       rest = curried_rest(*rest)) {
    count += rest->parameters.size();
    chain.push_back(rest);
  }
  if (chain.size() == 1) {
    return std::nullopt;
  }
  Binding worker = ir::function(program.fresh_like(function.name), {}, {});
  std::vector<Atom> call{Atom::of(worker.name)};
  for (Binding* link : chain) {
    for (Variable& parameter : link->parameters) {
      worker.parameters.push_back(std::exchange(parameter, program.fresh_like(parameter)));
      call.push_back(Atom::of(parameter));
    }
  }
  // From the inside out, since each link lies in the one before.
  Block innermost = std::exchange(chain.back()->body(), {});
  chain.back()->body().result = program.bind(chain.back()->body(), Op::Call, call);
  std::vector<Binding>& work = worker.body().bindings;
  for (auto link = chain.rbegin() + 1; link != chain.rend(); ++link) {
    std::vector<Binding>& bindings = (*link)->body().bindings;
    work.insert(work.begin(), bindings.begin(), bindings.end() - 1);
    bindings.erase(bindings.begin(), bindings.end() - 1);
  }
  worker.body().continue_with(std::move(innermost));
  return worker;
}

// The fields of a parameter that a function reads.
struct Reads {
  std::map<std::int64_t, std::uint32_t> widths;  // By index.
  std::uint32_t uses = 0;  // Those reads, and calls that pass it on to the function itself.
};

class Flattener {
 public:
  Flattener(ir::Program& program, const ir::Census& census) : program_(program), census_(census) {
    std::map<Variable, const Binding*> functions;
    ir::for_each_binding(program.main, [&](const Binding& binding) {
      if (binding.op == Op::Function) {
        functions[binding.name] = &binding;
      }
    });
    ir::for_each_binding(program.main, [&](const Binding& binding) {
      const std::vector<Atom>& operands = binding.operands;
      if (operands.empty() || !operands[0].is_variable()) {
        return;
      }
      if (binding.op == Op::Field && operands[1].is_integer()) {
        Reads& reads = reads_[operands[0].variable()];
        reads.widths[operands[1].number] = binding.width;
        ++reads.uses;
      } else if (const auto callee = functions.find(operands[0].variable());
                 binding.op == Op::Call && callee != functions.end()) {
        count_passed_on(*callee->second, operands);
      }
    });
  }

  // The worker builds a tuple again from the fields, for `simplify` to read through.
  std::optional<Binding> split(Binding& function) {
    std::vector<const Reads*> flat = parameters_to_flatten(function);
    if (std::ranges::count(flat, nullptr) == std::ssize(flat)) {
      return std::nullopt;
    }
    Binding worker = ir::function(program_.fresh_like(function.name), {}, {});
    Block wrapper;
    std::vector<Atom> call{Atom::of(worker.name)};
    for (std::size_t place = 0; place < flat.size(); ++place) {
      const Variable inner = function.parameters[place];
      function.parameters[place] = program_.fresh_like(inner);
      const Atom outer = Atom::of(function.parameters[place]);
      if (flat[place] == nullptr) {
        worker.parameters.push_back(inner);
        call.push_back(outer);
        continue;
      }
      std::vector<Atom> fields(flat[place]->widths.rbegin()->first + 1);
      for (const auto& [index, width] : flat[place]->widths) {
        worker.parameters.push_back(program_.fresh_like(inner));
        fields[index] = Atom::of(worker.parameters.back());
        call.push_back(program_.bind_field(wrapper, outer, Atom::integer(index), width));
      }
      worker.body().bindings.push_back({inner, Op::Tuple, std::move(fields)});
    }
    wrapper.result = program_.bind(wrapper, Op::Call, call);
    worker.body().continue_with(std::exchange(function.body(), std::move(wrapper)));
    return worker;
  }

 private:
  void count_passed_on(const Binding& function, const std::vector<Atom>& call) {
    for (std::size_t place = 0; place < function.parameters.size() && place + 1 < call.size();
         ++place) {
      const Variable parameter = function.parameters[place];
      if (call[place + 1] == Atom::of(parameter)) {
        ++reads_[parameter].uses;
      }
    }
  }

  // Null for a parameter that stays. One that is read anywhere is a tuple at every call, since the
  // program was well typed.
  [[nodiscard]] std::vector<const Reads*> parameters_to_flatten(const Binding& function) const {
    std::vector<const Reads*> flat;
    std::size_t count = function.parameters.size();
    for (const Variable parameter : function.parameters) {
      const auto found = reads_.find(parameter);
      const Reads* reads = found == reads_.end() ? nullptr : &found->second;
      const bool flattens = reads != nullptr && !reads->widths.empty() &&
                            reads->uses == census_.uses[parameter].all &&
                            count + reads->widths.size() - 1 <= kMostParameters;
      count += flattens ? reads->widths.size() - 1 : 0;
      flat.push_back(flattens ? reads : nullptr);
    }
    return flat;
  }

  ir::Program& program_;
  const ir::Census& census_;
  std::map<Variable, Reads> reads_;
};

}  // namespace

Binding* curried_rest(Binding& function) {
  std::vector<Binding>& bindings = function.body().bindings;
  if (bindings.empty() || bindings.back().op != Op::Function ||
      !function.body().ends_with(bindings.back())) {
    return nullptr;
  }
  const auto is_read = [](const Binding& each) { return each.op == Op::Field; };
  return std::all_of(bindings.begin(), bindings.end() - 1, is_read) ? &bindings.back() : nullptr;
}

bool uncurry(ir::Program& program) {
  return split_functions(program.main, ir::Census(program),
                         [&](Binding& function) { return split_curried(program, function); });
}

bool flatten_arguments(ir::Program& program) {
  const ir::Census census(program);
  Flattener flattener(program, census);
  return split_functions(program.main, census,
                         [&](Binding& function) { return flattener.split(function); });
}

}  // namespace fand::native
