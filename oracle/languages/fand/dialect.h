#pragma once

#include "oracle/repl/dialect.h"

namespace fand {

class FandDialect : public Dialect {
 public:
  FandDialect() : Dialect(";") {}

  [[nodiscard]] std::string without_aliases(const Workspace& workspace,
                                            const std::string& goal) const override;
};

}  // namespace fand
