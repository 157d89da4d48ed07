#include "report/junit.h"

#include <fmt/core.h>

#include "io/markup.h"

namespace trimpot {

std::string junitOf(std::span<const JunitSuite> suites) {
  std::string xml = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n";
  for (const JunitSuite& suite : suites) {
    std::string cases;
    int failures = 0, skips = 0;
    for (const auto& [name, failure, skipped, output] : suite.cases) {
      cases += fmt::format("    <testcase classname=\"{}\" name=\"{}\">\n", escapeXml(suite.name), escapeXml(name));
      if (!failure.empty()) {
        ++failures;
        cases += fmt::format("      <failure message=\"{}\">{}</failure>\n",
                             escapeXml(failure.substr(0, failure.find('\n'))), escapeXml(failure));
      } else if (!skipped.empty()) {
        ++skips;
        cases += fmt::format("      <skipped message=\"{}\"/>\n", escapeXml(skipped));
      }
      if (!output.empty()) cases += fmt::format("      <system-out>{}</system-out>\n", escapeXml(output));
      cases += "    </testcase>\n";
    }
    xml += fmt::format(
        "  <testsuite name=\"{}\" tests=\"{}\" failures=\"{}\" errors=\"0\" skipped=\"{}\">\n"
        "{}    <system-out>{}</system-out>\n  </testsuite>\n",
        escapeXml(suite.name), suite.cases.size(), failures, skips, cases, escapeXml(suite.output));
  }
  return xml + "</testsuites>\n";
}

}  // namespace trimpot
