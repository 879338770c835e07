// The command that prints a calculus.

#include "checker/figures/latex.h"
#include "checker/output/listing_json.h"
#include "cli/invocation.h"

namespace fand::cli {

Status rules(Invocation& invocation) {
  const Calculus& calculus = invocation.calculus_for(nullptr);
  const Options& options = invocation.options;
  const Listing listing =
      options.changes ? list_changes(calculus) : list_calculus(calculus, options.names);
  if (options.wants_json()) {
    Json json = listing_json(calculus, listing);
    if (options.changes) {
      json["removed"] = listing.removed;
    }
    return invocation.finish(std::move(json));
  }
  if (options.format == "latex") {
    const LatexOptions latex{.width = options.page_width(kOneColumn),
                             .is_standalone = options.standalone};
    invocation.deliver(listing_latex(calculus, listing, latex));
  } else {
    invocation.deliver(listing_text(calculus, listing));
  }
  return Status::Yes;
}

}  // namespace fand::cli
