#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "checker/terms/term.h"
#include "oracle/evaluation/chains.h"

// The reference interpreter's data.

namespace fand {

struct Object;

// value ::= integer | character | boolean | () | string | (value, value) | closure
struct Value {
  enum class Kind : std::uint8_t {
    Unit,
    Integer,
    Character,
    Boolean,
    String,   // `text`
    Pair,     // `first`, `second`
    Closure,  // The abstraction `code`, in the environment `second`.
    // An environment is `Unit`, or one of these in front of the environment `second`.
    Binding,    // The name `number` stands for `first`.
    Recursion,  // The name `number` stands for `code`, evaluated in this very environment.
  };

  Kind kind = Kind::Unit;
  std::int64_t number = 0;
  std::shared_ptr<Object> object;
};

struct Object {
  Object(Term term, Value left, Value right)
      : code(term), first(std::move(left)), second(std::move(right)) {}
  explicit Object(std::string characters) : text(std::move(characters)) {}
  Object(const Object&) = delete;
  Object& operator=(const Object&) = delete;
  ~Object() { free_links(*this); }

  template <typename Visit>
  void for_each_link(const Visit& visit) {
    visit(first.object);
    visit(second.object);
  }

  Term code = nullptr;
  Value first;
  Value second;
  std::string text;
};

}  // namespace fand
