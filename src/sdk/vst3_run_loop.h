// The run loop that a Linux host lends to plugins. The SDK declares it for Linux alone. Elsewhere it is declared here,
// so that the code around it is the same on every system: a plugin that does not know it never asks for it.
#pragma once

#include <pluginterfaces/gui/iplugview.h>

#include "sdk/vst3_object.h"

#if SMTG_OS_LINUX

TRIMPOT_VST3_INTERFACE(Linux::IRunLoop, FUnknown);
TRIMPOT_VST3_INTERFACE(Linux::IEventHandler, FUnknown);
TRIMPOT_VST3_INTERFACE(Linux::ITimerHandler, FUnknown);

namespace trimpot::vst3 {
using Steinberg::Linux::IEventHandler, Steinberg::Linux::IRunLoop, Steinberg::Linux::ITimerHandler;
}

#else

namespace trimpot::vst3 {

struct IEventHandler : sb::FUnknown {
  static inline const sb::TUID ownId = INLINE_UID(0x561E65C9, 0x13A0496F, 0x813A2C35, 0x654D7983);
  virtual void PLUGIN_API onFDIsSet(int descriptor) = 0;
};

struct ITimerHandler : sb::FUnknown {
  static inline const sb::TUID ownId = INLINE_UID(0x10BDD94F, 0x41424774, 0x821FAD8F, 0xECA72CA9);
  virtual void PLUGIN_API onTimer() = 0;
};

struct IRunLoop : sb::FUnknown {
  static inline const sb::TUID ownId = INLINE_UID(0x18C35366, 0x97764F1A, 0x9C5B8385, 0x7A871389);
  virtual sb::tresult PLUGIN_API registerEventHandler(IEventHandler* handler, int descriptor) = 0;
  virtual sb::tresult PLUGIN_API unregisterEventHandler(IEventHandler* handler) = 0;
  virtual sb::tresult PLUGIN_API registerTimer(ITimerHandler* handler, sb::uint64 milliseconds) = 0;
  virtual sb::tresult PLUGIN_API unregisterTimer(ITimerHandler* handler) = 0;
};

template <class Interface>
  requires requires { Interface::ownId; }
struct InterfaceTraits<Interface> {
  using Base = sb::FUnknown;
  static const char* id() { return Interface::ownId; }
};

}  // namespace trimpot::vst3

#endif
