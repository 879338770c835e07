#include "cli/line_editor.h"

#include <clocale>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <istream>
#include <memory>
#include <set>

#include <editline/readline.h>

// NOLINTBEGIN(concurrency-mt-unsafe): libedit has one global state, and the REPL has one thread.
namespace fand::cli {
namespace {

std::function<std::vector<std::string>()> known_words;

char* next_completion(const char* start, int state) {
  static std::set<std::string> matches;
  if (state == 0) {
    const std::vector<std::string> words = known_words();
    matches = {words.begin(), words.end()};
    std::erase_if(
        matches, [&](const std::string& word) { return word.empty() || !word.starts_with(start); });
  }
  return matches.empty() ? nullptr : strdup(matches.extract(matches.begin()).value().c_str());
}

// With no match, libedit goes on to the names of files.
char** completions(const char* start, int /*begin*/, int /*end*/) {
  return std::string_view(rl_line_buffer).starts_with(":load ")
             ? nullptr
             : rl_completion_matches(start, next_completion);
}

std::string history_file() {
  const char* const state = std::getenv("XDG_STATE_HOME");
  const char* const home = std::getenv("HOME");
  if (state == nullptr && home == nullptr) {
    return {};
  }
  const auto folder = (state != nullptr ? std::filesystem::path(state)
                                        : std::filesystem::path(home) / ".local/state") /
                      "fand";
  std::error_code ignored;
  std::filesystem::create_directories(folder, ignored);
  return folder / "history";
}

}  // namespace

LineEditor::LineEditor(Streams& streams, std::function<std::vector<std::string>()> words)
    : streams_(streams) {
  constexpr int kMostLines = 1000;
  if (streams.is_interactive) {
    std::setlocale(LC_CTYPE, "");
    known_words = std::move(words);
    rl_attempted_completion_function = completions;
    history_ = history_file();
    stifle_history(kMostLines);
    read_history(history_.c_str());
  }
}

std::optional<std::string> LineEditor::read_one(const std::string& prompt) {
  if (!streams_.is_interactive) {
    std::string line;
    return std::getline(streams_.in, line) ? std::optional(line) : std::nullopt;
  }
  const std::unique_ptr<char, decltype(&std::free)> line(readline(prompt.c_str()), std::free);
  if (line != nullptr && *line != '\0') {
    add_history(line.get());
    write_history(history_.c_str());
  }
  return line == nullptr ? std::nullopt : std::optional<std::string>(line.get());
}

std::optional<std::string> LineEditor::read(const std::string& prompt) {
  std::optional<std::string> line = read_one(prompt);
  while (line && line->ends_with('\\')) {
    line->back() = '\n';
    *line += read_one(std::string(prompt.size(), ' ')).value_or("");
  }
  return line;
}

}  // namespace fand::cli
// NOLINTEND(concurrency-mt-unsafe)
