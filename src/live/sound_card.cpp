#include "live/sound_card.h"

#include <RtAudio.h>

#include "base/table.h"
#include "base/text.h"
#include "platform/process.h"

namespace trimpot::live {
namespace {

std::vector<RtAudio::Api> audioApis() {
  std::vector<RtAudio::Api> apis;
  RtAudio::getCompiledApi(apis);
  std::erase(apis, RtAudio::UNIX_JACK);  // `JackClient` does more with it.
  std::ranges::stable_partition(apis, [](RtAudio::Api api) { return api == RtAudio::LINUX_PULSE; });
  return apis;
}

// RtAudio's error callback has no argument of ours, but it comes on the thread of the stream that failed.
thread_local bool streamHasFailed = false;

class SoundCard final : public AudioDevice {
 public:
  SoundCard(DeviceRequest request, SoundCardInfo output, std::optional<SoundCardInfo> input, RunLoop& loop)
      : request_(std::move(request)),
        output_(std::move(output)),
        input_(std::move(input)),
        audio_(static_cast<RtAudio::Api>(output_.api)),
        midi_(loop) {
    audio_.showWarnings(false);
  }
  SoundCard(const SoundCard&) = delete;
  SoundCard& operator=(const SoundCard&) = delete;
  ~SoundCard() override { close(); }

  std::string name() const override { return output_.name; }
  int rate() const override { return request_.rate.value_or(output_.rate); }
  /// What is asked of the card. The player takes any period that it gets.
  int period() const override { return request_.period.value_or(usualPeriod); }

  void start(Player& player, bool hasMackie, const Warn& warn) override {
    player_ = &player;
    const Player::Widths& widths = player.widths();
    if (input_ && widths.input == 0) {
      if (!request_.input.empty()) warn(say("{}: nothing in this run takes audio from it", option("input_device")));
      input_.reset();
    }
    if (!input_ && widths.input > 0 && request_.connects) warn(say("{}: there is no input device", option("connect")));
    outputs_.resize(std::min(std::max(widths.output, 2), output_.outputs));
    if (input_) inputs_.resize(std::min(widths.input, input_->inputs));
    midi_.open(request_, player, true, hasMackie);
    openStream();
    if (std::cmp_greater(widths.output, std::max<std::size_t>(outputs_.size(), 2)))
      warn(fmt::format("{} plays only {} of the {} output channels", name(), outputs_.size(), widths.output));
  }

  void close() override {
    midi_.close();
    isClosing_ = true;
    if (audio_.isStreamOpen()) audio_.closeStream();
  }

  MackiePorts& mackie() override { return midi_; }

  std::optional<Loss> loss() const override {
    if (!isLost_) return {};
    return Loss{"the audio device " + name(), "Plug it in or start its server, then play again"};
  }

 private:
  static constexpr int usualPeriod = 256;

  void openStream() {
    const QuietStandardError quiet;
    RtAudio::StreamParameters output{output_.number, static_cast<unsigned>(outputs_.size())};
    RtAudio::StreamParameters input{input_ ? input_->number : 0, static_cast<unsigned>(inputs_.size())};
    // Without a number of buffers, PulseAudio keeps two seconds.
    RtAudio::StreamOptions options{.flags = RTAUDIO_NONINTERLEAVED | RTAUDIO_SCHEDULE_REALTIME,
                                   .numberOfBuffers = 4,
                                   .streamName = request_.clientName.empty() ? "trimpot" : request_.clientName};
    const auto onPeriod = [](void* out, void* in, unsigned frames, double, RtAudioStreamStatus, void* self) {
      return static_cast<SoundCard*>(self)->process(static_cast<float*>(out), static_cast<float*>(in), frames), 0;
    };
    auto frames = static_cast<unsigned>(period());
    try {
      audio_.openStream(&output, input_ ? &input : nullptr, RTAUDIO_FLOAT32, rate(), &frames, onPeriod, this, &options,
                        [](RtAudioError::Type, const std::string&) { streamHasFailed = true; });
      audio_.startStream();
    } catch (const RtAudioError& error) {
      fail<Code::system>("{}: cannot be opened ({}). Close the program that holds it, or choose another {}", name(),
                         trim(error.what()), option("device"));
    }
    if (std::exchange(streamHasFailed, false)) isLost_ = true;
    // The stream's thread prints how it is scheduled before its first period.
    for (const double end = secondsNow() + 2; !hasBegun_ && !isLost_ && secondsNow() < end;)
      std::this_thread::sleep_for(std::chrono::microseconds(200));
  }

  // [audio] Once a device has gone, every write fails at once, and RtAudio calls this as fast as it can.
  void process(float* output, float* input, unsigned frames) {
    constexpr int mostFailures = 8;
    hasBegun_ = true;
    failures_ = std::exchange(streamHasFailed, false) ? failures_ + 1 : 0;
    if (failures_ >= mostFailures) isLost_ = true;
    if (failures_ > 0 || isLost_ || isClosing_) {
      std::fill_n(output, outputs_.size() * frames, 0.0F);
      return;
    }
    for (std::size_t i = 0; i < outputs_.size(); ++i) outputs_[i] = output + i * frames;
    for (std::size_t i = 0; i < inputs_.size(); ++i) inputs_[i] = input + i * frames;
    player_->play(static_cast<int>(frames), inputs_, {}, outputs_);
  }

