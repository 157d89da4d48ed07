// An effect on JUCE's legacy parameter calls, whose text is always that of the current value.
#include <array>
#include <atomic>
#include <cmath>

#include "probe.h"

namespace {

class Legacy final : public JuceProbe {
 public:
  Legacy() : JuceProbe("JuceLegacy", effectBuses()) {}

  bool isBusesLayoutSupported(const BusesLayout& layout) const override {
    return layout.getMainInputChannels() == 2 && layout.getMainOutputChannels() == 2;
  }

  void processBlock(juce::AudioBuffer<float>& audio, juce::MidiBuffer&) override {
    audio.applyGain(0, 0, audio.getNumSamples(), values_[cutoff] * values_[level]);
    const float shown = static_cast<float>(step(algorithm) + 1) / 32 * (step(sync) == 0 ? 1.0F : -1.0F);
    juce::FloatVectorOperations::fill(audio.getWritePointer(1), shown, audio.getNumSamples());
  }

  int getNumParameters() override { return count; }
  float getParameter(int index) override { return values_.at(index); }
  const juce::String getParameterName(int index) override { return names.at(index); }

  // Stepped values are kept rounded, but the host is told of no steps.
  void setParameter(int index, float value) override {
    const float last = lastSteps.at(index);
    values_.at(index) = last == 0 ? value : std::round(value * last) / last;
  }

  const juce::String getParameterText(int index) override {
    if (index == cutoff) return {values_[cutoff].load(), 3};
    if (index == sync) return step(sync) == 0 ? "OFF" : "ON";
    return juce::String(step(index) + (index == algorithm ? 1 : 0));
  }

  void getStateInformation(juce::MemoryBlock& state) override {
    juce::MemoryOutputStream stream(state, false);
    for (const auto& value : values_) stream.writeFloat(value);
  }

  void setStateInformation(const void* state, int size) override {
    juce::MemoryInputStream stream(state, static_cast<size_t>(size), false);
    for (auto& value : values_) value = stream.readFloat();
    updateHostDisplay();
  }

 private:
  enum { cutoff, algorithm, level, sync, count };
  static constexpr std::array names{"Cutoff", "ALGORITHM", "LEVEL", "SYNC"};
  static constexpr std::array lastSteps{0.0F, 31.0F, 99.0F, 1.0F};

  int step(int index) const { return juce::roundToInt(values_.at(index) * lastSteps.at(index)); }

  std::array<std::atomic<float>, count> values_{1.0F, 1.0F, 1.0F, 0.0F};
};

}  // namespace

juce::AudioProcessor* JUCE_CALLTYPE createPluginFilter() { return new Legacy; }
