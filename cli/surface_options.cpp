#include "surface_options.h"

#include "base/fail.h"
#include "plugin_options.h"

namespace trimpot::cli {

void addSurfaceOptions(Command& command, surface::Options& options, std::vector<PluginSpec>& chain) {
  command.optionalValue("--web", "[HOST:]PORT",
                        "Serve a controller to browsers, on loopback and a free port by default",
                        [&options](const std::string& place) { options.web = place.empty() ? "0" : place; });
  command.flag("--mackie", "Add MIDI ports for a Mackie Control", sets(options.mackie));
  command.option("--osc", "[HOST:]PORT", "Take OSC over UDP, on loopback by default",
                 [&options](const std::string& place) {
                   if (place.empty()) fail("give a port, such as 9000");
                   options.osc = place;
                 });
  command.option(
      "--osc-from", "HOST,...", "Take OSC only from these senders",
      [&options](const std::string& hosts) { options.oscSenders.push_back(hosts); }, Command::Count::repeated);
  command.option(
      "--layout", "FILE.xml", "Pages for the plugin before it, as `trimpot pages --xml` writes them",
      [&options, &chain](const std::string& path) {
        lastOf(chain);
        options.layouts.resize(chain.size());
        options.layouts.back() = path;
      },
      Command::Count::repeated);
}

}  // namespace trimpot::cli
