// An echo after a number of beats: mono or stereo, with a tail that follows the tempo, and no editor.
#include <trimpot/kit.h>

#include <atomic>

class Delay : public kit::Effect {
  static constexpr double longestSeconds = 4;
  kit::Number beats{{.id = 1, .name = "Beats", .range = {0.25, 2}, .initial = 1}};
  std::vector<std::vector<float>> lines;
  std::atomic<double> seconds{0.5};
  std::size_t head = 0;
  double rate = 0;

 public:
  std::vector<kit::BusLayout> otherLayouts() const override { return {{.inputs = {1}, .outputs = {1}}}; }
  double tail() const override { return seconds; }

  void prepare(const kit::Setup& setup) override {
    rate = setup.sampleRate;
    lines.assign(setup.layout.outputs[0], std::vector<float>(static_cast<std::size_t>(longestSeconds * rate) + 1));
  }
  void reset() override {
    for (auto& line : lines) std::fill(line.begin(), line.end(), 0.0F);
  }

  void process(kit::Block& block) override {
    const double now = std::min(beats.value() * 60 / block.transport().tempo, longestSeconds);
    if (seconds.exchange(now) != now) host().tailChanged();
    const std::size_t size = lines[0].size(), behind = size - std::lround(now * rate);
    for (auto frame : block) {
      for (std::size_t channel = 0; channel < block.channels(); ++channel) {
        lines[channel][head] = frame.input(channel);
        frame.output(channel) = lines[channel][(head + behind) % size];
      }
      head = (head + 1) % size;
    }
  }
};

TRIMPOT_PLUGIN(Delay, {.name = "Delay", .vendor = "Tom & \"Jörg\"", .version = "2.1", .category = "Delay"});
