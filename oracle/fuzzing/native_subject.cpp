#include <fmt/core.h>

#include "checker/base/sandbox.h"
#include "checker/base/text.h"
#include "checker/programs/inquiry.h"
#include "native/driver/compiler.h"
#include "oracle/evaluation/ir_machine.h"
#include "oracle/evaluation/run.h"
#include "oracle/fuzzing/subject.h"

namespace fand {
namespace {

// way ::= ("-O0" | "-O2") [CONVERSION | "large"] ["collecting" | "simplified" | "converted" |
// STAGE]
struct Way {
  explicit Way(const std::string& text) {
    const std::vector<std::string_view> words = split_words(text);
    options.optimises = words.at(0) == "-O2";
    options.collects_always = words.back() == kCollecting;
    const bool converts =
        words.size() > 1 && std::ranges::count(native::all_conversions(), words[1]) > 0;
    options.closures = converts ? words[1] : "";
    const bool is_large = words.size() > 1 && words[1] == "large";
    if (is_large) {
      options.unit_size = 15;
      options.wide_tuple = 2;
    }
    const bool has_manner = converts || is_large;
    level = has_manner ? fmt::format("{} {}", words[0], words[1]) : std::string(words[0]);
    stage = words.size() == (has_manner ? 2 : 1) || options.collects_always ? "" : words.back();
  }

  static constexpr std::string_view kCollecting = "collecting";
  static constexpr std::string_view kSimplified = "simplified";
  static constexpr std::string_view kConverted = "converted";

  std::string level;  // With the conversion, or "large".
  std::string stage;
  // Small limits make a runaway program fail soon.
  native::Options options{.heap_bytes = std::size_t{256} << 20,
                          .stack_bytes = std::size_t{64} << 20};
};

// The work that is done in the sandbox.
class Runner {
 public:
  // LLVM is loaded once, before any copy is made. From then on only copies use it.
  explicit Runner(const Calculus& calculus) : calculus_(calculus) {
    static const native::Llvm kLoaded;
  }

  // The exit status, the output and the complaint.
  Sandbox::Message answer(const std::string& program, const Way& way) {
    constexpr std::size_t kMostOutput = std::size_t{16} << 20;
    std::string out;
    const Console console = Console::recording(out, kMostOutput);
    const auto reply = [&](Status status, std::string complaint) {
      return Sandbox::Message{std::to_string(static_cast<int>(status)), out, std::move(complaint)};
    };
    try {
      const native::Ending ending =
          way.stage.empty() ? run(program, way, console) : interpret(program, way, console);
      out += ending.failed ? "" : ending.text + "\n";
      return ending.failed ? reply(Status::Failed, ending.text) : reply(Status::Yes, "");
    } catch (const Error& error) {
      const std::vector<std::string>& notes = error.diagnostic.notes;
      return reply(error.diagnostic.status,
                   error.diagnostic.message + (notes.empty() ? "" : ": " + notes[0]));
    } catch (const std::exception& error) {
      return reply(Status::Misuse, error.what());
    }
  }

 private:
  native::Ending run(const std::string& program, const Way& way, const Console& console) {
    native::Llvm& llvm = llvm_ ? *llvm_ : llvm_.emplace();
    if (compiled_ != way.level + program) {
      compiled_.clear();
      inquiry_.emplace(calculus_, decode_source("generated", program));
      native::Compilation compilation(inquiry_->solver(), inquiry_->require(), way.options);
      objects_ = compilation.object_files(llvm);
      result_ = compilation.result();
      compiled_ = way.level + program;
    }
    return native::run_object(llvm, objects_, result_, way.options, console);
  }

  [[nodiscard]] native::Ending interpret(const std::string& program, const Way& way,
                                         const Console& console) const {
    Inquiry inquiry(calculus_, decode_source("generated", program));
    const Answer& checked = inquiry.require();
    if (way.stage == Way::kSimplified || way.stage == Way::kConverted) {
      const Outcome outcome = run_program(inquiry.solver(), checked,
                                          {.engine = "reference", .native = way.options}, console);
      const bool failed = outcome.kind == Outcome::Kind::Failed;
      return {failed, failed ? outcome.reason : outcome_text(calculus_, checked, outcome, {})};
    }
    native::Compilation compilation(inquiry.solver(), checked, way.options);
    return run_intermediate(compilation.advance_to(way.stage), compilation.result(), console);
  }

  const Calculus& calculus_;
  std::optional<native::Llvm> llvm_;
  std::string compiled_;  // The level and the program that `objects_` is for.
  std::optional<Inquiry> inquiry_;
  native::ObjectFiles objects_;
  native::ResultForm result_;
};

class NativeSubject : public Subject {
 public:
  NativeSubject(const Calculus& calculus, const std::string& closures)
      : runner_(calculus), sandbox_([this](const Sandbox::Message& request) {
          return runner_.answer(request[0], Way(request[1]));
        }) {
    gives_reasons = true;
    const native::Frontend& frontend = native::frontend_for(calculus, closures);
    frontend.preload();
    conversions_ = closures.empty() ? frontend.conversions() : std::vector{closures};
  }

  [[nodiscard]] std::vector<std::string> ways(std::uint64_t index) const override {
    std::vector<std::string> all{"-O0", "-O0 collecting", "-O2", "-O2 collecting"};
    // What the compiler does only to long programs and wide records, it then does to small ones.
    if (index % 4 == 1) {
      all.emplace_back("-O2 large collecting");
    }
    // Unless one was asked for, half of the cases take turns through the conversions.
    if (conversions_.size() == 1 || (!conversions_.empty() && index % 2 == 0)) {
      const std::uint64_t turn = conversions_.size() == 1 ? index : index / 2;
      const std::string& conversion = conversions_[turn % conversions_.size()];
      const std::string_view level = turn / conversions_.size() % 2 == 0 ? "-O0" : "-O2";
      all.push_back(fmt::format("{} {} converted", level, conversion));
      all.push_back(fmt::format("{} {} collecting", level, conversion));
    }
    return all;
  }

  [[nodiscard]] std::vector<std::string> steps_of(const std::string& text) const override {
    const Way way(text);
    if (!way.stage.empty()) {
      return {};
    }
    std::vector<std::string> steps = native::intermediate_stages(way.options.optimises);
    steps.emplace(steps.begin(), way.options.closures.empty() ? Way::kSimplified : Way::kConverted);
    for (std::string& step : steps) {
      step = fmt::format("{} {}", way.level, step);
    }
    if (way.options.collects_always) {
      steps.push_back(way.level);
    }
    return steps;
  }

  [[nodiscard]] std::string culprit(const std::string& text) const override {
    const Way way(text);
    if (!way.stage.empty()) {
      return way.stage == Way::kConverted ? way.options.closures : way.stage;
    }
    return way.options.collects_always ? "collector" : "llvm";
  }

  Observation observe(const std::string& program, const std::string& way, double seconds) override {
    const auto reply = sandbox_.ask({program, way}, seconds);
    if (const Exit* exit = std::get_if<Exit>(&reply)) {
      return {*exit, {}, {}};
    }
    const auto& message = std::get<Sandbox::Message>(reply);
    return {{Exit::Kind::Exited, std::stoi(message.at(0))}, message.at(1), message.at(2)};
  }

  void refresh() override { sandbox_.discard(); }

 private:
  Runner runner_;
  Sandbox sandbox_;
  std::vector<std::string> conversions_;
};

}  // namespace

std::unique_ptr<Subject> native_subject(const Calculus& calculus, const std::string& closures) {
  return std::make_unique<NativeSubject>(calculus, closures);
}

}  // namespace fand
