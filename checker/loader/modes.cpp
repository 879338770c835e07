#include "checker/loader/modes.h"

#include <algorithm>

#include "checker/base/text.h"

namespace fand {
namespace {

// A token that is a word is not sought inside other words.
std::string replaced(std::string_view text, std::string_view token, std::string_view meaning) {
  std::string result;
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t end = std::max(word_end(text, at), at + 1);
    const bool is_it = text.substr(at).starts_with(token) && end <= at + token.size();
    result += is_it ? meaning : text.substr(at, end - at);
    at = is_it ? at + token.size() : end;
  }
  return result;
}

// Its lines in full, from the first to the last.
Span extent_of(const Source& file, const Block& block) {
  const Line& last = block.body.back();
  const std::size_t begin =
      std::min(file.span_of(block.head.text).begin, file.span_of(block.body.front().text).begin);
  return {file.text.rfind('\n', begin) + 1,
          file.span_of(last.wording.empty() ? last.text : last.wording.back()).end};
}

}  // namespace

void declare_mode(spec::Calculus& calculus, const SourcePtr& file, const Block& block) {
  const std::vector<std::string_view> words = split_words(block.head.text);
  std::vector<std::string> meanings;
  for (std::size_t word = 1; word + 1 < words.size() && words[word] == (word == 1 ? "is" : "or");
       word += 2) {
    meanings.emplace_back(words[word + 1]);
  }
  const auto has_a_mode = [&](const std::string& meaning) {
    return meaning.find(words[0]) != std::string::npos ||
           std::ranges::any_of(calculus.modes, [&](const auto& mode) {
             return meaning.find(mode.first) != std::string::npos;
           });
  };
  if (meanings.size() < 2 || words.size() != 2 * meanings.size() + 1 ||
      std::ranges::any_of(meanings, has_a_mode)) {
    fail_at(file, block.head.text, Code::RuleSyntax,
            "the form is `mode TOKEN is TOKEN or TOKEN`, where the first is no part of the others");
  }
  calculus.modes[std::string(words[0])] = std::move(meanings);
}

void for_each_mode(const spec::Calculus& calculus, const SourcePtr& file, const Block& block,
                   const UseBlock& use) {
  const bool is_rule = block.keyword.empty() || block.keyword == "theorem";
  for (const auto& [token, meanings] : calculus.modes) {
    const auto mentions_it = [&, &token = token](std::string_view text) {
      return replaced(text, token, "") != text;
    };
    if (!is_rule || std::ranges::none_of(block.body, mentions_it, &Line::text)) {
      continue;
    }
    const Span extent = extent_of(*file, block);
    for (const std::string& meaning : meanings) {
      // The copy is on the same lines, so that messages point to the right place.
      const SourcePtr copy = std::make_shared<Source>(
          file->name, std::string(file->position(extent.begin).line - 1, '\n') +
                          replaced(file->slice(extent), token, meaning));
      const std::string suffix = mentions_it(block.head.text) ? "" : meaning;
      for_each_mode(calculus, copy, outline(copy).at(0),
                    [&](const SourcePtr& source, const Block& each, const std::string& more) {
                      use(source, each, suffix + more);
                    });
    }
    return;
  }
  use(file, block, "");
}

}  // namespace fand
