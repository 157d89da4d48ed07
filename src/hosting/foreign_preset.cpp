#include "hosting/foreign_preset.h"

#include <algorithm>

#include "hosting/condition.h"
#include "hosting/sound_choice.h"
#include "io/preset/state_fit.h"
#include "plugin/stand_ins.h"

namespace trimpot {
namespace {

class SoundLoader {
 public:
  SoundLoader(PluginInstance& instance, const ForeignSound& sound, const std::string& kind, const std::string& file)
      : instance_(instance),
        plugin_(instance.plugin()),
        name_(plugin_.info().name),
        sound_(sound),
        kind_(kind),
        file_(file),
        isOwn_(ownerOf(sound, plugin_) == SoundOwner::thisPlugin) {}

  /// Gives what to warn of.
  std::vector<std::string> load() {
    using Form = ForeignSound::Form;
    if (!sound_.fault.empty()) fail("this is {}, whose sound for {} cannot be read: {}", kind_, name_, sound_.fault);
    instance_.settle();  // What a plugin changes in its first blocks must not count as the file's work.
    const Condition before = conditionOf(plugin_);
    if (sound_.form == Form::sysex) {
      sendMessages();
    } else if (sound_.form == Form::raw || (sound_.form == Form::state && sound_.format == plugin_.info().format)) {
      handOver(sound_.state);
    } else if (plugin_.format().traits.capabilities.hostHoldsValues) {
      failOtherFormat();
    } else if (sound_.form == Form::values) {
      setValues();
    } else {
      handOver({fitted(before.state)});
    }
    instance_.idle();
    instance_.settle();
    if (conditionOf(plugin_) == before) {
      fail(
          "this is {}, and it changed nothing in {}. The plugin ignores it, or starts with that sound. Check that it "
          "is for this plugin, or leave it out",
          kind_, name_);
    }
    for (const auto& part : sound_.leftOut)
      warnings_.push_back(fmt::format("a preset gives {} only its state, and leaves out {}", name_, part));
    return warnings_;
  }

 private:
  [[noreturn]] void failOtherFormat() const {
    fail("this is {}, which {} cannot take as {}. Load the plugin in another format", kind_, name_,
         plugin_.format().traits.title);
  }

  void handOver(const State& state) {
    if (plugin_.loadState(state)) return;
    fail<Code::refused>(
        "{} refused the state in {}, which is {}. It may be damaged, or be for another plugin or version", name_, file_,
        kind_);
  }

  // Many plugins answer that they have taken any bytes at all, and then play their defaults or silence.
  std::string fitted(const std::optional<State>& saved) {
    if (!saved) failOtherFormat();
    auto [bytes, likeness] = fitState(sound_.state.main, saved->main);
    if (likeness == Likeness::different && !isOwn_) {
      fail("this is {}, and what it holds is unlike the state that {} saves. It is damaged, or for another plugin",
           kind_, name_);
    }
    if (likeness == Likeness::different) {
      warnings_.push_back(fmt::format("this is {} for {}, but unlike the state that its {} saves. Check the sound",
                                      kind_, name_, plugin_.format().traits.title));
    }
    if (likeness == Likeness::unknown && !isOwn_) doubtOwner();
    return bytes;
  }

  void doubtOwner() {
    warnings_.push_back(
        fmt::format("this is {}, and nothing in it shows that it is for {}. Check the sound", kind_, name_));
  }

  // A plugin's wrapper adds parameters that its VST2 does not have.
  void setValues() {
    auto parameters = visibleParameters(plugin_.parameters(), plugin_.noteInput());
    std::erase_if(parameters, [](const Parameter& parameter) { return parameter.flags.program; });
    const auto& values = sound_.values;
    if (parameters.size() == values.size() + 1)
      std::erase_if(parameters, [](const Parameter& parameter) { return parameter.flags.bypass; });
    if (parameters.size() != values.size()) {
      fail(
          "this is {} with {} values, and {} has {} parameters. Load it into the plugin and the version that it is for",
          kind_, values.size(), name_, parameters.size());
    }
    if (!isOwn_) doubtOwner();
    // A choice of type may reset the values that depend on it, so those are set again.
    for (int pass = 0; pass < 2; ++pass) {
      if (pass > 0) instance_.settle();
      for (std::size_t i = 0; i < values.size(); ++i) {
        if (!parameters[i].flags.readOnly) plugin_.setValue(parameters[i].id, parameters[i].nearest(values[i]));
      }
      instance_.idle();
    }
  }

  void sendMessages() {
    if (!plugin_.noteInput().takesSysex)
      fail("this is {}, and {} takes no such messages. Load it into the instrument that it is for", kind_, name_);
    constexpr std::size_t bytesInABlock = 1024;  // A longer message has a block to itself.
    constexpr std::uint8_t endOfMessage = 0xf7;
    std::span rest(reinterpret_cast<const std::uint8_t*>(sound_.state.main.data()), sound_.state.main.size());
    const std::size_t usualRoom = instance_.setup.maxEvents;
    while (!rest.empty()) {
      std::vector<Event> events;
      std::size_t bytes = 0;
      while (!rest.empty()) {
        const std::size_t size = std::ranges::find(rest, endOfMessage) - rest.begin() + 1;
        if (bytes > 0 && bytes + size > bytesInABlock) break;
        events.push_back({.kind = Event::Kind::sysex, .sysex = rest.first(size)});
        bytes += size;
        rest = rest.subspan(size);
      }
      // Where a format's queue is measured in bytes, each event stands for a few.
      if (bytes > instance_.setup.maxEvents) {
        instance_.setup.maxEvents = std::max(bytes, bytesInABlock);
        instance_.deactivate();
      }
      instance_.preroll({}, events);
    }
    instance_.deactivate();
    instance_.setup.maxEvents = usualRoom;
  }

  PluginInstance& instance_;
  Plugin& plugin_;
  const std::string& name_;
  const ForeignSound& sound_;
  const std::string &kind_, &file_;
  bool isOwn_;
  std::vector<std::string> warnings_;
};

}  // namespace

std::string loadForeignPreset(PluginInstance& instance, const Preset& preset, const std::string& file,
                              const std::string& program) {
  std::string place = file.empty() ? "the preset" : file;
  const auto load = [&] {
    const auto [sound, isByName] = chooseSound(preset, instance.plugin(), program);
    for (const auto& warning : SoundLoader(instance, *sound, preset.kind, place).load()) {
      // One without a name is being loaded again, and has been warned of.
      if (!file.empty()) instance.plugin().context().warn(Diagnostic(Code::presetIncomplete, warning).at(file));
    }
    return isByName ? std::string() : program;
  };
  return withPlace([&] { return place; }, load);
}

}  // namespace trimpot
