#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

namespace trimpot::kit {

/// What a player can shape for each note.
enum class Expression {
  volume,      ///< A gain from 0 to 4; 1 at rest.
  pan,         ///< 0 is left and 1 is right; 0.5 at rest.
  tuning,      ///< Semitones; 0 at rest.
  vibrato,     ///< 0 to 1; 0 at rest.
  expression,  ///< 0 to 1; 0 at rest.
  brightness,  ///< 0 to 1; 0.5 at rest.
  pressure,    ///< 0 to 1; 0 at rest.
};

/// The expressions that an instrument answers to, and which of them a finger's three movements should drive.
struct Expressions {
  std::vector<Expression> offered{};
  std::optional<Expression> x{}, y{}, pressure{};
  double bendRange = 48;  ///< Semitones of tuning to either side that a host should offer.
};

/// A sounding note. None of it changes within a block.
struct Note {
  std::size_t voice = 0;  ///< Below the polyphony, and no other sounding note's: an index for your own voices.
  int channel = 0;        ///< 0 to 15.
  int key = 0;
  float velocity = 0;  ///< 0 to 1.
  float releaseVelocity = 0;
  bool held = false;     ///< Its key is still down.
  std::int64_t age = 0;  ///< Frames before this block; 0 tells you to start the voice.
  std::array<float, 7> expressions{1, 0.5F, 0, 0, 0, 0.5F, 0};
  bool ended = false;  ///< Set this once the note is silent. The kit frees its voice and tells the host.

  float operator[](Expression which) const { return expressions[static_cast<std::size_t>(which)]; }
  /// The key, with its tuning.
  float pitch() const { return static_cast<float>(key) + (*this)[Expression::tuning]; }
};

}  // namespace trimpot::kit
