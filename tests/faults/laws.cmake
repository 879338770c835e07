# Faults that the laws of tests/laws must find, by the part that they are in.

plant(new-names-shared checker/engine/choices.cpp engine agreement
  [=[if (std::ranges::any_of(earlier, has_it)) {]=]
  [=[if (!PLANTED && std::ranges::any_of(earlier, has_it)) {]=])
plant(binder-captures checker/engine/patterns.cpp engine renaming
  [=[if (std::ranges::any_of(earlier, clashes) ||]=]
  [=[if ((!PLANTED && std::ranges::any_of(earlier, clashes)) ||]=])
plant(known-binder-captures checker/engine/patterns.cpp engine agreement
  [=[if (occurs_free(store.grammar(), name->level(), children.at(scope))) {]=]
  [=[if (!PLANTED && occurs_free(store.grammar(), name->level(), children.at(scope))) {]=])
plant(cycle-searched-once checker/engine/search.cpp engine agreement
  [=[if (found == nullptr && last != nullptr && goal.met_cycle) {]=]
  [=[if (!PLANTED && found == nullptr && last != nullptr && goal.met_cycle) {]=])
plant(cycle-unnoticed checker/engine/search.cpp engine agreement
  [=[if (goal.state != Goal::State::Complete) {
    table.note_cycle(goal);]=]
  [=[if (goal.state != Goal::State::Complete && !(PLANTED && goal.state == Goal::State::Running)) {
    table.note_cycle(goal);]=])
plant(earlier-twin-binds checker/terms/binding.cpp engine renaming
  [=[!is_hidden(production, term, place, other)]=]
  [=[(PLANTED || !is_hidden(production, term, place, other))]=])

plant(second-scope-dropped checker/loader/binders.cpp loader agreement
  [=[scopes[part.place] |= is_group ?]=]
  [=[scopes[part.place] |= is_group || (PLANTED && binder.place > 0) ?]=])
plant(equations-reversed checker/loader/rule_book.cpp loader agreement
  [=[rules.insert(std::ranges::find_if(rules, is_inherited),]=]
  [=[rules.insert(PLANTED ? rules.begin() : std::ranges::find_if(rules, is_inherited),]=])
plant(lookup-not-negated checker/loader/rule_reader.cpp loader agreement
  [=[.negated = statement.negated,]=]
  [=[.negated = statement.negated && !(PLANTED && statement.kind == Kind::Lookup),]=])
plant(unnamed-binder-not-opened checker/plan/rule_compiler.cpp loader agreement
  [=[    return shows;]=]
  [=[    return shows && !PLANTED;]=])

plant(parentheses-not-added checker/notation/read_back.cpp printer printing
  [=[      return repairs;]=]
  [=[      return PLANTED ? Repairs{.caution = repairs.caution} : repairs;]=])
plant(binder-hides-a-variable checker/notation/printer.cpp printer printing
  [=[if (hidden.empty() || hidden.back() == name->level()) {]=]
  [=[if (PLANTED || hidden.empty() || hidden.back() == name->level()) {]=])
plant(free-names-spelt-alike checker/notation/printer.cpp printer printing
  [=[if (spelling.empty() || !meanings_[spelling].empty() ||]=]
  [=[if (spelling.empty() || (!PLANTED && !meanings_[spelling].empty()) ||]=])
plant(sorts-of-names-ignored checker/notation/read_back.cpp printer printing
  [=[(is_name && names != tree->sort)]=]
  [=[(is_name && names != tree->sort && !PLANTED)]=])

plant(answers-keep-their-names checker/kernel/search.cpp kernel agreement
  [=[output = universe.rename(output, renaming, newest_name(goal.key.second));]=]
  [=[output = PLANTED ? output : universe.rename(output, renaming, newest_name(goal.key.second));]=])
plant(lookup-skips-an-entry checker/kernel/instance.cpp kernel agreement
  [=[entry = entry->children[0]) {]=]
  [=[entry = PLANTED && !entry->children[0]->children.empty() ? entry->children[0]->children[0] : entry->children[0]) {]=])
plant(renaming-merges-names checker/kernel/terms.cpp kernel editing
  [=[renaming.forward.try_emplace(left, right).first->second == right &&]=]
  [=[(renaming.forward.try_emplace(left, right).first->second == right || PLANTED) &&]=])
plant(conditions-not-read checker/kernel/proof.cpp kernel editing
  [=[    require_said();
    path_.pop_back();]=]
  [=[    if (!PLANTED) { require_said(); }
    path_.pop_back();]=])

plant(two-names-taken-for-one oracle/smt/fragment.cpp encoding axioms
  [=[require(names.try_emplace(sort, name).first->second == name);]=]
  [=[require(names.try_emplace(sort, name).first->second == name || PLANTED);]=])
plant(opening-name-unguarded oracle/smt/encoder.cpp encoding axioms
  [=[if (reading.opened.empty()) {]=]
  [=[if (PLANTED || reading.opened.empty()) {]=])
plant(partial-calls-dropped oracle/smt/encoder.cpp encoding axioms
  [=[encoder.require_values(conclusion.outputs[place]);]=]
  [=[if (!PLANTED) { encoder.require_values(conclusion.outputs[place]); }]=])
plant(equations-unordered oracle/smt/theory.cpp encoding axioms
  [=[earlier.push_back(found.applies);]=]
  [=[earlier.push_back(found.applies);
    if (PLANTED && found.result) { facts.push_back(z3::implies(found.applies, value_of(function, arguments) == *found.result)); }]=])
plant(negation-loop-decided oracle/smt/rule_properties.cpp encoding axioms
  [=[return use.negated ||]=]
  [=[return (use.negated && !PLANTED) ||]=])
