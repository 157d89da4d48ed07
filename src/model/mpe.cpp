#include "model/mpe.h"

#include <algorithm>
#include <cmath>

#include "base/fail.h"
#include "base/quantity.h"
#include "base/text.h"

namespace trimpot {
namespace {

constexpr int dataCoarse = 6, dataFine = 38, otherFine = 98, otherCoarse = 99, selectFine = 100, selectCoarse = 101;
constexpr int rangeParameter = 0, zoneParameter = 6, noParameter = 127;
constexpr int lowerMaster = 0, upperMaster = 15;

}  // namespace

bool MpeZones::take(int channel, int number, int value) {
  Selection& selected = selected_[channel];
  if (number == selectCoarse || number == selectFine) {
    (number == selectCoarse ? selected.coarse : selected.fine) = value;
    return true;
  }
  if (number == otherCoarse || number == otherFine) selected = {};
  if ((number != dataCoarse && number != dataFine) || selected.coarse != 0) return false;

  if (selected.fine == zoneParameter && (channel == lowerMaster || channel == upperMaster)) {
    if (number == dataFine) return true;
    Zone &zone = zones_[channel == upperMaster], &other = zones_[channel != upperMaster];
    zone = {std::min(value, 15)};
    if (zone.members > 0) other.members = std::clamp(14 - zone.members, 0, other.members);
    return true;
  }
  if (selected.fine != rangeParameter) return false;
  const double range =
      number == dataCoarse ? std::min(value, 96) : std::floor(bendRange(channel)) + std::min(value, 99) / 100.0;
  if (masterOf(channel) < 0) {
    if (range != bendRange(channel)) ownRanges_[channel] = range;
    return false;
  }
  Zone& zone = zones_[masterOf(channel) == upperMaster];
  (isMember(channel) ? zone.memberRange : zone.masterRange) = range;
  return true;
}

int MpeZones::masterOf(int channel) const {
  if (zones_[0].members > 0 && channel <= zones_[0].members) return lowerMaster;
  if (zones_[1].members > 0 && channel >= upperMaster - zones_[1].members) return upperMaster;
  return -1;
}

double MpeZones::bendRange(int channel) const {
  if (masterOf(channel) < 0) return ownRanges_[channel].value_or(Zone().masterRange);
  const Zone& zone = zones_[masterOf(channel) == upperMaster];
  return isMember(channel) ? zone.memberRange : zone.masterRange;
}

std::vector<MidiMessage> mpeSetup(std::string_view written) {
  std::string zone = fold(written);
  const bool isUpper = zone.starts_with("upper");
  if (isUpper || zone.starts_with("lower")) zone.erase(0, 5);
  if (zone.starts_with(':')) zone.erase(0, 1);
  const auto colon = std::min(zone.find(':'), zone.size());
  const auto whole = [&](const std::string& text, int fallback, int most) {
    const auto number = text.empty() ? fallback : parseNumber(text).value_or(-1);
    if (number >= 1 && number <= most && number == std::floor(number)) return static_cast<int>(number);
    fail(
        "{} {}: write [lower|upper][:MEMBERS[:RANGE]] with 1 to 15 members and a bend range of 1 to 96 semitones, "
        "as in lower:15:48",
        option("mpe"), written);
  };
  const int members = whole(zone.substr(0, colon), 15, 15);
  const int range = whole(zone.substr(std::min(colon + 1, zone.size())), 48, 96);

  std::vector<MidiMessage> messages;
  const auto set = [&](int channel, int parameter, int value) {
    for (const auto& [number, data] : {std::pair(selectCoarse, 0),
                                       {selectFine, parameter},
                                       {dataCoarse, value},
                                       {selectCoarse, noParameter},
                                       {selectFine, noParameter}}) {
      messages.push_back({.bytes = {static_cast<std::uint8_t>(MidiMessage::controller | channel),
                                    static_cast<std::uint8_t>(number), static_cast<std::uint8_t>(data)}});
    }
  };
  set(isUpper ? upperMaster : lowerMaster, zoneParameter, members);
  if (range != 48) set(isUpper ? upperMaster - 1 : lowerMaster + 1, rangeParameter, range);
  return messages;
}

}  // namespace trimpot
