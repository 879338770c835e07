#include "native/backend/llvm.h"

#include <cstring>
#include <mutex>
#include <utility>
#include <vector>

#include "checker/base/diagnostic.h"
#include "native/backend/llvm_library.h"

namespace fand::native {
namespace {

// Inlining and the heap are the business of our own passes, so a few cheap ones are enough.
constexpr const char* kPasses =
    "always-inline,function(early-cse,instcombine<no-verify-fixpoint>,simplifycfg,tailcallelim,"
    "jump-threading,loop-mssa(licm,loop-rotate),instcombine<no-verify-fixpoint>,simplifycfg),"
    "globaldce";

template <const auto& Dispose>
struct Disposer {
  void operator()(auto* handle) const { Dispose(handle); }
};

template <typename Handle, const auto& Dispose>
using Owned = std::unique_ptr<std::remove_pointer_t<Handle>, Disposer<Dispose>>;

using Message = Owned<char*, LLVMDisposeMessage>;
using TargetMachine = Owned<LLVMTargetMachineRef, LLVMDisposeTargetMachine>;

void dispose_jit(LLVMOrcLLJITRef jit) {
  LLVMConsumeError(LLVMOrcDisposeLLJIT(jit));
}

void unload(LLVMOrcResourceTrackerRef tracker) {
  LLVMConsumeError(LLVMOrcResourceTrackerRemove(tracker));
  LLVMOrcReleaseResourceTracker(tracker);
}

[[noreturn]] void throw_refusal(const std::string& reason) {
  throw Error(Diagnostic(Code::Toolchain, "LLVM refuses the program").note(reason));
}

// `message` is read once the call that gave `failed` has set it.
void require(LLVMBool failed, char*& message) {
  const Message owned(std::exchange(message, nullptr));
  if (failed != 0) {
    throw_refusal(owned.get());
  }
}

void require(LLVMErrorRef error) {
  if (error != nullptr) {
    throw_refusal(Owned<char*, LLVMDisposeErrorMessage>(LLVMGetErrorMessage(error)).get());
  }
}

// Code is for any processor of this kind, so that an executable can be copied to another.
TargetMachine target_machine(LLVMCodeGenOptLevel level) {
  const Message triple(LLVMGetDefaultTargetTriple());
  LLVMTargetRef target = nullptr;
  char* message = nullptr;
  require(LLVMGetTargetFromTriple(triple.get(), &target, &message), message);
  return TargetMachine(LLVMCreateTargetMachine(target, triple.get(), "", "", level, LLVMRelocPIC,
                                               LLVMCodeModelSmall));
}

class ParsedModule {
 public:
  ParsedModule(const std::string& text, LLVMTargetMachineRef machine) : machine_(machine) {
    LLVMMemoryBufferRef buffer =
        LLVMCreateMemoryBufferWithMemoryRange(text.c_str(), text.size(), "program", 1);
    LLVMModuleRef parsed = nullptr;
    char* message = nullptr;
    require(LLVMParseIRInContext(context_.get(), buffer, &parsed, &message), message);
    module_.reset(parsed);
    require(LLVMVerifyModule(parsed, LLVMReturnStatusAction, &message), message);
    LLVMSetTarget(parsed, Message(LLVMGetTargetMachineTriple(machine)).get());
    const Owned<LLVMTargetDataRef, LLVMDisposeTargetData> layout(
        LLVMCreateTargetDataLayout(machine));
    LLVMSetModuleDataLayout(parsed, layout.get());
  }

  void optimise() {
    const Owned<LLVMPassBuilderOptionsRef, LLVMDisposePassBuilderOptions> options(
        LLVMCreatePassBuilderOptions());
    require(LLVMRunPasses(module_.get(), kPasses, machine_, options.get()));
  }

  [[nodiscard]] std::string text() const {
    return Message(LLVMPrintModuleToString(module_.get())).get();
  }

