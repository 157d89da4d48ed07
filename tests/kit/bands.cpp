// A plugin whose set of parameters follows one of them. It adds its bands to its input, 64 frames late on request.
#include <trimpot/kit.h>

#include <deque>

class Bands : public kit::Effect {
  kit::Integer count{
      {.id = 1, .name = "Count", .range = {1, 4}, .initial = 2, .onChange = [this] { host().parametersChanged(); }}};
  kit::Switch late{{.id = 2, .name = "Late", .automatable = false, .onChange = [this] { host().latencyChanged(); }}};
  kit::Switch raise{{.id = 3, .name = "Raise", .onChange = [this] { host().set(bands.front(), 0.5); }}};
  std::deque<kit::Number> bands;
  std::vector<float> delay;
  std::size_t head = 0;

 public:
  void updateParameters() override {
    const auto wanted = static_cast<std::size_t>(count.get());
    while (bands.size() > wanted) bands.pop_back();
    while (bands.size() < wanted) {
      const auto number = static_cast<std::uint32_t>(bands.size()) + 1;
      bands.emplace_back(kit::Info{.id = 100 + number, .name = "Band " + std::to_string(number), .initial = 0.125});
    }
  }

  void prepare(const kit::Setup&) override { delay.assign(late.value() ? 65 : 1, 0); }
  std::size_t latency() const override { return delay.empty() ? 0 : delay.size() - 1; }

  void process(kit::Block& block) override {
    for (auto frame : block) {
      float sum = frame.input(0);
      for (const auto& band : bands) sum += band[frame];
      delay[head % delay.size()] = sum;
      frame.output(0) = frame.output(1) = delay[++head % delay.size()];
    }
  }
};

TRIMPOT_PLUGIN(Bands, {.name = "Bands", .vendor = "trimpot"});
