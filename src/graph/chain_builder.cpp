#include "graph/chain_builder.h"

#include "base/text.h"
#include "timeline/habit_question.h"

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
  fail<Code::unknownName>("{}: {} has {} \"{}\". Give the name or the index of one of these: {}",
                          option("buses", "--bus"), plugin.info().name,
                          named ? "several output buses named" : "no output bus", name,
                          choices.empty() ? "it has none" : choices);
}

int inputWidthOf(AutomatedPlugin& plugin) {
  Processor& processor = plugin.processor();
  return static_cast<int>(processor.inputs[processor.buses().mainInput()].size());
}

}  // namespace

ProjectGraph::ChainBuilder::ChainBuilder(ProjectGraph& owner, std::size_t track)
    : owner_(owner),
      index_(track),
      track_(owner.project_.tracks[track]),
      state_(owner.tracks_[track]),
      warn_(owner.context().warn),
      awaitsPort_(owner.isOpen(track)),
      audio_(state_.input) {}

void ProjectGraph::ChainBuilder::build() {
  owner_.inTrack(index_, {}, [&] {
    const auto mayPlayMidi = [&](const auto& loaded) {
      return loaded && (state_.midi.exists() || state_.loaded.size() > 1) && loaded->plugin().noteInput().exists();
    };
    std::ranges::transform(state_.loaded, std::back_inserter(takesNotes_), mayPlayMidi);
    const bool isHeard = std::ranges::count(takesNotes_, true) > 0 || isMidiWantedAfter(takesNotes_.size());
    // The first plugin may still have controllers mapped, and says what it cannot receive.
    mustOfferMidi_ = state_.midi.exists() && !isHeard;
    const bool wasGivenMidi = track_.hasMidi() || !track_.midiFrom.empty();
    // What comes in at a project's port is meant for its instruments, not for each effect.
    if (mustOfferMidi_ && !wasGivenMidi && !owner_.project_.isChain()) {
      const auto first = std::ranges::find_if(state_.loaded, [](const auto& loaded) { return loaded != nullptr; });
      mustOfferMidi_ = first != state_.loaded.end() && !(*first)->plugin().noteInput().mappings.empty();
    }
    if (state_.midi.hasPort && track_.midiFrom.empty() && (isHeard || mustOfferMidi_))
      owner_.ports_.midiTracks.push_back(index_);
    if (mustOfferMidi_ && wasGivenMidi && std::ranges::all_of(track_.chain, &PluginSpec::bypass))
      warn_({Code::midiUnheard, "no plugin plays its MIDI. Give it an instrument"});
  });
  state_.blends.resize(track_.chain.size());
  for (std::size_t slot = 0; slot < track_.chain.size(); ++slot) {
    if (state_.loaded[slot]) owner_.inTrack(index_, track_.chain[slot].place, [&] { addPlugin(slot); });
  }
  if (awaitsPort_) audio_ = &owner_.addPort(index_, 2);
  state_.chained = audio_;
}

bool ProjectGraph::ChainBuilder::isMidiWantedAfter(std::size_t slot) const {
  for (++slot; slot < takesNotes_.size(); ++slot) {
    if (takesNotes_[slot]) return true;
  }
  return owner_.routing_.givesMidi(index_) || !track_.midiOutput.empty();
}

Wiring ProjectGraph::ChainBuilder::wiringOf(std::size_t slot, Plugin& plugin) {
  const PluginSpec& spec = track_.chain[slot];
  const Use& use = owner_.use_;
  const bool hasSidechain = plugin.buses().sidechain() >= 0;
  if (!spec.sidechain.empty() && !hasSidechain) {
    fail("{}: {} does not have a sidechain input. Leave it out; {} lists a plugin's buses", option("sidechain"),
         plugin.info().name, infoListing());
  }
  Wiring wiring{.inputChannels = audio_ ? audio_->width() : 0,
                .inputMask = audio_ ? audio_->mask() : 0,
                .channels = spec.channels};
  wiring.feedsSidechain = hasSidechain && (!spec.sidechain.empty() || owner_.sidechain_ || use.hasSidechainPorts);
  wiring.playsMidi = state_.midi.exists() && (takesNotes_[slot] || std::exchange(mustOfferMidi_, false));
  wiring.feedsMidi = wiring.playsMidi && (state_.midi.hasPort || !state_.midi.plugins.empty());
  wiring.collectsMidi = isMidiWantedAfter(slot) && plugin.noteOutput().exists;
  wiring.reportsEdits = use.reportsEdits;
  wiring.carriesOn = use.carriesOn;
  for (const BusRoute& bus : spec.buses) wiring.extraOutputs.push_back(findOutput(plugin, bus.bus));
  return wiring;
}

