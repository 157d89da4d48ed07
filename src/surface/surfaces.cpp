#include "surface/surfaces.h"

namespace trimpot::surface {

struct Surfaces::Parts {};

Surfaces::Surfaces(Rig&, RunLoop&, const Options& options, SendMidi, const Warn&) {
  if (!options.web.empty() || !options.osc.empty() || options.mackie) fail("this build has no control surfaces");
}
Surfaces::~Surfaces() = default;

std::vector<std::string> Surfaces::announcements() const { return {}; }
void Surfaces::fromMackie(std::span<const std::uint8_t>) {}
void Surfaces::redrawMackie() {}
void Surfaces::valueChanged(Address) {}
void Surfaces::pluginChanged(std::size_t, unsigned) {}
void Surfaces::automationChanged(Address, AutomationState) {}

}  // namespace trimpot::surface
