// The transport, the scenes, the controllers and the files, as JSON; web/desk.js is the other end. [main]
#pragma once

#include <nlohmann/json_fwd.hpp>

#include "surface/surface_model.h"

namespace trimpot::surface {

/// Nothing if the verb is none of the desk's. Otherwise what to tell the user, which may be empty.
std::optional<std::string> workDesk(SurfaceModel& model, const std::string& verb, const nlohmann::json& fields);

nlohmann::json deskOf(const SurfaceModel& model);
/// Null if there is none.
nlohmann::json transportOf(const SurfaceModel& model);

}  // namespace trimpot::surface
