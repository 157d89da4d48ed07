#pragma once

#include <gtest/gtest.h>
#include <unistd.h>

#include <string>
#include <vector>

#include "base/fail.h"
#include "platform/output_file.h"

namespace trimpot {

template <class Work>
testing::AssertionResult refuses(const Work& work, std::string_view words) {
  try {
    work();
  } catch (const InputError& error) {
    if (std::string_view(error.what()).find(words) != std::string_view::npos) return testing::AssertionSuccess();
    return testing::AssertionFailure() << "wanted \"" << words << "\" in: " << error.what();
  }
  return testing::AssertionFailure() << "accepted, but wanted \"" << words << '"';
}

/// True if `work` gives an `InputError`; any other failure passes through.
template <class Work>
bool isRefused(Work work) {
  return static_cast<bool>(refuses(work, ""));
}

struct Warnings {
  std::string text;
  Warn sink() {
    return [this](const Diagnostic& warning) { text += warning.in(FrontEnd::command) + '\n'; };
  }
  bool has(std::string_view words) const { return text.find(words) != std::string::npos; }
};

/// A path with a space and another script in it, whose file goes when this does.
struct TemporaryFile {
  explicit TemporaryFile(std::string_view name)
      : path(fmt::format("{}trimpot тест {} {}", testing::TempDir(), ::getpid(), name)) {}
  TemporaryFile(std::string_view name, std::string_view bytes) : TemporaryFile(name) {
    OutputFile file(path);
    file.write(bytes);
    file.commit();
  }
  TemporaryFile(const TemporaryFile&) = delete;
  ~TemporaryFile() { ::unlink(path.c_str()); }

  const std::string path;
};

}  // namespace trimpot