void ProjectGraph::ChainBuilder::addPlugin(std::size_t slot) {
  const PluginSpec& spec = track_.chain[slot];
  auto plugin = std::move(state_.loaded[slot]);
  const std::string name = plugin->plugin().info().name;
  const Wiring wiring = wiringOf(slot, plugin->plugin());
  const bool isMidiEffect = plugin->plugin().noteOutput().isEffect;
  const std::size_t first = owner_.instances_.size();

  // A bypass would leave a MIDI effect's notes, and the extra outputs, as they are.
  state_.blends[slot] = !isMidiEffect && spec.buses.empty();
  blend_ = state_.fader->blends.data() + slot;
  fed_ = nullptr;
  Ring* wet = nullptr;
  if (spec.eachChannel && (awaitsPort_ || wiring.inputChannels > 1)) {
    wet = addForEachChannel(slot, std::move(plugin), wiring);
  } else {
    Instance& instance = addInstance(slot, std::move(plugin), wiring, {});
    wet = addOutput(*instance.node, PluginNode::mainBus);
    addBuses(spec, *instance.node, wiring);
    if (isMidiEffect && audio_ && (!wet || inputWidthOf(*instance.plugin) == 0)) {
      wet = audio_;
    } else {
      warnOfWidth(spec, *instance.plugin);
    }
  }
  audio_ = blend(wet, spec);

  MidiFlow& midi = state_.midi;
  if (isMidiEffect) {
    midi = {.written = midi.setup, .setup = midi.setup};
    if (!wiring.collectsMidi)
      warn_({Code::midiUnheard,
             fmt::format("{} is a MIDI effect, and nothing takes its MIDI. Put an instrument after it", name)});
  }
  if (wiring.collectsMidi) midi.plugins.push_back(owner_.instances_[first].node);
}

ProjectGraph::Instance& ProjectGraph::ChainBuilder::addInstance(std::size_t slot,
                                                                std::unique_ptr<PluginInstance> loaded,
                                                                const Wiring& wiring, std::optional<int> channel) {
  const PluginSpec& spec = track_.chain[slot];
  const MidiFlow& midi = state_.midi;
  Instance& instance = owner_.instances_.emplace_back(Instance{index_, slot, channel.value_or(0)});
  instance.hearsTrackMidi = midi.hasWritten;
  instance.plugin = std::make_unique<AutomatedPlugin>(std::move(loaded), spec, *midi.written, wiring);
  AutomatedPlugin& plugin = *instance.plugin;
  allowForHabits(plugin, owner_.pool_.host().habits(), spec, *midi.written, wiring);

  if (const int width = inputWidthOf(plugin); std::exchange(awaitsPort_, false) && width > 0)
    audio_ = &owner_.addPort(index_, width);
  if (!fed_) fed_ = blend_->feed.isAlways(1) ? audio_ : owner_.sum({{audio_, {&blend_->feed}}});
  plugin.scheduler().follow(owner_.use_.playhead, owner_.inputs_.passes.get());
  const auto sidechain = wiring.feedsSidechain ? sidechainOf(spec, plugin, channel) : PluginNode::Input{};
  instance.node = &owner_.graph_.add<PluginNode>(plugin, PluginNode::Input{fed_, channel}, sidechain,
                                                 owner_.project_.isChain() ? "" : track_.name);
  instance.node->keepsPeriods = owner_.inputs_.passes != nullptr;
  if (!spec.sidechain.empty() && instance.channel == 0)
    owner_.paths_.push_back({owner_.routing_.find(spec.sidechain), index_, "sidechain", sidechain.ring, instance.node});
  if (!wiring.feedsMidi) return instance;
  if (midi.hasPort) instance.node->midiInputs.push_back(owner_.ports_.midi.emplace_back(&owner_.graph_.addMidiQueue()));
  for (PluginNode* source : midi.plugins) instance.node->midiInputs.push_back(&owner_.midiFrom(*source));
  return instance;
}

Ring* ProjectGraph::ChainBuilder::addForEachChannel(std::size_t slot, std::unique_ptr<PluginInstance> first,
                                                    Wiring wiring) {
  if (std::exchange(awaitsPort_, false)) audio_ = &owner_.addPort(index_, 2);
  wiring.inputChannels = wiring.channels = 1;
  wiring.inputMask = 0;
  wiring.isForOneChannel = true;
  std::vector<Signal> channels;
  const PluginSpec& spec = track_.chain[slot];
  const Lineup::Entry entry{spec.plugin, StartingSound::of(spec.initial), spec.reuses};
  for (int channel = 0; channel < audio_->width(); ++channel) {
    auto plugin = channel == 0 ? std::move(first) : owner_.pool_.takeOne(entry, owner_.project_.timing);
    Instance& instance = addInstance(slot, std::move(plugin), wiring, channel);
    Ring* output = addOutput(*instance.node, PluginNode::mainBus);
    if (!output || output->width() != 1 || inputWidthOf(*instance.plugin) == 0) {
      fail("{} is for mono effects, and {} has {} channels in and {} out. Leave it out", option("each_channel"),
           instance.plugin->plugin().info().name, inputWidthOf(*instance.plugin), output ? output->width() : 0);
    }
    channels.push_back({.ring = output, .channel = channel});
    wiring.collectsMidi = false;
  }
  Ring& joined = owner_.graph_.addRing(audio_->width(), audio_->mask());
  owner_.graph_.add<MixNode>(std::move(channels), joined);
  return &joined;
}

