// A program of a user's: it renders in.wav to out.wav, and prints what it learns on the way.
#include <trimpot/mix.h>
#include <trimpot/trimpot.h>

#include <iostream>

using namespace std::chrono_literals;

namespace {

// song.json in the test says the same.
void mix(trimpot::Device& comp, const trimpot::Audio& input) {
  auto delay = trimpot::load("ZamDelay");
  delay.setEachChannel(true);
  delay.automateFrom("Feedback", "curve.csv");
  trimpot::Mix song{.tracks = {{.name = "key", .input = input, .routed = false},
                               {.name = "voice",
                                .clips = {{.audio = input, .start = "1 beats", .duration = 500ms, .fadeOut = 0.1s}},
                                .chain = {{.device = comp, .sidechain = "key", .mix = 0.5}},
                                .gain = "-3 dB",
                                .automation = {{"pan", {{0s, "-1"}, {1s, "1"}}}},
                                .sends = {{"room", "-12 dB"}}},
                               {.name = "room", .chain = {{delay}}}},
                    .tempo = {{0s, 240}}};
  trimpot::write("mix.wav", trimpot::render(song, {.tail = 0s}));
  trimpot::write("room.wav", trimpot::renderStems(song, {.tail = 0s}).at("room"));
  try {
    trimpot::render(song, {.midiChoice = {.midiTrack = {"Lead"}}});
  } catch (const trimpot::InputError& error) {
    std::cout << error.code() << ' ' << error.field() << ": " << error.what() << '\n';
  }
}

void run(const std::string& crashingPlugin) {
  auto comp = trimpot::load("ZamComp");
  comp.set("Ratio", "8");
  comp.automate("Threshold", {{0s, "0 dB"}, {250ms, "-30 dB", trimpot::Shape::smooth}});
  try {
    comp.set("Ratio", "30");
  } catch (const trimpot::InputError& error) {
    std::cout << error.what() << '\n';
  }
  const auto input = trimpot::read("in.wav");
  auto crashing = trimpot::load(crashingPlugin);
  try {
    trimpot::render({comp, crashing}, input);
  } catch (const trimpot::PluginError& error) {
    std::cout << error.what() << '\n';
  }
  trimpot::write("out.wav", trimpot::render(comp, input));
  trimpot::write("loud.wav", {48000, {{0.5F, 2}}},
                 {.sampleFormat = trimpot::SampleFormat::int16,
                  .warn = [](const std::string& text) { std::cout << text << '\n'; }});

  mix(comp, input);

  comp.savePreset("comp.vstpreset");
  auto other = trimpot::load("ZamComp");
  other.loadPreset("comp.vstpreset");
  for (const auto& parameter : other.parameters()) std::cout << parameter.name << " is " << parameter.text << '\n';
  other.loadProgram("VocalLeveller");
  other.loadPreset("comp.vstpreset", "PoppySnare");
  for (const auto& parameter : other.parameters()) {
    if (parameter.name == "Current Program") std::cout << "The program is " << parameter.text << '\n';
  }
}

}  // namespace

int main(int, char** arguments) {
  try {
    run(arguments[1]);
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
