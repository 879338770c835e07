#include "oracle/smt/z3_process.h"

#include <algorithm>
#include <csignal>
#include <limits>

#include <fmt/core.h>
#include <sys/time.h>

#include "checker/base/diagnostic.h"

namespace fand {
namespace {

constexpr int kMostMegabytes = 2048;
constexpr double kWorkPerSecond = 2'000'000;

// Processor time does not depend on what else the machine does. SIGPROF ends the process.
void limit_processor_time(double seconds) {
  itimerval timer{};
  timer.it_value.tv_sec = static_cast<time_t>(seconds);
  setitimer(ITIMER_PROF, &timer, nullptr);
}

// A reply starts with how it went.
Sandbox::Service guarded(const Sandbox::Service& service) {
  return [service](const Sandbox::Message& request) -> Sandbox::Message {
    try {
      z3::set_param("memory_max_size", kMostMegabytes);
      Sandbox::Message reply = service(request);
      reply.insert(reply.begin(), "reply");
      return reply;
    } catch (const z3::exception& error) {
      return {"refusal", error.msg()};
    } catch (const Error& error) {
      return {"error", std::to_string(static_cast<int>(error.diagnostic.code)),
              error.diagnostic.message};
    }
  };
}

}  // namespace

Z3Process::Z3Process(const Sandbox::Service& service) : sandbox_(guarded(service)) {}

std::variant<Z3Process::Message, std::string> Z3Process::ask(const Message& request) {
  std::variant<Message, Exit> answer =
      sandbox_.ask(request, std::numeric_limits<double>::infinity());
  if (const Exit* exit = std::get_if<Exit>(&answer)) {
    if (exit->kind == Exit::Kind::TimedOut) {
      return "Z3 was interrupted";
    }
    if (exit->kind == Exit::Kind::Exited) {
      return fmt::format("Z3 ended with status {}", exit->number);
    }
    return exit->number == SIGPROF ? "Z3 ran far past its limit, and was stopped"
                                   : fmt::format("Z3 was ended by signal {}", exit->number);
  }
  Message reply = std::get<Message>(std::move(answer));
  if (reply[0] == "error") {
    throw Error(Diagnostic(static_cast<Code>(std::stoi(reply[1])), reply[2]));
  }
  if (reply[0] == "refusal") {
    return "Z3 refused the query: " + reply[1];
  }
  reply.erase(reply.begin());
  return reply;
}

unsigned work_for(double timeout) {
  return static_cast<unsigned>(std::clamp(timeout * kWorkPerSecond, 1.0, 4e9));
}

z3::check_result check_within(z3::solver& solver, double timeout) {
  constexpr double kPatience = 10;
  solver.set("ctrl_c", false);
  solver.set("rlimit", work_for(timeout));
  limit_processor_time(kPatience * std::clamp(timeout, 1.0, 1e6));
  const z3::check_result result = solver.check();
  limit_processor_time(0);
  return result;
}

bool has_run_out(z3::solver& solver) {
  const std::string reason = solver.reason_unknown();
  return std::ranges::any_of(std::array{"resource", "canceled", "memory"},
                             [&](const char* word) { return reason.find(word) != reason.npos; });
}

}  // namespace fand
