#include "surface/mackie.h"

#include <algorithm>
#include <cmath>

#include "base/fail.h"
#include "surface/titles.h"

namespace trimpot::surface {
namespace {

enum Status : std::uint8_t {
  noteOff = 0x80,
  noteOn = 0x90,
  controller = 0xb0,
  pressure = 0xd0,
  bend = 0xe0,
  sysexEnd = 0xf7
};
enum Controller { potTurn = 0x10, potRing = 0x30, jogWheel = 0x3c, clockDigit = 0x40 };
enum Button {
  record = 0x00,
  solo = 0x08,
  mute = 0x10,
  select = 0x18,
  potPush = 0x20,
  trackMode = 0x28,
  sendMode = 0x29,
  panMode = 0x2a,
  plugIn = 0x2b,
  bankLeft = 0x2e,
  bankRight = 0x2f,
  channelLeft = 0x30,
  channelRight = 0x31,
  flip = 0x32,
  nameValue = 0x34,
  shift = 0x46,
  faderTouch = 0x68
};
enum Command : std::uint8_t { deviceQuery = 0x00, deviceAnswer = 0x01, writeText = 0x12 };
constexpr std::array<std::uint8_t, 5> header{0xf0, 0x00, 0x00, 0x66, 0x14};
constexpr int faderTop = 0x3fff, lampOn = 0x7f;
constexpr std::size_t stripWidth = 7, lineWidth = 56;
constexpr double pageNameSeconds = 1, fineTick = 0.1;

std::vector<std::uint8_t> sysex(Command command, std::string_view data = {}) {
  std::vector<std::uint8_t> bytes(header.begin(), header.end());
  bytes.push_back(command);
  for (const char c : data) bytes.push_back(c);
  bytes.push_back(sysexEnd);
  return bytes;
}

int ringByte(LedStyle style, double position) {
  constexpr int boostCut = 0x10, wrap = 0x20, spread = 0x30, lamp = 0x40, centre = 6;
  const int dot = 1 + static_cast<int>(std::lround(10 * position));
  switch (style) {
    case LedStyle::wrapLeft:
      return wrap | dot;
    case LedStyle::boostCut:
      return boostCut | dot | (dot == centre ? lamp : 0);
    case LedStyle::spread:
      return spread | (1 + static_cast<int>(std::lround(5 * position)));
    case LedStyle::wrapRight:  // The device has no such bar: the dot marks its end, and the lamp tells it from a dot.
      return dot | lamp;
    default:
      return dot;
  }
}

std::vector<std::string> inAscii(std::vector<std::string> texts) {
  for (auto& text : texts) text = toAscii(text);
  return texts;
}

std::string padded(std::string text, std::size_t width) {
  text.resize(width, ' ');
  return text;
}

}  // namespace

Mackie::Mackie(SurfaceModel& model, Send send)
    : Watcher(model),
      model_(model),
      send_(std::move(send)),
      tracker_(model),
      bank_(model, strips, [this] { bankChanged(); }),
      transport_(model) {
  if (const auto mixer = model.firstPageOf(Address::mixer)) {
    const MixerMap& map = model.desk().mixer();
    masterFader_ = {Address::mixer, map.layerOf(map.channels().front().gain)};
    bank_.open(*mixer);
  }
  indicateMappings(true);
  redraw();
}

Mackie::~Mackie() {
  tracker_.letGoOfAll();
  indicateMappings(false);
  isTouched_ = {};
  show({.lines = {padded("", lineWidth), padded("", lineWidth)}});
}

void Mackie::redraw() {
  send_(sysex(deviceQuery));
  forgetPicture();
}

void Mackie::forgetPicture() {
  shown_.rings.fill(-1);
  shown_.faders.fill(-1);
  std::fill_n(shown_.lamps.begin(), potPush, -1);
  shown_.lamps[flip] = shown_.lamps[plugIn] = -1;
  for (int& lamp : shown_.lamps) lamp = lamp == 0 ? 0 : -1;
  for (int& digit : shown_.digits) digit = digit == 0 ? 0 : -1;
  shown_.lines = {};
  isStale_ = true;
}

void Mackie::bankChanged() {
  tracker_.letGoOfAll();
  held_.clear();
  indicateMappings(true);
  isStale_ = true;
}

const Control* Mackie::onPot(std::size_t strip) const {
  const Strip& own = bank_.strips()[strip];
  if (isMixing() && !own.knob) return nullptr;
  return isFlipped_ && own.fader ? &*own.fader : own.turned(knobs_[strip].isDown);
}

const Control* Mackie::onFader(std::size_t strip) const {
  if (strip == master && masterFader_) return &*masterFader_;
  if (strip == master) return model_.withFunction(LayerFunction::volume, bank_.sheet().plugin);
  const Strip& own = bank_.strips()[strip];
  if (own.fader && !(isFlipped_ && own.knob)) return &*own.fader;
  return own.knob ? &*own.knob : nullptr;
}

const Control* Mackie::onButton(int id) const {
  const Strip& own = bank_.strips()[id % strips];
  const int row = id - id % static_cast<int>(strips);
  std::vector<const Control*> plain;
  if (own.link) plain.push_back(&*own.link);
  for (const auto& button : own.buttons) {
    const auto function = button.layer.function;
    const int wanted = function == LayerFunction::mute ? mute : function == LayerFunction::solo ? solo : -1;
    if (wanted == row) return &button;
    if (wanted < 0) plain.push_back(&button);
  }
  const std::size_t place = row == select ? 0 : row == record ? 1 : plain.size();
  return place < plain.size() ? plain[place] : nullptr;
}

void Mackie::receive(std::span<const std::uint8_t> message) {
  if (message.size() > header.size() && std::ranges::equal(message.first(4), std::span(header).first(4))) {
    // A device that has just been switched on says so unasked. Asking again would never end.
    if (message[header.size()] == deviceAnswer) forgetPicture();
    return;
  }
  if (message.size() != 3 || message[1] > 0x7f || message[2] > 0x7f) return;
  // Or the motor would take the fader back to where it was last sent.
  if (message[0] >= bend && message[0] <= bend + static_cast<int>(master)) send_(message);
  try {
    act(message[0], message[1], message[2]);
  } catch (const InputError& error) {
    announce(error.what());
  }
  isStale_ = true;
}

void Mackie::announce(std::string text) {
  notice_ = std::move(text);
  pageShownUntil_ = model_.now() + (notice_.empty() ? 1 : 3) * pageNameSeconds;
}

// Track and Pan show the mixer, Send each of its sends in turn, and Plug-in the selected track's first plugin.
void Mackie::assign(int id) {
  const auto mixer = model_.firstPageOf(Address::mixer);
  if (id == plugIn && !isMixing()) {
    bank_.back();
  } else if (id == plugIn) {
    const auto& inserts = model_.desk().mixer().channels()[selected_].inserts;
    const auto hasPage = [&](const MixerMap::Insert& each) { return each.plugin && model_.firstPageOf(*each.plugin); };
    const auto insert = std::ranges::find_if(inserts, hasPage);
    if (insert == inserts.end()) fail("the selected track has no plugin to show");
    bank_.open(*model_.firstPageOf(*insert->plugin));
  } else if (mixer) {
    const std::size_t sends = model_.pages().size() - *mixer - 1, shown = isMixing() ? bank_.page() - *mixer : 0;
    if (id == sendMode && sends == 0) fail("no track has a send");
    bank_.show(*mixer + (id == sendMode ? shown % sends + 1 : 0),
               isMixing() ? bank_.firstCell() : (selected_ - 1) / strips * strips);
  }
  announce("");
}

void Mackie::act(int status, int id, int value) {
  if (status == controller && id == jogWheel) {
    transport_.jog((value & 0x3f) * (value & 0x40 ? -1 : 1));
  } else if (status == noteOn || status == noteOff) {
    push(id, status == noteOn && value > 0);
  } else if (status == controller && id >= potTurn && id < potTurn + static_cast<int>(strips)) {
    turn(id - potTurn, value);
  } else if (status >= bend && status <= bend + static_cast<int>(master)) {
    slide(status - bend, value << 7 | id);
  }
}

void Mackie::turn(std::size_t strip, int byte) {
  const double ticks = std::max(byte & 0x3f, 1) * (byte & 0x40 ? -1 : 1) * (isShifted_ ? fineTick : 1);
  knobs_[strip].hasTurned = true;
  lastPot_ = strip;
  potShownUntil_ = model_.now() + pageNameSeconds;
  pageShownUntil_ = 0;
  if (const auto* control = onPot(strip)) tracker_.turn(*control, ticks);
}

void Mackie::slide(std::size_t strip, int place) {
  shown_.faders[strip] = place;
  pageShownUntil_ = 0;
  if (const auto* control = onFader(strip)) tracker_.moveTo(*control, 1.0 * place / faderTop);
}

void Mackie::work(int id, const Control& control) {
  if (control.layer.type == LayerType::link) {
    if (bank_.follow(control)) announce("");
    return;
  }
  held_[id] = control.address();
  pageShownUntil_ = 0;
  id >= faderTouch ? tracker_.touch(control) : tracker_.press(control);
}

// Where the knob can also be turned while it is down, only a push without a turn is a click.
void Mackie::pushPot(std::size_t strip, bool isDown) {
  const Strip& own = bank_.strips()[strip];
  const auto before = std::exchange(knobs_[strip], {.isDown = isDown});
  const int id = potPush + static_cast<int>(strip);
  if (own.pressedKnob ? isDown || !before.isDown || before.hasTurned : !isDown) return;
  if (const auto* control = own.pushed(); control && !isShifted_ && !isMixing()) {
    work(id, *control);
  } else if (control = onPot(strip); control && (isShifted_ || !own.pressedKnob)) {
    tracker_.reset(*control);
  }
}

void Mackie::push(int id, bool isDown) {
  const auto strip = static_cast<std::size_t>(id - faderTouch);
  const bool isTouch = id >= faderTouch && strip <= master;
  if (isTouch) isTouched_[strip] = isDown;
  if (id == shift) isShifted_ = isDown;
  if (id >= potPush && id < potPush + static_cast<int>(strips)) pushPot(id - potPush, isDown);
  if (!isDown) {
    if (const auto node = held_.extract(id)) tracker_.letGo(node.mapped());
  } else if (transport_.press(id)) {
    return;
  } else if (isMixing() && id >= select && id < potPush) {
    if (trackOn(id - select) < model_.desk().mixer().channels().size()) selected_ = trackOn(id - select);
  } else if (isTouch || id < potPush) {
    if (const auto* control = isTouch ? onFader(strip) : onButton(id)) work(id, *control);
  } else if (id == flip) {
    isFlipped_ = !isFlipped_;
    bankChanged();
  } else if (id == nameValue) {
    showsPage_ = !showsPage_;
  } else if (id >= trackMode && id <= plugIn) {
    assign(id);
  } else if (id >= bankLeft && id <= channelRight) {
    const int direction = id == bankRight || id == channelRight ? 1 : -1;
    const bool leavesMixer =
        isMixing() &&
        (direction < 0 ? bank_.firstCell() == 0 : bank_.firstCell() + strips >= bank_.sheet().page.cells.size());
    if (!leavesMixer) id >= channelLeft ? bank_.slide(direction) : bank_.step(direction);
    announce("");
  }
}

void Mackie::tick() {
  tracker_.expire();
  if (pageShownUntil_ > 0 && model_.now() >= pageShownUntil_) {
    pageShownUntil_ = 0;
    isStale_ = true;
  }
  if (constexpr double interval = 0.1; model_.host().desk() && model_.now() >= metersDue_) {
    metersDue_ = model_.now() + interval;
    isStale_ = true;
    showMeters();
  }
  if (std::exchange(isStale_, false)) show(picture());
}

// The device lets its meters fall by itself.
void Mackie::showMeters() {
  constexpr std::array<float, 12> thresholds{-60, -50, -40, -30, -20, -14, -10, -8, -6, -4, -2, 0};
  const auto levels = model_.trackLevels();
  for (std::size_t strip = 0; isMixing() && strip < strips && 2 * trackOn(strip) < levels.size(); ++strip) {
    const float decibels = 20 * std::log10(std::max(levels[2 * trackOn(strip)], levels[2 * trackOn(strip) + 1]));
    const auto lit = static_cast<std::size_t>(std::ranges::upper_bound(thresholds, decibels) - thresholds.begin());
    if (lit > 0) send_(std::array<std::uint8_t, 2>{pressure, static_cast<std::uint8_t>(strip << 4 | lit)});
  }
}

Mackie::Picture Mackie::picture() const {
  Picture picture;
  for (std::size_t i = 0; i <= master; ++i) {
    const auto* fader = onFader(i);
    if (fader) picture.faders[i] = static_cast<int>(std::lround(readingOf(model_, *fader).position * faderTop));
  }
  for (std::size_t i = 0; i < strips; ++i) {
    const Strip& strip = bank_.strips()[i];
    const Control *ring = onPot(i), *face = strip.face();
    const Control* valued = isMixing() && ring && i == lastPot_ && model_.now() < potShownUntil_ ? ring : nullptr;
    if (ring && ring != strip.turned(false)) {
      face = isMixing() ? face : ring;
    } else if (strip.ring || strip.meter) {
      ring = strip.ring ? &*strip.ring : &*strip.meter;
    }
    if (ring && model_.parameter(*ring))
      picture.rings[i] = ringByte(ledStyleOf(ring->layer), readingOf(model_, *ring).position);
    const auto titles = face ? inAscii(titlesOf(model_, *face)) : std::vector<std::string>();
    const auto texts = face ? inAscii(readingOf(model_, valued ? *valued : *face).texts) : std::vector<std::string>();
    picture.lines[0] += padded(fitTitle(titles, stripWidth - 1), stripWidth);
    picture.lines[1] +=
        padded(texts.size() == 1 ? fitValue(texts[0], stripWidth - 1) : fitTitle(texts, stripWidth - 1), stripWidth);
  }
  for (int id = 0; id < potPush; ++id) {
    const auto* button = onButton(id);
    if (button && readingOf(model_, *button).isLit()) picture.lamps[id] = lampOn;
  }
  picture.lamps[!isMixing()                                          ? plugIn
                : bank_.page() == model_.firstPageOf(Address::mixer) ? panMode
                                                                     : sendMode] = lampOn;
  if (isMixing() && selected_ - trackOn(0) < strips) picture.lamps[select + selected_ - trackOn(0)] = lampOn;
  transport_.draw(picture.lamps, picture.digits);
  picture.lamps[flip] = isFlipped_ ? lampOn : 0;
  if (showsPage_ || pageShownUntil_ > 0) {
    const auto& [plugin, page] = bank_.sheet();
    const auto text = fmt::format("{}/{} {}: {}", bank_.page() + 1, model_.pages().size(),
                                  model_.pages().empty() ? "" : model_.nameOf(plugin), page.name);
    picture.lines[1] = padded(toAscii(notice_.empty() || pageShownUntil_ == 0 ? text : notice_), lineWidth);
  }
  return picture;
}

void Mackie::show(const Picture& picture) {
  const auto send = [&](std::size_t status, std::size_t first, int second) {
    send_(std::array{static_cast<std::uint8_t>(status), static_cast<std::uint8_t>(first),
                     static_cast<std::uint8_t>(second)});
  };
  const auto update = [](int& shown, int wanted) { return std::exchange(shown, wanted) != wanted; };
  for (std::size_t i = 0; i < strips; ++i) {
    if (update(shown_.rings[i], picture.rings[i])) send(controller, potRing + i, picture.rings[i]);
  }
  for (std::size_t i = 0; i <= master; ++i) {
    const int place = picture.faders[i];
    if (!isTouched_[i] && update(shown_.faders[i], place)) send(bend + i, place & 0x7f, place >> 7);
  }
  for (std::size_t id = 0; id < picture.lamps.size(); ++id) {
    if (update(shown_.lamps[id], picture.lamps[id])) send(noteOn, id, picture.lamps[id]);
  }
  for (std::size_t i = 0; i < picture.digits.size(); ++i) {
    if (update(shown_.digits[i], picture.digits[i])) send(controller, clockDigit + i, picture.digits[i]);
  }
  // A strip at a time, since a MIDI cable carries only 3,125 bytes a second.
  for (std::size_t line = 0; line < picture.lines.size(); ++line) {
    for (std::size_t at = 0; at < lineWidth; at += stripWidth) {
      const auto text = picture.lines[line].substr(at, stripWidth);
      if (!shown_.lines[line].empty() && shown_.lines[line].compare(at, stripWidth, text) == 0) continue;
      send_(sysex(writeText, static_cast<char>(line * lineWidth + at) + text));
    }
  }
  shown_.lines = picture.lines;
}

void Mackie::indicateMappings(bool isMapped) {
  std::map<Address, std::string> mappings;
  const auto add = [&](const Control* control, const std::string& label) {
    if (isMapped && control && control->plugin != Address::mixer && model_.parameter(*control))
      mappings.try_emplace(control->address(), label);
  };
  for (std::size_t i = 0; i < strips; ++i) {
    const auto number = ' ' + std::to_string(i + 1);
    if (bank_.strips()[i].fader) add(onFader(i), "Fader" + number);
    for (const auto& [row, name] : {std::pair(select, "Select"), {mute, "Mute"}, {solo, "Solo"}, {record, "Rec"}}) {
      add(onButton(row + static_cast<int>(i)), name + number);
    }
    const Strip& strip = bank_.strips()[i];
    for (const auto* control : {onPot(i), strip.turned(true), strip.pushed()}) add(control, "V-Pot" + number);
  }
  add(onFader(master), "Master");
  for (const auto& [address, label] : mappings_) {
    if (!mappings.contains(address)) model_.host().plugin(address.plugin).indicateMapping(address.id, "", "");
  }
  for (const auto& [address, label] : mappings) {
    if (mappings_[address] == label) continue;
    model_.host().plugin(address.plugin).indicateMapping(address.id, label, "Mackie Control: " + label);
  }
  mappings_ = std::move(mappings);
}

}  // namespace trimpot::surface
