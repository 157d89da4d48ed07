// What probes tell the tests: a trace of calls, and breaches of the formats' rules.
#pragma once

#include <string>

namespace trimpot::probes {

class Log {
 public:
  std::string name = "module";

  /// `line` is the call, then `key=value` fields, with tabs between. Costs nothing unless a trace is asked for.
  [[gnu::format(gnu_printf, 2, 3)]] void trace(const char* line, ...) const;

  /// Logs a breach of `rule` during `call` unless `kept`, which it returns.
  bool expect(bool kept, const char* call, const char* rule) const;
};

[[gnu::format(gnu_printf, 1, 2)]] std::string printed(const char* format, ...);

}  // namespace trimpot::probes
