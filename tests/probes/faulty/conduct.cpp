// Faults with notes, with a second look at a state, and between instances.
#include <cmath>
#include <memory>
#include <utility>

#include "probes/faulty/subject.h"
#include "probes/system/system.h"

namespace trimpot::probes {
namespace {

// `hear` keeps the count of the notes that sound.
auto synth(void (*hear)(int& sounding, const Voice& note, bool isFaulty)) {
  return [hear](Probe& p, bool isFaulty) {
    const auto sounding = std::make_shared<int>();
    p.takesNotes = true;
    p.reach = [sounding](Stage stage) { return *sounding = stage == Stage::block ? *sounding : 0, true; };
    p.heard = [=](const Voice& note) { hear(*sounding, note, isFaulty); };
    p.render = [&p, sounding] {
      p.out(0) = p.out(1) =
          *sounding > 0 ? static_cast<float>(0.2 * std::sin(2400 * static_cast<double>(p.now()) / p.rate)) : 0;
    };
  };
}

const Twins stuck("Loses stolen voices", synth([](int& sounding, const Voice& note, bool isFaulty) {
                    if (note.velocity > 0) ++sounding;
                    if (note.velocity == 0 && !(isFaulty && sounding > 64)) sounding = std::max(sounding - 1, 0);
                    if (note.velocity == 0 && isFaulty && sounding > 64) sounding = 200;
                  }));

const Twins stray("Trusts a note-off", synth([](int& sounding, const Voice& note, bool isFaulty) {
                    if (isFaulty && note.velocity == 0 && note.key == 127) crash();
                    sounding = std::max(sounding + (note.velocity > 0 ? 1 : -1), 0);
                  }));

const Twins sparse("Loads only changes", [](Probe& p, bool isFaulty) {
  p.load = [&p, isFaulty](const std::string& state) {
    const double held = p.find(gainId)->value;
    const bool isRead = p.restore(state);
    if (isFaulty && p.find(gainId)->value == 1) p.find(gainId)->value = held;
    return isRead;
  };
});

const Twins sharing("Shares its gain", [](Probe& p, bool isFaulty) {
  static double shared = 1;
  p.render = [&p, isFaulty, seen = -1.0]() mutable {
    if (std::exchange(seen, p.find(gainId)->value) != p.find(gainId)->value) shared = seen;
    renderClean(p, isFaulty ? shared : seen);
  };
});

// A load takes a table away for a moment, without a word to the audio thread.
const Twins racing("Loads under the audio", [](Probe& p, bool isFaulty) {
  const auto isLoading = std::make_shared<std::atomic<bool>>();
  p.load = [&p, isLoading, isFaulty](const std::string& state) {
    *isLoading = isFaulty;
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
    *isLoading = false;
    return p.restore(state);
  };
  p.reach = [isLoading](Stage stage) { return stage == Stage::block && *isLoading ? (crash(), false) : true; };
});

}  // namespace
}  // namespace trimpot::probes
