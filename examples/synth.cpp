// A polyphonic synth for MPE: a finger's slide bends its note, its height opens the filter, its pressure swells it.
#include <trimpot/kit.h>

#include "peak_meter.h"
#include "synth_voice.h"

using kit::Expression;

class Synth : public kit::Instrument {
  kit::Choice wave{{.id = 1, .name = "Wave", .group = "Oscillator", .choices = {"Saw", "Square", "Triangle", "Sine"}}};
  kit::Integer octave{{.id = 2, .name = "Octave", .shortName = "Oct", .group = "Oscillator", .range = {-3, 3}}};
  kit::Number tune{
      {.id = 3, .name = "Tune", .group = "Oscillator", .range = {-12, 12}, .unit = "st", .perVoice = true}};
  kit::Number phase{{.id = 4, .name = "Phase", .group = "Oscillator", .range = kit::periodic(0, 360), .unit = "°"}};

  kit::Number cutoff{{.id = 10,
                      .name = "Cutoff",
                      .shortName = "Cut",
                      .group = "Filter",
                      .range = kit::logarithmic(20, 20000),
                      .initial = 4000,
                      .unit = "Hz",
                      .smoothing = 0.005,
                      .perVoice = true,
                      .controller = 74}};
  kit::Number resonance{{.id = 11,
                         .name = "Resonance",
                         .shortName = "Res",
                         .group = "Filter",
                         .range = {0, 100},
                         .unit = "%",
                         .smoothing = 0.005,
                         .perVoice = true,
                         .controller = 71}};
  kit::Number sweep{
      {.id = 12, .name = "Sweep", .group = "Filter", .range = {-6, 6}, .unit = "oct", .smoothing = 0.005}};

  static kit::Info time(std::uint32_t id, const char* name, double initial) {
    return {.id = id,
            .name = name,
            .group = "Envelope",
            .range = kit::skewed(1, 300, 8000),
            .initial = initial,
            .unit = "ms"};
  }
  kit::Number attack{time(20, "Attack", 5)};
  kit::Number decay{time(21, "Decay", 400)};
  kit::Number sustain{
      {.id = 22, .name = "Sustain", .group = "Envelope", .range = {0, 100}, .initial = 70, .unit = "%"}};
  kit::Number release{time(23, "Release", 200)};

  kit::Number volume{{.id = 30,
                      .name = "Volume",
                      .shortName = "Vol",
                      .group = "Output",
                      .range = {-60, 6},
                      .initial = -15,
                      .unit = "dB",
                      .silentAtMinimum = true,
                      .smoothing = 0.005,
                      .perVoice = true,
                      .controller = 7}};
  kit::Number pan{{.id = 31,
                   .name = "Pan",
                   .group = "Output",
                   .range = {-100, 100},
                   .unit = "%",
                   .smoothing = 0.005,
                   .perVoice = true,
                   .controller = 10}};
  kit::Meter level{
      {.id = 32, .name = "Level", .group = "Output", .range = {-60, 6}, .unit = "dB", .silentAtMinimum = true}};

  kit::Number bend{
      {.id = 40, .name = "Bend", .group = "Performance", .range = {-2, 2}, .unit = "st", .controller = kit::pitchBend}};
  kit::Switch pedal{{.id = 41, .name = "Pedal", .group = "Performance", .controller = 64}};

  kit::Program program{
      {.id = 50, .name = "Program", .shortName = "Prog"},
      {{"Init"},
       {"Pluck", {{cutoff, 300}, {resonance, 45}, {sweep, 4}, {attack, 1}, {decay, 900}, {sustain, 0}}},
       {"Bass", {{wave, 1}, {octave, -1}, {cutoff, 220}, {sweep, 2.5}, {sustain, 50}, {release, 80}}},
       {"Pad", {{cutoff, 700}, {sweep, 1.5}, {attack, 900}, {sustain, 100}, {release, 3000}}},
       {"Flute", {{wave, 2}, {octave, 1}, {attack, 60}, {sustain, 90}}}}};

  std::array<SynthVoice, 16> voices;
  PeakMeter meter;
  float rate = 0, toldRelease = 0;

