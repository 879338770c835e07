// From one code to an LLVM function. Every value is an `i64`, and native/runtime/runtime.h gives
// the conventions.

#include <algorithm>
#include <map>
#include <span>
#include <unordered_map>
#include <utility>

#include <fmt/format.h>

#include "native/backend/assembly.h"
#include "native/backend/frame.h"
#include "native/backend/liveness.h"
#include "native/backend/module.h"
#include "native/runtime/runtime.h"

namespace fand::native {
namespace {

// Sizes count bindings.
constexpr std::size_t kLarge = 1000;  // Its frame may not fit in the stack's reserve.
constexpr std::size_t kSmallEnoughToUnroll = 16;

constexpr std::string_view kCopy = ".copy";
// Objects that follow each other share a test of the nursery, up to this size.
constexpr std::size_t kMostWordsAtOnce = 256;
// More values than this are saved before an allocation, and not only if it collects.
constexpr std::size_t kMostReloaded = 6;

// The objects that a binding allocates.
std::span<const Binding> objects_of(const Binding& binding) {
  if (binding.op == Op::Recursive) {
    return binding.members();
  }
  return {&binding, ir::has(binding.op, ir::kAllocates) ? 1U : 0U};
}

std::size_t words_of(const Binding& binding) {
  if (binding.op == Op::Update) {
    return 1 + binding.operands[1].number;
  }
  std::size_t words = 0;
  for (const Binding& object : objects_of(binding)) {
    words += 1 + object.operands.size();
  }
  return words;
}

// Whether it ends a run of bindings whose objects can be given their room together.
bool interrupts(const Binding& binding) {
  return binding.op == Op::Switch || binding.op == Op::Enter || ir::has(binding.op, ir::kCollects);
}

class FunctionWriter {
 public:
  FunctionWriter(Module& module, const Block& body, std::string symbol)
      : module_(module),
        body_(body),
        symbol_(std::move(symbol)),
        liveness_(body),
        frame_(out_, liveness_) {}

  // A small recursive function calls a copy of itself, which LLVM inlines. That halves its calls,
  // and doubles its code, which a large program cannot afford.
  [[nodiscard]] bool calls_copy() const { return calls_copy_; }

  std::string write(std::optional<Variable> closure, const std::vector<Variable>& parameters,
                    bool is_copy) {
    may_call_copy_ = module_.survey.optimises && module_.survey.units().size() == 1 && !is_copy &&
                     liveness_.size() <= kSmallEnoughToUnroll;
    std::string signature = "ptr %young, ptr %roots, ptr nest %closure";
    for (const Variable parameter : parameters) {
      signature += fmt::format(", i64 %a{}", parameter);
      define(parameter, fmt::format("%a{}", parameter));
    }
    if (closure && liveness_.is_live(*closure)) {
      define(*closure, out_.value("ptrtoint ptr %closure to i64"));
    }
    if (liveness_.size() > kLarge) {
      check_room();
    }
    write_block(body_, true);
    const char* const attributes =
        is_copy ? " alwaysinline"
                : (liveness_.size() > kTooLargeToOptimise ? " noinline optnone" : "");
    return fmt::format("define {}tailcc %result {}{}({}) nounwind{} {{\nentry:\n{}}}\n",
                       module_.linkage(), symbol_, is_copy ? kCopy : "", signature, attributes,
                       out_.text);
  }

 private:
  // What an arm hands to the code after its switch.
  struct Arrival {
    std::string block;
    std::string value;
    std::string young;
  };

  void define(Variable variable, std::string value) {
    if (liveness_.is_integer(variable)) {
      integers_[variable] = std::move(value);
    } else {
      frame_.define(variable, std::move(value));
    }
  }

  std::string word(Atom atom) {
    if (!atom.is_variable()) {
      return module_.constant(atom);
    }
    return liveness_.is_integer(atom.variable()) ? integers_.at(atom.variable())
                                                 : frame_.value_of(atom.variable());
  }

  std::string arguments(std::span<const Atom> atoms) {
    std::string list;
    for (const Atom atom : atoms) {
      list += ", i64 " + word(atom);
    }
    return list;
  }

  void fail_if(const std::string& condition, std::string_view failure) {
    const std::string failing = out_.label("fail");
    const std::string onward = out_.label("on");
    module_.declare(fmt::format("declare void @fand_{}() cold noreturn", failure));
    out_.add("br i1 {}, label %{}, label %{}", condition, failing, onward);
    out_.start(failing);
    out_.add("call void @fand_{}()", failure);
    out_.add("unreachable");
    out_.start(onward);
  }

