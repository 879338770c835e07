#include "checker/loader/complaints.h"

#include <algorithm>
#include <utility>

#include "checker/base/text.h"

namespace fand {
namespace {

// Words without their digits and primes, and runs of other symbols.
std::vector<std::string_view> tokens_in(std::string_view text) {
  std::vector<std::string_view> tokens;
  for (const std::string_view piece : split_words(text)) {
    for (std::size_t at = 0, end = 0; at < piece.size(); at = end) {
      end = word_end(piece, at);
      if (end > at) {
        const std::string_view word = piece.substr(at, end - at);
        tokens.push_back(word.substr(0, word.find_last_not_of("0123456789'") + 1));
        continue;
      }
      while (end < piece.size() && word_end(piece, end) == end) {
        ++end;
      }
      tokens.push_back(piece.substr(at, end - at));
    }
  }
  return tokens;
}

}  // namespace

bool Complaints::attempt(std::string_view declared, const std::function<void()>& work) {
  try {
    work();
    return true;
  } catch (Error& error) {
    if (error.diagnostic.status == Status::Undecided && faults_.empty()) {
      throw;
    }
    // `throw_if_any` has given up, and this has all that there were.
    if (has_given_up_) {
      throw;
    }
    std::vector<Diagnostic> faults = std::exchange(error.diagnostic.others, {});
    faults.insert(faults.begin(), std::move(error.diagnostic));
    std::ranges::copy_if(faults, std::back_inserter(faults_),
                         [&](const Diagnostic& fault) { return !follows_from_earlier(fault); });
  } catch (const AlreadyReported&) {  // NOLINT(bugprone-empty-catch)
  }
  for (const std::string_view token : tokens_in(declared)) {
    if (token != "::" && token != ":" && token != "|") {
      undeclared_.emplace(token);
    }
  }
  return false;
}

bool Complaints::is_known(std::string_view word) const {
  const auto has_it = [&](const Production& production) {
    return std::ranges::count(production.notation, word, &Piece::text) > 0;
  };
  return grammar_ != nullptr && (!grammar_->sorts_of_metavariable(word).empty() ||
                                 std::ranges::any_of(grammar_->productions, has_it));
}

// A line that uses what failed to be declared is probably right.
bool Complaints::follows_from_earlier(const Diagnostic& fault) const {
  if (!fault.source) {
    return false;
  }
  const Span line = fault.source->line_around(fault.labels.front().span.begin);
  const std::string_view text = fault.source->slice(line);
  return std::ranges::any_of(
      tokens_in(text.substr(0, text.rfind("::"))),
      [&](std::string_view token) { return undeclared_.contains(token) && !is_known(token); });
}

void Complaints::throw_if_any() {
  if (faults_.empty()) {
    return;
  }
  has_given_up_ = true;
  std::vector<const Source*> files;
  files.reserve(faults_.size());
  for (const Diagnostic& fault : faults_) {
    files.push_back(fault.source.get());
  }
  std::ranges::stable_sort(faults_, {}, [&](const Diagnostic& fault) {
    return std::pair(std::ranges::find(files, fault.source.get()),
                     fault.source ? fault.labels.front().span.begin : 0);
  });
  Diagnostic first = std::move(faults_.front());
  first.others.assign(faults_.begin() + 1, faults_.end());
  throw Error(std::move(first));
}

}  // namespace fand
