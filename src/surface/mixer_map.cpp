#include "surface/mixer_map.h"

#include <algorithm>
#include <cmath>

#include "base/fail.h"
#include "base/quantity.h"
#include "base/text.h"
#include "io/input_file.h"
#include "plugin/names.h"
#include "project/options.h"

namespace trimpot::surface {
namespace {

using Kind = MixerMap::Kind;

// A fader ends at +12 dB, and has 0 dB at seven tenths of its travel.
constexpr double faderTopGain = 3.981071705534973, faderPower = 4;

bool isGain(Kind kind) { return kind == Kind::gain || kind == Kind::send; }
bool isSwitch(Kind kind) { return kind == Kind::mute || kind == Kind::solo || kind == Kind::bypass; }

}  // namespace

MixerMap::MixerMap(const Project& project) {
  for (const Track& track : project.tracks) {
    const std::size_t i = channels_.size();
    Channel channel{track.name, add({Kind::gain, i}, "Gain", track.name, 1), add({Kind::pan, i}, "Pan", track.name, 0),
                    add({Kind::mute, i}, "Mute", track.name, 0), add({Kind::solo, i}, "Solo", track.name, 0)};
    channel.sends.reserve(track.sends.size());
    for (const Send& send : track.sends)
      channel.sends.push_back(add({Kind::send, i, channel.sends.size()}, send.to, track.name, 1));
    for (const PluginSpec& spec : track.chain) {
      const std::size_t place = channel.inserts.size();
      const Insert insert{spec.plugin.substr(spec.plugin.find_last_of("/#") + 1),
                          {},
                          add({Kind::bypass, i, place}, "Bypass", track.name, 0),
                          add({Kind::mix, i, place}, "Mix", track.name, 1)};
      for (const ParamId id : {insert.bypass, insert.mix})
        fix(id, "that plugin is bypassed, so it is not loaded. Name it in a scene or a control");
      channel.inserts.push_back(insert);
    }
    channels_.push_back(std::move(channel));
  }
  fix(channels_.front().solo, "the master is always heard, so it has no solo");
}

ParamId MixerMap::add(Knob knob, std::string name, const std::string& group, double initial) {
  const ParamId id{static_cast<std::uint32_t>(knobs_.size())};
  const int steps = isSwitch(knob.kind) ? 1 : 0;
  knobs_.push_back(std::move(knob));
  parameters_.push_back(
      {.id = id, .name = std::move(name), .group = group, .steps = steps, .initial = fromPlain(id, initial)});
  return id;
}

void MixerMap::load(std::size_t track, std::size_t index, std::size_t plugin, std::string name) {
  Insert& insert = channels_[track].inserts[index];
  for (const ParamId id : {insert.bypass, insert.mix}) {
    parameters_[raw(id)].group = channels_.size() > 1 ? channels_[track].name + '/' + name : name;
    fix(id, "");
  }
  insert.name = std::move(name);
  insert.plugin = plugin;
}

void MixerMap::fix(ParamId id, std::string reason) {
  parameters_[raw(id)].flags.readOnly = !reason.empty();
  knobs_[raw(id)].fixed = std::move(reason);
}

void MixerMap::requireMovable(ParamId id) const {
  if (!knob(id).fixed.empty()) fail("{}", knob(id).fixed);
}

std::size_t MixerMap::trackNamed(std::string_view name) const {
  std::vector<std::string> names(channels_.size());
  std::ranges::transform(channels_, names.begin(), &Channel::name);
  if (name.empty()) return 0;
  if (const auto same = std::ranges::find(names, name); same != names.end()) return same - names.begin();
  const auto isAlike = [letters = lettersOf(name)](const std::string& each) { return lettersOf(each) == letters; };
  if (std::ranges::count_if(names, isAlike) == 1) return std::ranges::find_if(names, isAlike) - names.begin();
  fail<Code::unknownName>("there is no track {}. Write {}", quote(name), quotedList(names));
}

std::string MixerMap::keyOf(ParamId id) const {
  const std::string& name = parameters_.at(raw(id)).name;
  return knob(id).kind == Kind::send ? "send:" + name : fold(name);
}

ParamId MixerMap::named(std::size_t track, std::string_view name) const {
  const Channel& channel = channels_.at(track);
  std::vector ids{channel.gain, channel.pan, channel.mute, channel.solo};
  ids.insert(ids.end(), channel.sends.begin(), channel.sends.end());
  std::vector<std::string> keys(ids.size());
  std::ranges::transform(ids, keys.begin(), [&](ParamId id) { return keyOf(id); });
  auto found = std::ranges::find(keys, name);
  if (found == keys.end()) found = std::ranges::find(keys, lettersOf(name), lettersOf);
  if (found != keys.end()) return ids[found - keys.begin()];
  fail<Code::unknownName>("track {} has no {}. Write {}, or name a plugin for its parameters", quote(channel.name),
                          quote(name), quotedList(keys));
}

const MixerMap::Insert& MixerMap::insert(std::size_t track, std::size_t index) const {
  const Channel& channel = channels_.at(track);
  if (index >= channel.inserts.size())
    fail<Code::outOfRange>("track {} has no such plugin. It has {}", quote(channel.name), channel.inserts.size());
  return channel.inserts[index];
}

double MixerMap::toPlain(ParamId id, Normalized value) {
  const Kind kind = knob(id).kind;
  if (isGain(kind)) return std::copysign(faderTopGain * std::pow(std::abs(value.value), faderPower), value.value);
  return kind == Kind::pan ? 2 * value.value - 1 : isSwitch(kind) ? std::round(value.value) : value.value;
}

Normalized MixerMap::fromPlain(ParamId id, double plain) {
  const Kind kind = knob(id).kind;
  if (isGain(kind)) return {std::copysign(std::pow(std::abs(plain) / faderTopGain, 1 / faderPower), plain)};
  return {kind == Kind::pan ? (plain + 1) / 2 : plain};
}

Normalized MixerMap::read(ParamId id, std::string_view text) {
  const Kind kind = knob(id).kind;
  const auto word = fold(text);
  if (isSwitch(kind)) return {switchOf(text) ? 1.0 : 0.0};
  if (kind != Kind::pan) return fromPlain(id, isGain(kind) ? gainOf(text) : mixOf(text));
  // As it is displayed, too.
  const bool hasSide = word.starts_with('l') || word.starts_with('r');
  if (const auto percent = hasSide ? parseNumber(word.substr(1)) : std::nullopt)
    return fromPlain(id, panOf(formatNumber(word[0] == 'l' ? -*percent : *percent) + '%'));
  return fromPlain(id, word == "c" ? 0 : panOf(text));
}

std::string MixerMap::toText(ParamId id, Normalized value) {
  const Kind kind = knob(id).kind;
  const double plain = toPlain(id, value);
  if (isSwitch(kind)) return plain > 0 ? "on" : "off";
  const auto percent = std::lround(100 * plain);
  if (kind == Kind::mix) return fmt::format("{}%", percent);
  if (kind == Kind::pan) return percent == 0 ? "C" : fmt::format("{}{}", percent < 0 ? 'L' : 'R', std::abs(percent));
  if (plain <= 0) return plain == 0 ? "-inf dB" : formatNumber(plain, 3) + 'x';
  const double decibels = std::round(200 * std::log10(plain)) / 10;
  return decibels == 0 ? "0.0 dB" : fmt::format("{:+.1f} dB", decibels);
}

std::string MixerMap::exactText(ParamId id, Normalized value) {
  constexpr int digits = 9;
  const Kind kind = knob(id).kind;
  auto shown = toText(id, value);
  if (kind != Kind::pan && std::abs(read(id, shown).value - value.value) < 1e-9) return shown;
  return formatNumber(toPlain(id, value), digits) + (isGain(kind) ? "x" : "");
}

Layer MixerMap::layerOf(ParamId id) const {
  Layer layer{.parameter = raw(id)};
  const Kind kind = knob(id).kind;
  if (isSwitch(kind)) layer.type = LayerType::button;
  if (kind == Kind::gain) layer.type = LayerType::fader;
  if (kind == Kind::pan) layer.ledStyle = LedStyle::boostCut;
  if (kind == Kind::mute) layer.function = LayerFunction::mute;
  if (kind == Kind::solo) layer.function = LayerFunction::solo;
  return layer;
}

std::vector<Page> MixerMap::pages() const {
  if (channels_.size() == 1) return {};
  const auto sends =
      std::ranges::max_element(channels_, {}, [](const Channel& each) { return each.sends.size(); })->sends.size();
  std::vector<Page> pages(sends + 1);
  for (std::size_t i = 0; i <= sends; ++i) {
    pages[i].name = i == 0 ? "Mixer" : fmt::format("Send {}", i);
    for (const Channel& channel : channels().subspan(1)) {
      const ParamId shown = i > 0 && i <= channel.sends.size() ? channel.sends[i - 1] : channel.gain;
      Cell cell{{{.type = LayerType::display, .parameter = raw(shown), .titles = {channel.name}},
                 layerOf(channel.gain),
                 layerOf(channel.mute),
                 layerOf(channel.solo)}};
      if (i <= channel.sends.size()) cell.layers.push_back(layerOf(i == 0 ? channel.pan : shown));
      pages[i].cells.push_back(std::move(cell));
    }
  }
  return pages;
}

}  // namespace trimpot::surface
