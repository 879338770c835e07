#include "checker/terms/context_index.h"

#include <algorithm>

#include "checker/base/deep_stack.h"
#include "checker/terms/binding.h"

namespace fand {

template <typename Accepts>
Term ContextIndex::search(Term context, Level name, Range Skip::* range, const Accepts& accepts) {
  constexpr std::size_t kNearby = 32;
  for (std::size_t walked = 0; context->may_mention(name); ++walked) {
    if (accepts(context)) {
      return context;
    }
    const Skip* skip = walked < kNearby ? nullptr : &skip_from(context);
    const bool can_skip =
        skip != nullptr && (name < (skip->*range).lowest || name > (skip->*range).highest);
    context = can_skip ? skip->target : context->child(0);
  }
  return nullptr;
}

Term ContextIndex::find(Term context, Level name) {
  return search(context, name, &Skip::declared, [&](Term entry) {
    return entry->child(1)->constructor == kName && entry->child(1)->level() == name;
  });
}

bool ContextIndex::mentions(const Grammar& grammar, Term context, Level name) {
  const auto in_part = [&](Term part) { return occurs_free(grammar, name, part); };
  return nullptr != search(context, name, &Skip::mentioned, [&](Term entry) {
           return std::ranges::any_of(entry->children().subspan(1), in_part);
         });
}

// Two equally long skips in a row join into one, as in a skew-binary list.
const ContextIndex::Skip& ContextIndex::skip_from(Term entry) {
  if (const auto found = skips_.find(entry); found != skips_.end()) {
    return found->second;
  }
  check_stack();
  Skip skip{entry->child(0), 1, {}, {entry->child(1)->lowest_free, entry->child(1)->highest_free}};
  for (const Term part : entry->children().subspan(1)) {
    skip.mentioned.add({part->lowest_free, part->highest_free});
  }
  if (skip.target->arity != 0) {
    const Skip& first = skip_from(skip.target);
    if (first.target->arity != 0) {
      if (const Skip& second = skip_from(first.target); second.length == first.length) {
        skip.target = second.target;
        skip.length = 2 * first.length + 1;
        for (const Skip* joined : {&first, &second}) {
          skip.mentioned.add(joined->mentioned);
          skip.declared.add(joined->declared);
        }
      }
    }
  }
  return skips_[entry] = skip;
}

}  // namespace fand
