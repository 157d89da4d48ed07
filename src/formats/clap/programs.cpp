// The presets that a plugin's module lists are its programs.
#include "base/text.h"
#include "formats/clap/clap_plugin.h"
#include "formats/clap/preset_discovery.h"

namespace trimpot::clap {
namespace {

const PluginPresetLoad* presetLoaderOf(const Callbacks& callbacks) {
  const auto* loader = callbacks.extension<PluginPresetLoad>(presetLoadId);
  return loader ? loader : callbacks.extension<PluginPresetLoad>(presetLoadDraftId);
}

}  // namespace

const HostPresetLoad hostPresetLoad{
    .failed =
        [](const clap_host_t* host, PresetPlace, const char*, const char*, std::int32_t, const char* message) {
          auto& self = Callbacks::of(host);
          if (!self.expectMainThread("clap_host_preset_load.on_error off the main thread")) return;
          const auto cause = printable(validUtf8(message ? message : "it gives no reason"));
          if (self.presetFailure) {
            *self.presetFailure = cause;
          } else {
            self.owner.context().warn(
                {Code::presetIncomplete, say("{} could not load a preset: {}", self.owner.info().name, cause)});
          }
        },
    .loaded = [](const clap_host_t* host, PresetPlace, const char*,
                 const char*) { Callbacks::of(host).request(Change::values); },
};

std::vector<Program> ClapPlugin::programs() {
  const auto guard = busy("listing its presets");
  if (!presetLoaderOf(callbacks_)) return {};
  if (!*programs_) {
    *programs_ = discoverPresets(entry_, info(), context().vitals.main());
    hasListed_ = true;
  }
  return programs_->value();
}

bool ClapPlugin::forgetPrograms() { return !hasListed_ && std::exchange(*programs_, std::nullopt); }

void ClapPlugin::loadProgram(const Program& program) {
  const auto guard = busy("loading a preset");
  const auto orNull = [](const std::string& text) { return text.empty() ? nullptr : text.c_str(); };
  const auto place = program.location.empty() ? PresetPlace::plugin : PresetPlace::file;
  callbacks_.presetFailure.emplace();
  const bool isLoaded =
      presetLoaderOf(callbacks_)->load(callbacks_.plugin, place, orNull(program.location), orNull(program.key));
  const auto cause = std::exchange(callbacks_.presetFailure, {}).value_or("");
  if (isLoaded && cause.empty()) return;
  fail<Code::refused>("{} refused its program \"{}\"{}. Choose another", info().name, program.name,
                      cause.empty() ? "" : ": " + cause);
}

}  // namespace trimpot::clap
