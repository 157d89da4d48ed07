#include "io/layout/layout_file.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "base/input_limits.h"
#include "base/quantity.h"
#include "base/text.h"
#include "io/input_file.h"
#include "io/layout/layout_element.h"

namespace trimpot {
namespace {

using Element = LayoutElement;

double numberIn(const Element& element, const char* what, const std::string& text, double low, double high) {
  const auto number = parseNumber(text);
  if (number && *number >= low && *number <= high) return *number;
  element.fail("{} is {}. Give a number from {} to {}", what, quote(text), low, high);
}

// Sums let a template count from a variable. Steinberg's writer prints ids as signed.
std::optional<std::uint32_t> idIn(const Element& element, const char* name) {
  const auto text = element.attribute(name);
  if (!text) return {};
  double sum = 0;
  for (std::size_t start = 0, end = 0; end != std::string::npos; start = end + 1) {
    end = text->find('+', start);
    const auto term = trim(std::string_view(*text).substr(start, end - start));
    const bool isWhole = term.find_first_not_of("-0123456789") == std::string_view::npos;
    sum += isWhole ? parseNumber(term).value_or(NAN) : NAN;
  }
  if (sum >= INT32_MIN && sum <= UINT32_MAX) return static_cast<std::uint32_t>(static_cast<std::int64_t>(sum));
  element.fail("{} is {}. Give a whole number of 32 bits, in digits alone", name, quote(*text));
}

template <class Enum>
bool readWord(std::string_view word, Enum& value) {
  const auto words = spellings<Enum>();
  const auto found = std::ranges::find(words, fold(word), [](std::string_view known) { return fold(known); });
  if (found != words.end()) value = static_cast<Enum>(found - words.begin());
  return found != words.end();
}

template <class Enum>
void readAttribute(const Element& element, const char* name, Enum& value) {
  const auto word = element.attribute(name);
  if (!word || readWord(*word, value)) return;
  element.fail("{} is no `{}`. {}", quote(*word), name, adviceFor(*word, spellings<Enum>()));
}

std::vector<std::string> wordsIn(const Element& element, const char* name) {
  constexpr auto separators = " ,;|";
  const auto text = element.attribute(name).value_or("");
  std::vector<std::string> words;
  for (auto start = text.find_first_not_of(separators); start != std::string::npos;) {
    const auto end = text.find_first_of(separators, start);
    words.push_back(text.substr(start, end - start));
    start = text.find_first_not_of(separators, end);
  }
  return words;
}

// Steinberg's writer chooses the attribute by the layer's type, so any style may be in any of the three.
void readStyles(const Element& element, Layer& layer) {
  const std::string_view inverse[] = {"inverse"}, hideable[] = {"hideable"};
  using Choices = std::pair<const char*, std::span<const std::string_view>>;
  for (const auto& [name, usual] : {Choices("style", inverse), Choices("ledStyle", spellings<LedStyle>()),
                                    Choices("switchStyle", spellings<SwitchStyle>())}) {
    for (const auto& word : wordsIn(element, name)) {
      if (fold(word) == inverse[0]) {
        layer.inverse = true;
      } else if (!readWord(word, layer.ledStyle) && !readWord(word, layer.switchStyle)) {
        element.fail("{} is no `{}`. {}", quote(word), name, adviceFor(word, usual));
      }
    }
  }
  for (const auto& word : wordsIn(element, "flags")) {
    if (fold(word) != hideable[0]) element.fail("{} is no flag. {}", quote(word), adviceFor(word, hideable));
    layer.hideable = true;
  }
}

Segment rangeOf(const Element& element) {
  const auto end = [&](const char* name, const char* usual) {
    return numberIn(element, name, element.attribute(name).value_or(usual), 0, 1);
  };
  return {end("startPoint", "0"), end("endPoint", "1")};
}

std::vector<std::string> namesOf(const Element& element) {
  std::vector<std::string> names;
  for (const auto& name : element.children("name")) names.push_back(name.text());
  std::erase(names, "");
  return names;
}

void addPoints(const Element& list, LayerCurve& curve) {
  for (const auto& point : list.children()) {
    if (point.is("value")) curve.values.push_back(numberIn(point, "<value>", point.text(), 0, 1));
    if (!point.is("segment")) continue;
    point.allow({"startPoint", "endPoint"}, {});
    curve.segments.push_back(rangeOf(point));
  }
}

LayerCurve curveOf(const Element& element) {
  element.allow({"type", "name"}, {"segmentList", "valueList", "segment", "value"});
  LayerCurve curve;
  addPoints(element, curve);
  for (const auto& list : element.children()) {
    if (!list.is("segmentList") && !list.is("valueList")) continue;
    list.allow({}, {"segment", "value"});
    addPoints(list, curve);
  }
  if (curve.segments.empty() == curve.values.empty()) element.fail("a curve needs either segments or values");
  return curve;
}

class Reader {
 public:
  explicit Reader(LayoutSource& source) : source_(source) {}

