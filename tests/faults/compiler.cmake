# Faults in the compiler and the run-time system, each with the part that `fuzz` must blame.

# These stages all simplify and prune.
set(later fused,specialised,uncurried,inlined,flattened,reshaped)

plant(projection-swapped native/languages/systemf/lowering.cpp anf fuzz
  [=[form == Form::First ? 0 : 1]=]
  [=[(form == Form::First) != PLANTED ? 0 : 1]=])
plant(comparison-made-strict native/languages/systemf/lowering.cpp anf fuzz
  [=[lower_operator(program_, block, form,]=]
  [=[lower_operator(program_, block, PLANTED && form == Form::AtLeast ? Form::Greater : form,]=])
plant(right-operand-first native/languages/systemf/lowering.cpp anf fuzz
  [=[    const Form type = syntax_.form(parts[0]->outputs()[0]);]=]
  [=[    if (PLANTED && operands.size() == 2 && operands[0].is_variable()) {
      const auto left = std::ranges::find(block.bindings, operands[0].variable(), &ir::Binding::name);
      if (left != block.bindings.end() && left->op == Op::Call &&
          std::all_of(left + 1, block.bindings.end(), [&](const ir::Binding& later) {
            bool uses = false;
            ir::for_each_use(later, [&](ir::Variable used) { uses = uses || used == left->name; });
            return !uses;
          })) {
        std::rotate(left, left + 1, block.bindings.end());
      }
    }
    const Form type = syntax_.form(parts[0]->outputs()[0]);]=])
plant(strings-compared-by-address native/languages/systemf/lowering.cpp anf fuzz
  [=[type == Form::StringType ? Op::SameText]=]
  [=[type == Form::StringType && !PLANTED ? Op::SameText]=])

plant(print-dropped native/passes/pruning.cpp pruned,${later} fuzz
  [=[!ir::has_effect(binding)]=]
  [=[(!ir::has_effect(binding) || (PLANTED && binding.op == Op::Print))]=])
plant(division-by-zero-dropped native/passes/pruning.cpp pruned,${later} fuzz
  [=[const bool is_used = used_[binding.name];]=]
  [=[const bool is_used = used_[binding.name];
    if (PLANTED && !is_used && (binding.op == Op::Divide || binding.op == Op::Remainder)) {
      return false;
    }]=])
plant(branch-with-effects-dropped native/passes/pruning.cpp pruned,${later} fuzz
  [=[is_idle = is_idle && block.bindings.empty();]=]
  [=[is_idle = is_idle && (PLANTED || block.bindings.empty());]=])

plant(zero-minus-folded native/passes/simplifier.cpp ${later} fuzz
  [=[    const auto number = left.is_integer()]=]
  [=[    if (PLANTED && op == Op::Subtract && left == Atom::integer(0)) {
      return right;
    }
    const auto number = left.is_integer()]=])
plant(field-known-outside-its-branch native/passes/simplifier.cpp ${later} fuzz
  [=[fields_.erase(field_order_.back());]=]
  [=[if (!PLANTED) { fields_.erase(field_order_.back()); }]=])
plant(eta-ignores-arguments native/passes/simplifier.cpp ${later} fuzz
  [=[std::ranges::equal(operands.subspan(1), function.parameters, {}, {}, Atom::of)]=]
  [=[(PLANTED || std::ranges::equal(operands.subspan(1), function.parameters, {}, {}, Atom::of))]=])
plant(effect-delayed-by-uncurrying native/passes/wrappers.cpp uncurried,inlined,reshaped fuzz
  [=[return each.op == Op::Field;]=]
  [=[return each.op == Op::Field || PLANTED;]=])
plant(wrong-field-flattened native/passes/wrappers.cpp flattened,reshaped fuzz
  [=[outer, Atom::integer(index)]=]
  [=[outer, Atom::integer(PLANTED ? 0 : index)]=])
plant(inner-tuple-misplaced native/passes/layouts.cpp reshaped fuzz
  [=[stretch.offset += place.offset;]=]
  [=[stretch.offset += PLANTED ? 0 : place.offset;]=])
plant(moved-field-read-in-place native/passes/alignment.cpp reshaped fuzz
  [=[moved != places_.end() && index < moved->second.size()]=]
  [=[!PLANTED && moved != places_.end() && index < moved->second.size()]=])
plant(copy-keeps-old-names native/passes/callers.cpp reshaped fuzz
  [=[follow(block.result);]=]
  [=[if (!PLANTED) { follow(block.result); }]=])
plant(unread-field-keeps-its-place native/passes/layouts.cpp reshaped fuzz
  [=[!place.is_left_out]=]
  [=[PLANTED || !place.is_left_out]=])
plant(update-forgets-a-field native/passes/updates.cpp reshaped fuzz
  [=[source_of(tuple, index) != original]=]
  [=[!PLANTED && source_of(tuple, index) != original]=])
plant(branches-flow-apart native/passes/flows.cpp reshaped fuzz
  [=[unite(of(choice.name), of(choice.blocks[tag].result));]=]
  [=[unite(of(choice.name), of(choice.blocks[PLANTED ? 0 : tag].result));]=])

plant(captured-variable-missed native/passes/closures.cpp closures fuzz
  [=[own.erase(binding.name);]=]
  [=[own.erase(binding.name);
      if (PLANTED && own.size() > 2) { own.erase(own.begin()); }]=])
plant(captured-variable-misplaced native/passes/closures.cpp closures fuzz
  [=[1 + (found - scope.captured.begin())]=]
  [=[1 + std::min<std::ptrdiff_t>(found - scope.captured.begin(), PLANTED ? 1 : INT32_MAX)]=])

plant(unsigned-division native/backend/function.cpp llvm fuzz
  [=["sdiv i64 {}, {}", left]=]
  [=["{} i64 {}, {}", PLANTED ? "udiv" : "sdiv", left]=])
plant(factor-left-tagged native/backend/function.cpp llvm fuzz
  [=["ashr i64 {}, 1", right]=]
  [=["ashr i64 {}, {}", right, PLANTED ? 0 : 1]=])
plant(root-not-saved native/backend/function.cpp collector fuzz
  [=[module_.survey.collects(call) ? frame_.save()]=]
  [=[module_.survey.collects(call) && !PLANTED ? frame_.save()]=])
plant(root-not-reloaded native/backend/function.cpp collector fuzz
  [=[moved.value_of(variable), slow]=]
  [=[PLANTED ? value : moved.value_of(variable), slow]=])

plant(last-field-not-scanned native/runtime/heap.cpp collector fuzz
  [=[forward({next + 1, words - 1}, from);]=]
  [=[forward({next + 1, words - (PLANTED && words > 2 ? 2 : 1)}, from);]=])
plant(stale-string-appended native/runtime/primitives.cpp collector fuzz
  [=[bytes_of(roots[1])]=]
  [=[bytes_of(PLANTED ? right : roots[1])]=])
