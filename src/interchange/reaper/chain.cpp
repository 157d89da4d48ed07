// An FXCHAIN: its plugins, their states and their lanes.
#include <algorithm>

#include "base/input_limits.h"
#include "base/quantity.h"
#include "base/text.h"
#include "interchange/reaper/context.h"
#include "interchange/reaper/plugin_chunk.h"
#include "io/input_file.h"

namespace trimpot::reaper {
namespace {

using daw::Device;

class ChainReader {
 public:
  ChainReader(Context& context, std::size_t channel, bool isOn)
      : context_(context),
        song_(context.song),
        channel_(channel),
        devices_(song_.channels[channel].devices),
        isOn_(isOn) {}

  void read(const Line& chain) {
    for (std::size_t i = 0; i < chain.lines.size(); ++i) {
      const Line& line = chain.lines[i];
      const auto following = std::span(chain.lines).subspan(i + 1);
      if (line.key == "BYPASS") {
        bypass_ = &line;
      } else if (isDevice(line)) {
        addDevice(line, {following.begin(), std::ranges::find_if(following, isDevice)});
      }
    }
  }

 private:
  Device& device() { return devices_.back(); }
  void lacks(const std::string& what) {
    song_.lacksInDevice(channel_, devices_.size() - 1, fmt::format("{} of {}", what, quote(device().name)));
  }

  void addDevice(const Line& plugin, std::span<const Line> extras) {
    if (devices_.size() >= limits::chainPlugins) fail("a chain holds up to {} plugins. Split it", limits::chainPlugins);
    const auto [title, kind, name] = titleOf(plugin);
    Device& added = devices_.emplace_back();
    added.name = name;
    added.isInstrument = kind.ends_with('i');
    added.spec.plugin = title.empty() ? "unnamed" : title;
    added.spec.place = context_.placeOf(plugin);

    bool isBypassed = bypass_ && bypass_->whole(0) != 0, bypassMoves = false;
    for (const Line& line : extras) {
      if (line.key != "PARMENV" || !line.text(0).ends_with(":bypass")) continue;
      const auto lane = readEnvelope(context_, channel_, line, {EnvelopeScale::Kind::toggle});
      bypassMoves = lane && !lane->isConstant();
      if (lane) isBypassed = !bypassMoves && lane->front() > 0.5;
    }
    added.isOn = isOn_ && !isBypassed && !(bypass_ && bypass_->whole(1) != 0);
    added.spec.bypass = !added.isOn;
    bypass_ = nullptr;

    identify(plugin);
    if (bypassMoves) lacks("the lane of the bypass");
    for (const Line& line : extras) {
      if (line.key == "WET") added.spec.mix = std::clamp(line.value(0, 1), 0.0, 1.0);
      if (line.key == "WET" && line.whole(1) != 0) lacks("the delta solo");
      if (line.key == "PARALLEL" && line.whole(0) != 0) lacks("the parallel routing");
      if (line.key == "PROGRAMENV" && isModulating(line)) lacks("the parameter modulation");
      if (line.key == "PARMENV" && !line.text(0).ends_with(":bypass")) addLane(line);
    }
  }

  static bool isModulating(const Line& modulation) {
    return modulation.whole(1) == 0 &&
           (modulation["LFO"].whole(0) != 0 || modulation["AUDIOCTL"].whole(0) != 0 || modulation["PLINK"]);
  }

  void identify(const Line& plugin) {
    valuePrefix_ = "norm:";
    hasIds_ = true;
    try {
      if (const auto id = classIdOf(plugin); !id.empty()) {
        device().spec.plugin = "vst3:" + id;
        return readVst3({"vst3", id, device().name}, plugin.bytes());
      }
      if (plugin.key == "CLAP") return readClap(plugin);
    } catch (const InputError&) {
      return song_.lacksDevice(channel_, devices_.size() - 1,
                               fmt::format("the plugin {}, whose state is damaged", quote(device().name)));
    }
    valuePrefix_ = "plain:";
    hasIds_ = false;
    const auto kind = plugin.key == "VST"         ? "VST2 plugin"
                      : plugin.key == "CONTAINER" ? "FX container"
                                                  : printable(validUtf8(plugin.key)) + " plugin";
    song_.lacksDevice(channel_, devices_.size() - 1, fmt::format("the {} {}", kind, quote(device().name)));
  }

