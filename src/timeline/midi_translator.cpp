#include "timeline/midi_translator.h"

#include <cmath>

namespace trimpot {
namespace {

constexpr int dataEntry = 6, fineDataEntry = 38, resetControllers = 121;
constexpr int timbreController = 74, allSoundOff = 120, allNotesOff = 123, usualReleaseVelocity = 64;
constexpr int sustainPedal = 64, sostenutoPedal = 66, secondHoldPedal = 69, portamentoPrefix = 84, velocityPrefix = 88;
constexpr double longestRelease = 10;  // Seconds for which a released note still gets its lanes.
constexpr std::array controllerOf{MidiMapping::bend, timbreController, MidiMapping::pressure};

std::size_t indexOf(Dimension dimension) { return static_cast<std::size_t>(dimension); }

int bendOf(const MidiMessage& message) { return message.bytes[1] | message.bytes[2] << 7; }

int numberOf(const MidiMessage& message) { return MidiMapping::numberOf(message.bytes); }

// A bit for each controller that holds notes, and 0 for any other.
unsigned pedalBit(int number) {
  return number == sustainPedal || number == sostenutoPedal || number == secondHoldPedal ? 1U << (number - sustainPedal)
                                                                                         : 0;
}

}  // namespace

void MidiTranslator::setRoutes(NoteRoutes routes) {
  routes_ = std::move(routes);
  globalAmounts_.resize(routes_.modulations.size());
}

Voice MidiTranslator::addressOf(Voice voice) const {
  if (voice.channel >= routes_.channels) voice.channel = 0;
  return voice;
}

bool MidiTranslator::startsBlock(const MidiMessage& message) const {
  if (message.kind() <= MidiMessage::noteOn) return true;
  const int number = numberOf(message);
  if (number < 0 || !routes_.mapped(message.channel(), number).exists) return false;
  const auto* dimension = std::ranges::find(controllerOf, number);
  return dimension == controllerOf.end() ||
         !goesByNote(message.channel(), static_cast<Dimension>(dimension - controllerOf.begin()));
}

// A VST3 plugin takes a sample's parameters before its events, and only the last value of a real parameter.
bool MidiTranslator::mustWait(const MidiMessage& message, Frames time) const {
  const int channel = message.channel(), number = numberOf(message);
  if (number < 0 || number == MidiMapping::program || !routes_.mapped(channel, number).exists) return false;
  const bool isMessage = routes_.mapped(channel, number).isMessage;
  if (isMessage && latestSysex_ == time) return true;
  const auto follows = [&](Frames Latest::* kind) {
    for (int other = 0; other < std::ssize(latest_); ++other) {
      if (latest_[other].*kind == time && (other == channel || zones_.masterOf(other) == channel)) return true;
    }
    return false;
  };
  if (const unsigned pedal = pedalBit(number)) {
    if (message.bytes[2] < 64 || (pedals_[channel] & pedal)) return false;
    return follows(&Latest::noteOff) || (number == sostenutoPedal && follows(&Latest::noteOn)) ||
           (!isMessage && follows(&Latest::pedalUp));
  }
  if (number == portamentoPrefix || number == velocityPrefix) return follows(&Latest::noteOn);
  // It prepares an MPE channel for its next note, and must not reach the one that has just ended.
  const auto* dimension = std::ranges::find(controllerOf, number);
  return isMessage && dimension != controllerOf.end() && zones_.isMember(channel) && follows(&Latest::noteOff) &&
         !goesByNote(channel, static_cast<Dimension>(dimension - controllerOf.begin()));
}

std::optional<Mailbox::Setting> MidiTranslator::programOf(const MidiMessage& message) const {
  if (message.kind() != MidiMessage::program) return {};
  const auto& mapped = routes_.mapped(message.channel(), MidiMapping::program);
  if (!mapped.exists || message.bytes[1] > mapped.steps) return {};
  return Mailbox::Setting{mapped.parameter, {1.0 * message.bytes[1] / mapped.steps}};
}

void MidiTranslator::play(const MidiMessage& message, Frames time, EventBuffer& out) {
  const auto playReset = [&](MovedControllers::Bytes bytes) { play({.bytes = bytes}, time, out); };
  if (!routes_.takesMidi && !routes_.mapped(message.channel(), resetControllers).exists &&
      moved_.follow(message.bytes, playReset))
    return;
  switch (message.kind()) {
    case MidiMessage::noteOn:
    case MidiMessage::noteOff:
      if (!routes_.takesNotes && !sendToChannel(message, out)) undelivered_.count(message);
      return message.isNoteOn() ? noteOn(message, time, out) : release(message, time, out);
    case MidiMessage::keyPressure:
      return keyPressure(message, out);
    case MidiMessage::controller:
      return controller(message, time, out);
    case MidiMessage::pressure:
      return touch(message, Dimension::pressure, message.bytes[1] / 127.0, out);
    case MidiMessage::bend:
      return touch(message, Dimension::x, (bendOf(message) - 8192) / 8192.0, out);
    case MidiMessage::program:
      if (!sendToChannel(message, out)) undelivered_.count(message);
      return;
    default:
      if (!routes_.takesSysex) return undelivered_.count(message);
      latestSysex_ = time;
      out.add({.kind = Event::Kind::sysex, .sysex = message.sysex});
  }
}

void MidiTranslator::noteOn(const MidiMessage& message, Frames time, EventBuffer& out) {
  const int channel = message.channel();
  voices_.forgetReleasedBefore(time - static_cast<Frames>(longestRelease * rate_));
  auto& note = voices_.begin(static_cast<std::int16_t>(channel), message.bytes[1], time);
  note.pair = message.pair;
  latest_[channel].noteOn = time;
  if (routes_.takesNotes) {
    out.add({.kind = Event::Kind::noteOn, .voice = addressOf(note.voice), .value = message.bytes[2] / 127.0});
  }
  // Only what the controller has sent: a pressure of 0 that nobody played would mute a plugin that maps it to volume.
  const int master = zones_.masterOf(channel);
  for (const auto dimension : {Dimension::x, Dimension::y, Dimension::pressure}) {
    const bool isBent = dimension == Dimension::x && master >= 0 && touches_[master][0];
    if ((touches_[channel][indexOf(dimension)] || isBent) && goesByNote(channel, dimension))
      sendTouch(note, dimension, out);
  }
}

void MidiTranslator::release(const MidiMessage& message, Frames time, EventBuffer& out) {
  const int channel = message.channel(), key = message.bytes[1];
  auto* oldest = voices_.held(channel, key);
  auto* own = message.pair != 0 ? voices_.held(channel, key, message.pair) : nullptr;
  if (own && own != oldest && (!routes_.takesNotes || routes_.hasStandIns)) ++nestedNotes_;
  noteOff(own ? own : oldest, channel, key,
          message.kind() == MidiMessage::noteOff ? message.bytes[2] : usualReleaseVelocity, time, out);
}

bool MidiTranslator::isUnderPedal(int channel) const {
  return pedals_[channel] != 0 || (zones_.isMember(channel) && pedals_[zones_.masterOf(channel)] != 0);
}

void MidiTranslator::movePedal(int channel, unsigned pedal, bool isDown, Frames time) {
  const unsigned now = isDown ? pedals_[channel] | pedal : pedals_[channel] & ~pedal;
  if (std::exchange(pedals_[channel], now) == now || isDown) return;
  latest_[channel].pedalUp = time;
  for (auto& note : voices_.all()) {
    if (!note.isSustained || isUnderPedal(note.voice.channel)) continue;
    note.isSustained = false;
    note.release = time;
  }
}

void MidiTranslator::noteOff(Voices::Note* note, int channel, int key, int velocity, Frames time, EventBuffer& out) {
  latest_[channel].noteOff = time;
  if (note) {
    note->release = time;
    note->isSustained = isUnderPedal(note->voice.channel);
  }
  if (!routes_.takesNotes) return;
  const Voice voice = note ? note->voice : Voice{0, static_cast<std::int16_t>(channel), static_cast<std::int16_t>(key)};
  out.add({.kind = Event::Kind::noteOff, .voice = addressOf(voice), .value = velocity / 127.0});
}

void MidiTranslator::keyPressure(const MidiMessage& message, EventBuffer& out) {
  auto* note = voices_.held(message.channel(), message.bytes[1]);
  const double value = message.bytes[2] / 127.0;
  if (routes_.modulates(Dimension::pressure)) {
    for (std::size_t route = 0; note && route < routes_.modulations.size(); ++route) {
      note->touch[indexOf(Dimension::pressure)] = value;
      if (routes_.modulations[route].dimension == Dimension::pressure) sendModulation(*note, route, out);
    }
  } else if (routes_.takesNotes) {
    if (!note && !routes_.hasStandIns) return;
    const Voice voice = note ? note->voice : Voice{0, static_cast<std::int16_t>(message.channel()), message.bytes[1]};
    out.add({.kind = Event::Kind::keyPressure, .voice = addressOf(voice), .value = value});
  } else if (!sendToChannel(message, out)) {
    undelivered_.count(message);
  }
}

void MidiTranslator::controller(const MidiMessage& message, Frames time, EventBuffer& out) {
  const int channel = message.channel(), number = message.bytes[1];
  if (number == timbreController) return touch(message, Dimension::y, message.bytes[2] / 127.0, out);
  if (const unsigned pedal = pedalBit(number)) movePedal(channel, pedal, message.bytes[2] >= 64, time);
  const bool wentByRange = bendsByOwnRange(channel);
  bool isUnderstood = zones_.take(channel, number, message.bytes[2]);
  if ((number == dataEntry || number == fineDataEntry) && zones_.selectsRange(channel) && bendsByOwnRange(channel)) {
    isUnderstood = true;
    const auto bend = touches_[channel][indexOf(Dimension::x)];
    if (bend && !wentByRange)
      sendToChannel({.bytes = {static_cast<std::uint8_t>(MidiMessage::bend | channel), 0, 64}}, out);
    if (bend) touch(message, Dimension::x, *bend, out);
  }
  if (number == allSoundOff || number == allNotesOff) {
    for (auto& note : voices_.all()) {
      const bool isAffected = note.voice.channel == channel || zones_.masterOf(note.voice.channel) == channel;
      if (note.isHeld() && isAffected) noteOff(&note, channel, note.voice.key, usualReleaseVelocity, time, out);
    }
    isUnderstood = routes_.takesNotes;
  }
  if (!sendToChannel(message, out) && !isUnderstood) undelivered_.count(message);
}

// A plugin that cannot be told a channel's range is given each bend as its notes' tuning.
bool MidiTranslator::bendsByOwnRange(int channel) const {
  const auto& expression = routes_.expressions[indexOf(Dimension::x)];
  return zones_.hasOwnRange(channel) && routes_.takesNotes && !routes_.takesMidi &&
         !routes_.mapped(channel, dataEntry).exists && expression && expression->kind == NoteExpression::Kind::tuning;
}

// Whether this dimension of this channel is sent to its notes one by one, rather than to the channel.
bool MidiTranslator::goesByNote(int channel, Dimension dimension) const {
  if (routes_.modulates(dimension) || (dimension == Dimension::x && bendsByOwnRange(channel))) return true;
  const bool isPerNote = zones_.isMember(channel) || (dimension == Dimension::x && zones_.masterOf(channel) >= 0);
  if (!isPerNote || !routes_.takesNotes) return false;
  if (routes_.expressions[indexOf(dimension)]) return true;
  return dimension == Dimension::pressure && !routes_.mapped(channel, MidiMapping::pressure).isOwn;
}

void MidiTranslator::touch(const MidiMessage& message, Dimension dimension, double value, EventBuffer& out) {
  const int channel = message.channel();
  touches_[channel][indexOf(dimension)] = value;
  if (goesByNote(channel, dimension)) {
    // A released note follows only the master's bend, since its own channel is being prepared for the next one.
    const bool bendsZone = dimension == Dimension::x && !zones_.isMember(channel);
    const auto& expression = routes_.expressions[indexOf(dimension)];
    const bool bendsReleased =
        bendsZone && !routes_.modulates(dimension) && expression && expression->kind == NoteExpression::Kind::tuning;
    for (auto& note : voices_.all()) {
      if (!note.isHeld() && !bendsReleased) continue;
      if (note.voice.channel == channel || (bendsZone && zones_.masterOf(note.voice.channel) == channel)) {
        sendTouch(note, dimension, out);
      }
    }
    return;
  }
  // A parameter that channels share would move every note together.
  const auto& mapped = routes_.mapped(channel, controllerOf[indexOf(dimension)]);
  const bool wouldMoveOthers = zones_.isMember(channel) && mapped.exists && !mapped.isOwn;
  if (wouldMoveOthers || !sendToChannel(message, out)) undelivered_.count(message);
}

void MidiTranslator::sendTouch(Voices::Note& note, Dimension dimension, EventBuffer& out) {
  const auto index = indexOf(dimension);
  const int channel = note.voice.channel;
  if (note.isHeld()) note.touch[index] = touches_[channel][index].value_or(0);
  const double value = note.touch[index];
  if (routes_.modulates(dimension)) {
    for (std::size_t route = 0; route < routes_.modulations.size(); ++route) {
      if (routes_.modulations[route].dimension == dimension) sendModulation(note, route, out);
    }
    return;
  }
  const auto& expression = routes_.expressions[index];
  if (!expression) return out.add({.kind = Event::Kind::keyPressure, .voice = addressOf(note.voice), .value = value});

  double sent = std::lerp(expression->low, expression->high, dimension == Dimension::x ? (value + 1) / 2 : value);
  if (dimension == Dimension::x && expression->kind == NoteExpression::Kind::tuning) {
    const int master = zones_.isMember(channel) ? zones_.masterOf(channel) : channel;
    double semitones = touches_[master][index].value_or(0) * zones_.bendRange(master);
    if (channel != master) semitones += value * zones_.bendRange(channel);
    sent = std::clamp(NoteExpression::fromSemitones(semitones), expression->low, expression->high);
  }
  out.add({.kind = Event::Kind::expression, .target = expression->id, .voice = addressOf(note.voice), .value = sent});
}

// A voice's amount replaces the global one, so it holds that too, and every dimension that moves this parameter.
void MidiTranslator::sendModulation(const Voices::Note& note, std::size_t route, EventBuffer& out) {
  const auto& [dimension, parameter, depth, by] = routes_.modulations[route];
  double amount = globalAmounts_[route];
  for (const auto& other : routes_.modulations) {
    if (other.parameter == parameter) amount += other.depth * note.touch[indexOf(other.dimension)];
  }
  Voice voice;
  if (by.note) voice.note = note.voice.note;
  if (by.channel) voice.channel = note.voice.channel;
  if (by.key) voice.key = note.voice.key;
  out.add({.kind = Event::Kind::modulation, .target = raw(parameter), .voice = voice, .value = amount});
}

void MidiTranslator::followModulation(ParamId parameter, double amount, EventBuffer& out) {
  std::optional<std::size_t> found;
  for (std::size_t route = 0; route < routes_.modulations.size(); ++route) {
    if (routes_.modulations[route].parameter != parameter) continue;
    globalAmounts_[route] = amount;
    found = route;
  }
  if (!found) return;
  for (const auto& note : voices_.all()) sendModulation(note, *found, out);
}

bool MidiTranslator::sendToChannel(const MidiMessage& message, EventBuffer& out) {
  if (routes_.takesMidi) {
    out.add({.kind = Event::Kind::midi, .midi = message.bytes});
    return true;
  }
  const int number = numberOf(message);
  if (number < 0) return false;
  const auto& mapped = routes_.mapped(message.channel(), number);
  if (!mapped.exists || (number == MidiMapping::program && message.bytes[1] > mapped.steps)) return false;
  const double value = number == MidiMapping::bend       ? bendOf(message) / 16383.0
                       : number == MidiMapping::program  ? 1.0 * message.bytes[1] / mapped.steps
                       : number == MidiMapping::pressure ? message.bytes[1] / 127.0
                                                         : message.bytes[2] / 127.0;
  out.add({.kind = Event::Kind::value,
           .midi = message.bytes,
           .target = raw(mapped.parameter),
           .value = value,
           .isMessage = mapped.isMessage});
  return true;
}

}  // namespace trimpot
