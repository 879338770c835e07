#include "native/backend/module.h"

#include <algorithm>
#include <cctype>

#include <fmt/format.h>

#include "native/runtime/value.h"

namespace fand::native {
namespace {

std::string text_definition(const std::string& symbol, std::string_view text) {
  std::string bytes;
  for (const char character : text) {
    const auto code = static_cast<unsigned char>(character);
    const bool is_plain = code >= ' ' && code <= '~' && code != '"' && code != '\\';
    bytes += is_plain ? std::string(1, character) : fmt::format("\\{:02X}", code);
  }
  return fmt::format(
      "{0} = private constant {{i64, [{1} x i8]}} {{i64 {2}, [{1} x i8] c\"{3}\"}}, align 8\n",
      symbol, text.size(), runtime::text_header(text.size()), bytes);
}

std::string object_word(const std::string& symbol) {
  return fmt::format("ptrtoint (ptr getelementptr (i8, ptr {}, i64 1) to i64)", symbol);
}

bool collects_by_itself(const Binding& binding) {
  return ir::has(binding.op, ir::kAllocates) || ir::has(binding.op, ir::kCollects) ||
         (binding.op == Op::Enter && binding.operands[0].kind != Atom::Kind::Code);
}

}  // namespace

Module::Module(const ir::Program& whole, bool optimises_code)
    : program(whole), optimises(optimises_code) {
  find_collections();
}

void Module::find_collections() {
  std::vector<std::vector<std::size_t>> callers(program.codes.size());
  std::vector<std::size_t> pending;
  for (std::size_t code = 0; code < program.codes.size(); ++code) {
    ir::for_each_binding(program.codes[code].body, [&](const Binding& binding) {
      if (collects_by_itself(binding)) {
        pending.push_back(code);
      } else if (binding.op == Op::Enter) {
        callers[binding.operands[0].number].push_back(code);
      }
    });
  }
  std::vector<bool> code_collects(program.codes.size());
  while (!pending.empty()) {
    const std::size_t code = pending.back();
    pending.pop_back();
    if (!code_collects[code]) {
      code_collects[code] = true;
      pending.insert(pending.end(), callers[code].begin(), callers[code].end());
    }
  }
  const auto block_collects = [&](const Block& block) {
    return std::ranges::any_of(block.bindings, [&](const Binding& each) { return collects(each); });
  };
  const auto mark = [&](const Binding& binding) {
    if (collects_by_itself(binding) || std::ranges::any_of(binding.blocks, block_collects) ||
        (binding.op == Op::Enter && code_collects[binding.operands[0].number])) {
      collecting_.insert(&binding);
    }
  };
  ir::for_each_binding(program.main, mark);
  for (const ir::Code& code : program.codes) {
    ir::for_each_binding(code.body, mark);
  }
}

std::string Module::symbol(Atom atom) {
  if (named_.emplace(atom.kind, atom.number).second) {
    pending_.push_back(atom);
  }
  if (atom.kind != Atom::Kind::Code) {
    return fmt::format("@{}.{}", atom.kind == Atom::Kind::Text ? "text" : "global", atom.number);
  }
  std::string spelling = program.spellings[program.codes[atom.number].name];
  std::erase_if(spelling, [](unsigned char each) { return each > 'z' || std::isalnum(each) == 0; });
  return fmt::format("@code.{}.{}", spelling, atom.number);
}

std::string Module::constant(Atom atom) {
  if (atom.is_integer()) {
    return std::to_string(static_cast<std::int64_t>(runtime::from_integer(atom.number)));
  }
  return atom.kind == Atom::Kind::Code ? fmt::format("ptrtoint (ptr {} to i64)", symbol(atom))
                                       : object_word(symbol(atom));
}

std::string Module::define(Atom atom) {
  if (atom.kind == Atom::Kind::Text) {
    return text_definition(symbol(atom), program.texts[atom.number]);
  }
  if (atom.kind == Atom::Kind::Code) {
    const ir::Code& code = program.codes[atom.number];
    return llvm_function(*this, symbol(atom), code.body, code.closure, code.parameters);
  }
  const std::vector<Atom>& fields = program.globals[atom.number];
  std::string words = fmt::format("i64 {}", runtime::tuple_header(fields.size()));
  for (const Atom field : fields) {
    words += ", i64 " + constant(field);
  }
  return fmt::format("{} = private constant [{} x i64] [{}], align 8\n", symbol(atom),
                     fields.size() + 1, words);
}

std::string Module::definitions() {
  std::string text;
  // Defining one thing may name more.
  for (std::size_t next = 0; next < pending_.size(); ++next) {  // NOLINT(modernize-loop-convert)
    text += "\n" + define(pending_[next]);
  }
  return fmt::format("{}\n{}\n", text, fmt::join(declarations_, "\n"));
}

std::string llvm_module(const ir::Program& program, const std::string& format,
                        const Options& options) {
  constexpr std::string_view kFrame = R"(%result = type {{i64, ptr}}

@limit = internal global ptr null
{}@fand_program = constant {{ptr, ptr, i64, i64, i64}} {{ptr @start, ptr @limit, i64 {}, i64 {}, i64 {}}}

define internal %result @start(ptr %young, ptr %roots) nounwind {{
  %result = call tailcc %result @program(ptr %young, ptr %roots, ptr nest poison) noinline
  ret %result %result
}}

{}{})";
  Module module(program, options.optimises);
  const std::string main = llvm_function(module, "@program", program.main, std::nullopt, {});
  return fmt::format(kFrame, text_definition("@format", format), object_word("@format"),
                     options.heap_bytes, options.stack_bytes, main, module.definitions());
}

}  // namespace fand::native