  void play(kit::Note& note, const kit::Block& block) {
    auto& voice = voices[note.voice];
    if (note.age == 0) voice = {Oscillator(phase.value() / 360)};
    voice.sounding &= note.held || pedal.value();

    const auto tunes = tune.of(note), cutoffs = cutoff.of(note), resonances = resonance.of(note);
    const auto volumes = volume.of(note), pans = pan.of(note);
    const bool moves = tunes.moves() || bend.moves() || volumes.moves() || pans.moves();
    const bool retunes = cutoffs.moves() || resonances.moves() || sweep.moves() || sweep.value() != 0;
    const float strength = note.velocity * note[Expression::volume] * (1 + note[Expression::pressure]);
    const float perMillisecond = rate / 1000;
    StateVariableFilter::Tuning tuning;
    double step = 0;
    float left = 0, right = 0;

    for (auto frame : block) {
      if (frame == 0 || moves) {
        step = 440 * std::exp2((note.pitch() + tunes[frame] + bend[frame] - 69) / 12.0 + octave.value()) / rate;
        const float place = std::clamp(pans[frame] / 200 + note[Expression::pan], 0.0F, 1.0F);
        left = strength * decibelsToGain(volumes[frame]) * std::sqrt(1 - place);
        right = strength * decibelsToGain(volumes[frame]) * std::sqrt(place);
      }
      const float envelope =
          voice.envelope.next(voice.sounding, attack[frame] * perMillisecond, decay[frame] * perMillisecond,
                              sustain[frame] / 100, release[frame] * perMillisecond);
      if (frame == 0 || retunes) {
        const float octaves = sweep[frame] * envelope + 6 * (note[Expression::brightness] - 0.5F);
        tuning = {cutoffs[frame] * std::exp2(octaves) / rate, resonances[frame] / 100};
      }
      const float sample =
          envelope * voice.filter.process(voice.oscillator.next(wave.value<Oscillator::Wave>(), step), tuning);
      frame.output(0) += sample * left;
      frame.output(1) += sample * right;
    }
    note.ended = voice.envelope.isOver();
  }

 public:
  std::size_t polyphony() const override { return voices.size(); }
  double tail() const override { return 2 * release.get() / 1000; }
  void prepare(const kit::Setup& setup) override {
    rate = static_cast<float>(setup.sampleRate);
    meter.prepare(rate);
    toldRelease = release.value();
  }
  void reset() override { meter.reset(); }

  void process(kit::Block& block) override {
    for (auto& note : block.notes()) play(note, block);
    meter.measure(block, level);
    if (release.value() != toldRelease) host().tailChanged();
    toldRelease = release.value();
  }

  kit::Expressions expressions() const override {
    return {.offered = {Expression::volume, Expression::pan, Expression::tuning, Expression::brightness,
                        Expression::pressure},
            .x = Expression::tuning,
            .y = Expression::brightness,
            .pressure = Expression::pressure};
  }

  std::vector<trimpot::Page> pages() const override {
    using namespace trimpot;
    using enum LayerType;
    const auto turn = [](const kit::Parameter& parameter, LedStyle ring = LedStyle::wrapLeft) {
      return Cell{{{knob, parameter.id()}, {.type = led, .parameter = parameter.id(), .ledStyle = ring}}};
    };
    const auto stage = [](const kit::Parameter& parameter) { return Cell{{{fader, parameter.id()}}, "ADSR"}; };
    const auto goTo = [](const char* page) { return Cell{{{.type = link, .link = page}}}; };
    return {
        {"Main",
         {{{{.type = knob, .parameter = cutoff.id(), .turnsPerFullRange = 2}, {pressedKnob, resonance.id()}}},
          turn(resonance),
          {{{knob, octave.id()}, {switchKnob, wave.id()}}},
          {{{button, program.id()}, {display, program.id()}}},
          {{{.type = fader, .parameter = volume.id(), .function = LayerFunction::volume}, {led, level.id()}}},
          turn(pan, LedStyle::boostCut),
          goTo("Oscillator"),
          goTo("Envelope")}},
        {"Oscillator",
         {turn(wave, LedStyle::singleDot),
          turn(octave, LedStyle::boostCut),
          turn(tune, LedStyle::boostCut),
          turn(phase, LedStyle::singleDot),
          {},
          {},
          {},
          goTo("Main")},
         "Voice"},
        {"Envelope",
         {stage(attack),
          stage(decay),
          stage(sustain),
          stage(release),
          turn(sweep, LedStyle::boostCut),
          {{{.type = button, .parameter = pedal.id(), .switchStyle = SwitchStyle::latch}}},
          {},
          goTo("Main")},
         "Voice"},
    };
  }
};

TRIMPOT_PLUGIN(Synth, {.name = "TrimpotSynth",
                       .vendor = "trimpot",
                       .id = "org.trimpot.synth",
                       .category = "Synth",
                       .description = "A polyphonic synth for MPE",
                       .help = "With MPE, sliding sideways bends a note, sliding up opens its filter, and pressing "
                               "makes it louder. Sweep is how far the envelope moves the cutoff."});
