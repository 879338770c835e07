#pragma once

#include <string>

#include <nlohmann/json_fwd.hpp>

#include "checker/export/coq_names.h"

namespace fand::coq {

// What every template may use: the `kinds`, the `forms` of variables, and the `groups` of `sorts`
// that have names.
nlohmann::json syntax_data(const Names& names);

// Fills in the Mustache template templates/NAME.mustache.
std::string filled(std::string_view name, const nlohmann::json& data);

}  // namespace fand::coq
