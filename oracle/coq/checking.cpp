#include "oracle/coq/checking.h"

#include <algorithm>
#include <condition_variable>
#include <mutex>

#include <fmt/core.h>

#include "checker/base/diagnostic.h"
#include "checker/base/files.h"
#include "checker/base/interruption.h"
#include "checker/base/parallel.h"
#include "checker/base/process.h"
#include "checker/base/text.h"

namespace fand::coq {
namespace {

constexpr double kSecondsPerFile = 900;

std::size_t occurrences(std::string_view text, std::string_view words) {
  std::size_t count = 0;
  for (std::size_t at = text.find(words); at != std::string_view::npos;
       at = text.find(words, at + 1)) {
    ++count;
  }
  return count;
}

class Build {
 public:
  Build(const std::filesystem::path& folder, const std::vector<File>& files,
        const std::function<void(const std::string&)>& on_start)
      : folder_(std::filesystem::absolute(folder)), files_(files), on_start_(on_start) {}

  void want(const std::string& module) {
    const File* file = &*std::ranges::find(files_, module, &File::module);
    if (std::ranges::count(waiting_, file) == 0) {
      std::ranges::for_each(file->needs, [&](const std::string& need) { want(need); });
      waiting_.push_back(file);
    }
  }

  void work() {
    std::unique_lock lock(mutex_);
    const auto is_ready = [&](const File* file) {
      return std::ranges::all_of(file->needs,
                                 [&](const std::string& need) { return outcomes.contains(need); });
    };
    while (!waiting_.empty()) {
      const auto next = std::ranges::find_if(waiting_, is_ready);
      if (next == waiting_.end()) {
        changed_.wait(lock);
        continue;
      }
      const File& file = **next;
      waiting_.erase(next);
      const auto refused = std::ranges::find_if(
          file.needs, [&](const std::string& need) { return !outcomes.at(need).is_accepted; });
      Outcome outcome = refused == file.needs.end() ? Outcome{true} : outcomes.at(*refused);
      if (outcome.is_accepted && !is_current(file)) {
        on_start_(file.module);
        lock.unlock();
        outcome = compile(file);
        lock.lock();
      }
      outcomes[file.module] = std::move(outcome);
      changed_.notify_all();
    }
  }

  std::map<std::string, Outcome> outcomes;

 private:
  [[nodiscard]] std::filesystem::path stamp_path(const File& file) const {
    return folder_ / ("." + file.module + ".accepted");
  }

  // It covers the source, what Coq made of it, and what Coq made of its needs.
  [[nodiscard]] std::string stamp_of(const File& file) const {
    std::string stamp = digest_of(text_at(folder_ / (file.module + ".v")).value_or(""));
    std::vector<std::string> compiled = file.needs;
    compiled.push_back(file.module);
    for (const std::string& module : compiled) {
      stamp += " " + digest_of(text_at(folder_ / (module + ".vo")).value_or(""));
    }
    return stamp + "\n";
  }

  [[nodiscard]] bool is_current(const File& file) const {
    return text_at(stamp_path(file)) == stamp_of(file);
  }

  [[nodiscard]] Outcome compile(const File& file) const {
    try {
      const ProcessResult result = run_process(
          {"coqc", "-q", "-noglob", "-Q", folder_, "Calculus", folder_ / (file.module + ".v")},
          kSecondsPerFile);
      const std::string name = file.module + ".v";
      if (is_interrupted() || result.exit.kind != Exit::Kind::Exited) {
        return {false, fmt::format("Coq was stopped before it had checked {}", name)};
      }
      if (result.exit.number != 0) {
        const std::size_t place = std::min(result.err.rfind("\", line "), result.err.size());
        return {false, fmt::format("Coq refuses {}{}", name,
                                   single_spaced(result.err.substr(
                                       std::min(place + 1, result.err.size()), 400)))};
      }
      if (occurrences(result.out, "Closed under the global context") !=
          occurrences(file.text, "\nPrint Assumptions ")) {
        return {false, fmt::format("{} rests on something that is not proved: {}", name,
                                   single_spaced(result.out.substr(0, 400)))};
      }
      write_atomically(stamp_path(file), stamp_of(file));
      return {true};
    } catch (const Error& error) {
      return {false, error.diagnostic.message};
    }
  }

  std::filesystem::path folder_;
  const std::vector<File>& files_;
  const std::function<void(const std::string&)>& on_start_;
  std::vector<const File*> waiting_;
  std::mutex mutex_;
  std::condition_variable changed_;
};

}  // namespace

bool is_installed() {
  try {
    return run_process({"coqc", "--version"}).out.find("Coq") != std::string::npos;
  } catch (const Error&) {
    return false;
  }
}

std::map<std::string, Outcome> check(const std::filesystem::path& folder,
                                     const std::vector<File>& files,
                                     const std::vector<std::string>& wanted, unsigned jobs,
                                     const std::function<void(const std::string&)>& on_start) {
  Build build(folder, files, on_start);
  std::ranges::for_each(wanted, [&](const std::string& module) { build.want(module); });
  in_parallel(jobs, [&] { build.work(); });
  return std::move(build.outcomes);
}

}  // namespace fand::coq
