#include "native/passes/flows.h"

#include <numeric>

namespace fand::native {

Flows::Flows(const ir::Program& program, Result result)
    : leaders_(program.spellings.size() + 1), classes_(leaders_.size()) {
  std::iota(leaders_.begin(), leaders_.end(), 0);
  classes_[kFixed].has_others = true;
  visit(program.main);
  if (result == Result::Fixed) {
    unite(of(program.main.result), kFixed);
  }
}

Flows::Id Flows::add() {
  classes_.emplace_back();
  return leaders_.emplace_back(static_cast<Id>(leaders_.size()));
}

Flows::Id Flows::find(Id id) {
  while (leaders_[id] != id) {
    id = leaders_[id] = leaders_[leaders_[id]];
  }
  return id;
}

Flows::Id Flows::of(Atom atom) {
  if (atom.is_variable()) {
    return of(atom.variable());
  }
  const Id constant = add();
  classes_[constant].has_others = true;
  return constant;
}

Flows::Id Flows::part_of(Id whole, Part part) {
  whole = find(whole);
  if (whole == kFixed) {
    return kFixed;
  }
  if (!classes_[whole].parts.contains(part)) {
    const Id empty = add();
    classes_[whole].parts[part] = empty;
  }
  return find(classes_[whole].parts[part]);
}

std::optional<Flows::Part> Flows::part_read_by(const Binding& read) const {
  const auto found = reads_.find(read.name);
  return found == reads_.end() ? std::nullopt : std::optional(found->second);
}

void Flows::unite(Id first, Id second) {
  std::vector pending{std::pair(first, second)};
  while (!pending.empty()) {
    Id kept = find(pending.back().first);
    Id merged = find(pending.back().second);
    pending.pop_back();
    if (kept == merged) {
      continue;
    }
    if (merged == kFixed ||
        (kept != kFixed && classes_[kept].parts.size() < classes_[merged].parts.size())) {
      std::swap(kept, merged);
    }
    leaders_[merged] = kept;
    Class gone = std::move(classes_[merged]);
    Class& both = classes_[kept];
    both.widths.merge(gone.widths);
    both.has_others = both.has_others || gone.has_others;
    for (const auto& [part, id] : gone.parts) {
      const Id counterpart =
          kept == kFixed ? kFixed : both.parts.try_emplace(part, id).first->second;
      pending.emplace_back(counterpart, id);
    }
  }
}

void Flows::visit(const Block& block) {
  check_stack();
  for (const Binding& binding : block.bindings) {
    visit(binding);
  }
}

void Flows::visit(const Binding& binding) {
  const std::vector<Atom>& operands = binding.operands;
  switch (binding.op) {
    case Op::Recursive:
      visit(binding.body());
      for (const Binding& member : binding.members()) {
        if (member.op != Op::Function) {
          fix(member);  // Its fields may not exist yet when it is made.
        }
      }
      return;
    case Op::Function:
    case Op::Tuple:
    case Op::Variant:
      return visit_object(binding);
    case Op::Switch:
      return visit_switch(binding);
    case Op::Call:
      for (std::int64_t place = 1; place < std::ssize(operands); ++place) {
        unite(part_of(of(operands[0]), {Part::Kind::Parameter, place - 1}), of(operands[place]));
      }
      return unite(part_of(of(operands[0]), {Part::Kind::Result}), of(binding.name));
    case Op::Field:
    case Op::Payload:
      return visit_read(binding);
    case Op::Fail:
      return;
    default:
      if (binding.op == Op::Tag && operands[0].is_variable()) {
        tagged_[binding.name] = operands[0].variable();
      }
      if (ir::has(binding.op, ir::kGivesInteger) && !ir::has(binding.op, ir::kInRuntime)) {
        classes_[of(binding.name)].has_others = true;
      } else {
        fix(binding);
      }
  }
}

void Flows::visit_switch(const Binding& choice) {
  const Atom picked = choice.operands[0];
  const bool is_on_tag = picked.is_variable() && tagged_.contains(picked.variable());
  const Variable sum = is_on_tag ? tagged_[picked.variable()] : 0;
  auto outer = is_on_tag ? tags_.extract(sum) : decltype(tags_)::node_type();
  for (std::int64_t tag = 0; tag < std::ssize(choice.blocks); ++tag) {
    if (is_on_tag) {
      tags_[sum] = tag;
    }
    visit(choice.blocks[tag]);
    unite(of(choice.name), of(choice.blocks[tag].result));
  }
  if (is_on_tag) {
    tags_.erase(sum);
    tags_.insert(std::move(outer));
  }
}

void Flows::visit_read(const Binding& read) {
  const Atom whole = read.operands[0];
  if (read.op == Op::Field && read.operands[1].is_integer()) {
    reads_[read.name] = {Part::Kind::Field, read.operands[1].number};
  } else if (read.op == Op::Payload && read.operands[1].number == 0 && whole.is_variable() &&
             tags_.contains(whole.variable())) {
    reads_[read.name] = {Part::Kind::Payload, tags_[whole.variable()]};
  } else {
    return fix(read);
  }
  unite(part_of(of(whole), reads_[read.name]), of(read.name));
}

void Flows::visit_object(const Binding& object) {
  const std::vector<Atom>& operands = object.operands;
  const auto holds = [&](Part part, Atom value) {
    unite(part_of(of(object.name), part), of(value));
  };
  if (object.op == Op::Tuple) {
    classes_[of(object.name)].widths.insert(operands.size());
    for (std::int64_t index = 0; index < std::ssize(operands); ++index) {
      holds({Part::Kind::Field, index}, operands[index]);
    }
    return;
  }
  classes_[of(object.name)].has_others = true;
  if (object.op == Op::Function) {
    for (std::int64_t place = 0; place < std::ssize(object.parameters); ++place) {
      holds({Part::Kind::Parameter, place}, Atom::of(object.parameters[place]));
    }
    visit(object.body());
    holds({Part::Kind::Result}, object.body().result);
  } else if (operands[0].is_integer() && operands.size() == 2) {
    holds({Part::Kind::Payload, operands[0].number}, operands[1]);
  } else {
    fix(object);
  }
}

void Flows::fix(const Binding& binding) {
  unite(of(binding.name), kFixed);
  for (const Atom operand : binding.operands) {
    unite(of(operand), kFixed);
  }
}

}  // namespace fand::native
