#include "io/preset/state_document.h"

#include <nlohmann/json.hpp>
#include <sstream>

#include "base/fail.h"
#include "base/input_limits.h"
#include "base/text.h"
#include "io/audio/fields.h"

namespace trimpot {
namespace {

using KeySet = std::set<std::string>;

constexpr std::string_view juceXmlMagic = "VC2!";

std::string_view documentTextIn(std::string_view state) {
  return trim(untilZero(state.starts_with(juceXmlMagic) ? slice(state, juceXmlMagic.size() + 4) : state));
}

// Keeps `given` whole where it can, since more may follow its text.
std::string framedLike(std::string_view saved, std::string_view given, std::string_view text) {
  const bool isJuces = saved.starts_with(juceXmlMagic);
  if (isJuces == given.starts_with(juceXmlMagic) && text == documentTextIn(given)) {
    return std::string(given) + std::string(saved.ends_with('\0') && !given.ends_with('\0') ? 1 : 0, '\0');
  }
  const auto header = isJuces ? std::string(juceXmlMagic) + littleBytes(text.size()) : "";
  return header + std::string(text) + std::string(saved.ends_with('\0') ? 1 : 0, '\0');
}

std::size_t countShared(const KeySet& some, const KeySet& others) {
  return std::ranges::count_if(some, [&](const std::string& key) { return others.contains(key); });
}

// An older or a newer version has fewer keys or more, but most of the smaller set are in the larger.
Likeness likenessOfKeys(const KeySet& given, const KeySet& saved) {
  if (given.empty() || saved.empty()) return given.empty() == saved.empty() ? Likeness::same : Likeness::unknown;
  return 2 * countShared(given, saved) > std::min(given.size(), saved.size()) ? Likeness::same : Likeness::different;
}

KeySet attributeNamesOf(pugi::xml_node element) {
  KeySet names;
  for (const auto attribute : element.attributes()) names.insert(attribute.name());
  return names;
}

// Unrelated plugins share <Parameters><PARAM id="" value=""/>, so there the ids are what tells them apart.
KeySet keysOfXml(const pugi::xml_document& document) {
  KeySet keys;
  document.find_node([&](pugi::xml_node node) {
    if (const auto id = node.attribute("id")) {
      keys.insert(id.value());
    } else {
      keys.merge(attributeNamesOf(node));
    }
    return false;
  });
  return keys;
}

// The file of one program may hold on its root what the whole state holds on an element further in, as OB-Xf's do.
// Then the program takes the place of each such element in `saved`.
bool graftProgram(pugi::xml_node program, pugi::xml_node saved) {
  const auto names = attributeNamesOf(program);
  const auto holdsProgram = [&](pugi::xml_node node) {
    return 2 * countShared(attributeNamesOf(node), names) > names.size();
  };
  if (program.first_child() || holdsProgram(saved)) return false;
  const auto first = saved.find_node(holdsProgram);
  if (!first) return false;
  for (auto slot = first; slot; slot = slot.next_sibling(first.name())) {
    slot.remove_attributes();
    for (const auto attribute : program.attributes()) slot.append_copy(attribute);
  }
  for (auto attribute : saved.attributes()) {
    if (const auto given = program.attribute(attribute.name())) attribute.set_value(given.value());  // Its version.
  }
  return true;
}

// Empty unless XML starts near the front and is well-formed up to the end of its root. Other data may follow that.
std::string innerXmlRootOf(std::string_view state) {
  constexpr std::size_t longestHeader = 64;
  const auto text = untilZero(slice(state, state.substr(0, longestHeader).find("<?xml")));
  pugi::xml_document document;
  if (parsePresetXml(document, text)) return document.document_element().name();
  const std::string root = document.document_element().name(), endTag = "</" + root + '>';
  const auto end = text.rfind(endTag);
  return end != std::string_view::npos && parsePresetXml(document, text.substr(0, end + endTag.size())) ? root : "";
}

/// Collects the outermost keys and builds nothing.
struct JsonKeyReader : nlohmann::json_sax<nlohmann::json> {
  bool null() override { return true; }
  bool boolean(bool) override { return true; }
  bool number_integer(number_integer_t) override { return true; }
  bool number_unsigned(number_unsigned_t) override { return true; }
  bool number_float(number_float_t, const string_t&) override { return true; }
  bool string(string_t&) override { return true; }
  bool binary(binary_t&) override { return true; }
  bool start_object(std::size_t) override { return enter(); }
  bool end_object() override { return --depth >= 0; }
  bool start_array(std::size_t) override { return enter(); }
  bool end_array() override { return --depth >= 0; }
  bool parse_error(std::size_t, const std::string&, const nlohmann::json::exception&) override { return false; }
  bool key(string_t& name) override {
    if (depth == 1 && keys.size() < limits::presetValues) keys.insert(name);
    return true;
  }
  bool enter() {
    if (++depth > limits::presetDepth)
      fail("a preset's JSON may lie {} deep. Check that it is the right file", limits::presetDepth);
    return true;
  }

  KeySet keys;
  int depth = 0;
};

}  // namespace

pugi::xml_parse_result parsePresetXml(pugi::xml_document& document, std::string_view text) {
  if (static_cast<std::size_t>(std::ranges::count(text, '<')) > limits::presetXmlTags)
    fail("a preset's XML may have {} tags. Save the plugin's preset alone", limits::presetXmlTags);
  return document.load_buffer(text.data(), text.size(), pugi::parse_default, pugi::encoding_utf8);
}

std::optional<std::set<std::string>> keysOfJsonObject(std::string_view text) {
  JsonKeyReader reader;
  if (!trim(text).starts_with('{') || !nlohmann::json::sax_parse(text, &reader)) return {};
  return std::move(reader.keys);
}

bool lacksInnerXml(std::string_view given, std::string_view saved) {
  const auto root = innerXmlRootOf(saved);
  return !root.empty() && innerXmlRootOf(given) != root;
}

std::optional<FittedState> fitDocument(std::string_view given, std::string_view saved) {
  const auto givenText = documentTextIn(given), savedText = documentTextIn(saved);
  const auto givenKeys = keysOfJsonObject(givenText), savedKeys = keysOfJsonObject(savedText);
  if (givenKeys && savedKeys) return {{framedLike(saved, given, givenText), likenessOfKeys(*givenKeys, *savedKeys)}};

  pugi::xml_document givenXml, savedXml;
  const bool isGivenXml = givenText.starts_with('<') && parsePresetXml(givenXml, givenText);
  const bool isSavedXml = savedText.starts_with('<') && parsePresetXml(savedXml, savedText);
  if (!givenKeys && !savedKeys && !isGivenXml && !isSavedXml) return {};
  const auto givenRoot = givenXml.document_element(), savedRoot = savedXml.document_element();
  if (!isGivenXml || !isSavedXml || std::string_view(givenRoot.name()) != savedRoot.name())
    return {{std::string(given), Likeness::different}};

  const Likeness likeness = likenessOfKeys(keysOfXml(givenXml), keysOfXml(savedXml));
  if (!graftProgram(givenRoot, savedRoot)) return {{framedLike(saved, given, givenText), likeness}};
  std::ostringstream grafted;
  savedXml.save(grafted, "", pugi::format_raw, pugi::encoding_utf8);
  return {{framedLike(saved, given, grafted.str()), likeness}};
}

}  // namespace trimpot
