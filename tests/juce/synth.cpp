// An instrument on JUCE's MPE synthesiser, which can log the MIDI messages that JUCE's wrapper hands it.
#include <atomic>
#include <cmath>
#include <cstdlib>
#include <fstream>

#include "probe.h"

namespace {

/// A sine on the left. On the right, its pitch as a note number, with bends, over 128.
class Voice final : public juce::MPESynthesiserVoice {
  void noteStarted() override { phase_ = 0; }
  void noteStopped(bool) override { clearCurrentNote(); }
  void notePressureChanged() override {}
  void notePitchbendChanged() override {}
  void noteTimbreChanged() override {}
  void noteKeyStateChanged() override {}

  void renderNextBlock(juce::AudioBuffer<float>& audio, int start, int frames) override {
    const juce::MPENote note = getCurrentlyPlayingNote();
    for (int frame = start; frame < start + frames; ++frame) {
      audio.addSample(0, frame, static_cast<float>(0.25 * std::sin(phase_)));
      audio.addSample(1, frame, static_cast<float>((note.initialNote + note.totalPitchbendInSemitones) / 128));
      phase_ += juce::MathConstants<double>::twoPi * note.getFrequencyInHertz() / getSampleRate();
    }
  }

  double phase_ = 0;
};

bool isInSpareWorker() {
  std::ifstream words("/proc/self/cmdline");
  for (std::string word; std::getline(words, word, '\0');) {
    if (word == "spare-worker") return true;
  }
  return false;
}

class Synth final : public JuceProbe {
 public:
  Synth() : JuceProbe("JuceSynth", BusesProperties().withOutput("Output", juce::AudioChannelSet::stereo())) {
    const char* path = std::getenv("TRIMPOT_JUCE_MIDI_LOG");
    if (path && !isInSpareWorker()) log_.open(path, std::ios::app);
    if (const char* milliseconds = std::getenv("TRIMPOT_JUCE_MAKING_MS")) work(std::stoi(milliseconds));
    juce::MPEZoneLayout zones;
    zones.setLowerZone(15);
    synth_.setZoneLayout(zones);
    synth_.setMinimumRenderingSubdivisionSize(1, true);
    for (int count = 0; count < 16; ++count) synth_.addVoice(new Voice);
  }

  bool acceptsMidi() const override { return true; }
  bool supportsMPE() const override { return true; }
  bool isBusesLayoutSupported(const BusesLayout& layout) const override { return layout.getMainOutputChannels() == 2; }

  void prepareToPlay(double rate, int) override {
    synth_.setCurrentPlaybackSampleRate(rate);
    synth_.turnOffAllVoices(false);
  }

  void processBlock(juce::AudioBuffer<float>& audio, juce::MidiBuffer& midi) override {
    const int program = program_;
    if (log_.is_open()) log(midi, program);
    audio.clear();
    synth_.renderNextBlock(audio, midi, 0, audio.getNumSamples());
    audio.applyGain(level_ / static_cast<float>(1 << program));
  }

  int getNumPrograms() override { return 4; }
  int getCurrentProgram() override { return program_; }
  void setCurrentProgram(int index) override { program_ = index; }
  const juce::String getProgramName(int index) override {
    return juce::StringArray{"Full", "Half", "Quarter", "Eighth"}[index];
  }

 private:
  // As a real synth builds its tables.
  static void work(int milliseconds) {
    const auto end = juce::Time::getMillisecondCounterHiRes() + milliseconds;
    while (juce::Time::getMillisecondCounterHiRes() < end) continue;
  }

  void log(const juce::MidiBuffer& midi, int program) {
    const auto position = getPlayHead()->getPosition();
    const juce::int64 start = position ? position->getTimeInSamples().orFallback(0) : 0;
    if (std::exchange(loggedProgram_, program) != program) log_ << start << "\tprogram " << program << '\n';
    for (const auto message : midi) {
      log_ << start + message.samplePosition << '\t' << juce::String::toHexString(message.data, message.numBytes)
           << '\n';
    }
    log_.flush();
  }

  juce::AudioParameterFloat& level_ = add<juce::AudioParameterFloat>("Level", 0.0F, 1.0F, 1.0F);
  juce::MPESynthesiser synth_;
  std::atomic<int> program_ = 0;
  int loggedProgram_ = 0;
  std::ofstream log_;
};

}  // namespace

juce::AudioProcessor* JUCE_CALLTYPE createPluginFilter() { return new Synth; }
