# Faults in the typed closure conversions, which `--verify` must find without running anything.

function(plant_in stage name old new)
  plant(${stage}-${name} native/languages/systemf/typed/closure_conversion.cpp bad-elaboration
    "elab examples/mixins.fand --verify --to ${stage}" "${old}" "${new}")
endfunction()

plant_in(fix-code variable-not-captured
  [=[std::erase(environment.names, own_name);]=]
  [=[std::erase(environment.names, own_name);
    if (PLANTED && !environment.names.empty()) { environment.names.pop_back(); }]=])
plant_in(fix-code wrong-environment
  [=[define(syntax_.variable(shared), ]=]
  [=[define(PLANTED ? syntax_.make(Form::Unit) : syntax_.variable(shared), ]=])
plant_in(fix-pack self-not-captured
  [=[environment_of(term, nullptr);]=]
  [=[environment_of(term, PLANTED && !free_.of(term).empty() ? free_.of(term).back() : nullptr);]=])
plant_in(fix-pack closure-passed-for-environment
  [=[passes_closures_ ? own : syntax_]=]
  [=[passes_closures_ || PLANTED ? own : syntax_]=])
plant_in(closure-passing code-taken-for-a-field
  [=[(passes_closures_ ? 1 : 0)]=]
  [=[(passes_closures_ && !PLANTED ? 1 : 0)]=])
plant_in(closure-passing argument-not-converted
  [=[{passed, convert(argument)}]=]
  [=[{passed, PLANTED ? argument : convert(argument)}]=])
