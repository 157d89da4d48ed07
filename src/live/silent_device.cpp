#include "live/silent_device.h"

#include "live/midi_ports.h"

namespace trimpot::live {
namespace {

class SilentDevice final : public AudioDevice {
 public:
  SilentDevice(DeviceRequest request, RunLoop& loop) : request_(std::move(request)), midi_(loop) {}

  std::string name() const override { return "No device: trimpot"; }
  int rate() const override { return request_.rate.value_or(Timing{}.rate); }
  int period() const override { return request_.period.value_or(Timing{}.block); }

  void start(Player& player, bool hasMackie, const Warn&) override {
    midi_.open(request_, player, false, hasMackie);
    samples_.resize(static_cast<std::size_t>(period()) * player.widths().output);
    for (std::size_t at = 0; at < samples_.size(); at += period()) outputs_.push_back(&samples_[at]);
    thread_ = std::jthread([this, &player](const std::stop_token& stop) { keepTime(player, stop); });
  }

  void close() override {
    midi_.close();
    thread_ = {};
  }

  MackiePorts& mackie() override { return midi_; }

 private:
  void keepTime(Player& player, const std::stop_token& stop) {
    using Clock = std::chrono::steady_clock;
    const auto length = std::chrono::nanoseconds(std::chrono::seconds(period())) / rate();
    constexpr std::chrono::milliseconds mostToCatchUp(200);
    for (auto next = Clock::now(); !stop.stop_requested(); std::this_thread::sleep_until(next)) {
      player.play(period(), {}, {}, outputs_);
      next = std::max(next + length, Clock::now() - mostToCatchUp);
    }
  }

  DeviceRequest request_;
  MidiPorts midi_;
  std::vector<float> samples_;
  std::vector<float*> outputs_;
  std::jthread thread_;
};

}  // namespace

std::unique_ptr<AudioDevice> openSilentDevice(const DeviceRequest& request, RunLoop& loop) {
  return std::make_unique<SilentDevice>(request, loop);
}

}  // namespace trimpot::live
