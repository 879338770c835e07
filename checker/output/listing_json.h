#pragma once

#include "checker/output/json.h"
#include "checker/output/listing.h"

namespace fand {

Json listing_json(const Calculus& calculus, const Listing& listing);

}  // namespace fand
