#pragma once

#include <optional>

#include "checker/engine/solver.h"
#include "generators/assembly/odds.h"
#include "generators/assembly/recipes.h"
#include "generators/core/sampler.h"

namespace fand {

// Makes programs from the leaves up, for any calculus. It puts terms that are accepted into the
// subject of a rule, and asks the engine, whose table has their answers. So a side condition costs
// only its check, where running it backwards would be a search.
//
// The *form* of a term is the constructor of its first output, which as a rule is its type. The
// assembler first practises, to learn which forms each rule takes and gives.
class Assembler {
 public:
  Assembler(Solver& solver, const Vocabulary& vocabulary, Random& random, JudgmentId judgment);

  // `inputs` are the judgment's, with null for the program. Null if this try fails. The aim is
  // used wherever it may fit.
  Term program(const std::vector<Term>& inputs, int size, const Rule* aim = nullptr);
  // Whether, in practice, nearly all programs came to their size, differed, and used most of the
  // rules.
  bool practise(const std::vector<Term>& inputs);

 private:
  using Form = ConstructorId;

  struct Part {
    Term term = nullptr;
    Term output = nullptr;
    int nodes = 0;
  };

  // Where terms are made.
  struct Setting {
    std::vector<Term> inputs;
    Scope scope;
    std::vector<Part> spares;  // They were made, and did not fit.
  };

  struct Record {
    double tries = 0;
    double hits = 0;
  };

  // An operand of a recipe.
  struct Socket {
    std::size_t recipe = 0;
    std::size_t operand = 0;
    std::vector<Record> records;  // By form.
    Odds forms;
  };

  void weigh();
  const Socket* socket_for(Form form);
  Part grown(Setting& setting, int size, std::optional<Form> wanted);
  Part started(Setting& setting, int size, std::optional<Form> wanted);
  Part for_socket(Setting& setting, const Socket& socket, int size, std::optional<Form> wanted);
  Part for_inner(const Setting& setting, const Recipe& recipe, const spec::Formula& premise,
                 Terms values, int size, std::optional<Form> wanted);
  Part made(Setting& setting, std::size_t number, int size, const Socket* taken, const Part& given);
  void learn(std::size_t recipe, std::span<const Part> parts, const Answer* answer);
  bool fill(Setting& setting, const Recipe& recipe, std::span<Term> values, int& nodes);
  Term built(const spec::Schema& schema, Terms values);

  Solver& solver_;
  const Vocabulary& vocabulary_;
  Random& random_;
  Sampler sampler_;
  JudgmentId judgment_;
  std::size_t subject_;
  std::vector<Recipe> recipes_;
  std::vector<std::size_t> first_sockets_;  // By recipe.
  std::vector<Socket> sockets_;
  std::vector<std::vector<double>> given_;  // By recipe and form: how often it has given that.
  std::vector<double> tries_;               // By recipe.
  std::vector<Odds> sockets_for_;           // By form.
  std::vector<Odds> starters_for_;          // By form; and then for any.
  std::vector<Odds> leaves_for_;            // The same, for those with no operands.
  bool is_practising_ = false;

  // For one program.
  std::vector<int> uses_;  // By recipe. One that takes any term would else make most of it.
  int most_uses_ = 0;
  std::int64_t tries_left_ = 0;  // Where no rule is a leaf, every try fails, at each depth.
  std::optional<std::size_t> aim_;
  std::optional<std::size_t> favourite_;  // A leaf that it has many of, since faults may need two.
  Term latest_output_ = nullptr;  // An annotation is most useful if something has that type.
};

}  // namespace fand
