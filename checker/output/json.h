#pragma once

#include <string>

#include <nlohmann/json.hpp>

#include "checker/engine/derivation.h"

// The JSON forms of the checker's results. docs/json.md describes them.

namespace fand {

using Json = nlohmann::ordered_json;

constexpr int kDerivationVersion = 1;
// Only a file with abridged lines has this one.
constexpr int kAbridgedDerivationVersion = 2;

// Throws `complaint`, with a note on where the text goes wrong, if the file is not JSON.
Json parse_json(const Source& file, Diagnostic complaint);

// One line. Bytes that are not UTF-8, as a file's name may hold, are replaced.
std::string json_text(const Json& json);

Json diagnostic_json(const Diagnostic& diagnostic);

// Terms are printed in full, so this throws if they would pass `most_bytes` together.
Json derivations_json(const Derivations& derivations, const std::vector<Derivations::NodeId>& roots,
                      std::size_t most_bytes);

// The same while it is short. In a long one, each line but the first shows only the top of each
// term, of about `most_nodes`.
struct Abridging {
  std::size_t above_bytes = std::size_t{1} << 20;
  std::size_t most_nodes = 60;
};
Json compact_derivations_json(const Derivations& derivations,
                              const std::vector<Derivations::NodeId>& roots, std::size_t most_bytes,
                              const Abridging& abridging = {});

}  // namespace fand