  // A variable takes a word at most on each of the two stacks. A small function that makes no call
  // fits in the reserve, so only the paths that lead to one are checked.
  void check_room() {
    if (std::exchange(has_room_, true)) {
      return;
    }
    module_.declare("declare ptr @llvm.addressofreturnaddress.p0()");
    const std::string here = out_.value("call ptr @llvm.addressofreturnaddress.p0()");
    const std::size_t words = runtime::kStackReserve / sizeof(runtime::Word) + 4 * liveness_.size();
    const std::string needed = out_.offset("%roots", static_cast<std::int64_t>(words));
    fail_if(out_.value("icmp ult ptr {}, {}", here, needed), "out_of_stack");
  }

  // Gives the block's value, unless it is in tail position and so returns it.
  std::string write_block(const Block& block, bool is_tail) {
    check_stack();
    bool starts_run = true;
    for (const Binding& binding : block.bindings) {
      liveness_.reach(binding);
      const std::span rest(&binding, block.bindings.data() + block.bindings.size());
      // Room is taken before the fields for it are read, so that they need not be saved.
      if (starts_run && !interrupts(binding)) {
        reserve_for(rest);
      }
      starts_run = interrupts(binding);
      const bool is_last = is_tail && block.ends_with(binding);
      if (binding.op == Op::Enter) {
        write_call(binding, is_last);
      } else if (binding.op == Op::Switch) {
        write_switch(binding, is_last);
      } else if (binding.op == Op::Update) {
        write_update(rest);
      } else if (words_of(binding) > 0) {
        write_objects(rest);
      } else {
        define(binding.name,
               ir::has(binding.op, ir::kInRuntime) ? call_runtime(binding) : compute(binding));
      }
      if (is_last && (binding.op == Op::Enter || binding.op == Op::Switch)) {
        return {};
      }
    }
    std::string value = word(block.result);
    if (is_tail) {
      const std::string half = out_.value("insertvalue %result poison, i64 {}, 0", value);
      out_.add("ret %result {}", out_.value("insertvalue %result {}, ptr {}, 1", half, young_));
    }
    return value;
  }

  void write_call(const Binding& call, bool is_tail) {
    const std::vector<Atom>& operands = call.operands;
    const std::string code = operands[0].kind == Atom::Kind::Code
                                 ? module_.symbol(operands[0])
                                 : out_.value("inttoptr i64 {} to ptr", word(operands[0]));
    // Known code with a global closure has captured nothing.
    const bool needs_closure =
        operands[0].kind != Atom::Kind::Code || operands[1].kind != Atom::Kind::Global;
    const std::string closure =
        needs_closure ? out_.value("inttoptr i64 {} to ptr", word(operands[1])) : "poison";
    const std::string rest =
        fmt::format("ptr nest {}{}", closure, arguments(std::span(operands).subspan(2)));
    if (is_tail) {
      out_.add("ret %result {}",
               out_.value("musttail call tailcc %result {}(ptr {}, ptr %roots, {})", code, young_,
                          rest));
      return;
    }
    check_room();
    liveness_.pass(call);
    const std::string roots = module_.survey.collects(call) ? frame_.save() : frame_.top();
    const bool goes_to_copy = may_call_copy_ && code == symbol_;
    calls_copy_ = calls_copy_ || goes_to_copy;
    define(call.name, unpack(out_.value("call tailcc %result {}{}(ptr {}, ptr {}, {})", code,
                                        goes_to_copy ? kCopy : "", young_, roots, rest)));
  }

  std::string unpack(const std::string& result) {
    young_ = out_.value("extractvalue %result {}, 1", result);
    return out_.value("extractvalue %result {}, 0", result);
  }

  std::string call_runtime(const Binding& binding) {
    const std::string given = arguments(binding.operands);
    const std::vector<std::string_view> words(binding.operands.size(), "i64");
    const std::string_view name = ir::name_of(binding.op);
    if (!ir::has(binding.op, ir::kCollects)) {
      module_.declare(fmt::format("declare i64 @fand_{}({}){}", name, fmt::join(words, ", "),
                                  binding.op == Op::Fail ? " cold noreturn" : ""));
      return out_.value("call i64 @fand_{}({})", name, given.substr(2));
    }
    module_.declare(
        fmt::format("declare %result @fand_{}(ptr, ptr, {})", name, fmt::join(words, ", ")));
    liveness_.pass(binding);
    const std::string roots = frame_.save();
    return unpack(
        out_.value("call %result @fand_{}(ptr {}, ptr {}{})", name, young_, roots, given));
  }

