// The commands about the calculi that are built in: calculi and new.

#include <algorithm>
#include <filesystem>

#include <fmt/core.h>

#include "checker/base/files.h"
#include "checker/base/text.h"
#include "checker/calculus/rule_files.h"
#include "checker/loader/loader.h"
#include "cli/invocation.h"

namespace fand::cli {
namespace {

constexpr std::string_view kFirstCalculus = "stlc";

// The first sentence of the comment that a file starts with.
std::string summary_of(const Source& file) {
  std::string comment;
  for (std::string_view rest = file.text; rest.starts_with("# ");) {
    const std::size_t end = std::min(rest.find('\n'), rest.size() - 1);
    comment += std::string(rest.substr(2, end - 2)) + " ";
    rest.remove_prefix(end + 1);
  }
  return comment.substr(0, comment.find(". ") + 1);
}

// A calculus of the library is copied, since it is short and there to be changed. Any other is
// extended.
std::string first_text(const RuleFile& base, const std::filesystem::path& path) {
  namespace fs = std::filesystem;
  if (!base.directory && !is_core(base)) {
    return base.source->text;
  }
  const std::string name =
      base.directory ? fs::proximate(base.identity, fs::absolute(path).parent_path()).string()
                     : base.name;
  return fmt::format(
      "# A variant of {0}. A rule with the name of one of its rules replaces that, and any other "
      "is\n"
      "# added. `fand rules` prints those that there are.\n\nextends {1}{0}\n",
      name, base.directory && !name.starts_with('.') ? "./" : "");
}

}  // namespace

Status calculi(Invocation& invocation) {
  const std::vector<std::string> names = built_in_calculi();
  const std::size_t width = std::ranges::max(names, {}, &std::string::size).size();
  Json all = Json::array();
  for (const bool of_the_papers : {true, false}) {
    if (!invocation.options.wants_json()) {
      invocation.print_line(of_the_papers ? "Of the five papers:" : "\nThe library:");
    }
    for (const std::string& name : names) {
      const RuleFile file = find_rule_file(name, std::nullopt, {}).value();
      if (is_core(file) != of_the_papers) {
        continue;
      }
      all.push_back(
          {{"name", name}, {"library", !of_the_papers}, {"summary", summary_of(*file.source)}});
      if (!invocation.options.wants_json()) {
        invocation.print_line(fmt::format("  {:<{}}  {}", name, width, summary_of(*file.source)));
      }
    }
  }
  return invocation.options.wants_json() ? invocation.finish({{"calculi", all}}) : Status::Yes;
}

Status start_calculus(Invocation& invocation) {
  const Options& options = invocation.options;
  const std::string& name = options.names.at(0);
  const std::filesystem::path path = name.ends_with(".rules") ? name : name + ".rules";
  if (std::filesystem::exists(std::filesystem::symlink_status(path))) {
    throw Error(Diagnostic(Code::Unwritable, fmt::format("`{}` is already there", path.string()))
                    .help("choose another name"));
  }
  const std::string from =
      options.calculus.empty() ? std::string(kFirstCalculus) : options.calculus;
  load_calculus(from, "", {options.limits});
  write_atomically(path, first_text(find_rule_file(from, "", options.limits).value(), path));
  if (options.wants_json()) {
    return invocation.finish({{"file", path.string()}, {"from", from}});
  }
  invocation.print_line(fmt::format("wrote {}; try `fand test --calculus {}`", path.string(),
                                    shell_word(path.string())));
  return Status::Yes;
}

}  // namespace fand::cli
