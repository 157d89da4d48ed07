#pragma once

#include <array>
#include <cstdint>
#include <span>

namespace trimpot {

/// Spells out Reset All Controllers, for the controllers that a stream of MIDI has moved. [audio]
class MovedControllers {
 public:
  using Bytes = std::array<std::uint8_t, 3>;

  /// Takes each message. For a reset, it calls `play` with those that stand for it, and gives true.
  template <class Play>
  bool follow(std::span<const std::uint8_t, 3> message, Play play) {
    constexpr int controller = 0xb0, resetAll = 121;
    const int kind = message[0] & 0xf0, channel = message[0] & 15;
    const bool resets = kind == controller && message[1] == resetAll;
    for (std::size_t i = 0; i < rests.size(); ++i) {
      bool& hasMoved = moved_[channel][i];
      if (kind == rests[i][0] && (kind != controller || message[1] == rests[i][1])) hasMoved = true;
      if (!resets || !hasMoved) continue;
      play(Bytes{static_cast<std::uint8_t>(rests[i][0] | channel), rests[i][1], rests[i][2]});
      hasMoved = false;
    }
    return resets;
  }

 private:
  // As RP-015 has them: bend, pressure, modulation, expression and the four pedals.
  static constexpr std::array<Bytes, 8> rests{{{0xe0, 0, 64},
                                               {0xd0, 0, 0},
                                               {0xb0, 1, 0},
                                               {0xb0, 11, 127},
                                               {0xb0, 64, 0},
                                               {0xb0, 65, 0},
                                               {0xb0, 66, 0},
                                               {0xb0, 67, 0}}};

  std::array<std::array<bool, rests.size()>, 16> moved_{};
};

}  // namespace trimpot
