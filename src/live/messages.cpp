#include "live/messages.h"

#include <cereal/archives/binary.hpp>
#include <cereal/types/array.hpp>
#include <cereal/types/optional.hpp>
#include <cereal/types/string.hpp>
#include <cereal/types/vector.hpp>
#include <sstream>

#include "live/job.h"
#include "worker/wire.h"

// The binding fails to compile unless every field is listed.
#define TRIMPOT_LIVE_FIELDS(Type, ...)            \
  template <class Archive>                        \
  void serialize(Archive& archive, Type& whole) { \
    auto& [__VA_ARGS__] = whole;                  \
    archive(__VA_ARGS__);                         \
  }

namespace trimpot::surface {
TRIMPOT_LIVE_FIELDS(Options, web, osc, oscSenders, mackie, layouts)
}

namespace trimpot::live {
namespace {

// Wraps a type that the worker protocol has its own function for, so that the two cannot clash.
template <class Value>
struct Fields {
  Value& value;
};

template <class Archive>
void serialize(Archive& archive, Fields<Setting>& setting) {
  archive(setting.value.name, setting.value.value);
}

template <class Archive>
void serialize(Archive& archive, Fields<MidiMessage>& message) {
  archive(message.value.seconds, message.value.bytes, message.value.sysex);
}

template <class Archive, class Value>
void transferEach(Archive& archive, std::vector<Value>& values) {
  std::size_t count = values.size();
  archive(count);
  values.resize(count);
  for (Value& value : values) archive(Fields<Value>{value});
}

}  // namespace

TRIMPOT_LIVE_FIELDS(Slot, track, index)
TRIMPOT_LIVE_FIELDS(NamedValue, slot, name, text, normalized, seconds)
TRIMPOT_LIVE_FIELDS(Started, lines, device, webAddress, oscAddress, rate, period, hasWindow)
TRIMPOT_LIVE_FIELDS(Reply, error, seconds, latency, values, peaks)
TRIMPOT_LIVE_FIELDS(Edited, preset, changes, stateHasChanged, loss)
TRIMPOT_LIVE_FIELDS(DeviceRequest, output, input, midiInputs, clientName, rate, period, connects, connectsOutput,
                    hasSidechain, followsTransport)
TRIMPOT_LIVE_FIELDS(LiveJob::Extras, recordFile, saveFile, editor, layoutFile, slot)

template <class Archive>
void serialize(Archive& archive, Edited::Change& change) {
  archive(Fields<Setting>{change.setting}, change.shown);
}

template <class Archive>
void serialize(Archive& archive, Command& command) {
  auto& [kind, slot, settings, midi] = command;
  archive(kind, slot);
  transferEach(archive, settings);
  transferEach(archive, midi);
}

template <class Archive>
void serialize(Archive& archive, LiveJob& job) {
  auto& [project, extras, surfaces, device, purpose, loops, mode, thinning, knobMode, skipsUnsupported] = job;
  std::string request = Archive::is_saving::value ? encode(Request{{}, project}) : "";
  archive(request, extras, surfaces, device, purpose, loops, mode, thinning, knobMode, skipsUnsupported);
  if (Archive::is_loading::value) project = std::get<Project>(decode<Request>(request).task);
}

template <class Message>
std::string pack(const Message& message) {
  std::ostringstream stream;
  cereal::BinaryOutputArchive{stream}(message);
  return std::move(stream).str();
}

template <class Message>
Message unpack(const std::string& bytes) {
  std::istringstream stream(bytes);
  Message message;
  cereal::BinaryInputArchive{stream}(message);
  return message;
}

template std::string pack(const LiveJob&);
template std::string pack(const Started&);
template std::string pack(const Command&);
template std::string pack(const Reply&);
template std::string pack(const Edited&);
template LiveJob unpack(const std::string&);
template Started unpack(const std::string&);
template Command unpack(const std::string&);
template Reply unpack(const std::string&);
template Edited unpack(const std::string&);

}  // namespace trimpot::live
