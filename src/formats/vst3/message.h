#pragma once

#include "sdk/vst3.h"

namespace trimpot::vst3 {

/// What the two halves of a plugin write to each other. The host makes them, and never reads them.
sb::IPtr<vst::IMessage> makeMessage();
sb::IPtr<vst::IAttributeList> makeAttributeList();

}  // namespace trimpot::vst3
