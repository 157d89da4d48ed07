#pragma once

#include <stdexcept>

#define TRIMPOT_API __attribute__((visibility("default")))

namespace trimpot {

/// Anything that trimpot throws. The message names the place, the cause and the way out.
struct TRIMPOT_API Error : std::runtime_error {
  using std::runtime_error::runtime_error;

  /// The kind of fault, such as "unknown-name", "out-of-range" or "plugin-crashed".
  virtual const char* code() const noexcept { return ""; }
  /// The option at fault, by its key in a project file; empty if there is none.
  virtual const char* field() const noexcept { return ""; }
};

/// A name, value or file that cannot be used. The command exits with status 2.
struct TRIMPOT_API InputError : Error {
  using Error::Error;
};

/// A plugin crashed, hung or refused. The command exits with status 3.
struct TRIMPOT_API PluginError : Error {
  using Error::Error;
};

/// A stop was requested. Whatever was rendering can be used again.
struct TRIMPOT_API Cancelled : Error {
  using Error::Error;
  const char* code() const noexcept override { return "cancelled"; }
};

}  // namespace trimpot
