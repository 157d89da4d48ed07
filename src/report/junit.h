// The XML in which CI systems take the results of tests.
#pragma once

#include <span>
#include <string>
#include <vector>

namespace trimpot {

struct JunitSuite {
  struct Case {
    std::string name;
    std::string failure, skipped;  ///< Why; both are empty if it passed. The first line of a failure is its summary.
    std::string output;
  };
  std::string name;
  std::vector<Case> cases;
  std::string output;
};

std::string junitOf(std::span<const JunitSuite> suites);

}  // namespace trimpot
