// A MIDI effect with no audio buses. It transposes notes and passes every other message on.
#include <array>

#include "probe.h"

namespace {

class Transpose final : public JuceProbe {
 public:
  Transpose() : JuceProbe("JuceTranspose", BusesProperties()) {}

  bool acceptsMidi() const override { return true; }
  bool producesMidi() const override { return true; }
  bool isMidiEffect() const override { return true; }

  void processBlock(juce::AudioBuffer<float>&, juce::MidiBuffer& midi) override {
    juce::MidiBuffer output;
    for (const auto event : midi) {
      juce::MidiMessage message = event.getMessage();
      if (message.isNoteOnOrOff()) {
        int& shift = shifts_.at(message.getChannel() - 1).at(message.getNoteNumber());
        if (message.isNoteOn()) shift = semitones_;
        message.setNoteNumber(juce::jlimit(0, 127, message.getNoteNumber() + shift));
      }
      output.addEvent(message, event.samplePosition);
    }
    midi.swapWith(output);
  }

 private:
  juce::AudioParameterInt& semitones_ = add<juce::AudioParameterInt>("Semitones", -24, 24, 12);
  std::array<std::array<int, 128>, 16> shifts_{};  // By channel and key, so that a note ends at the pitch it began at.
};

}  // namespace

juce::AudioProcessor* JUCE_CALLTYPE createPluginFilter() { return new Transpose; }