  DeviceRequest request_;
  SoundCardInfo output_;
  std::optional<SoundCardInfo> input_;
  RtAudio audio_;
  MidiPorts midi_;
  Player* player_ = nullptr;
  std::vector<float*> inputs_, outputs_;
  int failures_ = 0;
  std::atomic<bool> hasBegun_{false}, isLost_{false}, isClosing_{false};
};

// "pulse" for "pulse" and for "pulse:Built-in Audio"; empty if the name begins with no system's.
std::string systemIn(const std::string& name) {
  auto system = fold(name.substr(0, name.find(':')));
  return RtAudio::getCompiledApiByName(system) == RtAudio::UNSPECIFIED ? "" : system;
}

bool meansDefault(const std::string& name) {
  return name.empty() || fold(name) == "default" || fold(name) == systemIn(name);
}

const SoundCardInfo* defaultOf(std::span<const SoundCardInfo> cards, int SoundCardInfo::* channels,
                               bool SoundCardInfo::* isDefault) {
  const SoundCardInfo* first = nullptr;
  for (const auto& card : cards) {
    if (card.*channels == 0 || (first && first->api != card.api)) continue;
    if (card.*isDefault) return &card;
    if (!first) first = &card;
  }
  return first;
}

const SoundCardInfo* findCard(std::span<const SoundCardInfo> cards, const std::string& wanted, bool isInput) {
  const auto channels = isInput ? &SoundCardInfo::inputs : &SoundCardInfo::outputs;
  const Phrase flag = option(isInput ? "input_device" : "device");
  if (meansDefault(wanted))
    return defaultOf(cards, channels, isInput ? &SoundCardInfo::isDefaultInput : &SoundCardInfo::isDefaultOutput);
  std::vector<const SoundCardInfo*> able;
  std::vector<std::string> names;
  for (const auto& card : cards) {
    if (card.*channels == 0) continue;
    able.push_back(&card);
    names.push_back(card.name);
  }
  return able[findDevice(names, wanted, flag)];
}

}  // namespace

std::vector<SoundCardInfo> listSoundCards(const std::string& system) {
  const QuietStandardError quiet;  // ALSA prints what it does not find.
  std::vector<SoundCardInfo> cards;
  for (const auto api : audioApis()) {
    if (!system.empty() && system != RtAudio::getApiName(api)) continue;
    try {
      RtAudio audio(api);
      audio.showWarnings(false);
      for (unsigned i = 0, count = audio.getDeviceCount(); i < count; ++i) {
        const auto info = audio.getDeviceInfo(i);
        if (!info.probed) continue;
        cards.push_back({api, i, RtAudio::getApiName(api) + ':' + info.name, static_cast<int>(info.outputChannels),
                         static_cast<int>(info.inputChannels), static_cast<int>(info.preferredSampleRate),
                         info.sampleRates, info.isDefaultOutput, info.isDefaultInput});
      }
    } catch (const RtAudioError&) {  // NOLINT(bugprone-empty-catch): a system that is absent has no cards.
    }
  }
  return cards;
}

const SoundCardInfo* defaultOutputOf(std::span<const SoundCardInfo> cards) { return findCard(cards, {}, false); }

std::unique_ptr<AudioDevice> openSoundCard(const DeviceRequest& request, RunLoop& loop) {
  const auto system = systemIn(request.output);
  auto cards = listSoundCards(system.empty() ? systemIn(request.input) : system);
  const SoundCardInfo* found = findCard(cards, request.output, false);
  if (!found && system.empty()) return nullptr;
  if (!found)
    fail<Code::system>("{}: {} has no output. {} lists those that do", option("device"), system, devicesListing());
  const SoundCardInfo output = *found;

  std::erase_if(cards, [&](const SoundCardInfo& card) { return card.api != output.api; });
  const SoundCardInfo* input =
      request.connects || !request.input.empty() ? findCard(cards, request.input, true) : nullptr;
  if (!input && !request.input.empty())
    fail<Code::system>("{}: there is no input. {} lists the devices", option("input_device"), devicesListing());
  if (request.rate && std::ranges::count(output.rates, static_cast<unsigned>(*request.rate)) == 0) {
    std::vector<std::string> rates;
    std::ranges::transform(output.rates, std::back_inserter(rates), [](unsigned rate) { return std::to_string(rate); });
    fail("{}: {} does not play at {} Hz. Choose one of {}", option("rate"), output.name, *request.rate, joined(rates));
  }
  return std::make_unique<SoundCard>(request, output, input ? std::optional(*input) : std::nullopt, loop);
}

}  // namespace trimpot::live
