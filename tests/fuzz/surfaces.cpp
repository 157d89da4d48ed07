// The input's first byte chooses the adapter. The rest is messages, with a byte 0xFE between them.
#include "fuzz/fuzz.h"
#include "surface/mackie.h"
#include "surface/osc.h"
#include "surface/web_session.h"
#include "unit/surface/support.h"

namespace trimpot {
namespace {

constexpr const char* pages = R"(
  <page name="One">
    <cell><layer type="knob" parameterID="1"/><layer type="switch" parameterID="3"/></cell>
    <cell><layer type="switchKnob" parameterID="2"/><layer type="pressedKnob" parameterID="4"/></cell>
    <cell><layer type="fader" parameterID="7"/><layer type="LED" parameterID="5"/></cell>
  </page>
  <page name="Two"><cell><layer type="switch" parameterID="2" switchStyle="pushIncLooped"/></cell></page>)";

template <class Take>
void play(std::string_view messages, surface::Bench& bench, Take take) {
  for (std::size_t start = 1, end = 0; end != std::string_view::npos; start = end + 1) {
    end = messages.find('\xfe', start);
    take(messages.substr(start, end - start));
    bench.now += 0.1;
  }
}

}  // namespace

void tryInput(std::string_view bytes) {
  if (bytes.empty()) return;
  GTEST_FLAG_SET(break_on_failure, true);
  surface::Bench bench(pages);
  if (bytes.front() == 'm') {
    surface::Mackie mackie(bench.model, [](auto message) { require(!message.empty() && message.front() >= 128); });
    play(bytes, bench, [&](std::string_view message) {
      mackie.receive(std::vector<std::uint8_t>(message.begin(), message.end()));
      mackie.tick();
    });
  } else if (bytes.front() == 'o') {
    const auto send = [](auto, const std::string& packet) { mustAccept([&] { return surface::readOsc(packet); }); };
    surface::Osc osc(bench.model, send, [](const Diagnostic&) {});
    play(bytes, bench, [&](std::string_view message) {
      osc.receive({}, message);
      osc.tick();
    });
  } else {
    surface::WebSession session(bench.model);
    play(bytes, bench, [&](std::string_view message) {
      session.update({});
      session.receive(message);
      session.tick();
    });
  }
}

}  // namespace trimpot
