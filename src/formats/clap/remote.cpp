// Remote controls and parameter indication.
#include <algorithm>

#include "formats/clap/clap_plugin.h"

namespace trimpot::clap {
namespace {

constexpr std::uint32_t mostPages = 100'000;

template <class Extension>
const Extension* either(const Callbacks& callbacks, const char* id, const char* draftId) {
  const auto* extension = callbacks.extension<Extension>(id);
  return extension ? extension : callbacks.extension<Extension>(draftId);
}

}  // namespace

const HostRemoteControls hostRemoteControls{
    [](const clap_host_t* host) { Callbacks::of(host).request(Change::pages); },
    [](const clap_host_t* host, clap_id page) { Callbacks::of(host).suggestedPage = page; },
};

std::vector<Page> ClapPlugin::remotePages() {
  const auto guard = busy("describing its pages");
  const auto* controls = either<PluginRemoteControls>(callbacks_, remoteControlsId, remoteControlsDraftId);
  pageIds_.clear();
  std::vector<Page> pages;
  const auto count = controls && controls->count && controls->get ? controls->count(callbacks_.plugin) : 0;
  for (std::uint32_t index = 0; index < std::min(count, mostPages); ++index) {
    RemoteControlsPage given{};
    std::ranges::fill(given.parameters, CLAP_INVALID_ID);
    if (!controls->get(callbacks_.plugin, index, &given)) continue;
    pageIds_.push_back(given.id);
    Page& page = pages.emplace_back(Page{.name = textIn(given.name), .section = textIn(given.section)});
    for (const clap_id id : given.parameters) {
      Cell& cell = page.cells.emplace_back();
      if (id != CLAP_INVALID_ID && find(ParamId{id})) cell.layers.push_back({.parameter = id});
    }
    while (!page.cells.empty() && page.cells.back().layers.empty()) page.cells.pop_back();
  }
  return pages;
}

std::optional<std::size_t> ClapPlugin::takeSuggestedPage() {
  const clap_id id = callbacks_.suggestedPage.exchange(CLAP_INVALID_ID);
  if (id == CLAP_INVALID_ID) return {};
  const auto found = std::ranges::find(pageIds_, id);
  return found == pageIds_.end() ? std::nullopt : std::optional<std::size_t>(found - pageIds_.begin());
}

void ClapPlugin::indicateMapping(ParamId id, const std::string& label, const std::string& description) {
  const auto guard = busy("showing a mapping");
  const auto* indication = either<PluginIndication>(callbacks_, indicationId, indicationDraftId);
  if (!indication || !indication->setMapping || !find(id)) return;
  const bool isMapped = !label.empty();
  indication->setMapping(callbacks_.plugin, raw(id), isMapped, nullptr, isMapped ? label.c_str() : nullptr,
                         isMapped ? description.c_str() : nullptr);
}

void ClapPlugin::indicateAutomation(ParamId id, AutomationState state) {
  const auto guard = busy("showing its automation");
  const auto* indication = either<PluginIndication>(callbacks_, indicationId, indicationDraftId);
  if (!indication || !indication->setAutomation || !find(id)) return;
  indication->setAutomation(callbacks_.plugin, raw(id), static_cast<std::uint32_t>(state), nullptr);
}

}  // namespace trimpot::clap
