#include <optional>

#include "fuzz/fuzz.h"
#include "interchange/dawproject/reader.h"
#include "interchange/import_summary.h"
#include "platform/file_access.h"

// An input is a whole archive, or its XML alone, which no checksum shields from changes.
void trimpot::tryInput(std::string_view bytes) {
  std::optional<ZipReader> archive;
  std::string xml(bytes);
  if (bytes.starts_with("PK")) {
    Descriptor file = scratchFile("input");
    require(writeAt(file.get(), bytes, 0) == 0);
    xml = archive.emplace(std::move(file), "input").read("project.xml", std::size_t{1} << 20);
  }
  Import imported = dawproject::parseProject(xml, "input", archive ? &*archive : nullptr);
  findObstacles(imported, {});
  require(!mustAccept([&] { return summaryJson(imported); }).empty());
}
