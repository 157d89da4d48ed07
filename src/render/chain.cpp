#include "render/chain.h"

#include <cstdlib>

#include "base/quantity.h"
#include "base/text.h"
#include "render/offline.h"

namespace trimpot {
namespace {

int findOutput(Plugin& plugin, const std::string& name) {
  const auto outputs = plugin.buses().outputs;
  const auto isNamed = [&](const Bus& bus) { return fold(bus.name) == fold(name); };
  const auto named = std::ranges::count_if(outputs, isNamed);
  if (named == 1) return static_cast<int>(std::ranges::find_if(outputs, isNamed) - outputs.begin());
  std::string choices;
  for (int index = 0; index < std::ssize(outputs); ++index) {
    if (name == std::to_string(index)) return index;
    choices += fmt::format("{}{} \"{}\"", index ? ", " : "", index, outputs[index].name);
  }
  fail("--bus: {} has {} \"{}\". Give the name or the index of one of these: {}", plugin.info().name,
       named ? "several output buses named" : "no output bus", name, choices.empty() ? "it has none" : choices);
}

// Mono to stereo and stereo to mono are what users expect; anything else loses or lacks channels.
void warnOfWidth(AutomatedPlugin& stage, int given) {
  Processor& processor = stage.processor();
  const auto taken = std::ssize(processor.inputs[processor.buses().mainInput()]);
  const auto& name = stage.plugin().info().name;
  const auto& warn = stage.plugin().context().warn;
  if (given > 0 && taken == 0) warn(fmt::format("{} has no audio input, so the audio before it is not heard", name));
  if (taken > 1 && given > taken)
    warn(fmt::format("{} takes {} channels, so it gets only the first {} of {}", name, taken, taken, given));
}

}  // namespace

Chain::Chain(Host& host, std::span<const PluginJob> jobs, std::span<const Recipe> recipes, const MidiSequence& sequence,
             const Feeds& feeds, const Timing& timing, InstancePool* pool) {
  std::srand(1);  // As a new process has it, for plugins that draw on rand() without a seed: ZamGrains.
  std::vector<std::unique_ptr<Plugin>> plugins;
  for (const auto& job : jobs) {
    Plugin& plugin = *plugins.emplace_back(pool && job.reuses ? pool->take(job.plugin, timing) : host.load(job.plugin));
    Wiring& wiring = wirings_.emplace_back();
    wiring.feedsSidechain = feeds.hasSidechain && plugin.buses().sidechain() >= 0;
    wiring.playsMidi = feeds.hasMidi && plugin.noteInput().exists();
    wiring.reportsEdits = feeds.reportsEdits;
    wiring.carriesOn = feeds.carriesOn;
    for (const auto& bus : job.busFiles) wiring.extraOutputs.push_back(findOutput(plugin, bus.name));
  }
  if (feeds.hasSidechain && std::ranges::none_of(wirings_, &Wiring::feedsSidechain)) {
    fail("--sidechain: {} a sidechain input. Leave it out; `trimpot info` lists a plugin's buses",
         jobs.size() == 1 ? plugins.front()->info().name + " does not have" : "none of the plugins has");
  }
  // The first may still have controllers mapped, and says what it cannot receive.
  if (feeds.hasMidi && std::ranges::none_of(wirings_, &Wiring::playsMidi)) wirings_.front().playsMidi = true;

  int width = feeds.inputChannels;
  for (std::size_t i = 0; i < jobs.size(); ++i) {
    wirings_[i].inputChannels = width;
    AutomatedPlugin& stage = stages_.emplace_back(std::move(plugins[i]), recipes[i], sequence, wirings_[i], timing);
    warnOfWidth(stage, width);
    width = OfflineRender::widthOf(stage);
  }
}

int Chain::outputWidth(std::size_t index, int bus) {
  if (const int width = OfflineRender::widthOf(stages_[index], bus); width > 0) return width;
  fail("{} puts out no audio to write. End the chain with a plugin that does", stages_[index].plugin().info().name);
}

void Chain::shelve(InstancePool& pool, std::span<const PluginJob> jobs) {
  for (std::size_t i = 0; i < jobs.size(); ++i) {
    if (jobs[i].reuses) pool.put(jobs[i].plugin, stages_[i].instance().release());
  }
}

}  // namespace trimpot
