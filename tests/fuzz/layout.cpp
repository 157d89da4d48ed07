#include "fuzz/fuzz.h"
#include "io/layout/layout_file.h"

void trimpot::tryInput(std::string_view bytes) {
  parseLayout(bytes, "input", {.forgives = true});
  const Layout layout = parseLayout(bytes, "input");
  require(mustAccept([&] { return parseLayout(toXml(layout), "written"); }).pages == layout.pages);
}
