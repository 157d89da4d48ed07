// A plugin on the kit for live tests. Its outputs are A, B, the time and C; MIDI controller 21 makes it act.
#include <trimpot/kit.h>

#include <cstdlib>
#include <thread>
#include <utility>

class Pair : public kit::Effect {
  enum Action {
    nothing,
    loadPreset,
    moveBoth,
    grab,
    drag,
    drop,
    markDirty,
    openEditor,
    addC,
    removeC,
    crash,
    hang,
    stall
  };

  kit::Number a{{.id = 1, .name = "A", .controller = 20}};
  kit::Number b{{.id = 2, .name = "B"}};
  kit::Integer action{{.id = 3, .name = "Action", .range = {0, 127}, .controller = 21, .onChange = [this] { act(); }}};
  kit::Switch fixed{{.id = 4, .name = "Fixed", .automatable = false}};
  kit::Program program{{.id = 6, .name = "Program"}, {{"Plain"}, {"Bright", {{b, 0.375}}}}};
  std::optional<kit::Number> c;
  std::optional<kit::Gesture> hand;
  bool wantsC = false, stalls = false;
  double rate = 0;

  void act() {
    switch (const auto chosen = static_cast<Action>(action.get())) {
      case loadPreset:
        a.assign(0.875);
        b.assign(0.625);
        return host().valuesChanged();
      case moveBoth:
        return host().together([this] {
          host().set(a, 0.25);
          host().set(b, 0.5);
        });
      case grab:
        return hand.emplace(host().edit(a)).set(0.5);
      case drag:
        return hand->set(0.75);
      case drop:
        return hand.reset();
      case markDirty:
        host().set(a, 0.125);
        return host().markDirty();
      case openEditor:
        host().requestEditor();
        return;
      case addC:
      case removeC:
        wantsC = chosen == addC;
        return host().parametersChanged();
      case crash:
        std::abort();
      case hang:
        return std::this_thread::sleep_for(std::chrono::hours(1));
      case stall:
        wantsC = stalls = true;
        return host().parametersChanged();
      case nothing:
        return;
    }
  }

 public:
  kit::Buses buses() const override { return {.inputs = {{"Input"}}, .outputs = {{"Output", 4}}}; }
  void prepare(const kit::Setup& setup) override {
    rate = setup.sampleRate;
    if (std::exchange(stalls, false)) std::this_thread::sleep_for(std::chrono::milliseconds(300));
  }

  void updateParameters() override {
    if (!wantsC) c.reset();
    if (wantsC && !c) c.emplace(kit::Info{.id = 5, .name = "C", .initial = 0.125});
  }

  void process(kit::Block& block) override {
    constexpr double longestTime = 1 << 24;
    const auto transport = block.transport();
    const double start = std::round(transport.beats * 60 / transport.tempo * rate);
    for (auto frame : block) {
      frame.output(0) = a[frame];
      frame.output(1) = b[frame];
      frame.output(2) = static_cast<float>((start + static_cast<double>(frame)) / longestTime);
      frame.output(3) = c ? (*c)[frame] : 0;
    }
  }
};

TRIMPOT_PLUGIN(Pair, {.name = "Pair", .vendor = "trimpot", .help = "Controller 21 makes it act."});
