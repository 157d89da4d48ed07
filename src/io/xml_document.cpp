#include "io/xml_document.h"

#include <algorithm>

#include "base/fail.h"
#include "base/input_limits.h"
#include "base/text.h"
#include "io/input_file.h"

namespace trimpot {
namespace {

// Where parsing stops, the tree so far ends in the elements that are still open.
pugi::xml_node innermostOpen(const pugi::xml_document& document, std::string_view text) {
  pugi::xml_node open;
  auto node = document.last_child();
  for (int depth = 0; depth < 16 && node.type() == pugi::node_element; ++depth, node = node.last_child()) {
    const auto rest = text.substr(std::min<std::size_t>(node.offset_debug(), text.size()));
    const auto end = rest.find('>');
    if (end == std::string_view::npos || rest[end - 1] == '/') break;
    if (rest.find(std::string("</") + node.name() + '>') != std::string_view::npos) break;
    open = node;
  }
  return open;
}

}  // namespace

XmlDocument::XmlDocument(std::string_view bytes, std::string source) : source_(std::move(source)) {
  const auto text = decodeText(bytes, source_);
  for (auto at = text.find('\n'); at != std::string::npos; at = text.find('\n', at + 1)) {
    lineEnds_.push_back(static_cast<std::ptrdiff_t>(at));
  }
  refuseEntities(text);
  const auto result = document_.load_buffer(text.data(), text.size(), pugi::parse_default, pugi::encoding_utf8);
  if (!result) failMalformed(result, text);
  const auto crowded = document_.find_node([](pugi::xml_node node) {
    return std::distance(node.attributes_begin(), node.attributes_end()) > limits::xmlAttributes;
  });
  if (crowded) fail("{}: an element may have {} attributes. Remove some", placeOf(crowded), limits::xmlAttributes);
  if (const auto second = root().next_sibling()) {
    fail("{}: malformed XML: more follows the end of <{}>. Move it inside", placeOf(second), printable(root().name()));
  }
}

std::string XmlDocument::placeAt(std::ptrdiff_t offset) const {
  return fmt::format("{}:{}", source_, std::ranges::lower_bound(lineEnds_, offset) - lineEnds_.begin() + 1);
}

// The parser would leave them in the text as they stand. An ampersand that starts no entity is let through, because
// Steinberg's writer escapes nothing.
void XmlDocument::refuseEntities(std::string_view text) const {
  for (auto at = text.find_first_of("<&"); at < text.size(); at = text.find_first_of("<&", at + 1)) {
    const auto rest = text.substr(at);
    if (rest.starts_with("<!--") || rest.starts_with("<![CDATA[")) {
      at = std::min(text.find(rest[2] == '-' ? "-->" : "]]>", at), text.size());
      continue;
    }
    auto name = rest.substr(1, 40);
    const auto end = std::ranges::find_if_not(name, [](unsigned char c) { return std::isalnum(c) || c == '_'; });
    const bool isEntity = rest[0] == '&' && end != name.begin() && end != name.end() && *end == ';';
    name = {name.begin(), end};
    const bool isBuiltIn = name == "amp" || name == "lt" || name == "gt" || name == "quot" || name == "apos";
    if (rest.starts_with("<!ENTITY") || (isEntity && !isBuiltIn)) {
      fail("{}: entities other than &amp; &lt; &gt; &quot; and &apos; are not expanded. Write the text itself",
           placeAt(static_cast<std::ptrdiff_t>(at)));
    }
  }
}

void XmlDocument::failMalformed(const pugi::xml_parse_result& result, std::string_view text) const {
  const auto place = placeAt(result.offset);
  switch (result.status) {
    case pugi::status_no_document_element:
      fail("{}: there is no XML in this. `trimpot pages PLUGIN --xml` writes a layout to start from", source_);
    case pugi::status_end_element_mismatch:
      if (const auto open = innermostOpen(document_, text.substr(0, result.offset))) {
        fail("{}: malformed XML: <{}> from {} is still open here. Close it", place, printable(open.name()),
             placeOf(open));
      }
      fail("{}: malformed XML: this closes a tag that is not open. Remove it", place);
    case pugi::status_bad_attribute:
      fail("{}: malformed XML: an attribute is not written as name=\"value\". Check for straight quotes", place);
    case pugi::status_bad_start_element:
    case pugi::status_unrecognized_tag:
      fail("{}: malformed XML: a tag is broken. Check its quotes and its >, and write &lt; for a < in text", place);
    default:
      fail("{}: malformed XML: {}", place, fold(result.description()));
  }
}

}  // namespace trimpot
