// The rule for the pages that a VST3 plugin offers to control surfaces.
#include "base/text.h"
#include "check/trial.h"
#include "io/input_file.h"
#include "io/layout/layout_file.h"
#include "io/xml_document.h"
#include "platform/paths.h"
#include "report/pages.h"
#include "sdk/vst3.h"

namespace trimpot::check {
namespace {

using enum Severity;

constexpr Requirement isValidXml{"A representation is well-formed XML: a <vstXML> whose layers are of the known types.",
                                 "ivstrepresentation.h"};
constexpr Requirement isUnderstood{"A representation should keep to the tags and words that hosts know.",
                                   "ivstrepresentation.h"};
constexpr Requirement showsParameters{"What a page shows is one of the plugin's parameters.", "ivstrepresentation.h"};

// The reader lets these through for the sake of Steinberg's writer, which escapes nothing. Other hosts do not.
std::size_t findBareAmpersand(std::string_view text) {
  for (auto at = text.find_first_of("<&"); at < text.size(); at = text.find_first_of("<&", at + 1)) {
    const auto rest = text.substr(at);
    if (rest.starts_with("<!--") || rest.starts_with("<![CDATA[")) {
      at = std::min(text.find(rest[2] == '-' ? "-->" : "]]>", at), text.size());
    } else if (rest[0] == '&') {
      const auto end = rest.find_first_of(";&<\"' \t\n", 1);
      if (end == 1 || end == std::string_view::npos || rest[end] != ';') return at;
    }
  }
  return std::string_view::npos;
}

// Throws `InputError` for what no host need accept.
void requireValid(const std::string& text, const std::string& source) {
  const XmlDocument document(text, source);
  if (const auto at = findBareAmpersand(text); at != std::string::npos) {
    fail("{}:{}: malformed XML: an & stands alone. Write &amp;", source,
         1 + std::ranges::count(text.substr(0, at), '\n'));
  }
  const auto root = document.root();
  if (std::string_view(root.name()) != "vstXML") fail("{}: it does not start with <vstXML>", document.placeOf(root));
  const auto odd = root.find_node([](pugi::xml_node node) {
    const auto type = fold(node.attribute("type").value());
    const auto isIt = [&](std::string_view known) { return fold(known) == type; };
    const bool isVariable = type.find('$') != std::string::npos;
    return std::string_view(node.name()) == "layer" && !isVariable &&
           std::ranges::none_of(spellings<LayerType>(), isIt);
  });
  if (odd) fail("{}: {} is no type of layer", document.placeOf(odd), quote(odd.attribute("type").value()));
}

void checkIds(Trial& trial, const Layout& layout, const std::string& source) {
  std::set<std::uint32_t> told{vst3::vst::kNoParamId};
  for (const Page& page : layout.pages) {
    for (const Cell& cell : page.cells) {
      for (const Layer& layer : cell.layers) {
        if (!layer.parameter || trial.plugin().find(ParamId{*layer.parameter})) continue;
        if (!told.insert(*layer.parameter).second) continue;
        trial.report(error, showsParameters, nullptr,
                     fmt::format("{}: cell {} of the page {} is id {}, which no parameter has", source,
                                 &cell - page.cells.data() + 1, quote(page.name), *layer.parameter));
      }
    }
  }
}

void checkRepresentation(Trial& trial, const std::string& bytes, const std::string& source) {
  try {
    const auto text = decodeText(bytes, source);
    if (text.find("<!ENTITY") != std::string::npos) return trial.unmeasurable(source + ", as it declares entities");
    requireValid(text, source);
  } catch (const InputError& fault) {
    return trial.report(error, isValidXml, nullptr, fault.what());
  }
  // The header names templates, curves and links but gives them no syntax, so the rest is advice.
  const auto advise = [&](const Diagnostic& fault) {
    trial.report(warning, isUnderstood, nullptr, fault.in(FrontEnd::command));
  };
  try {
    checkIds(trial, parseLayout(bytes, source, {.warn = advise, .forgives = true}), source);
  } catch (const InputError& fault) {
    advise(diagnosticOf(fault));
  }
  trial.measured(source);
}

}  // namespace

void checkXml(Trial& trial) {
  std::set<std::string> seen{""};  // A plugin may give the same XML for every remote.
  for (const auto& remote : remoteNames({})) {
    const auto bytes = trial.plugin().representation(remote);
    if (seen.insert(bytes).second) checkRepresentation(trial, bytes, remote);
    for (const auto& folder : bundledLayoutFolders(trial.survey().plugin)) {
      const auto path = folder + remote + ".xml";
      if (!pathExists(path)) continue;
      const auto shipped = readLayoutBytes(path);
      if (seen.insert(shipped).second) checkRepresentation(trial, shipped, path);
    }
  }
  if (seen.size() == 1) trial.inapplicable("it has no XML for a generic remote");
}

}  // namespace trimpot::check
