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

}  // namespace

Module::Module(const Survey& whole, std::optional<std::size_t> unit) : survey(whole), unit_(unit) {
  if (!unit) {
    return;
  }
  for (const std::size_t code : survey.units()[*unit].codes) {
    symbol({Atom::Kind::Code, static_cast<std::int64_t>(code)});
  }
  for (std::int64_t global = 0; *unit == 0 && global < std::ssize(survey.program.globals);
       ++global) {
    symbol({Atom::Kind::Global, global});
  }
}

std::string Module::symbol(Atom atom) {
  if (named_.emplace(atom.kind, atom.number).second) {
    pending_.push_back(atom);
  }
  if (atom.kind != Atom::Kind::Code) {
    return fmt::format("@{}.{}", atom.kind == Atom::Kind::Text ? "text" : "global", atom.number);
  }
  const ir::Program& program = survey.program;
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
  const ir::Program& program = survey.program;
  if (atom.kind == Atom::Kind::Text) {
    return text_definition(symbol(atom), program.texts[atom.number]);
  }
  if (atom.kind == Atom::Kind::Code) {
    const ir::Code& code = program.codes[atom.number];
    if (!unit_ || *unit_ == survey.unit_of(atom.number)) {
      return llvm_function(*this, symbol(atom), code.body, code.closure, code.parameters);
    }
    std::string parameters = "ptr, ptr, ptr nest";
    std::ranges::for_each(code.parameters, [&](Variable) { parameters += ", i64"; });
    return fmt::format("declare tailcc %result {}({}) nounwind\n", symbol(atom), parameters);
  }
  const std::vector<Atom>& fields = program.globals[atom.number];
  if (unit_.value_or(0) != 0) {
    return fmt::format("{} = external constant [{} x i64], align 8\n", symbol(atom),
                       fields.size() + 1);
  }
  std::string words = fmt::format("i64 {}", runtime::tuple_header(fields.size()));
  for (const Atom field : fields) {
    words += ", i64 " + constant(field);
  }
  return fmt::format("{} = {}constant [{} x i64] [{}], align 8\n", symbol(atom),
                     unit_ ? "" : "private ", fields.size() + 1, words);
}

std::string Module::definitions() {
  std::string text;
  // Defining one thing may name more.
  for (std::size_t next = 0; next < pending_.size(); ++next) {  // NOLINT(modernize-loop-convert)
    text += "\n" + define(pending_[next]);
  }
  return fmt::format("{}\n{}\n", text, fmt::join(declarations_, "\n"));
}

std::string llvm_module(const Survey& survey, std::optional<std::size_t> unit,
                        const std::string& format, const Options& options) {
  constexpr std::string_view kResult = "%result = type {i64, ptr}\n";
  constexpr std::string_view kFrame = R"({}
@limit = {}global ptr null
{}@fand_program = constant {{ptr, ptr, i64, i64, i64}} {{ptr @start, ptr @limit, i64 {}, i64 {}, i64 {}}}

define internal %result @start(ptr %young, ptr %roots) nounwind {{
  %result = call tailcc %result @program(ptr %young, ptr %roots, ptr nest poison) noinline
  ret %result %result
}}

{}{})";
  Module module(survey, unit);
  if (unit.value_or(0) != 0) {
    return fmt::format("{}\n@limit = external global ptr\n{}", kResult, module.definitions());
  }
  const std::string main = llvm_function(module, "@program", survey.program.main, std::nullopt, {});
  return fmt::format(kFrame, kResult, module.linkage(), text_definition("@format", format),
                     object_word("@format"), options.heap_bytes, options.stack_bytes, main,
                     module.definitions());
}

}  // namespace fand::native
