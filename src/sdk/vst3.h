// The VST3 interfaces that trimpot uses, on either side, with their ids.
#pragma once

#include <pluginterfaces/base/ibstream.h>
#include <pluginterfaces/base/ipluginbase.h>
#include <pluginterfaces/gui/iplugview.h>
#include <pluginterfaces/gui/iplugviewcontentscalesupport.h>
#include <pluginterfaces/vst/ivstattributes.h>
#include <pluginterfaces/vst/ivstaudioprocessor.h>
#include <pluginterfaces/vst/ivstcomponent.h>
#include <pluginterfaces/vst/ivsteditcontroller.h>
#include <pluginterfaces/vst/ivstevents.h>
#include <pluginterfaces/vst/ivsthostapplication.h>
#include <pluginterfaces/vst/ivstmessage.h>
#include <pluginterfaces/vst/ivstmidicontrollers.h>
#include <pluginterfaces/vst/ivstmidilearn.h>
#include <pluginterfaces/vst/ivstnoteexpression.h>
#include <pluginterfaces/vst/ivstparameterchanges.h>
#include <pluginterfaces/vst/ivstphysicalui.h>
#include <pluginterfaces/vst/ivstpluginterfacesupport.h>
#include <pluginterfaces/vst/ivstprefetchablesupport.h>
#include <pluginterfaces/vst/ivstprocesscontext.h>
#include <pluginterfaces/vst/ivstrepresentation.h>
#include <pluginterfaces/vst/ivstunits.h>

#include "sdk/vst3_object.h"
#include "sdk/vst3_run_loop.h"

TRIMPOT_VST3_INTERFACE(FUnknown, FUnknown);
TRIMPOT_VST3_INTERFACE(IBStream, FUnknown);
TRIMPOT_VST3_INTERFACE(ISizeableStream, FUnknown);
TRIMPOT_VST3_INTERFACE(IPluginBase, FUnknown);
TRIMPOT_VST3_INTERFACE(IPluginFactory, FUnknown);
TRIMPOT_VST3_INTERFACE(IPlugView, FUnknown);
TRIMPOT_VST3_INTERFACE(IPlugFrame, FUnknown);
TRIMPOT_VST3_INTERFACE(IPlugViewContentScaleSupport, FUnknown);
TRIMPOT_VST3_INTERFACE(Vst::IAttributeList, FUnknown);
TRIMPOT_VST3_INTERFACE(Vst::IStreamAttributes, FUnknown);
TRIMPOT_VST3_INTERFACE(Vst::IAudioProcessor, FUnknown);
TRIMPOT_VST3_INTERFACE(Vst::IProcessContextRequirements, FUnknown);
TRIMPOT_VST3_INTERFACE(Vst::IComponentHandler, FUnknown);
TRIMPOT_VST3_INTERFACE(Vst::IComponentHandler2, FUnknown);
TRIMPOT_VST3_INTERFACE(Vst::IComponentHandlerBusActivation, FUnknown);
TRIMPOT_VST3_INTERFACE(Vst::IProgress, FUnknown);
TRIMPOT_VST3_INTERFACE(Vst::IEditController2, FUnknown);
TRIMPOT_VST3_INTERFACE(Vst::IMidiMapping, FUnknown);
TRIMPOT_VST3_INTERFACE(Vst::IEditControllerHostEditing, FUnknown);
TRIMPOT_VST3_INTERFACE(Vst::IEventList, FUnknown);
TRIMPOT_VST3_INTERFACE(Vst::IHostApplication, FUnknown);
TRIMPOT_VST3_INTERFACE(Vst::IMessage, FUnknown);
TRIMPOT_VST3_INTERFACE(Vst::IConnectionPoint, FUnknown);
TRIMPOT_VST3_INTERFACE(Vst::IMidiLearn, FUnknown);
TRIMPOT_VST3_INTERFACE(Vst::INoteExpressionController, FUnknown);
TRIMPOT_VST3_INTERFACE(Vst::IParamValueQueue, FUnknown);
TRIMPOT_VST3_INTERFACE(Vst::IParameterChanges, FUnknown);
TRIMPOT_VST3_INTERFACE(Vst::INoteExpressionPhysicalUIMapping, FUnknown);
TRIMPOT_VST3_INTERFACE(Vst::IPlugInterfaceSupport, FUnknown);
TRIMPOT_VST3_INTERFACE(Vst::IPrefetchableSupport, FUnknown);
TRIMPOT_VST3_INTERFACE(Vst::IXmlRepresentationController, FUnknown);
TRIMPOT_VST3_INTERFACE(Vst::IUnitHandler, FUnknown);
TRIMPOT_VST3_INTERFACE(Vst::IUnitInfo, FUnknown);
TRIMPOT_VST3_INTERFACE(IPluginFactory2, IPluginFactory);
TRIMPOT_VST3_INTERFACE(IPluginFactory3, IPluginFactory2);
TRIMPOT_VST3_INTERFACE(Vst::IComponent, IPluginBase);
TRIMPOT_VST3_INTERFACE(Vst::IEditController, IPluginBase);

namespace trimpot::vst3 {
namespace vst = Steinberg::Vst;

/// The kind of window that a view is embedded in.
static_assert(SMTG_OS_WINDOWS || SMTG_OS_LINUX);
inline const sb::FIDString windowType = SMTG_OS_WINDOWS ? sb::kPlatformTypeHWND : sb::kPlatformTypeX11EmbedWindowID;
}  // namespace trimpot::vst3
