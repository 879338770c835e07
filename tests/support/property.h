#pragma once

#include <sstream>

#include <catch2/catch.hpp>
#include <rapidcheck.h>

namespace fand::test {

// Checks a RapidCheck property with a fixed seed.
template <typename Property>
void check_property(Property property, int cases = 200) {
  const rc::detail::TestParams parameters = [&] {
    rc::detail::TestParams fixed;
    fixed.seed = 1;
    fixed.maxSuccess = cases;
    return fixed;
  }();
  const rc::detail::TestResult result =
      rc::detail::checkTestable(std::move(property), rc::detail::TestMetadata(), parameters);
  std::ostringstream message;
  rc::detail::printResultMessage(result, message);
  INFO(message.str());
  CHECK(result.is<rc::detail::SuccessResult>());
}

}  // namespace fand::test
