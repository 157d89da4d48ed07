// Faults that only a VST3 plugin can have.
#include <thread>

#include "probes/faulty/subject.h"
#include "probes/system/system.h"
#include "probes/vst3/base.h"

namespace trimpot::probes {
namespace {

struct Pages : vst3::Member<vst::IXmlRepresentationController> {
  std::string xml;

  tresult getXmlRepresentationStream(vst::RepresentationInfo& remote, sb::IBStream* stream) override {
    if (std::string_view(remote.name) != "Generic 8 Cells") return kResultFalse;
    return stream->write(xml.data(), xml.size(), nullptr);
  }
};

struct Subject : Vst3Probe {
  using Vst3Probe::handler;
  std::function<void(vst::ProcessData&)> flush = [this](vst::ProcessData& data) { takeLastPoints(data); };
  double plainError = 0;
  Pages pages;

  void takeLastPoints(vst::ProcessData& data) {
    for (int32 i = 0; i < data.inputParameterChanges->getParameterCount(); ++i) {
      auto* queue = data.inputParameterChanges->getParameterData(i);
      int32 offset = 0;
      double value = 0;
      queue->getPoint(queue->getPointCount() - 1, offset, value);
      Parameter* parameter = find(queue->getParameterId());
      parameter->value = parameter->plain(value);
    }
  }

  tresult process(vst::ProcessData& data) override {
    if (data.numSamples == 0) flush(data);
    return Vst3Probe::process(data);
  }

  // The controller shows what the processor made of a state.
  tresult setComponentState(sb::IBStream*) override {
    for (Parameter& parameter : parameters) parameter.shown = parameter.value;
    return kResultOk;
  }

  double plainParamToNormalized(vst::ParamID id, double plain) override {
    return Vst3Probe::plainParamToNormalized(id, plain + (id == gainId ? plainError : 0));
  }

  tresult queryInterface(const sb::TUID id, void** object) override {
    const bool isForPages = !pages.xml.empty() && vst3::sameId(id, vst3::idOf<vst::IXmlRepresentationController>());
    return isForPages ? pages.queryInterface(id, object) : Vst3Probe::queryInterface(id, object);
  }
};

Twins twins(const char* name, const std::function<void(Subject&, bool)>& describe) {
  return {name, [describe](Probe& p, bool isFaulty) { describe(static_cast<Subject&>(p), isFaulty); }};
}

// The plugin moves "Follower" whenever the host moves the gain.
void follow(Subject& p, const std::function<void()>& edit) {
  p.add({.id = 4, .name = "Follower"});
  p.changed = [edit](Parameter& parameter, double) {
    if (parameter.id == gainId) edit();
  };
}

auto withPages(const char* faulty, const char* mended) {
  return [=](Subject& p, bool isFaulty) {
    p.pages.xml = std::string(R"(<vstXML version="1.0"><representation name="Generic 8 Cells">
                                 <page name="Main"><cell>)") +
                  (isFaulty ? faulty : mended) + "</cell></page></representation></vstXML>";
  };
}

const Twins all[]{
    twins("Plain drifts", [](Subject& p, bool isFaulty) { p.plainError = isFaulty ? 0.1 : 0; }),
    twins("Echoes",
          [](Subject& p, bool isFaulty) {
            p.changed = [&p, isFaulty](Parameter& parameter, double plain) {
              if (!isFaulty || parameter.id != gainId) return;
              p.handler->beginEdit(gainId);
              p.handler->performEdit(gainId, parameter.normalized(plain));
              p.handler->endEdit(gainId);
            };
          }),
    twins("No gesture",
          [](Subject& p, bool isFaulty) {
            follow(p, [&p, isFaulty] {
              if (!isFaulty) p.handler->beginEdit(4);
              p.handler->performEdit(4, 0.5);
              if (!isFaulty) p.handler->endEdit(4);
            });
          }),
    twins("Open gesture",
          [](Subject& p, bool isFaulty) {
            follow(p, [&p, isFaulty, isOpen = false]() mutable {
              if (!std::exchange(isOpen, isFaulty)) p.handler->beginEdit(4);
              p.handler->performEdit(4, 0.5);
              if (!isFaulty) p.handler->endEdit(4);
            });
          }),
    twins("Wrong thread",
          [](Subject& p, bool isFaulty) {
            follow(p, [&p, isFaulty] {
              const auto tell = [&] { p.handler->restartComponent(vst::kParamValuesChanged); };
              isFaulty ? std::thread(tell).join() : tell();
            });
          }),
    twins("Drops a flush",
          [](Subject& p, bool isFaulty) {
            if (isFaulty) p.flush = [](vst::ProcessData&) {};
          }),
    twins("Crashes in a flush",
          [](Subject& p, bool isFaulty) {
            if (isFaulty) p.flush = [](vst::ProcessData&) { crash(); };
          }),
    twins("Quiet latency",
          [](Subject& p, bool isFaulty) {
            p.add({.id = 4, .name = "Lookahead", .choices = {"Off", "On"}, .flags = 0});
            p.changed = [&p, isFaulty](Parameter& parameter, double plain) {
              if (parameter.id != 4) return;
              p.latency = 64 * plain;
              if (!isFaulty) p.announceLatency();
            };
          }),
    twins("Maps MIDI to nothing",
          [](Subject& p, bool isFaulty) {
            p.takesNotes = true;
            p.controllers[{0, 7}] = isFaulty ? 77 : gainId;
          }),
    twins("Maps pressure to nothing",
          [](Subject& p, bool isFaulty) {
            p.takesNotes = true;
            p.expressions = {{vst::kCustomStart, "Breath"}};
            p.physicalMapping[vst::kPUIPressure] = vst::kCustomStart + (isFaulty ? 1 : 0);
          }),
    twins("Page of nothing",
          withPages(R"(<layer type="knob" parameterID="77"/>)", R"(<layer type="knob" parameterID="1"/>)")),
    twins("Odd layer", withPages(R"(<layer type="dial" parameterID="1"/>)", R"(<layer type="knob" parameterID="1"/>)")),
    twins("Odd style", withPages(R"(<layer type="LED" ledStyle="blink" parameterID="1"/>)",
                                 R"(<layer type="LED" ledStyle="spread" parameterID="1"/>)")),
    twins("Bare ampersand",
          withPages(R"(<layer type="display"><titleDisplay><name>A & B</name></titleDisplay></layer>)",
                    R"(<!-- & --><layer type="display"><titleDisplay><name>A &amp; B</name></titleDisplay></layer>)")),
    twins("Broken XML",
          withPages(R"(<layer type="knob" parameterID="1"></cell>)", R"(<layer type="knob" parameterID="1"/>)")),
};

}  // namespace

Probe* createSubject() { return create<Subject>(); }

}  // namespace trimpot::probes