  Layout layout() {
    const Element root(source_, source_.document.root());
    if (!root.is("vstXML"))
      root.fail("this is no layout: it does not start with <vstXML>. Check that it is the right file");
    root.allow({"version"}, {"plugin", "originator", "date", "comment", "representation", "pageTemplate",
                             "cellGroupTemplate", "curveTemplate"});
    Layout layout;
    for (const auto& child : root.children("plugin")) {
      child.allow({"classID", "name", "vendor"}, {});
      layout.plugin = {textOf(child, "classID"), textOf(child, "name"), textOf(child, "vendor")};
    }
    for (const auto& child : root.children("originator")) layout.originator = child.text();
    for (const auto& child : root.children("date")) layout.date = child.text();
    for (const auto& child : root.children("comment")) layout.comment = child.text();
    const auto representations = root.children("representation");
    if (representations.empty()) root.fail("there is no <representation>. Put the pages inside one");
    if (representations.size() > 1)
      representations[1].fail("a layout has one <representation>. Give each its own file");
    readRepresentation(representations[0], layout);
    return layout;
  }

 private:
  static std::string textOf(const Element& element, const char* name) { return element.attribute(name).value_or(""); }

  void readRepresentation(const Element& element, Layout& layout) {
    element.allow({"name", "vendor", "version", "host"},
                  {"page", "pageTemplate", "cellGroupTemplate", "curveTemplate"});
    layout.remote = {textOf(element, "name"), textOf(element, "vendor"), textOf(element, "version"),
                     textOf(element, "host")};
    const auto pages = element.children("page");
    if (pages.size() > limits::layoutCells) element.fail("a layout may have {} pages", limits::layoutCells);
    for (const auto& page : pages) {
      names_.push_back(page.attribute("name").value_or(fmt::format("Page {}", names_.size() + 1)));
    }
    known_.insert(names_.begin(), names_.end());
    for (const auto& page : pages) layout.pages.push_back(pageOf(page, names_[layout.pages.size()]));
  }

  Page pageOf(const Element& element, const std::string& name) {
    element.allow({"name", "unitID", "category"}, {"cell", "cellGroup"});
    Page page{.name = name, .section = textOf(element, "category")};
    if (const auto unit = idIn(element, "unitID")) page.unit = static_cast<std::int32_t>(*unit);
    for (const auto& child : element.children()) {
      if (child.is("cell")) addCell(child, "", page);
      if (!child.is("cellGroup")) continue;
      child.allow({"name"}, {"cell"});
      for (const auto& cell : child.children("cell")) addCell(cell, textOf(child, "name"), page);
    }
    return page;
  }

