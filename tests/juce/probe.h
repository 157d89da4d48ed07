// What the JUCE probes share: a name, a generic editor, and a state that holds every parameter.
#pragma once

#include <juce_audio_processors/juce_audio_processors.h>

#include <memory>
#include <utility>

class JuceProbe : public juce::AudioProcessor {
 public:
  JuceProbe(const char* name, const BusesProperties& buses) : AudioProcessor(buses), name_(name) {}

  const juce::String getName() const override { return name_; }
  void prepareToPlay(double, int) override {}
  void releaseResources() override {}
  double getTailLengthSeconds() const override { return 0; }
  bool acceptsMidi() const override { return false; }
  bool producesMidi() const override { return false; }
  bool hasEditor() const override { return true; }
  juce::AudioProcessorEditor* createEditor() override { return new juce::GenericAudioProcessorEditor(*this); }

  int getNumPrograms() override { return 1; }
  int getCurrentProgram() override { return 0; }
  void setCurrentProgram(int) override {}
  const juce::String getProgramName(int) override { return {}; }
  void changeProgramName(int, const juce::String&) override {}

  void getStateInformation(juce::MemoryBlock& state) override {
    juce::MemoryOutputStream stream(state, false);
    for (const auto* parameter : getParameters()) stream.writeFloat(parameter->getValue());
  }

  void setStateInformation(const void* state, int size) override {
    juce::MemoryInputStream stream(state, static_cast<size_t>(size), false);
    for (auto* parameter : getParameters()) parameter->setValueNotifyingHost(stream.readFloat());
  }

 protected:
  static BusesProperties effectBuses(const juce::AudioChannelSet& layout = juce::AudioChannelSet::stereo()) {
    return BusesProperties().withInput("Input", layout).withOutput("Output", layout);
  }

  /// Adds a parameter whose id is its name.
  template <class Parameter, class... Arguments>
  Parameter& add(const char* name, Arguments&&... arguments) {
    auto parameter =
        std::make_unique<Parameter>(juce::ParameterID(name, 1), name, std::forward<Arguments>(arguments)...);
    Parameter& added = *parameter;
    addParameter(parameter.release());
    return added;
  }

 private:
  juce::String name_;
};
