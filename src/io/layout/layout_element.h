#pragma once

#include <map>
#include <memory>
#include <optional>
#include <span>

#include "io/layout/layout_file.h"
#include "io/xml_document.h"

namespace trimpot {

/// What all the elements of one layout share.
struct LayoutSource {
  LayoutSource(std::string_view bytes, const std::string& name, const LayoutRules& rules);

  /// Warns once of each thing, and of only the first few.
  void warn(const std::string& text);

  XmlDocument document;
  const LayoutRules& rules;
  std::map<std::pair<std::string, std::string>, pugi::xml_node> templates;  ///< By tag and name.
  std::size_t elements = 0, textBytes = 0;                                  ///< Read so far, templates expanded.
  std::vector<std::string> warnings;
};

/// An element of a layout with its template applied: the template's attributes replace absent ones, its children
/// come first, and its variables are filled in.
class LayoutElement {
 public:
  using Variables = std::map<std::string, std::string, std::less<>>;
  using Words = std::initializer_list<std::string_view>;

  LayoutElement(LayoutSource& source, pugi::xml_node node, std::shared_ptr<const Variables> variables = {});

  bool is(std::string_view tag) const { return tag == node_.name(); }
  /// Warns of any attribute or child that is not among these.
  void allow(Words attributes, Words children) const;
  std::optional<std::string> attribute(const char* name) const;
  std::string text() const;
  std::vector<LayoutElement> children() const;
  std::vector<LayoutElement> children(std::string_view tag) const;

  std::string place() const { return source_->document.placeOf(node_); }
  template <class... Args>
  [[noreturn]] void fail(fmt::format_string<Args...> message, Args&&... args) const {
    trimpot::fail("{}: {}", place(), fmt::format(message, std::forward<Args>(args)...));
  }

 private:
  void countStep() const;
  void applyTemplate(const std::string& name);
  void addVariables(pugi::xml_node from, Variables& to) const;
  std::string filled(std::string_view text, const Variables* variables) const;

  LayoutSource* source_;
  pugi::xml_node node_, template_;
  std::shared_ptr<const Variables> variables_, templateVariables_;  // Null outside a template.
};

/// `Did you mean "a"?`, or else `Use "a", "b" or "c"`.
std::string adviceFor(std::string_view wrong, std::span<const std::string_view> words);

}  // namespace trimpot
