# Faults in PolyR's index calculation, which `fuzz` must find, and in inference, which `test` must.

set(fuzz "fuzz --calculus polyr")
set(test "test --calculus polyr inference-sound inference-principal")

plant(absent-labels-counted native/languages/polyr/indices.cpp anf ${fuzz}
  [=[return absent == 0 ]=]
  [=[return absent == 0 || (PLANTED && label != kEnd) ]=])
plant(kind-left-out-of-evidence native/languages/polyr/indices.cpp anf ${fuzz}
  [=[index_of(label, row, block, labels)]=]
  [=[index_of(label, row, block, PLANTED && label != kEnd ? std::vector<Term>() : labels)]=])
plant(numeric-labels-ordered-as-text native/languages/polyr/indices.cpp anf ${fuzz}
  [=[ml::precedes(other, label)]=]
  [=[(PLANTED ? other->text() < label->text() : ml::precedes(other, label))]=])

plant(lacks-not-checked checker/languages/polyr/inference/unifier.cpp inference-sound ${test}
  [=[entry_for(flat.entries, lacked.label)]=]
  [=[PLANTED ? nullptr : entry_for(flat.entries, lacked.label)]=])
plant(lacks-not-passed-on checker/languages/polyr/inference/unifier.cpp inference-sound,inference-principal ${test}
  [=[exclude(owner, whole, Entries(end.entries));]=]
  [=[if (!PLANTED) { exclude(owner, whole, Entries(end.entries)); }]=])
plant(levels-not-lowered checker/languages/polyr/inference/unifier.cpp inference-sound,inference-principal ${test}
  [=[lower(type, nodes_[variable].level);]=]
  [=[if (!PLANTED) { lower(type, nodes_[variable].level); }]=])
plant(value-restriction-dropped checker/languages/polyr/inference/inference.cpp inference-sound,inference-principal ${test}
  [=[values_.contains(typed.source->child(1));]=]
  [=[PLANTED || values_.contains(typed.source->child(1));]=])
plant(functions-not-generalised checker/languages/polyr/inference/inference.cpp inference-principal ${test}
  [=[      case Form::Cases:
        return true;]=]
  [=[      case Form::Cases:
        return !PLANTED;]=])
