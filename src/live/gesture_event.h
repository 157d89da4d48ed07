#pragma once

#include <optional>

#include "model/event.h"

namespace trimpot::live {

/// One thing that a hand does to a parameter.
struct GestureEvent {
  enum class Kind : std::uint8_t {
    hold,     ///< A take begins, and the parameter's lane falls silent.
    move,     ///< A value within a take.
    lift,     ///< The take ends, and the value stays.
    release,  ///< The take ends, and the lane goes on.
    set,      ///< A value that is no part of any take, such as one of a preset.
  };
  Kind kind = Kind::move;
  ParamId id{};
  Normalized value;
  Frames time = Edit::now;  ///< Unless it is known, the audio thread fills it in.
  bool isNewToPlugin = true;
  std::optional<Normalized> glidesFrom;  ///< The move then comes back as the steps that it took.
};

}  // namespace trimpot::live
