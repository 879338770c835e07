#include "native/driver/executable.h"

#include <fstream>
#include <sstream>

#include "checker/base/diagnostic.h"
#include "checker/base/files.h"
#include "checker/base/process.h"
#include "checker/base/text.h"

asm(".pushsection .rodata\n"
    "fand_runtime_begin: .incbin \"" FAND_RUNTIME_ARCHIVE
    "\"\n"
    "fand_runtime_end:\n"
    ".popsection");

extern "C" __attribute__((visibility("hidden"))) const char fand_runtime_begin[],
    fand_runtime_end[];

namespace fand::native {

void write_executable(const ObjectFiles& objects, const std::filesystem::path& path) {
  const TemporaryFolder folder;
  const std::string runtime = folder.path() / "runtime.a";
  const std::string linked = folder.path() / "linked";
  std::vector<std::string> command{"cc", "-pthread", "-o", linked};
  for (std::size_t unit = 0; unit < objects.size(); ++unit) {
    command.push_back(folder.path() / ("unit" + std::to_string(unit) + ".o"));
    write_atomically(command.back(), objects[unit]);
  }
  command.push_back(runtime);
  write_atomically(runtime, {fand_runtime_begin, fand_runtime_end});
  const ProcessResult result = run_process(command);
  if (result.exit.kind != Exit::Kind::Exited || result.exit.number != 0) {
    throw Error(Diagnostic(Code::Toolchain, "`cc` cannot link the program")
                    .note(single_spaced(result.err))
                    .help("on Debian it needs the packages gcc and libc6-dev"));
  }
  std::ostringstream bytes;
  bytes << std::ifstream(linked, std::ios::binary).rdbuf();
  write_atomically(path, bytes.view(), true);
}

}  // namespace fand::native