  std::string load(Atom object, Atom index) {
    const std::string base = out_.value("inttoptr i64 {} to ptr", word(object));
    // The object's address is 1 too high, and the index is doubled.
    const std::string bytes =
        index.is_integer() ? std::to_string(7 + 8 * index.number)
                           : out_.value("add i64 {}, 7", out_.value("shl i64 {}, 2", word(index)));
    return out_.value("load i64, ptr {}",
                      out_.value("getelementptr i8, ptr {}, i64 {}", base, bytes));
  }

  std::string compute(const Binding& binding) {
    const std::vector<Atom>& operands = binding.operands;
    if (binding.op == Op::Tag || binding.op == Op::Payload) {
      return load(operands[0], Atom::integer(binding.op == Op::Tag ? 0 : 1 + operands[1].number));
    }
    if (binding.op == Op::Field || binding.op == Op::Load) {
      return load(operands[0], operands[1]);
    }
    const std::string left = word(operands[0]);
    const std::string right = binding.op == Op::IsEmpty ? "0" : word(operands[1]);
    if (ir::has_effect(binding)) {  // It divides by what may be 0.
      fail_if(out_.value("icmp eq i64 {}, 0", right), "divided_by_zero");
    }
    const auto compare = [&](std::string_view relation) {
      return out_.value("select i1 {}, i64 2, i64 0",
                        out_.value("icmp {} i64 {}, {}", relation, left, right));
    };
    switch (binding.op) {
      case Op::Add:
        return out_.value("add i64 {}, {}", left, right);
      case Op::Subtract:
        return out_.value("sub i64 {}, {}", left, right);
      case Op::Multiply:
        return out_.value("mul i64 {}, {}", left, out_.value("ashr i64 {}, 1", right));
      case Op::Divide:
        return out_.value("shl i64 {}, 1", out_.value("sdiv i64 {}, {}", left, right));
      case Op::Remainder:
        return out_.value("srem i64 {}, {}", left, right);
      case Op::Less:
        return compare("slt");
      case Op::AtMost:
        return compare("sle");
      default:
        return compare("eq");
    }
  }

  // Gives the object some of the room that has been taken. The result is its header's address.
  std::string place_object(Variable name, std::size_t words) {
    reserved_ -= words;
    std::string header = out_.offset(room_, static_cast<std::int64_t>(reserved_));
    const std::string address = out_.value("getelementptr i8, ptr {}, i64 1", header);
    define(name, out_.value("ptrtoint ptr {} to i64", address));
    return header;
  }

  void write_update(std::span<const Binding> bindings) {
    reserve_for(bindings);
    const std::vector<Atom>& operands = bindings[0].operands;
    const std::size_t words = words_of(bindings[0]);
    const std::string header = place_object(bindings[0].name, words);
    const std::string original = out_.value("inttoptr i64 {} to ptr", word(operands[0]));
    module_.declare("declare void @llvm.memcpy.p0.p0.i64(ptr, ptr, i64, i1)");
    out_.add("call void @llvm.memcpy.p0.p0.i64(ptr align 8 {}, ptr align 8 {}, i64 {}, i1 false)",
             header, out_.value("getelementptr i8, ptr {}, i64 -1", original),
             words * sizeof(runtime::Word));
    for (std::size_t place = 2; place < operands.size(); place += 2) {
      const std::string field = word(operands[place + 1]);
      out_.add("store i64 {}, ptr {}", field, out_.offset(header, operands[place].number + 1));
    }
  }

  // The objects of the first binding. Room may be taken for those of the others too.
  void write_objects(std::span<const Binding> bindings) {
    reserve_for(bindings);
    std::vector<std::string> headers;
    for (const Binding& object : objects_of(bindings[0])) {
      headers.push_back(place_object(object.name, 1 + object.operands.size()));
    }
    auto header = headers.begin();
    for (const Binding& object : objects_of(bindings[0])) {
      out_.add("store i64 {}, ptr {}", runtime::tuple_header(object.operands.size()), *header);
      for (std::int64_t place = 0; place < std::ssize(object.operands); ++place) {
        const std::string field = word(object.operands[place]);
        out_.add("store i64 {}, ptr {}", field, out_.offset(*header, place + 1));
      }
      ++header;
    }
  }

  // One test serves all the objects up to the next call or branch.
  void reserve_for(std::span<const Binding> bindings) {
    if (reserved_ > 0) {
      return;
    }
    std::size_t words = words_of(bindings[0]);
    for (const Binding& next : bindings.subspan(1)) {
      if (!module_.survey.optimises || interrupts(next) ||
          words + words_of(next) > kMostWordsAtOnce) {
        break;
      }
      words += words_of(next);
    }
    if (words > 0) {
      reserve(words);
    }
  }

