#include "live/rescue.h"

#include <algorithm>

#include "base/fail.h"
#include "platform/output_file.h"
#include "platform/paths.h"
#include "platform/process.h"

namespace trimpot::live {

void writeFile(const std::string& path, std::string_view bytes) {
  OutputFile file(path);
  file.write(bytes);
  file.commit();
}

std::string rescue(const std::string& name, std::string_view bytes) {
  std::string fileName = "unsaved-" + name;
  std::ranges::replace_if(
      fileName,
      [](unsigned char c) { return c <= ' ' || std::string_view("/\\<>:\"|?*").find(c) != std::string_view::npos; },
      '_');
  const auto runtime = environmentVariable("XDG_RUNTIME_DIR");
  for (auto& path : {cachePath(fileName), !runtime.empty() ? fmt::format("{}/trimpot-{}", runtime, fileName) : ""}) {
    try {
      writeFile(path, bytes);
      return path;
    } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): the next place may take it.
    }
  }
  return {};
}

}  // namespace trimpot::live
