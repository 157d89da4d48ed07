// The OSC addresses of the mixer, the transport and the scenes. Each throws `InputError`. [main]
#pragma once

#include "surface/osc_packet.h"
#include "surface/surface_model.h"

namespace trimpot::surface {

/// Takes "/NAME" off the start of a path.
std::string_view takePart(std::string_view& path);
/// Users count from 1.
std::size_t placeIn(std::string_view text, std::size_t count, const char* what);
std::optional<std::uint32_t> wholeIn(std::string_view text);
double numberIn(const OscMessage::Argument& argument);

/// What follows "/track": a control of the mixer, or a plugin whose "/param" or "/function" is left in `path`.
std::variant<Control, std::size_t> takeTrackPart(const SurfaceModel& model, std::string_view& path);
std::string pathInMixer(const MixerMap& mixer, ParamId id);

/// False if the message is for none of the transport, the scenes, undo and saving.
bool workDesk(SurfaceModel& model, const OscMessage& message);
/// How all of that stands, and the tracks' levels.
std::vector<OscMessage> deskMessages(const SurfaceModel& model);

}  // namespace trimpot::surface
