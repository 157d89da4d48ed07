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

std::string rescue(const std::string& name, const std::function<void(const std::string&)>& write,
                   const std::string& earlier) {
  std::string fileName = name;
  std::ranges::replace_if(
      fileName,
      [](unsigned char c) { return c <= ' ' || std::string_view("/\\<>:\"|?*").find(c) != std::string_view::npos; },
      '_');
  const auto runtime = environmentVariable("XDG_RUNTIME_DIR");
  // The process's number keeps runs apart that end at once, and the count those that had the same number.
  const auto unused = [&](const std::function<std::string(const std::string&)>& placeOf) {
    for (int count = 1;; ++count) {
      auto path = placeOf(
          fmt::format("unsaved-{}{}-{}", processNumber(), count > 1 ? fmt::format(".{}", count) : "", fileName));
      if (!pathExists(path)) return path;
    }
  };
  const auto inRuntime = [&](const std::string& file) { return fmt::format("{}/trimpot-{}", runtime, file); };
  for (const auto& path : {earlier, unused(cachePath), runtime.empty() ? "" : unused(inRuntime)}) {
    if (path.empty()) continue;
    try {
      write(path);
      return path;
    } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): the next place may take it.
    }
  }
  return {};
}

}  // namespace trimpot::live
