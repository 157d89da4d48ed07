// All that a VST3 module exports.
#include "kit/vst3/factory.h"

extern "C" {

#if SMTG_OS_WINDOWS
SMTG_EXPORT_SYMBOL bool InitDll() { return true; }
SMTG_EXPORT_SYMBOL bool ExitDll() { return true; }
#elif SMTG_OS_LINUX
SMTG_EXPORT_SYMBOL bool ModuleEntry(void*) { return true; }
SMTG_EXPORT_SYMBOL bool ModuleExit() { return true; }
#endif

SMTG_EXPORT_SYMBOL Steinberg::IPluginFactory* GetPluginFactory() {
  return trimpot::kit::makeVst3Factory(trimpot::kit::moduleEntry()).take();
}
}
