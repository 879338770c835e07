#include "cli/line_editor.h"

#include <atomic>
#include <clocale>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <istream>
#include <memory>
#include <ostream>
#include <set>

#include <editline/readline.h>
#include <pthread.h>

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

// While this lives, Ctrl-C makes a read by this thread fail, and does not end the process.
class CtrlCWatch {
 public:
  CtrlCWatch() {
    reader_ = pthread_self();
    pressed_ = false;
    struct sigaction action{};
    action.sa_handler = on_signal;
    sigaction(SIGINT, &action, &before_);
  }
  ~CtrlCWatch() { sigaction(SIGINT, &before_, nullptr); }
  CtrlCWatch(const CtrlCWatch&) = delete;
  CtrlCWatch& operator=(const CtrlCWatch&) = delete;

  static bool was_pressed() { return pressed_; }

 private:
  // Any thread may get the signal, and only that one's read is cut short.
  static void on_signal(int signal) {
    pressed_ = true;
    if (pthread_equal(pthread_self(), reader_) == 0) {
      pthread_kill(reader_, signal);
    }
  }

  static inline std::atomic<pthread_t> reader_;
  static inline std::atomic<bool> pressed_;
  struct sigaction before_{};
};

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

std::optional<std::string> LineEditor::read_joined(const std::string& prompt) {
  std::optional<std::string> line = read_one(prompt);
  while (line && line->ends_with('\\')) {
    line->back() = '\n';
    *line += read_one(std::string(prompt.size(), ' ')).value_or("");
  }
  return line;
}

std::optional<std::string> LineEditor::read(const std::string& prompt) {
  if (!streams_.is_interactive) {
    return read_joined(prompt);
  }
  const CtrlCWatch watch;
  std::optional<std::string> line = read_joined(prompt);
  if (CtrlCWatch::was_pressed()) {
    streams_.out << '\n';
    return "";
  }
  return line;
}

}  // namespace fand::cli
// NOLINTEND(concurrency-mt-unsafe)
