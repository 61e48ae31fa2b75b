// SPDX-License-Identifier: GPL-3.0-or-later
#include "support/property.h"

#include <rapidcheck.h>

#include <sstream>

namespace whittle::test {

void for_all_seeds(int count, const std::function<void(unsigned)>& holds) {
  rc::detail::TestParams parameters;
  parameters.seed =
      GTEST_FLAG_GET(shuffle) ? testing::UnitTest::GetInstance()->random_seed() : 1999;
  parameters.maxSuccess = count;
  parameters.disableShrinking = true;
  const auto property = [&] {
    holds(*rc::gen::resize(100, rc::gen::inRange(0U, 1U << 30U)));
    return !testing::Test::HasFailure();
  };
  const rc::detail::TestResult result =
      rc::detail::checkTestable(property, rc::detail::TestMetadata{}, parameters);
  std::ostringstream message;
  rc::detail::printResultMessage(result, message);
  EXPECT_TRUE(result.is<rc::detail::SuccessResult>()) << message.str();
}

}  // namespace whittle::test
