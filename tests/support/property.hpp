// RapidCheck properties with a fixed seed, so that a test gives the same result on every run.
#pragma once

#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <sstream>

namespace fugacity {

/// Use as EXPECT_TRUE(holds([](int drawn) { RC_ASSERT(...); })). A failure shows the smallest counterexample.
template <class Property>
testing::AssertionResult holds(const Property& property, int cases = 100) {
  rc::detail::TestParams parameters;
  parameters.seed = 1;
  parameters.maxSuccess = cases;
  const auto outcome = rc::detail::checkTestable(property, rc::detail::TestMetadata{}, parameters);
  if (outcome.template is<rc::detail::SuccessResult>()) return testing::AssertionSuccess();
  std::ostringstream message;
  rc::detail::printResultMessage(outcome, message);
  return testing::AssertionFailure() << message.str();
}

}  // namespace fugacity
