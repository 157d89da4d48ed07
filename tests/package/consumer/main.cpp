// A program of a user's: it renders in.wav to out.wav, and prints what it learns on the way.
#include <trimpot/trimpot.h>

#include <iostream>

using namespace std::chrono_literals;

namespace {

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

  comp.savePreset("comp.vstpreset");
  auto other = trimpot::load("ZamComp");
  other.loadPreset("comp.vstpreset");
  for (const auto& parameter : other.parameters()) std::cout << parameter.name << " is " << parameter.text << '\n';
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
