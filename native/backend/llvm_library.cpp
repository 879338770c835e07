#include "native/backend/llvm_library.h"

#include <dlfcn.h>

#include "checker/base/diagnostic.h"

namespace fand::native {

void* llvm_symbol(const char* name) {
  static void* const library = dlopen(FAND_LLVM_LIBRARY, RTLD_LAZY);
  void* const symbol = library == nullptr ? nullptr : dlsym(library, name);
  if (symbol == nullptr) {
    throw Error(Diagnostic(Code::Toolchain, "cannot load LLVM from `" FAND_LLVM_LIBRARY "`")
                    .help("on Debian it is in the package libllvm19"));
  }
  return symbol;
}

}  // namespace fand::native
