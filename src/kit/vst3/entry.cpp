// All that a VST3 module exports.
#include "kit/vst3/factory.h"

extern "C" {

SMTG_EXPORT_SYMBOL bool ModuleEntry(void*) { return true; }
SMTG_EXPORT_SYMBOL bool ModuleExit() { return true; }

SMTG_EXPORT_SYMBOL Steinberg::IPluginFactory* GetPluginFactory() {
  return trimpot::kit::makeVst3Factory(trimpot::kit::moduleEntry()).take();
}
}
