// One walk over the program, which writes it anew while it remembers what each variable is.

#include <algorithm>
#include <array>
#include <deque>
#include <map>
#include <span>
#include <tuple>
#include <utility>

#include "native/ir/census.h"
#include "native/passes/passes.h"

namespace fand::native {
namespace {

// Sizes count bindings. The larger applies where an argument is a known function or tuple.
constexpr std::size_t kTiny = 4;  // A copy is no more code than the call was.
constexpr std::size_t kSmall = 10;
constexpr std::size_t kSmallIfInformed = 80;
// For a row-polymorphic value, and for a coercion that only rearranges fields.
constexpr std::size_t kSmallIfItDissolves = 600;
constexpr std::size_t kLongestFoldedText = 256;
constexpr std::int64_t kWidestCopy = 32;
constexpr std::int64_t kRoomForWideCopies = 5000;  // In fields.

// How often code may run. Each has its own room for copies, so that a long program's time in LLVM
// stays bounded, and its loops get their share wherever they stand.
enum Heat : std::uint8_t { kOnce, kInFunction, kInLoop, kHeats };
constexpr std::size_t kRoomForCopies = 800;

struct Facts {
  std::optional<Atom> replacement;
  const Binding* postponed = nullptr;   // A function that is yet to be met at its only call.
  const Binding* definition = nullptr;  // As simplified. A function has its body only if small.
  std::size_t size = 0;
  bool is_being_copied = false;
};

class Simplifier {
 public:
  Simplifier(ir::Program& program, Inlining inlining)
      : program_(program),
        census_(program),
        facts_(program.spellings.size()),
        grows_(inlining == Inlining::Growing),
        room_to_dissolve_(inlining == Inlining::Shrinking ? 0 : census_.bindings + 10'000) {}

  Block rewrite(const Block& block) {
    const std::size_t known_fields = field_order_.size();
    Block out;
    out.result = splice(block, out);
    for (; field_order_.size() > known_fields; field_order_.pop_back()) {
      fields_.erase(field_order_.back());
    }
    return out;
  }

  [[nodiscard]] bool has_changed() const { return has_changed_; }

 private:
  using FieldKey = std::tuple<std::size_t, Variable, std::int64_t>;  // Function, tuple and index.

  [[nodiscard]] Atom current(Atom atom) const {
    return atom.is_variable() ? facts_[atom.variable()].replacement.value_or(atom) : atom;
  }

  [[nodiscard]] const Binding* defined_as(Atom atom, Op op) const {
    const Binding* definition = atom.is_variable() ? facts_[atom.variable()].definition : nullptr;
    return definition != nullptr && definition->op == op ? definition : nullptr;
  }

  // The name under which a variable is bound again. Only a copy needs a new one.
  Variable rebind(Variable variable) {
    if (copying_ == 0) {
      return variable;
    }
    facts_.emplace_back();
    const Variable renamed = program_.fresh_like(variable);
    facts_[variable].replacement = Atom::of(renamed);
    return renamed;
  }

  // The binding without its blocks, and with its operands as they now are.
  [[nodiscard]] Binding head_of(const Binding& binding) const {
    Binding head{.name = binding.name,
                 .op = binding.op,
                 .operands = binding.operands,
                 .width = binding.width};
    for (Atom& operand : head.operands) {
      operand = current(operand);
    }
    return head;
  }

  void remember(Binding binding) {
    const Variable name = binding.name;
    facts_[name].definition = &definitions_.emplace_back(std::move(binding));
  }

  Atom splice(const Block& block, Block& out) {
    check_stack();
    for (const Binding& binding : block.bindings) {
      if (binding.op == Op::Function) {
        define(binding, out);
      } else if (binding.op == Op::Recursive) {
        define_group(binding, out);
      } else {
        evaluate(binding, out);
      }
    }
    return current(block.result);
  }

  void evaluate(const Binding& binding, Block& out) {
    Binding made = head_of(binding);
    std::optional<Atom> value;
    if (made.op == Op::Switch && made.operands[0].is_integer()) {
      // Code that cannot be reached may switch on anything.
      const auto picked = static_cast<std::size_t>(made.operands[0].number);
      value = splice(binding.blocks[std::min(picked, binding.blocks.size() - 1)], out);
    } else if (const std::optional<Block> dispatch = dispatch_for(made)) {
      value = splice(*dispatch, out);
    } else if (takes_copy_apart(made)) {
      value = copy_by_fields(made, out);
    } else {
      value = made.op == Op::Call ? inline_call(made.operands, out) : fold(made);
    }
    if (value) {
      facts_[binding.name].replacement = value;
      has_changed_ = true;
      return;
    }
    for (const Block& arm : binding.blocks) {
      made.blocks.push_back(rewrite(arm));
    }
    made.name = rebind(binding.name);
    keep(std::move(made), out);
  }

  Variable fresh() {
    facts_.emplace_back();
    return program_.fresh();
  }

  // A call through a table of cases that has just been made, as a switch among its functions.
  std::optional<Block> dispatch_for(const Binding& call) {
    if (call.op != Op::Call || call.operands.size() != 2) {
      return std::nullopt;
    }
    const Binding* read = defined_as(call.operands[0], Op::Field);
    const Binding* payload = defined_as(call.operands[1], Op::Payload);
    if (read == nullptr || payload == nullptr ||
        defined_as(read->operands[1], Op::Tag) == nullptr) {
      return std::nullopt;
    }
    const Binding* table = defined_as(read->operands[0], Op::Tuple);
    if (table == nullptr || table->operands.empty()) {
      return std::nullopt;
    }
    Binding choice{fresh(), Op::Switch, {read->operands[1]}};
    for (const Atom function : table->operands) {
      Block& arm = choice.blocks.emplace_back();
      const Atom argument = arm.add({fresh(), Op::Payload, payload->operands});
      arm.result = arm.add({fresh(), Op::Call, {function, argument}});
    }
    Block dispatch;
    dispatch.result = dispatch.add(std::move(choice));
    return dispatch;
  }

  // A new binding, unless its value is at hand.
  Atom emit(Op op, std::vector<Atom> operands, Block& out, std::int64_t width = 0) {
    Binding made{
        .op = op, .operands = std::move(operands), .width = static_cast<std::uint32_t>(width)};
    if (const std::optional<Atom> value = fold(made)) {
      return *value;
    }
    const Variable name = made.name = fresh();
    keep(std::move(made), out);
    return Atom::of(name);
  }

  // Whether it copies a tuple at a known place, and is to do so field by field. The tuple must be
  // narrow, or just made to be thawed, or else the room for it is taken.
  bool takes_copy_apart(const Binding& copy) {
    const bool has_index = copy.op == Op::Insert || copy.op == Op::Remove;
    if ((!has_index && copy.op != Op::Freeze && copy.op != Op::Thaw) ||
        !copy.operands[1].is_integer() || (has_index && !copy.operands[2].is_integer())) {
      return false;
    }
    const std::int64_t width = copy.operands[1].number;
    if (width <= kWidestCopy ||
        (copy.op == Op::Thaw && defined_as(copy.operands[0], Op::Tuple) != nullptr)) {
      return true;
    }
    if (!grows_ || heat_ == kOnce || width > room_for_wide_copies_) {
      return false;
    }
    room_for_wide_copies_ -= width;
    return true;
  }

  Atom copy_by_fields(const Binding& copy, Block& out) {
    const std::int64_t width = copy.operands[1].number;
    std::vector<Atom> fields;
    for (std::int64_t index = 0; index <= width; ++index) {
      const bool is_here = copy.operands.size() > 2 && copy.operands[2].number == index;
      if (is_here && copy.op == Op::Insert) {
        fields.push_back(copy.operands[3]);
      }
      if (index < width && !(is_here && copy.op == Op::Remove)) {
        fields.push_back(emit(copy.op == Op::Freeze ? Op::Load : Op::Field,
                              {copy.operands[0], Atom::integer(index)}, out, width));
      }
    }
    if (copy.op == Op::Thaw) {
      return emit(Op::Mutable, std::move(fields), out);
    }
    return fields.empty() ? Atom::integer(0) : emit(Op::Tuple, std::move(fields), out);
  }

  void keep(Binding made, Block& out) {
    if (const std::optional<FieldKey> key = key_of(made)) {
      fields_.emplace(*key, made.name);
      field_order_.push_back(*key);
    }
    if (made.op == Op::Tuple || made.op == Op::Field || made.op == Op::Variant ||
        made.op == Op::Tag || made.op == Op::Payload) {
      remember(made);
    }
    ++written_;
    out.bindings.push_back(std::move(made));
  }

  // A field that an outer function has read is read again, since capturing it costs more.
  [[nodiscard]] std::optional<FieldKey> key_of(const Binding& read) const {
    if (!read.reads_known_field()) {
      return std::nullopt;
    }
    return FieldKey(depth_, read.operands[0].variable(), read.operands[1].number);
  }

  std::optional<Atom> fold(const Binding& binding) {
    const std::vector<Atom>& operands = binding.operands;
    switch (binding.op) {
      case Op::Field:
        return fold_field(binding);
      case Op::Tuple:
        return rebuilt_tuple(operands);
      case Op::Tag:
      case Op::Payload: {
        const Binding* sum = defined_as(operands[0], Op::Variant);
        const std::int64_t place = binding.op == Op::Tag ? 0 : 1 + operands[1].number;
        return sum == nullptr || place >= std::ssize(sum->operands)
                   ? std::nullopt
                   : std::optional(sum->operands[place]);
      }
      case Op::IsEmpty:
        if (operands[0].is_integer() || defined_as(operands[0], Op::Tuple) != nullptr) {
          return Atom::integer(operands[0].is_integer() ? 1 : 0);
        }
        return std::nullopt;
      case Op::Append:
        return fold_append(operands[0], operands[1]);
      default:
        return operands.size() == 2 ? fold_integers(binding.op, operands[0], operands[1])
                                    : std::nullopt;
    }
  }

  static std::optional<Atom> fold_integers(Op op, Atom left, Atom right) {
    if ((op == Op::Add || op == Op::Subtract) && right == Atom::integer(0)) {
      return left;
    }
    const auto number = left.is_integer() && right.is_integer()
                            ? ir::compute(op, left.number, right.number)
                            : std::nullopt;
    return number ? std::optional(Atom::integer(*number)) : std::nullopt;
  }

  std::optional<Atom> fold_append(Atom left, Atom right) {
    if (left.kind != Atom::Kind::Text || right.kind != Atom::Kind::Text) {
      return std::nullopt;
    }
    std::string both = program_.texts[left.number] + program_.texts[right.number];
    return both.size() > kLongestFoldedText ? std::nullopt
                                            : std::optional(program_.text(std::move(both)));
  }

  [[nodiscard]] std::optional<Atom> fold_field(const Binding& read) const {
    const std::optional<FieldKey> key = key_of(read);
    if (!key) {
      return std::nullopt;
    }
    const Binding* tuple = defined_as(read.operands[0], Op::Tuple);
    const auto index = static_cast<std::size_t>(read.operands[1].number);
    if (tuple != nullptr && index < tuple->operands.size()) {
      return tuple->operands[index];
    }
    const auto found = fields_.find(*key);
    return found == fields_.end() ? std::nullopt : std::optional(Atom::of(found->second));
  }

  // The tuple that has just these fields, in this order.
  [[nodiscard]] std::optional<Atom> rebuilt_tuple(const std::vector<Atom>& fields) const {
    std::optional<Atom> whole;
    for (std::size_t index = 0; index < fields.size(); ++index) {
      const Binding* read = defined_as(fields[index], Op::Field);
      if (read == nullptr || read->width != fields.size() ||
          read->operands[1] != Atom::integer(static_cast<std::int64_t>(index)) ||
          read->operands[0] != whole.value_or(read->operands[0])) {
        return std::nullopt;
      }
      whole = read->operands[0];
    }
    return whole;
  }

  // The function that this one only passes its arguments on to.
  static std::optional<Atom> forwarded_to(const Binding& function) {
    const Block& body = function.body();
    if (body.bindings.size() != 1 || body.bindings[0].op != Op::Call ||
        !body.ends_with(body.bindings[0])) {
      return std::nullopt;
    }
    const std::span<const Atom> operands = body.bindings[0].operands;
    const bool forwards =
        std::ranges::equal(operands.subspan(1), function.parameters, {}, {}, Atom::of) &&
        std::ranges::count(operands, operands[0]) == 1;
    return forwards ? std::optional(operands[0]) : std::nullopt;
  }

  // If it is called just once, it is left until that call.
  bool postpone(const Binding& function) {
    if (copying_ > 0 || function.op != Op::Function) {
      return false;
    }
    const ir::Uses& uses = census_.uses[function.name];
    if (uses.all != 1 || uses.calls != 1 || uses.by_wrapper) {
      return false;
    }
    facts_[function.name].postponed = &function;
    return true;
  }

  void define(const Binding& function, Block& out) {
    if (postpone(function)) {
      return;
    }
    Binding made = rewrite_function(function, rebind(function.name), false);
    if (const std::optional<Atom> other = forwarded_to(made)) {
      facts_[function.name].replacement = other;
      has_changed_ = true;
    } else {
      out.bindings.push_back(std::move(made));
    }
  }

  Binding rewrite_function(const Binding& function, Variable name, bool is_recursive) {
    std::vector<Variable> parameters = function.parameters;
    for (Variable& parameter : parameters) {
      parameter = rebind(parameter);
    }
    const std::size_t before = written_++;
    const Heat outer = std::exchange(heat_, std::max(heat_, is_recursive ? kInLoop : kInFunction));
    ++depth_;
    Binding made = ir::function(name, std::move(parameters), rewrite(function.body()));
    --depth_;
    heat_ = outer;
    facts_[name].size = written_ - before;
    made.takes_indices = function.takes_indices;
    const std::size_t most = made.takes_indices || only_rearranges(made)
                                 ? std::min(room_to_dissolve_, kSmallIfItDissolves)
                                 : (grows_ ? kSmallIfInformed : 0);
    if (function.is_wrapper || (!is_recursive && facts_[name].size <= most)) {
      Binding kept = made;
      kept.is_wrapper = function.is_wrapper;
      mark_inner_wrappers(kept);
      remember(std::move(kept));
    } else {
      remember({name, Op::Function});
    }
    return made;
  }

  static bool only_rearranges(const Binding& function) {
    return std::ranges::all_of(function.body().bindings, [](const Binding& binding) {
      return binding.op == Op::Field || binding.op == Op::Tuple;
    });
  }

  // The wrapper of a curried function gives another wrapper.
  static void mark_inner_wrappers(Binding& function) {
    for (Binding* each = &function; each->is_wrapper && !each->body().bindings.empty();) {
      each = &each->body().bindings.back();
      each->is_wrapper = each->op == Op::Function;
    }
  }

  // Tuples and wrappers come first, so that the other members see through them. A member that is
  // called once joins its caller, where a coercion there and back can cancel.
  void define_group(const Binding& group, Block& out) {
    std::vector<const Binding*> order;
    for (const Binding& member : group.members()) {
      if (member.is_wrapper || !postpone(member)) {
        rebind(member.name);
        order.push_back(&member);
      }
    }
    std::ranges::stable_sort(order, {}, [](const Binding* member) {
      return member->op != Op::Function ? 0 : (member->is_wrapper ? 1 : 2);
    });
    std::vector<Binding> members;
    for (const Binding* member : order) {
      const Variable name = current(Atom::of(member->name)).variable();
      if (member->op == Op::Function) {
        members.push_back(rewrite_function(*member, name, true));
      } else {
        members.push_back(head_of(*member));
        members.back().name = name;
        remember(members.back());
      }
    }
    out.bindings.push_back(ir::recursive(rebind(group.name), std::move(members)));
  }

  std::optional<Atom> inline_call(std::span<const Atom> operands, Block& out) {
    if (!operands[0].is_variable()) {
      return std::nullopt;
    }
    const Variable callee = operands[0].variable();
    const std::span<const Atom> arguments = operands.subspan(1);
    if (const Binding* function = facts_[callee].postponed) {
      return enter(*function, arguments, out);
    }
    const Binding* function = defined_as(operands[0], Op::Function);
    if (function == nullptr || function->blocks.empty() || facts_[callee].is_being_copied ||
        function->parameters.size() != arguments.size() ||
        (!function->is_wrapper && !pays_to_copy(*function, arguments))) {
      return std::nullopt;
    }
    facts_[callee].is_being_copied = true;
    ++copying_;
    const Atom result = enter(*function, arguments, out);
    --copying_;
    facts_[callee].is_being_copied = false;
    return result;
  }

  // If so, the room for the copy is taken.
  bool pays_to_copy(const Binding& function, std::span<const Atom> arguments) {
    const std::size_t size = facts_[function.name].size;
    const bool dissolves = function.takes_indices
                               ? std::ranges::all_of(arguments, &Atom::is_integer)
                               : only_rearranges(function);
    if (dissolves && size <= room_to_dissolve_) {
      room_to_dissolve_ -= size;
      return true;
    }
    const bool is_informed = std::ranges::any_of(arguments, [&](Atom argument) {
      return defined_as(argument, Op::Function) != nullptr ||
             defined_as(argument, Op::Tuple) != nullptr;
    });
    const std::size_t cost = size <= kTiny ? 0 : size;
    if (!grows_ || cost > std::min(rooms_[heat_], is_informed ? kSmallIfInformed : kSmall)) {
      return false;
    }
    rooms_[heat_] -= cost;
    return true;
  }

  Atom enter(const Binding& function, std::span<const Atom> arguments, Block& out) {
    for (std::size_t index = 0; index < arguments.size(); ++index) {
      facts_[function.parameters[index]].replacement = arguments[index];
    }
    return splice(function.body(), out);
  }

  ir::Program& program_;
  ir::Census census_;
  std::vector<Facts> facts_;  // By variable.
  std::deque<Binding> definitions_;
  std::map<FieldKey, Variable> fields_;  // Those that have been read on the way here.
  std::vector<FieldKey> field_order_;
  bool grows_;
  bool has_changed_ = false;
  // How many more bindings copies may add, and those that are expected to fold away.
  std::array<std::size_t, kHeats> rooms_{kRoomForCopies, kRoomForCopies, kRoomForCopies};
  std::size_t room_to_dissolve_;
  std::int64_t room_for_wide_copies_ = kRoomForWideCopies;
  Heat heat_ = kOnce;
  std::size_t written_ = 0;  // Bindings so far, by which functions are measured.
  std::size_t depth_ = 0;    // Of functions.
  std::size_t copying_ = 0;  // Of copies.
};

}  // namespace

bool simplify(ir::Program& program, Inlining inlining) {
  Simplifier simplifier(program, inlining);
  program.main = simplifier.rewrite(program.main);
  return simplifier.has_changed();
}

}  // namespace fand::native
