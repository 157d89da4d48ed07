#pragma once

#include <pugixml.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace trimpot {

/// Well-formed XML whose nodes know their lines. No DTD is read and no entity of the file's own is expanded.
class XmlDocument {
 public:
  /// Takes any encoding that `decodeText` does. Throws `InputError`, naming the line.
  XmlDocument(std::string_view bytes, std::string source);

  pugi::xml_node root() const { return document_.document_element(); }
  /// "pages.xml:12"
  std::string placeOf(pugi::xml_node node) const { return placeAt(node.offset_debug()); }

 private:
  std::string placeAt(std::ptrdiff_t offset) const;
  void refuseEntities(std::string_view text) const;
  [[noreturn]] void failMalformed(const pugi::xml_parse_result& result, std::string_view text) const;

  std::string source_;
  std::vector<std::ptrdiff_t> lineEnds_;
  pugi::xml_document document_;
};

}  // namespace trimpot
