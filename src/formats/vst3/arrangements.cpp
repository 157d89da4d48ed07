#include "formats/vst3/arrangements.h"

#include <algorithm>
#include <array>
#include <bit>

namespace trimpot::vst3 {
namespace {

using Speakers = vst::SpeakerArrangement;
namespace named = vst::SpeakerArr;

constexpr Speakers firstSpeakers(int count) { return count >= mostChannels ? ~Speakers{} : (Speakers{1} << count) - 1; }

// WAV numbers its 18 speakers as VST3 does.
constexpr Speakers wavSpeakers = firstSpeakers(18);

// The SDK in Debian 12 ends at the third order. From the fifth on, an order is simply the first speakers.
constexpr std::array<Speakers, 7> ambisonicOrders{
    named::kAmbi1stOrderACN, named::kAmbi2cdOrderACN,
    named::kAmbi3rdOrderACN, named::kAmbi3rdOrderACN | firstSpeakers(9) << 50,
    firstSpeakers(36),       firstSpeakers(49),
    firstSpeakers(64)};

constexpr Speakers topCorners = vst::kSpeakerTfl | vst::kSpeakerTfr | vst::kSpeakerTrl | vst::kSpeakerTrr;
constexpr Speakers topSides = vst::kSpeakerTsl | vst::kSpeakerTsr;

// Within a width, the more usual comes first.
constexpr std::array<Speakers, 22> speakerLayouts{named::kMono,
                                                  named::kStereo,
                                                  named::k30Cine,
                                                  named::k30Music,
                                                  named::k40Music,
                                                  named::k40Cine,
                                                  named::k50,
                                                  named::k51,
                                                  named::k60Music,
                                                  named::k60Cine,
                                                  named::k61Cine,
                                                  named::k70Music,
                                                  named::k61Music,
                                                  named::k70Cine,
                                                  named::k71Music,
                                                  named::k71Cine,
                                                  named::k50 | topCorners,
                                                  named::k51 | topCorners,
                                                  named::k71Music | topSides,
                                                  named::k70Music | topCorners,
                                                  named::k71Music | topCorners,
                                                  named::k71Music | topCorners | topSides};

}  // namespace

std::vector<Speakers> arrangementsOf(int channels, std::uint32_t mask, Speakers present) {
  channels = std::clamp(channels, 0, mostChannels);
  std::vector<Speakers> found;
  const auto add = [&](Speakers speakers) {
    if (std::popcount(speakers) == channels && std::ranges::count(found, speakers) == 0) found.push_back(speakers);
  };
  if (channels > 2) {
    add(mask & wavSpeakers);
    // Files often put the one pair of surrounds at the sides, where VST3 has them behind.
    constexpr Speakers sides = vst::kSpeakerSl | vst::kSpeakerSr, backs = vst::kSpeakerLs | vst::kSpeakerRs;
    if ((mask & (sides | backs)) == sides) add((mask & wavSpeakers) ^ (sides | backs));
  }
  add(present);
  if (std::ranges::count(ambisonicOrders, present) > 0) std::ranges::for_each(ambisonicOrders, add);
  // Nine channels and no mask are second-order ambisonics far more often than 5.0.4.
  if (channels > 8) std::ranges::for_each(ambisonicOrders, add);
  std::ranges::for_each(speakerLayouts, add);
  std::ranges::for_each(ambisonicOrders, add);
  add(firstSpeakers(channels));
  return found;
}

std::uint32_t maskOf(Speakers arrangement) {
  if (arrangement == named::kMono) return vst::kSpeakerC;
  return arrangement & ~wavSpeakers ? 0 : static_cast<std::uint32_t>(arrangement);
}

}  // namespace trimpot::vst3
