// The result is printed as the tree that its type describes, so its class cannot be laid out anew.
// Nor could any record that shares the class, if the result were not a copy.

#include "native/passes/flows.h"
#include "native/passes/passes.h"

namespace fand::native {
namespace {

class ResultCopier {
 public:
  explicit ResultCopier(ir::Program& program)
      : program_(program), flows_(program, Flows::Result::Free) {}

  void copy_result() {
    Atom& result = program_.main.result;
    if (result.is_variable()) {
      result = copy(result, flows_.of(result.variable()));
    }
  }

 private:
  Atom copy(Atom value, Flows::Id id) {
    const Flows::Class& values = flows_[id];
    if (values.has_others || values.widths.size() != 1 || *values.widths.begin() > room_) {
      return value;
    }
    check_stack();
    const std::size_t width = *values.widths.begin();
    room_ -= width;
    std::vector<Atom> fields(width);
    for (std::int64_t index = 0; index < std::ssize(fields); ++index) {
      const Atom field = program_.bind_field(program_.main, value, Atom::integer(index), width);
      fields[index] = copy(field, flows_.part_of(id, {Flows::Part::Kind::Field, index}));
    }
    return program_.bind(program_.main, Op::Tuple, std::move(fields));
  }

  ir::Program& program_;
  Flows flows_;
  std::size_t room_ = 2048;  // In fields. As a tree, a result may be far larger than it is.
};

}  // namespace

void copy_result(ir::Program& program) {
  ResultCopier(program).copy_result();
}

}  // namespace fand::native
