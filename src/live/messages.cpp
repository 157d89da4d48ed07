#include "live/messages.h"

#include "live/field_lists.h"

namespace trimpot {

TRIMPOT_MESSAGE(live::LiveJob)
TRIMPOT_MESSAGE(live::Started)
TRIMPOT_MESSAGE(live::Command)
TRIMPOT_MESSAGE(live::Reply)
TRIMPOT_MESSAGE(live::Edited)

}  // namespace trimpot
