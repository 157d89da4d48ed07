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

// What RtAudio's thread uses. It outlives its card if the device never lets that thread go.
struct CardStream {
  explicit CardStream(RtAudio::Api api) : audio(api) { audio.showWarnings(false); }

  // [audio] Once a device has gone, every write fails at once, and RtAudio calls this as fast as it can.
  void process(float* output, float* input, unsigned frames) {
    constexpr int mostFailures = 8;
    isInPeriod = true;
    ++periods;
    failures = std::exchange(streamHasFailed, false) ? failures + 1 : 0;
    if (failures >= mostFailures) isLost = true;
    if (failures > 0 || isLost || isClosing) {
      std::fill_n(output, outputs.size() * frames, 0.0F);
    } else {
      for (std::size_t i = 0; i < outputs.size(); ++i) outputs[i] = output + i * frames;
      for (std::size_t i = 0; i < inputs.size(); ++i) inputs[i] = input + i * frames;
      player->play(static_cast<int>(frames), inputs, {}, outputs);
    }
    isInPeriod = false;
  }

  Player* player = nullptr;
  std::vector<float*> inputs, outputs;
  int failures = 0;
  std::atomic<std::uint64_t> periods{0};
  std::atomic<bool> isInPeriod{false}, isLost{false}, isClosing{false}, isClosed{false};
  RtAudio audio;
};

template <class Condition>
void waitAtMost(double seconds, Condition isMet) {
  for (const double end = secondsNow() + seconds; !isMet() && secondsNow() < end;)
    std::this_thread::sleep_for(std::chrono::microseconds(200));
}

class SoundCard final : public AudioDevice {
 public:
  SoundCard(DeviceRequest request, SoundCardInfo output, std::optional<SoundCardInfo> input, RunLoop& loop)
      : request_(std::move(request)),
        output_(std::move(output)),
        input_(std::move(input)),
        stream_(std::make_shared<CardStream>(static_cast<RtAudio::Api>(output_.api))),
        midi_(loop),
        loop_(loop) {}
  SoundCard(const SoundCard&) = delete;
  SoundCard& operator=(const SoundCard&) = delete;
  ~SoundCard() override { close(); }

  std::string name() const override { return output_.name; }
  int rate() const override { return request_.rate.value_or(output_.rate); }
  /// What is asked of the card. The player takes any period that it gets.
  int period() const override { return request_.period.value_or(usualPeriod); }

  void start(Player& player, bool hasMackie, const Warn& warn) override {
    stream_->player = &player;
    const Player::Widths& widths = player.widths();
    if (input_ && widths.input == 0) {
      if (!request_.input.empty())
        warn({Code::optionUnused, say("{}: nothing in this run takes audio from it", option("input_device"))});
      input_.reset();
    }
    if (!input_ && widths.input > 0 && request_.connects)
      warn({Code::notConnected, say("{}: there is no input device", option("connect"))});
    auto& outputs = stream_->outputs;
    outputs.resize(std::min(std::max(widths.output, 2), output_.outputs));
    if (input_) stream_->inputs.resize(std::min(widths.input, input_->inputs));
    midi_.open(request_, player, true, hasMackie);
    openStream();
    stallTimer_ = loop_.every(lookMilliseconds, [this] { lookForStall(); });
    if (std::cmp_greater(widths.output, std::max<std::size_t>(outputs.size(), 2)))
      warn({Code::downmixed,
            fmt::format("{} plays only {} of the {} output channels", name(), outputs.size(), widths.output)});
  }

  void close() override {
    midi_.close();
    stallTimer_.reset();
    if (stream_->isClosing.exchange(true) || !stream_->audio.isStreamOpen()) return;
    while (stream_->isInPeriod) std::this_thread::sleep_for(std::chrono::microseconds(200));
    // Closing waits for the last write, which a server that has stalled never takes.
    std::thread([stream = stream_] {
      stream->audio.closeStream();
      stream->isClosed = true;
    }).detach();
    waitAtMost(2, [&] { return stream_->isClosed.load(); });
  }

  MackiePorts& mackie() override { return midi_; }

  std::optional<Loss> loss() const override {
    if (!stream_->isLost) return {};
    return Loss{"the audio device " + name(), "Plug it in or start its server, then play again"};
  }

 private:
  static constexpr int usualPeriod = 256, buffers = 4, lookMilliseconds = 250;

  // It counts looks, not time, so that a pause of the whole process is no stall. A plugin that hangs is the watchdog's.
  void lookForStall() {
    constexpr double patienceSeconds = 10;  // A Bluetooth device may take seconds to wake.
    const std::uint64_t periods = stream_->periods;
    const bool isWaiting = std::exchange(periodsSeen_, periods) == periods && !stream_->isInPeriod;
    stalledLooks_ = isWaiting ? stalledLooks_ + 1 : 0;
    const double buffered = static_cast<double>(buffers) * period() / rate();
    if (stalledLooks_ * lookMilliseconds / 1000.0 > patienceSeconds + buffered) stream_->isLost = true;
  }

  void openStream() {
    const QuietStandardError quiet;
    RtAudio::StreamParameters output{output_.number, static_cast<unsigned>(stream_->outputs.size())};
    RtAudio::StreamParameters input{input_ ? input_->number : 0, static_cast<unsigned>(stream_->inputs.size())};
    // Without a number of buffers, PulseAudio keeps two seconds.
    RtAudio::StreamOptions options{.flags = RTAUDIO_NONINTERLEAVED | RTAUDIO_SCHEDULE_REALTIME,
                                   .numberOfBuffers = buffers,
                                   .streamName = request_.clientName.empty() ? "trimpot" : request_.clientName};
    const auto onPeriod = [](void* out, void* in, unsigned frames, double, RtAudioStreamStatus, void* self) {
      return static_cast<CardStream*>(self)->process(static_cast<float*>(out), static_cast<float*>(in), frames), 0;
    };
    auto frames = static_cast<unsigned>(period());
    try {
      stream_->audio.openStream(&output, input_ ? &input : nullptr, RTAUDIO_FLOAT32, rate(), &frames, onPeriod,
                                stream_.get(), &options,
                                [](RtAudioError::Type, const std::string&) { streamHasFailed = true; });
      stream_->audio.startStream();
    } catch (const RtAudioError& error) {
      fail<Code::system>("{}: cannot be opened ({}). Close the program that holds it, or choose another {}", name(),
                         trim(error.what()), option("device"));
    }
    if (std::exchange(streamHasFailed, false)) stream_->isLost = true;
    // The stream's thread prints how it is scheduled before its first period.
    waitAtMost(2, [&] { return stream_->periods > 0 || stream_->isLost; });
  }

  DeviceRequest request_;
  SoundCardInfo output_;
  std::optional<SoundCardInfo> input_;
  std::shared_ptr<CardStream> stream_;
  MidiPorts midi_;
  RunLoop& loop_;
  RunLoop::Registration stallTimer_;
  std::uint64_t periodsSeen_ = 0;
  int stalledLooks_ = 0;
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
