#pragma once

#include <array>

#include <llvm-c/Analysis.h>
#include <llvm-c/Core.h>
#include <llvm-c/IRReader.h>
#include <llvm-c/LLJIT.h>
#include <llvm-c/Transforms/PassBuilder.h>

// LLVM takes longer to load than most commands take to run, so it is loaded when first called.
// Within this namespace, each name below stands for the function of LLVM's C interface.

namespace fand::native {

// Throws if LLVM is not installed.
void* llvm_symbol(const char* name);

template <typename Function>
struct LazyFunction {
  auto operator()(auto... arguments) const {
    return reinterpret_cast<Function*>(llvm_symbol(name))(arguments...);
  }

  const char* name;
};

#define FAND_TEXT(name) #name
#define FAND_EXPANDED(name) FAND_TEXT(name)
constexpr std::array kNativeInitialisers{
    FAND_EXPANDED(LLVM_NATIVE_TARGETINFO), FAND_EXPANDED(LLVM_NATIVE_TARGET),
    FAND_EXPANDED(LLVM_NATIVE_TARGETMC), FAND_EXPANDED(LLVM_NATIVE_ASMPRINTER)};
#undef FAND_EXPANDED
#undef FAND_TEXT

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is the name of a declaration.
#define FAND_LAZY(name)                                  \
  inline constexpr LazyFunction<decltype(::name)> name { \
    #name                                                \
  }
// NOLINTEND(bugprone-macro-parentheses)
FAND_LAZY(LLVMConsumeError);
FAND_LAZY(LLVMContextCreate);
FAND_LAZY(LLVMContextDispose);
FAND_LAZY(LLVMCreateMemoryBufferWithMemoryRange);
FAND_LAZY(LLVMCreateMemoryBufferWithMemoryRangeCopy);
FAND_LAZY(LLVMCreatePassBuilderOptions);
FAND_LAZY(LLVMCreateTargetDataLayout);
FAND_LAZY(LLVMCreateTargetMachine);
FAND_LAZY(LLVMDisposeErrorMessage);
FAND_LAZY(LLVMDisposeMemoryBuffer);
FAND_LAZY(LLVMDisposeMessage);
FAND_LAZY(LLVMDisposeModule);
FAND_LAZY(LLVMDisposePassBuilderOptions);
FAND_LAZY(LLVMDisposeTargetData);
FAND_LAZY(LLVMDisposeTargetMachine);
FAND_LAZY(LLVMGetBufferSize);
FAND_LAZY(LLVMGetBufferStart);
FAND_LAZY(LLVMGetDefaultTargetTriple);
FAND_LAZY(LLVMGetErrorMessage);
FAND_LAZY(LLVMGetTargetFromTriple);
FAND_LAZY(LLVMGetTargetMachineTriple);
FAND_LAZY(LLVMOrcAbsoluteSymbols);
FAND_LAZY(LLVMOrcCreateLLJIT);
FAND_LAZY(LLVMOrcDisposeLLJIT);
FAND_LAZY(LLVMOrcJITDylibCreateResourceTracker);
FAND_LAZY(LLVMOrcJITDylibDefine);
FAND_LAZY(LLVMOrcLLJITAddObjectFileWithRT);
FAND_LAZY(LLVMOrcLLJITGetMainJITDylib);
FAND_LAZY(LLVMOrcLLJITLookup);
FAND_LAZY(LLVMOrcLLJITMangleAndIntern);
FAND_LAZY(LLVMOrcReleaseResourceTracker);
FAND_LAZY(LLVMOrcResourceTrackerRemove);
FAND_LAZY(LLVMParseIRInContext);
FAND_LAZY(LLVMPrintModuleToString);
FAND_LAZY(LLVMRunPasses);
FAND_LAZY(LLVMSetModuleDataLayout);
FAND_LAZY(LLVMSetTarget);
FAND_LAZY(LLVMTargetMachineEmitToMemoryBuffer);
FAND_LAZY(LLVMVerifyModule);
#undef FAND_LAZY

}  // namespace fand::native