  void addCell(const Element& element, const std::string& group, Page& page) {
    if (++cells_ > limits::layoutCells) element.fail("a layout may have {} cells. Leave some out", limits::layoutCells);
    element.allow({}, {"layer"});
    Cell cell{.group = group};
    const auto layers = element.children("layer");
    if (layers.size() > limits::cellLayers) element.fail("a cell may have {} layers. Split it", limits::cellLayers);
    for (const auto& layer : layers) {
      if (++layers_ > limits::layoutLayers) layer.fail("a layout may have {} layers", limits::layoutLayers);
      try {
        cell.layers.push_back(layerOf(layer));
      } catch (const InputError& error) {
        if (!source_.rules.forgives) throw;
        source_.warn(std::string("a layer is left out: ") + error.what());
      }
    }
    page.cells.push_back(std::move(cell));
  }

  Layer layerOf(const Element& element) {
    element.allow({"type", "parameterID", "ledStyle", "switchStyle", "style", "flags", "function", "turnsPerFullRange",
                   "linkedTo", "page"},
                  {"titleDisplay", "valueDisplay", "curve"});
    Layer layer;
    if (!element.attribute("type")) element.fail("a layer needs a `type`. {}", adviceFor("", spellings<LayerType>()));
    readAttribute(element, "type", layer.type);
    readAttribute(element, "function", layer.function);
    readStyles(element, layer);
    if (const auto turns = element.attribute("turnsPerFullRange")) {
      layer.turnsPerFullRange = numberIn(element, "turnsPerFullRange", *turns, 0, 1000);
    }
    readTarget(element, layer);
    for (const auto& child : element.children()) {
      if (child.is("titleDisplay")) {
        child.allow({}, {"name"});
        layer.titles = namesOf(child);
      } else if (child.is("valueDisplay")) {
        child.allow({"startPoint", "endPoint"}, {"name"});
        layer.valueDisplays.push_back({rangeOf(child), namesOf(child)});
      } else if (child.is("curve")) {
        layer.curve = curveOf(child);
      }
    }
    return layer;
  }

  void readTarget(const Element& element, Layer& layer) const {
    if (layer.type == LayerType::link) {
      layer.link = linkOf(element);
      return;
    }
    layer.parameter = idIn(element, "parameterID");
    if (!layer.parameter && layer.type != LayerType::display) {
      element.fail("a {} needs a `parameterID`. `trimpot info` lists the ids", spelling(layer.type));
    }
    if (layer.parameter && !source_.rules.knows(ParamId{*layer.parameter})) {
      element.fail("the plugin has no parameter with the id {}. `trimpot info` lists the ids", *layer.parameter);
    }
  }

  std::string linkOf(const Element& element) const {
    auto target = element.attribute("linkedTo").value_or(textOf(element, "page"));
    if (target == linkBack || known_.contains(target)) return target;
    const double index = parseNumber(target).value_or(-1);
    if (index >= 0 && index < static_cast<double>(names_.size()) && index == std::floor(index)) {
      return names_[static_cast<std::size_t>(index)];
    }
    if (target.empty()) element.fail("a link needs a page's name in `linkedTo`");
    if (source_.rules.forgives) element.fail("there is no page {}", quote(target));
    const std::vector<std::string_view> names(names_.begin(), names_.end());
    element.fail("there is no page {}. {}", quote(target), adviceFor(target, names));
  }

  LayoutSource& source_;
  std::vector<std::string> names_;
  std::set<std::string> known_;
  std::size_t cells_ = 0, layers_ = 0;
};

}  // namespace

Layout parseLayout(std::string_view bytes, const std::string& source, const LayoutRules& rules) {
  if (bytes.size() > limits::layoutBytes) {
    fail("{}: a layout may be up to {} MB, and this is larger", source, limits::layoutBytes / limits::megabyte);
  }
  LayoutSource shared(bytes, source, rules);
  return Reader(shared).layout();
}

std::string readLayoutBytes(const std::string& path) { return readWholeFile(path, limits::layoutBytes, "a layout"); }

}  // namespace trimpot
