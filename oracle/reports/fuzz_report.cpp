#include "oracle/reports/fuzz_report.h"

#include <array>

#include <fmt/format.h>

#include "checker/base/text.h"
#include "checker/programs/reader.h"
#include "checker/programs/surface.h"
#include "oracle/reports/runs.h"

namespace fand {
namespace {

Json observation_json(const Observation& seen) {
  constexpr std::size_t kMostComplaint = 2000;
  Json json{{"stdout", seen.out}};
  if (seen.is_cut) {
    json["stdout_cut"] = true;
  }
  if (seen.exit.kind == Exit::Kind::Exited || seen.exit.kind == Exit::Kind::Killed) {
    json[seen.exit.kind == Exit::Kind::Exited ? "status" : "signal"] = seen.exit.number;
  }
  if (seen.exit.kind == Exit::Kind::Flooded) {
    json["stopped"] = true;
  }
  if (!seen.complaint.empty()) {
    json["stderr"] = seen.complaint.substr(0, kMostComplaint);
  }
  return json;
}

std::string excerpt(std::string_view text, std::size_t from = 0) {
  constexpr std::size_t kMost = 120;
  const auto boundary = [&](std::size_t at) {
    while (at < text.size() && decode_utf8(text, at).length == 0) {
      ++at;
    }
    return std::min(at, text.size());
  };
  const std::size_t begin = boundary(from);
  const std::size_t end = boundary(begin + kMost);
  return (begin > 0 ? "…" : "") + quote(text.substr(begin, end - begin)) +
         (end < text.size() ? "…" : "");
}

// Long output is shown from a little before the place where it parts from the other.
std::string observation_text(const Json& seen, const Json& other) {
  constexpr std::size_t kLead = 40;
  const std::string out = seen.at("stdout");
  const std::string other_out = other.at("stdout");
  const std::size_t common = std::ranges::mismatch(out, other_out).in1 - out.begin();
  std::string text = "no answer in time";
  if (seen.contains("status")) {
    text = fmt::format("exit {}, printing {}", seen.at("status").get<int>(),
                       excerpt(out, common > 2 * kLead ? common - kLead : 0));
  } else if (seen.contains("signal")) {
    text = fmt::format("killed by signal {}", seen.at("signal").get<int>());
  } else if (seen.contains("stopped")) {
    text =
        "stopped for printing too much: " + excerpt(out, common > 2 * kLead ? common - kLead : 0);
  }
  return seen.contains("stderr")
             ? text + ", saying " + excerpt(seen.at("stderr").get<std::string>())
             : text;
}

std::string headline(const Json& finding) {
  const std::string kind = finding.at("kind");
  const std::string way = finding.at("way");
  const std::string what = kind == "wrong" ? "a wrong answer" : "a " + kind;
  return way == "command" ? what + " from the command"
                          : fmt::format("{} at {}, blamed on `{}`", what, way,
                                        finding.at("blamed").get<std::string>());
}

}  // namespace

std::filesystem::path FuzzReport::file_for(std::uint64_t index) const {
  return folder_ /
         fmt::format("seed-{}-case-{}{}", settings_.seed, index, program_ending(calculus_));
}

std::string FuzzReport::replay(std::uint64_t index) const {
  std::string command =
      fmt::format("fand fuzz --calculus {} --seed {} --size {} --case {}",
                  shell_word(calculus_.name), settings_.seed, settings_.size, index);
  command += settings_.closures.empty() ? "" : " --closures " + settings_.closures;
  command += settings_.as_executable ? " --executable" : "";
  command += settings_.timeout == kDefaultRunSeconds
                 ? ""
                 : fmt::format(" --timeout {}", settings_.timeout);
  if (!settings_.without.empty()) {
    command += fmt::format(" --without {}", fmt::join(settings_.without, ","));
  }
  return settings_.against.empty() ? command
                                   : command + " --against " + shell_word(settings_.against);
}

std::string FuzzReport::saved_program(const Mismatch& finding) const {
  const Json facts = json(finding);
  std::string text = calculus_line(calculus_.name, folder_);
  for (const std::string& comment :
       {headline(facts), "expected: " + observation_text(facts["expected"], facts["actual"]),
        "got: " + observation_text(facts["actual"], facts["expected"]),
        "replay: " + replay(finding.index)}) {
    // What the subject printed need not be UTF-8, and the file must be.
    text += comment_line(calculus_, Json::parse(json_text(comment)));
  }
  return text + finding.program + "\n";
}

Json FuzzReport::json(const Mismatch& finding) const {
  constexpr std::array kKinds{"wrong", "crash", "hang"};
  return {{"kind", kKinds.at(static_cast<std::size_t>(finding.kind))},
          {"way", finding.way},
          {"blamed", finding.culprit},
          {"program", finding.program},
          {"nodes", finding.nodes},
          {"shrunk_from", finding.nodes_before},
          {"expected", observation_json(finding.expected)},
          {"actual", observation_json(finding.actual)},
          {"seed", settings_.seed},
          {"case", finding.index},
          {"file", file_for(finding.index).string()},
          {"replay", replay(finding.index)}};
}

Json FuzzReport::json(const FuzzResults& results, const Json& run) const {
  Json report = report_head("fand-fuzz", calculus_.name, settings_.seed, run);
  report.update({{"against", settings_.against.empty() ? Json() : Json(settings_.against)},
                 {"size", settings_.size},
                 {"without", settings_.without},
                 {"programs", results.programs},
                 {"nodes", results.nodes},
                 {"mismatches", results.mismatches},
                 {"findings", Json::array()}});
  for (const Mismatch& finding : results.findings) {
    report["findings"].push_back(json(finding));
  }
  return report;
}

std::string fuzz_finding_text(const Json& finding) {
  const std::size_t nodes = finding.at("nodes");
  const std::size_t before = finding.at("shrunk_from");
  return fmt::format(
      "{}, in {}{}:\n  {}\nexpected: {}\ngot:      {}\nsaved:    {}\nreplay:   {}\n\n",
      headline(finding), counted(nodes, "node"),
      before > nodes ? fmt::format(", shrunk from {}", before) : "",
      finding.at("program").get<std::string>(),
      observation_text(finding.at("expected"), finding.at("actual")),
      observation_text(finding.at("actual"), finding.at("expected")),
      finding.at("file").get<std::string>(), finding.at("replay").get<std::string>());
}

std::string fuzz_summary_text(const Json& report) {
  const std::size_t programs = report.at("programs");
  const std::size_t nodes = report.at("nodes");
  const std::size_t mismatches = report.at("mismatches");
  const std::string verdict =
      mismatches == 0 ? "no mismatch"
                      : fmt::format("{} mismatched, {}", mismatches,
                                    counted(report.at("findings").size(), "distinct finding"));
  return fmt::format("{} of {} nodes on average: {}, with {}\n{}", counted(programs, "program"),
                     nodes / std::max<std::size_t>(programs, 1), verdict, seeds_text(report),
                     shortfall_text(report));
}

}  // namespace fand
