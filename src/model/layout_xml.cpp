#include "base/quantity.h"
#include "base/text.h"
#include "model/layout.h"

namespace trimpot {
namespace {

// Safe as both content and an attribute's value. What XML 1.0 cannot hold at all becomes U+FFFD.
std::string escaped(std::string_view bytes) {
  const auto text = validUtf8(bytes);
  std::string safe;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    const bool nonCharacter = text.compare(i, 3, "\xef\xbf\xbe") == 0 || text.compare(i, 3, "\xef\xbf\xbf") == 0;
    if (c == '&') {
      safe += "&amp;";
    } else if (c == '<') {
      safe += "&lt;";
    } else if (c == '>') {
      safe += "&gt;";
    } else if (c == '"') {
      safe += "&quot;";
    } else if (c == '\t' || c == '\n' || c == '\r') {
      safe += "&#" + std::to_string(c) + ";";
    } else if (nonCharacter || static_cast<unsigned char>(c) < ' ') {
      safe += "\ufffd";
      i += nonCharacter ? 2 : 0;
    } else {
      safe += c;
    }
  }
  return safe;
}

std::string attribute(const char* name, std::string_view value) {
  return std::string(" ") + name + "=\"" + escaped(value) + "\"";
}

std::string attributeIfSet(const char* name, std::string_view value) {
  return value.empty() ? "" : attribute(name, value);
}

std::string rangeAttributes(Segment range) {
  return attribute("startPoint", formatNumber(range.start)) + attribute("endPoint", formatNumber(range.end));
}

std::string textElement(const std::string& tag, std::string_view text) {
  return "<" + tag + ">" + escaped(text) + "</" + tag + ">\n";
}

// `children` are whole lines; line breaks within a text were escaped, so indenting cannot change one.
std::string element(const std::string& tag, const std::string& attributes, std::string_view children = {}) {
  if (children.empty()) return "<" + tag + attributes + "/>\n";
  auto xml = "<" + tag + attributes + ">\n";
  for (const char c : children) {
    if (xml.back() == '\n') xml += "  ";
    xml += c;
  }
  return xml + "</" + tag + ">\n";
}

std::string names(const std::vector<std::string>& texts) {
  std::string xml;
  for (const auto& text : texts) xml += textElement("name", text);
  return xml;
}

std::string curveXml(const LayerCurve& curve) {
  std::string items;
  for (const auto segment : curve.segments) items += element("segment", rangeAttributes(segment));
  if (!items.empty()) return element("curve", attribute("type", "segment"), element("segmentList", "", items));
  for (const double value : curve.values) items += textElement("value", formatNumber(value));
  return items.empty() ? "" : element("curve", attribute("type", "valueList"), element("valueList", "", items));
}

std::string layerXml(const Layer& layer) {
  const Layer usual;
  auto attributes = attribute("type", spelling(layer.type));
  if (layer.parameter) attributes += attribute("parameterID", std::to_string(*layer.parameter));
  attributes += attributeIfSet("linkedTo", layer.link);
  if (layer.ledStyle != usual.ledStyle) attributes += attribute("ledStyle", spelling(layer.ledStyle));
  if (layer.switchStyle != usual.switchStyle) attributes += attribute("switchStyle", spelling(layer.switchStyle));
  if (layer.inverse) attributes += attribute("style", "inverse");
  if (layer.hideable) attributes += attribute("flags", "hideable");
  attributes += attributeIfSet("function", spelling(layer.function));
  if (layer.turnsPerFullRange > 0) attributes += attribute("turnsPerFullRange", formatNumber(layer.turnsPerFullRange));

  auto children = layer.titles.empty() ? "" : element("titleDisplay", "", names(layer.titles));
  for (const auto& shown : layer.valueDisplays) {
    children += element("valueDisplay", rangeAttributes(shown.range), names(shown.names));
  }
  return element("layer", attributes, children + curveXml(layer.curve));
}

std::string pageXml(const Page& page) {
  std::string children, run;
  for (std::size_t i = 0; i < page.cells.size(); ++i) {
    const auto& cell = page.cells[i];
    std::string layers;
    for (const auto& layer : cell.layers) layers += layerXml(layer);
    run += element("cell", "", layers);
    if (i + 1 < page.cells.size() && page.cells[i + 1].group == cell.group) continue;
    children += cell.group.empty() ? run : element("cellGroup", attribute("name", cell.group), run);
    run.clear();
  }
  const auto unit = page.unit ? attribute("unitID", std::to_string(*page.unit)) : "";
  return element("page", attribute("name", page.name) + attributeIfSet("category", page.section) + unit, children);
}

}  // namespace

std::string toXml(const Layout& layout) {
  const auto& [plugin, remote, originator, date, comment, pages] = layout;
  auto children = element("plugin", attribute("classID", plugin.classId) + attribute("name", plugin.name) +
                                        attribute("vendor", plugin.vendor));
  if (!originator.empty()) children += textElement("originator", originator);
  if (!date.empty()) children += textElement("date", date);
  if (!comment.empty()) children += textElement("comment", comment);
  std::string body;
  for (const auto& page : pages) body += pageXml(page);
  children += element("representation",
                      attribute("name", remote.name) + attribute("vendor", remote.vendor) +
                          attribute("version", remote.version) + attributeIfSet("host", remote.host),
                      body);
  return "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n" + element("vstXML", attribute("version", "1.0"), children);
}

}  // namespace trimpot
