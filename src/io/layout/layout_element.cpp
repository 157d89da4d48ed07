#include "io/layout/layout_element.h"

#include <algorithm>

#include "base/input_limits.h"
#include "base/text.h"
#include "io/input_file.h"

namespace trimpot {
namespace {

constexpr std::size_t mostWarnings = 10;

}  // namespace

std::string adviceFor(std::string_view wrong, std::span<const std::string_view> words) {
  std::vector<std::string> known(words.begin(), words.end());
  std::erase(known, "");
  if (known.empty()) return "Remove it";
  const auto near = closest(wrong.substr(0, 100), known);
  return near.empty() ? "Use " + quotedList(known, 16) : "Did you mean " + quotedList(near) + "?";
}

LayoutSource::LayoutSource(std::string_view bytes, const std::string& name, const LayoutRules& rules)
    : document(bytes, name), rules(rules) {
  for (const auto parent : {document.root(), document.root().child("representation")}) {
    for (const auto node : parent.children()) {
      if (!std::string_view(node.name()).ends_with("Template")) continue;
      const std::string given = node.attribute("name").value();
      if (templates.try_emplace({node.name(), given}, node).second) continue;
      fail("{}: there is already a template named {}. Rename one", document.placeOf(node), quote(given));
    }
  }
}

void LayoutSource::warn(const std::string& text) {
  if (warnings.size() > mostWarnings || std::ranges::count(warnings, text) > 0) return;
  warnings.push_back(text);
  rules.warn({Code::layoutFault, warnings.size() > mostWarnings ? "the layout has more such faults" : text});
}

LayoutElement::LayoutElement(LayoutSource& source, pugi::xml_node node, std::shared_ptr<const Variables> variables)
    : source_(&source), node_(node), variables_(std::move(variables)) {
  if (const auto name = attribute("template")) applyTemplate(*name);
}

void LayoutElement::countStep() const {
  if (++source_->elements > limits::layoutSteps) fail("the layout is too large once expanded. Use fewer templates");
}

void LayoutElement::applyTemplate(const std::string& name) {
  const auto tag = std::string(node_.name()) + "Template";
  const auto found = source_->templates.find({tag, name});
  if (found == source_->templates.end()) fail("there is no <{}> named {}. Add one", printable(tag), quote(name));
  template_ = found->second;
  if (template_.attribute("template")) fail("the template {} is made from a template. Write it out", quote(name));
  Variables variables;
  addVariables(template_, variables);
  addVariables(node_, variables);
  templateVariables_ = std::make_shared<Variables>(std::move(variables));
}

void LayoutElement::addVariables(pugi::xml_node from, Variables& to) const {
  const auto list = filled(from.attribute("variables").value(), variables_.get());
  for (std::string_view rest = list; !trim(rest).empty();) {
    const auto item = rest.substr(0, rest.find(';'));
    rest.remove_prefix(std::min(item.size() + 1, rest.size()));
    const auto equals = item.find('=');
    if (equals == std::string_view::npos) fail("the variable {} has no value. Write \"name=value; ...\"", quote(item));
    to[std::string(trim(item.substr(0, equals)))] = trim(item.substr(equals + 1));
  }
}

std::string LayoutElement::filled(std::string_view text, const Variables* variables) const {
  source_->textBytes += text.size();
  std::string result;
  for (auto start = text.find("${"); variables && start != std::string_view::npos; start = text.find("${")) {
    const auto end = text.find('}', start);
    const auto found = variables->find(text.substr(start + 2, end - start - 2));
    if (end == std::string_view::npos || found == variables->end()) {
      fail("{} has no value. Give it one in `variables`", quote(text.substr(start, end - start + 1)));
    }
    result.append(text.substr(0, start)).append(found->second);
    text.remove_prefix(end + 1);
    if (result.size() > limits::layoutTextBytes) break;
  }
  source_->textBytes += result.size();
  result += text;
  if (result.size() > limits::layoutTextBytes)
    fail("a text may be up to {} bytes. Shorten it", limits::layoutTextBytes);
  if (source_->textBytes > limits::layoutBytes) {
    fail("templates may expand to {} MB of text. Use fewer", limits::layoutBytes / limits::megabyte);
  }
  return validUtf8(result);
}

void LayoutElement::allow(Words attributes, Words children) const {
  const auto isAmong = [](std::string_view word, Words words) { return std::ranges::count(words, word) > 0; };
  const auto ignore = [&](pugi::xml_node at, const char* kind, std::string_view name, Words words) {
    if (source_->warnings.size() > mostWarnings) return;
    source_->warn(fmt::format("{}: <{}> has no {} {}, so it is ignored. {}", source_->document.placeOf(at),
                              node_.name(), kind, quote(name), adviceFor(name, words)));
  };
  for (const auto node : {template_, node_}) {
    for (const auto given : node.attributes()) {
      countStep();
      const std::string_view name = given.name();
      if (isAmong(name, attributes)) {
        if (node.attribute(given.name()) != given) fail("malformed XML: `{}` is given twice. Remove one", name);
      } else if (!name.starts_with("xml") && !(template_ && isAmong(name, {"name", "template", "variables"}))) {
        ignore(node, "attribute", name, attributes);
      }
    }
    for (const auto child : node.children()) {
      countStep();
      if (child.type() != pugi::node_element) {
        if (source_->warnings.size() > mostWarnings) continue;
        source_->warn(fmt::format("{}: <{}> holds no text, so {} is ignored", source_->document.placeOf(child),
                                  node_.name(), quote(trim(std::string_view(child.value()).substr(0, 100)))));
      } else if (!isAmong(child.name(), children)) {
        ignore(child, "child", child.name(), children);
      }
    }
  }
}

std::optional<std::string> LayoutElement::attribute(const char* name) const {
  if (const auto own = node_.attribute(name)) return filled(own.value(), variables_.get());
  if (const auto shared = template_.attribute(name)) return filled(shared.value(), templateVariables_.get());
  return {};
}

std::string LayoutElement::text() const {
  std::string whole;
  for (const auto child : node_.children()) {
    if (child.type() == pugi::node_element) fail("<{}> holds only text. Write &lt; for a < in it", node_.name());
    whole += child.value();
    countStep();
  }
  return std::string(trim(filled(whole, variables_.get())));
}

std::vector<LayoutElement> LayoutElement::children() const { return children(""); }

std::vector<LayoutElement> LayoutElement::children(std::string_view tag) const {
  std::vector<LayoutElement> found;
  for (const auto& [node, variables] : {std::pair(template_, templateVariables_), std::pair(node_, variables_)}) {
    for (const auto child : node.children()) {
      countStep();
      if (child.type() == pugi::node_element && (tag.empty() || tag == child.name())) {
        found.emplace_back(*source_, child, variables);
      }
    }
  }
  return found;
}

}  // namespace trimpot
