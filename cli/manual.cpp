#include "cli/manual.h"

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include "checker/calculus/rule_files.h"

namespace fand::cli {
namespace {

std::string roff(std::string_view text) {
  std::string escaped = "\\&";
  for (const char character : text) {
    const std::size_t special = std::string_view("\\-'`").find(character);
    escaped += special == std::string_view::npos
                   ? std::string{character}
                   : std::array{"\\e", "\\-", "\\(aq", "\\(ga"}.at(special);
  }
  return escaped;
}

// CLI11 shows a set of choices in an option's type, as in `TEXT:{text,json}`.
std::string choices_of(const CLI::Option& option) {
  const std::string type = option.get_type_name();
  const std::size_t brace = type.find('{');
  std::string choices =
      brace == std::string::npos ? "" : type.substr(brace + 1, type.find('}') - brace - 1);
  std::ranges::replace(choices, ',', ' ');
  return option.get_name() == "--calculus" ? fmt::format("{}", fmt::join(built_in_calculi(), " "))
                                           : choices;
}

std::string options_page(const CLI::App& command, bool are_common) {
  std::string page;
  for (const CLI::Option* option : command.get_options()) {
    const bool is_common = option->get_name() == "--calculus" || option->get_name() == "--help" ||
                           (option->get_group() == "Limits" &&
                            command.get_parent()->get_subcommand("check")->get_option_no_throw(
                                option->get_name()) != nullptr);
    if (is_common == are_common) {
      page += fmt::format(".TP\n.B {}\n{}\n",
                          roff(option->get_name(option->get_positional(), true) +
                               (option->get_positional() ? "" : " " + option->get_type_name())),
                          roff(option->get_description()));
    }
  }
  return page;
}

}  // namespace

std::string manual_page(const CLI::App& app) {
  std::string page = fmt::format(
      ".TH FAND 1 \"\" \"{}\"\n.SH NAME\nfand \\- run type systems that are written as rules\n"
      ".SH SYNOPSIS\n.B fand\n.I command\n.RI [ options ]\n.SH OPTIONS\nEvery command takes "
      "these.\n{}.SH COMMANDS\n",
      app.version(), options_page(*app.get_subcommand("check"), true));
  for (const CLI::App* command : app.get_subcommands(nullptr)) {
    page += fmt::format(".SS {}\n{}.\n{}.PP\n.EX\n{}\n.EE\n", command->get_name(),
                        roff(command->get_description()), options_page(*command, false),
                        roff(command->get_footer()));
  }
  return page + fmt::format(
                    ".SH EXIT STATUS\n{}\n.SH ENVIRONMENT\n.TP\n.B NO_COLOR\nIf set, messages have "
                    "no colour.\n"
                    ".SH SEE ALSO\nThe manual in\n.IR share/doc/fand .\n",
                    roff(app.get_footer()));
}

std::string bash_completion(const CLI::App& app) {
  std::vector<std::string> names;
  std::string flags;
  std::string values;
  for (const CLI::App* command : app.get_subcommands(nullptr)) {
    names.push_back(command->get_name());
    std::string own;
    for (const CLI::Option* option : command->get_options()) {
      own += option->get_positional() ? "" : " " + option->get_name();
      if (const std::string choices = choices_of(*option); !choices.empty()) {
        values +=
            fmt::format("    '{} {}') words='{}' ;;\n", names.back(), option->get_name(), choices);
      }
    }
    flags += fmt::format("    {}) words='{}' ;;\n", names.back(), own.substr(1));
  }
  return fmt::format(R"(# shellcheck shell=bash
_fand() {{
  local current=${{COMP_WORDS[COMP_CWORD]}} words=''
  if ((COMP_CWORD == 1)); then
    words='{}'
  elif [[ $current == -* ]]; then
    case ${{COMP_WORDS[1]}} in
{}    esac
  else
    case "${{COMP_WORDS[1]}} ${{COMP_WORDS[COMP_CWORD - 1]}}" in
{}    esac
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}}
complete -o default -F _fand fand
)",
                     fmt::join(names, " "), flags, values);
}

}  // namespace fand::cli
