#pragma once

#include <fmt/core.h>

#include <charconv>
#include <set>

#include "kit/vst3/shared.h"
#include "model/layout.h"

namespace trimpot::kit {

/// The plugin's pages as XML, for any of the generic remotes. All is [main].
class Vst3Representation final : public Part<vst::IXmlRepresentationController> {
 public:
  using Part::Part;

  tresult getXmlRepresentationStream(vst::RepresentationInfo& remote, sb::IBStream* stream) override {
    const auto field = [](std::span<const char> text) { return std::string(text.begin(), std::ranges::find(text, 0)); };
    const auto& about = instance_.entry.descriptor;
    Layout layout{.plugin = {"", about.name, about.vendor},
                  .remote = {field(remote.name), field(remote.vendor), field(remote.version), field(remote.host)},
                  .originator = about.vendor,
                  .comment = about.description};
    layout.pages = pagesFor(layout.remote.name);
    if (!stream || layout.pages.empty()) return kResultFalse;
    for (const unsigned char byte : classIdOf(about)) layout.plugin.classId += fmt::format("{:02X}", byte);
    for (auto& page : layout.pages) page.unit = page.unit ? page.unit : commonUnit(page);
    auto xml = toXml(layout);
    return stream->write(xml.data(), static_cast<int32>(xml.size()), nullptr);
  }

 private:
  std::vector<Page> pagesFor(std::string_view remote) const {
    const auto& pages = instance_.pages();
    if (remote == "Generic" || pages.empty()) return pages;
    if (remote == "Quick Controls 8 Cells") {
      auto first = paginate(pages, 8).front();
      for (auto& cell : first.cells)
        std::erase_if(cell.layers, [](const Layer& layer) { return layer.type == LayerType::link; });
      return {first};
    }
    constexpr std::string_view generic = "Generic ";
    if (!remote.starts_with(generic)) return {};
    std::size_t cells = 0;
    const auto* rest = std::from_chars(remote.begin() + generic.size(), remote.end(), cells).ptr;
    return cells > 0 && std::string_view(rest, remote.end()) == " Cells" ? paginate(pages, cells) : std::vector<Page>{};
  }

  std::optional<vst::UnitID> commonUnit(const Page& page) const {
    std::set<vst::UnitID> units;
    for (const auto& cell : page.cells) {
      for (const auto& layer : cell.layers) {
        if (layer.parameter) units.insert(unitIdOf(instance_.registry.find(*layer.parameter)->info.group));
      }
    }
    return units.size() == 1 ? std::optional(*units.begin()) : std::nullopt;
  }
};

}  // namespace trimpot::kit
