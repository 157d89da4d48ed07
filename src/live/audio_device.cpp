#include "live/audio_device.h"

#include "base/table.h"
#include "base/text.h"
#include "live/jack_device.h"
#include "live/silent_device.h"
#include "live/sound_card.h"
#include "platform/system.h"

namespace trimpot::live {
namespace {

constexpr const char* howToStartJack =
    "with `jackd -d alsa`, or with `jackd -d dummy` where there is no sound card (Debian's package is jackd2)";

struct ListedDevice {
  std::string name;
  const char* kind = "audio";
  int outputs = 0, inputs = 0, rate = 0;
  bool isDefault = false;
};

std::vector<ListedDevice> allDevices() {
  std::vector<ListedDevice> all;
  if constexpr (!isWindows) {
    if (const auto jack = findJackServer())
      all.push_back({"jack", "audio", jack->outputs, jack->inputs, jack->rate, true});
  }
  const auto cards = listSoundCards();
  const SoundCardInfo* usual = all.empty() ? defaultOutputOf(cards) : nullptr;
  for (const auto& card : cards)
    all.push_back({card.name, "audio", card.outputs, card.inputs, card.rate, &card == usual});
  for (auto& name : listMidiInputs()) all.push_back({std::move(name), "midi"});
  return all;
}

std::string deviceAsJson(const ListedDevice& device) {
  std::string name;
  for (const char letter : printable(validUtf8(device.name))) {
    if (letter == '"' || letter == '\\') name += '\\';
    name += letter;
  }
  return fmt::format(R"({{"name": "{}", "kind": "{}", "outputs": {}, "inputs": {}, "rate": {}, "default": {}}})", name,
                     device.kind, device.outputs, device.inputs, device.rate, device.isDefault);
}

}  // namespace

Phrase devicesListing() { return phrase({.command = "`trimpot devices`", .python = "`trimpot.devices()`"}); }

std::size_t findDevice(const std::vector<std::string>& names, const std::string& wanted, const Phrase& flag) {
  if (const auto exact = std::ranges::find(names, wanted); exact != names.end()) return exact - names.begin();
  std::vector<std::string> found;
  std::ranges::copy_if(names, std::back_inserter(found),
                       [&](const std::string& name) { return fold(name).find(fold(wanted)) != std::string::npos; });
  if (found.empty())
    fail<Code::unknownName>("{}: there is no device \"{}\". {} lists them", flag, wanted, devicesListing());
  if (found.size() > 1) fail("{}: \"{}\" may be {}. Give more of its name", flag, wanted, quotedList(found));
  return std::ranges::find(names, found.front()) - names.begin();
}

std::unique_ptr<AudioDevice> openDevice(const DeviceRequest& request, RunLoop& loop) {
  const auto wanted = fold(request.output);
  const bool isAny = wanted.empty() || wanted == "default";
  const Phrase needsJack = request.hasSidechain       ? option("sidechain")
                           : request.followsTransport ? option("follow_transport")
                                                      : Phrase();
  if (isWindows && (wanted == "jack" || !needsJack.empty())) {
    fail<Code::unsupported>("{} needs JACK, which trimpot for Windows leaves out. Play on a sound card without it",
                            needsJack.empty() ? say("{} jack", option("device")) : needsJack);
  }
  if (!needsJack.empty() && !isAny && wanted != "jack")
    fail("{} works only with JACK. Leave it out, or leave out {}", needsJack, option("device"));
  if (!request.input.empty() && (wanted == "jack" || wanted == DeviceRequest::none || !needsJack.empty()))
    fail("{} is for a sound card, and this run plays on none or on JACK. Leave it out", option("input_device"));
  if (wanted == DeviceRequest::none) return openSilentDevice(request, loop);

  if (wanted == "jack" || (isAny && request.input.empty())) {
    if constexpr (!isWindows) {
      if (auto jack = openJack(request, loop)) return jack;
    }
    if (!isAny || !needsJack.empty()) {
      fail<Code::system>("no JACK server is running{}. Start one {}. With PipeWire, put `pw-jack` before this command",
                         needsJack.empty() ? Phrase("") : say(", and {} needs one", needsJack), howToStartJack);
    }
  }
  if (auto card = openSoundCard(request, loop)) return card;
  const auto silently = phrase({.command = "--device none", .python = "device=\"none\""});
  if (isWindows) fail<Code::system>("there is no audio device. Plug one in, or give {} to play in silence", silently);
  fail<Code::system>(
      "there is no audio device: no JACK server is running, PulseAudio and PipeWire do not answer, and ALSA has no "
      "free sound card. Start JACK {}, or give {} to play in silence",
      howToStartJack, silently);
}

std::string describeDevices(bool asJson) {
  const auto all = allDevices();
  if (asJson) {
    std::vector<std::string> items;
    std::ranges::transform(all, std::back_inserter(items), deviceAsJson);
    return '[' + joined(items, ",\n ") + "]\n";
  }
  if (all.empty() && isWindows) return "No devices.\n";
  if (all.empty())
    return "No devices: no JACK, PulseAudio or PipeWire server answers, and ALSA has no free sound card.\n";
  Table table;
  table.add({"device", "kind", "outputs", "inputs", "rate", ""});
  const auto figure = [](int number) { return number > 0 ? std::to_string(number) : ""; };
  for (const auto& [name, kind, outputs, inputs, rate, isDefault] : all)
    table.add({name, kind, figure(outputs), figure(inputs), figure(rate), isDefault ? "default" : ""});
  return table.text();
}

}  // namespace trimpot::live
