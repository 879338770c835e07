// Compiled programs beside ocamlopt's, on the pairs in programs/.

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "tests/bench/measure.h"
#include "tests/support/files.h"

namespace fand::bench {
namespace {

using Ratios = std::vector<std::pair<std::string, double>>;

// A bar for each ratio, and a line at 1.
std::string bar_chart(const Ratios& ratios) {
  constexpr int kRow = 22;
  constexpr int kLeft = 110;
  constexpr int kUnit = 240;
  const auto bottom = static_cast<int>(30 + kRow * ratios.size());
  std::string svg = fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="640" height="{0}" font-family="sans-serif" font-size="13">
<rect width="100%" height="100%" fill="#fff"/>
<text x="{1}" y="18">Run time as a share of ocamlopt's; shorter is faster</text>
<line x1="{2}" x2="{2}" y1="26" y2="{3}" stroke="#888"/><text x="{2}" y="{4}" text-anchor="middle">ocamlopt</text>
)",
      bottom + 24, kLeft, kLeft + kUnit, bottom, bottom + 16);
  int top = 30;
  for (const auto& [name, ratio] : ratios) {
    svg += fmt::format(
        R"(<text x="{0}" y="{1}" text-anchor="end">{2}</text><rect x="{3}" y="{4}" width="{5:.0f}" height="16" fill="#47a"/><text x="{6}" y="{1}" fill="#fff">{7:.2f}</text>
)",
        kLeft - 8, top + 13, name, kLeft, top, kUnit * ratio, kLeft + 4, ratio);
    top += kRow;
  }
  return svg + "</svg>\n";
}

}  // namespace

bool against_ocaml() {
  const test::ScratchDirectory directory;
  bool right = true;
  Ratios ratios;
  double logarithms = 0;
  fmt::print("{:<14} {:>9} {:>7} {:>6} {:>9} {:>8} {:>6}\n", "best of 5", "OCaml s", "fand s",
             "ratio", "OCaml MB", "fand MB", "ratio");
  for (const std::filesystem::path& peer : test::project_files("tests/bench/programs", ".ml")) {
    test::write_file("peer.ml", test::read_file(peer));
    right = measure({"ocamlopt", "-inline", "200", "peer.ml", "-o", "peer"}).status == 0 && right;
    std::filesystem::path source = peer;
    if (!exists(source.replace_extension(".fand"))) {
      source.replace_extension(".mlpr");
    }
    const std::vector<Measurement> runs =
        fastest_in_turns({{"./peer"}, compiled(source.filename(), test::read_file(source))});
    const Measurement& theirs = runs[0];
    const Measurement& ours = runs[1];
    const bool agree = ours.status == 0 && theirs.status == 0 && ours.out == theirs.out;
    right = right && agree;
    const double ratio = ratios.emplace_back(peer.stem(), ours.seconds / theirs.seconds).second;
    logarithms += std::log(ratio);
    fmt::print("{:<14} {:>9.2f} {:>7.2f} {:>6.2f} {:>9.1f} {:>8.1f} {:>6.2f}{}\n",
               peer.stem().string(), theirs.seconds, ours.seconds, ratio, theirs.megabytes,
               ours.megabytes, ours.megabytes / theirs.megabytes, agree ? "" : "  WRONG ANSWER");
  }
  fmt::print("geometric mean of the time ratios: {:.2f}\n",
             std::exp(logarithms / std::ssize(ratios)));
  test::write_file(test::in_build("ocaml.svg"), bar_chart(ratios));
  return right;
}

}  // namespace fand::bench