  void reserve(std::size_t words) {
    frame_.drop_dead();
    if (frame_.loaded().size() > kMostReloaded) {
      frame_.save();
    }
    const std::string taken = out_.offset(young_, -static_cast<std::int64_t>(words));
    const std::string is_full =
        out_.value("icmp ult ptr {}, {}", taken, out_.value("load ptr, ptr @limit"));
    const std::string direct = out_.block;
    const std::string slow = out_.label("collect");
    const std::string onward = out_.label("allocate");
    out_.add("br i1 {}, label %{}, label %{}", is_full, slow, onward);

    out_.start(slow);
    module_.declare("declare ptr @fand_collect(ptr, ptr, i64) cold");
    Frame moved = frame_;
    const std::string roots = moved.save();
    const std::string found =
        out_.value("call ptr @fand_collect(ptr {}, ptr {}, i64 {})", young_, roots, words);
    const std::map<Variable, std::string> before = frame_.loaded();
    for (const auto& [variable, value] : before) {
      moved.value_of(variable);  // The load must lie on this path, before the two join.
    }
    out_.add("br label %{}", onward);

    out_.start(onward);
    young_ = room_ = out_.value("phi ptr [{}, %{}], [{}, %{}]", taken, direct, found, slow);
    for (const auto& [variable, value] : before) {
      frame_.define(variable, out_.value("phi i64 [{}, %{}], [{}, %{}]", value, direct,
                                         moved.value_of(variable), slow));
    }
    frame_.distrust_free_slots();
    reserved_ = words;
  }

  void branch(const std::string& picked, const std::vector<std::string>& labels) {
    if (labels.size() == 2) {
      out_.add("br i1 {}, label %{}, label %{}", out_.value("icmp eq i64 {}, 0", picked), labels[0],
               labels[1]);
      return;
    }
    std::string cases;
    for (std::int64_t index = 1; index < std::ssize(labels); ++index) {
      cases += fmt::format(" i64 {}, label %{}", runtime::from_integer(index), labels[index]);
    }
    out_.add("switch i64 {}, label %{} [{} ]", picked, labels[0], cases);
  }

  void write_switch(const Binding& choice, bool is_tail) {
    const std::string picked = word(choice.operands[0]);
    std::vector<std::string> labels;
    labels.reserve(choice.blocks.size());
    for (std::size_t index = 0; index < choice.blocks.size(); ++index) {
      labels.push_back(out_.label("arm"));
    }
    if (!is_tail && module_.survey.collects(choice)) {
      frame_.save();
    } else {
      frame_.drop_dead();
    }
    branch(picked, labels);
    const Frame frame = frame_;
    const std::string young = young_;
    const bool had_room = has_room_;
    const std::string join = out_.label("join");
    std::vector<Arrival> arrivals;
    for (std::size_t index = 0; index < labels.size(); ++index) {
      out_.start(labels[index]);
      liveness_.enter(choice, choice.blocks[index]);
      std::string value = write_block(choice.blocks[index], is_tail);
      liveness_.leave();
      if (!is_tail) {
        out_.add("br label %{}", join);
        arrivals.push_back({out_.block, std::move(value), young_});
      }
      frame_ = frame;
      young_ = young;
      has_room_ = had_room;
    }
    if (!is_tail) {
      out_.start(join);
      frame_.distrust_free_slots();
      young_ = merge("ptr", arrivals, &Arrival::young);
      define(choice.name, merge("i64", arrivals, &Arrival::value));
    }
  }

  std::string merge(std::string_view type, const std::vector<Arrival>& arrivals,
                    std::string Arrival::* part) {
    std::string list;
    for (const Arrival& arrival : arrivals) {
      list += fmt::format("{}[{}, %{}]", list.empty() ? "" : ", ", arrival.*part, arrival.block);
    }
    return out_.value("phi {} {}", type, list);
  }

  Module& module_;
  const Block& body_;
  std::string symbol_;
  bool may_call_copy_ = false;
  bool calls_copy_ = false;
  Assembly out_;
  Liveness liveness_;
  Frame frame_;
  std::unordered_map<Variable, std::string> integers_;
  bool has_room_ = false;  // Whether the stack has been checked on the way here.
  std::string young_ = "%young";
  std::string room_;          // The words from here on have been taken from the nursery,
  std::size_t reserved_ = 0;  // and this many of them are still unused.
};

}  // namespace

std::string llvm_function(Module& module, const std::string& symbol, const Block& body,
                          std::optional<Variable> closure,
                          const std::vector<Variable>& parameters) {
  FunctionWriter writer(module, body, symbol);
  std::string text = writer.write(closure, parameters, false);
  if (writer.calls_copy()) {
    text += FunctionWriter(module, body, symbol).write(closure, parameters, true);
  }
  return text;
}

}  // namespace fand::native