PluginNode::Input ProjectGraph::ChainBuilder::sidechainOf(const PluginSpec& spec, AutomatedPlugin& plugin,
                                                          std::optional<int> channel) {
  Processor& processor = plugin.processor();
  const auto taken = static_cast<int>(processor.inputs[processor.buses().sidechain()].size());
  Ring* ring = owner_.sidechain_;
  if (!spec.sidechain.empty()) {
    ring = owner_.tracks_[owner_.routing_.find(spec.sidechain)].chained;
    if (!ring)
      warn_({Code::sidechainSilent, fmt::format("the track \"{}\" has no audio for {}'s sidechain", spec.sidechain,
                                                plugin.plugin().info().name)});
  } else if (!ring) {
    ring = owner_.ports_.sidechains.emplace_back(&owner_.graph_.addRing(taken));
  }
  if (ring && channel && ring->width() == audio_->width()) return {ring, channel};
  if (ring && taken > 1 && ring->width() > taken) {
    warn_({Code::downmixed, fmt::format("{}'s sidechain takes {} channels, so it gets only the first {} of {}",
                                        plugin.plugin().info().name, taken, taken, ring->width())});
  }
  return {ring};
}

// Null if the bus has no channels.
Ring* ProjectGraph::ChainBuilder::addOutput(PluginNode& node, int bus) {
  Processor& processor = node.plugin().processor();
  const int index = bus == PluginNode::mainBus ? processor.buses().mainOutput() : bus;
  const auto width = static_cast<int>(processor.outputs[index].size());
  if (width == 0) return nullptr;
  // A plugin that keeps the width keeps each channel's speaker, whatever it calls them itself.
  const bool keepsSpeakers = bus == PluginNode::mainBus && audio_ && audio_->width() == width && audio_->mask() != 0 &&
                             inputWidthOf(node.plugin()) == width;
  Ring& ring = owner_.graph_.addRing(width, keepsSpeakers ? audio_->mask() : processor.buses().outputs[index].mask);
  node.addOutput(bus, ring);
  return &ring;
}

void ProjectGraph::ChainBuilder::addBuses(const PluginSpec& spec, PluginNode& node, const Wiring& wiring) {
  for (std::size_t i = 0; i < spec.buses.size(); ++i) {
    const BusRoute& bus = spec.buses[i];
    Ring* ring = addOutput(node, wiring.extraOutputs[i]);
    if (!ring)
      fail("{} puts out no audio on its bus \"{}\". Leave it out", node.plugin().plugin().info().name, bus.bus);
    if (bus.file.empty()) {
      owner_.arrive(index_, owner_.routing_.find(bus.track), "bus", {ring});
    } else {
      owner_.busFiles_.push_back({bus.file, ring});
    }
  }
}

// A plugin that is written as all wet gives the track its width, whatever its mix does later.
Ring* ProjectGraph::ChainBuilder::blend(Ring* wet, const PluginSpec& spec) {
  const auto& [mix, feed] = *blend_;
  if ((mix.isAlways(1) && feed.isAlways(1)) || wet == audio_) return wet;
  Ring* dry = audio_;
  if (spec.mix == 1 && !wet) return nullptr;
  if (spec.mix == 1 && dry && dry->width() > wet->width()) {
    ChannelMatrix fit(wet->width(), std::vector<double>(dry->width(), wet->width() == 1 ? 1.0 / dry->width() : 0));
    for (int i = 0; wet->width() > 1 && i < wet->width(); ++i) fit[i][i] = 1;
    dry = owner_.mapped(dry, fit);
  }
  if (mix.isAlways(spec.mix) && feed.isAlways(1))
    return owner_.sum({{dry, {&owner_.constants_.emplace_back(1 - spec.mix)}}, {wet, {&mix}}});
  return owner_.sum({{.ring = dry, .gains = {&mix, &feed}, .isRest = true}, {wet, {&mix}}});
}

// Mono into stereo is what users expect; anything else loses channels.
void ProjectGraph::ChainBuilder::warnOfWidth(const PluginSpec& spec, AutomatedPlugin& plugin) const {
  const int given = audio_ ? audio_->width() : 0, taken = inputWidthOf(plugin);
  const auto& name = plugin.plugin().info().name;
  if (given <= taken) return;
  if (taken == 0) {
    if (spec.mix == 1)
      warn_({Code::audioUnheard, fmt::format("{} has no audio input, so the audio before it is not heard", name)});
  } else if (taken > 1) {
    warn_({Code::downmixed,
           fmt::format("{} takes {} channels, so it gets only the first {} of {}", name, taken, taken, given)});
  } else if (spec.channels != 1 && owner_.use_.hasPorts) {  // `live` and `edit` have neither option.
    warn_({Code::downmixed, fmt::format("{} is mono, so it gets the mean of {} channels", name, given)});
  } else if (spec.channels != 1) {
    warn_({Code::downmixed,
           say("{} is mono, so it gets the mean of {} channels. Give {} to keep them apart, or {} if the mean is meant",
               name, given, option("each_channel"),
               phrase({"--channels 1", "\"channels\": 1", "channels=1", "channels = 1"}))});
  }
}

}  // namespace trimpot