  void readClap(const Line& plugin) {
    const std::string id = printable(validUtf8(plugin.text(1)));
    device().spec.plugin = "clap:" + id;
    device().sidechain = Device::Sidechain::unknown;
    valuePrefix_ = "plain:";
    if (auto state = plugin["STATE"].bytes(); !state.empty())
      device().spec.initial.preset = Preset{"clap", id, device().name, {std::move(state)}};
    if (!plugin["IN_PINS"].lines.empty() || !plugin["OUT_PINS"].lines.empty()) lacks("the pin connections");
  }

  static bool isStraight(const std::vector<std::uint64_t>& pins) {
    constexpr std::uint64_t mainPair = 3;
    if (pins.size() == 1) return (pins[0] & mainPair) != 0;
    for (std::size_t i = 0; i < pins.size(); ++i) {
      if (i < 2 ? pins[i] != i + 1 : (pins[i] & mainPair) != 0) return false;
    }
    return true;
  }

  void readVst3(Preset preset, const std::string& bytes) {
    if (bytes.empty()) return;
    const auto [code, inputs, outputs, payload] = parseVstBlock(bytes);
    device().outputPins = outputs;
    if (payload.starts_with(valuesMark)) {
      return song_.lacksDevice(
          channel_, devices_.size() - 1,
          fmt::format("the plugin {}, for which a list of values is stored in place of a state, as for its VST2",
                      quote(device().name)));
    }
    preset.state = vst3StateIn(payload);
    if (preset.state != State{}) device().spec.initial.preset = std::move(preset);
    if (!isStraight(inputs) || !isStraight(outputs)) lacks("the pin connections");
    device().isMono = outputs.size() == 1;
    if (device().isMono && (outputs[0] & 3) != 3) lacks("the output on one side only");
    constexpr std::uint64_t secondPair = 12;
    if (std::ranges::any_of(inputs, [](std::uint64_t pin) { return (pin & secondPair) != 0; }))
      device().sidechain = Device::Sidechain::yes;
  }

  void addLane(const Line& envelope) {
    const auto target = envelope.text(0);
    const auto colon = std::min(target.find(':'), target.size());
    const auto id = target.substr(std::min(colon + 1, target.size()));
    const double low = envelope.value(1), high = std::max(low, envelope.value(2, 1));
    const auto lane = readEnvelope(context_, channel_, envelope, {EnvelopeScale::Kind::parameter, low, high});
    if (!lane) return;
    if (id == "wet" && lane->isConstant()) return void(device().spec.mix = std::clamp(lane->front(), 0.0, 1.0));
    if (id == "wet") return lacks("the lane of the wet level");
    if (id == "delta") return lane->is(0) ? void() : lacks("the lane of the delta solo");
    const auto number = hasIds_ ? parseNumber(id) : std::nullopt;
    auto name = number && std::abs(*number) <= UINT32_MAX
                    ? fmt::format("id:{}", static_cast<std::uint32_t>(static_cast<std::int64_t>(*number)))
                    : fmt::format("index:{}", envelope.whole(0));
    const auto textOf = [&](double value) { return valuePrefix_ + formatNumber(std::clamp(value, low, high)); };
    device().spec.lanes.push_back({.parameter = std::move(name), .points = lane->points(textOf)});
  }

  Context& context_;
  daw::Song& song_;
  std::size_t channel_;
  std::vector<Device>& devices_;
  bool isOn_, hasIds_ = false;
  const Line* bypass_ = nullptr;
  const char* valuePrefix_ = "";
};

}  // namespace

void readChain(Context& context, std::size_t channel, const Line& chain, bool isOn) {
  ChainReader(context, channel, isOn).read(chain);
}

}  // namespace trimpot::reaper
