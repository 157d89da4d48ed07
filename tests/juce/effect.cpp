// An effect with ordinary parameters, programs, a latency that can change, and values that it applies late.
#include <array>
#include <atomic>
#include <chrono>
#include <cstdlib>
#include <thread>

#include "probe.h"

namespace {

using Float = juce::AudioParameterFloat;
using Range = juce::NormalisableRange<float>;

auto inUnit(const char* unit) { return juce::AudioParameterFloatAttributes().withLabel(unit); }

juce::String ordinal(int number, int) {
  return juce::String(number) + (number == 1 ? "st" : number == 2 ? "nd" : number == 3 ? "rd" : "th");
}

juce::String offOrOn(float value, int) { return value < 0.5F ? "OFF" : "ON"; }

void workFor(std::chrono::milliseconds time) {
  const auto end = std::chrono::steady_clock::now() + time;
  while (std::chrono::steady_clock::now() < end) continue;
}

// Threads that a host could take for the message thread: one never rests, and one naps and then waits for good.
class Bystanders {
 public:
  Bystanders() {
    if (!std::getenv("TRIMPOT_JUCE_BYSTANDERS")) return;
    worker_ = std::thread([this] {
      while (!isOver_) continue;
    });
    napper_ = std::thread([this] {
      juce::Thread::sleep(300);
      end_.wait();
    });
  }
  ~Bystanders() {
    isOver_ = true;
    end_.signal();
    for (std::thread* thread : {&worker_, &napper_}) {
      if (thread->joinable()) thread->join();
    }
  }

 private:
  std::atomic<bool> isOver_ = false;
  juce::WaitableEvent end_;
  std::thread worker_, napper_;
};

class Effect final : public JuceProbe, juce::Timer, juce::AsyncUpdater, juce::AudioProcessorParameter::Listener {
 public:
  Effect() : JuceProbe("JuceEffect", effectBuses()) {
    async_.addListener(this);
    startTimer(20);
  }

  ~Effect() override {
    stopTimer();
    cancelPendingUpdate();
  }

  bool isBusesLayoutSupported(const BusesLayout& layout) const override {
    const auto output = layout.getMainOutputChannelSet();
    return layout.getMainInputChannelSet() == output &&
           (output == juce::AudioChannelSet::mono() || output == juce::AudioChannelSet::stereo());
  }

  void prepareToPlay(double, int) override {
    channels_ = {};
    setLatencySamples(lookahead_);
  }

  void processBlock(juce::AudioBuffer<float>& audio, juce::MidiBuffer&) override {
    const int delay = lookahead_;
    setLatencySamples(delay);
    const float gain = juce::Decibels::decibelsToGain(gain_.get()) * modeGains.at(mode_.getIndex()) *
                       (invert_ ? -1.0F : 1.0F) * (mute_ < 0.5F ? 1.0F : 0.0F) * static_cast<float>(order_ + 1) *
                       timedGain_ * asyncGain_;
    for (int index = 0; index < audio.getNumChannels(); ++index) {
      Channel& channel = channels_.at(index);
      float* samples = audio.getWritePointer(index);
      for (int frame = 0; frame < audio.getNumSamples(); ++frame) {
        channel.last = samples[frame] * gain + channel.last * feedback_;
        channel.history[channel.written % historySize] = channel.last;
        samples[frame] = channel.history[(channel.written++ + historySize - delay) % historySize];
      }
    }
  }

  int getNumPrograms() override { return 3; }
  int getCurrentProgram() override { return program_; }
  const juce::String getProgramName(int index) override { return juce::StringArray{"Loud", "Soft", "Faint"}[index]; }

  void setCurrentProgram(int index) override {
    program_ = index;
    gain_ = -20.0F * static_cast<float>(index);
  }

 private:
  static constexpr size_t historySize = 4096;
  static constexpr std::array modeGains{1.0F, 0.25F, 0.75F, 0.5F};

  struct Channel {
    std::array<float, historySize> history;
    size_t written;
    float last;
  };

  void timerCallback() override { timedGain_ = timed_.get(); }
  void handleAsyncUpdate() override {
    if (std::getenv("TRIMPOT_JUCE_SLOW_CALLBACK")) workFor(std::chrono::milliseconds(5));
    asyncGain_ = async_.get();
  }
  void parameterValueChanged(int, float) override { triggerAsyncUpdate(); }
  void parameterGestureChanged(int, bool) override {}

  Float& gain_ = add<Float>("Gain", Range(-60, 20, 0.01F), 0.0F, inUnit("dB"));
  Float& frequency_ = add<Float>("Frequency", Range(20, 20000, 0.1F, 0.25F), 1000.0F, inUnit("Hz"));
  juce::AudioParameterChoice& mode_ =
      add<juce::AudioParameterChoice>("Mode", juce::StringArray{"Full", "Quarter", "Most", "Half"}, 0);
  juce::AudioParameterBool& invert_ = add<juce::AudioParameterBool>("Invert", false);
  Float& mute_ = add<Float>("Mute", Range(0, 1, 1), 0.0F,
                            juce::AudioParameterFloatAttributes().withStringFromValueFunction(offOrOn));
  juce::AudioParameterInt& order_ = add<juce::AudioParameterInt>(
      "Order", 0, 7, 0, juce::AudioParameterIntAttributes().withStringFromValueFunction(ordinal));
  juce::AudioParameterInt& lookahead_ = add<juce::AudioParameterInt>("Lookahead", 0, 2048, 64);
  Float& feedback_ = add<Float>("Feedback", 0.0F, 1.0F, 0.0F);
  Float& timed_ = add<Float>("Timed", 0.0F, 1.0F, 1.0F);
  Float& async_ = add<Float>("Async", 0.0F, 1.0F, 1.0F);

  std::atomic<float> timedGain_ = 1, asyncGain_ = 1;
  std::atomic<int> program_ = 0;
  std::array<Channel, 2> channels_{};
  Bystanders bystanders_;
};

}  // namespace

juce::AudioProcessor* JUCE_CALLTYPE createPluginFilter() { return new Effect; }