  std::string object_file() {
    LLVMMemoryBufferRef buffer = nullptr;
    char* message = nullptr;
    require(LLVMTargetMachineEmitToMemoryBuffer(machine_, module_.get(), LLVMObjectFile, &message,
                                                &buffer),
            message);
    const Owned<LLVMMemoryBufferRef, LLVMDisposeMemoryBuffer> owned(buffer);
    return {LLVMGetBufferStart(buffer), LLVMGetBufferSize(buffer)};
  }

 private:
  LLVMTargetMachineRef machine_;
  Owned<LLVMContextRef, LLVMContextDispose> context_{LLVMContextCreate()};
  Owned<LLVMModuleRef, LLVMDisposeModule> module_;
};

LLVMOrcLLJITRef make_jit() {
  LLVMOrcLLJITRef jit = nullptr;
  require(LLVMOrcCreateLLJIT(&jit, nullptr));
  std::vector<LLVMOrcCSymbolMapPair> symbols;
  const auto offer = [&](const char* name, auto* function) {
    const LLVMJITSymbolFlags flags{LLVMJITSymbolGenericFlagsExported, 0};
    symbols.push_back({LLVMOrcLLJITMangleAndIntern(jit, name),
                       {reinterpret_cast<LLVMOrcExecutorAddress>(function), flags}});
  };
#define FAND_OFFER(name) offer(#name, &runtime::name)
  FAND_OFFER(fand_collect);
  FAND_OFFER(fand_out_of_stack);
  FAND_OFFER(fand_divided_by_zero);
#undef FAND_OFFER
#define FAND_OP(identifier, name, traits)
#define FAND_RUNTIME_OP(identifier, name, traits) offer("fand_" #name, &runtime::fand_##name);
#include "native/ir/ops.def"
  offer("memcpy", &std::memcpy);
  require(LLVMOrcJITDylibDefine(LLVMOrcLLJITGetMainJITDylib(jit),
                                LLVMOrcAbsoluteSymbols(symbols.data(), symbols.size())));
  return jit;
}

}  // namespace

struct Llvm::State {
  TargetMachine quick = target_machine(LLVMCodeGenLevelNone);
  TargetMachine thorough = target_machine(LLVMCodeGenLevelDefault);
  Owned<LLVMOrcLLJITRef, dispose_jit> jit;
};

Llvm::Llvm() {
  static std::once_flag once;
  std::call_once(once, [] {
    for (const char* name : kNativeInitialisers) {
      LazyFunction<void()>{name}();
    }
  });
  state_ = std::make_unique<State>();
}

Llvm::~Llvm() = default;

std::string Llvm::object_file(const std::string& module, bool optimises) {
  ParsedModule parsed(module, (optimises ? state_->thorough : state_->quick).get());
  if (optimises) {
    parsed.optimise();
  }
  return parsed.object_file();
}

std::string Llvm::optimised(const std::string& module) {
  ParsedModule parsed(module, state_->thorough.get());
  parsed.optimise();
  return parsed.text();
}

void Llvm::load(const ObjectFiles& objects,
                const std::function<void(const runtime::Program&)>& use) {
  if (!state_->jit) {
    state_->jit.reset(make_jit());
  }
  LLVMOrcLLJITRef jit = state_->jit.get();
  const Owned<LLVMOrcResourceTrackerRef, unload> tracker(
      LLVMOrcJITDylibCreateResourceTracker(LLVMOrcLLJITGetMainJITDylib(jit)));
  for (const std::string& object : objects) {
    require(LLVMOrcLLJITAddObjectFileWithRT(
        jit, tracker.get(),
        LLVMCreateMemoryBufferWithMemoryRangeCopy(object.data(), object.size(), "program")));
  }
  LLVMOrcExecutorAddress address = 0;
  require(LLVMOrcLLJITLookup(jit, &address, "fand_program"));
  use(*reinterpret_cast<const runtime::Program*>(address));  // NOLINT(performance-no-int-to-ptr)
}

}  // namespace fand::native
