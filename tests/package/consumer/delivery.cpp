// A program of a user's, which delivers in.wav in each way. The test holds its files against the command's.
#include <trimpot/trimpot.h>

#include <iostream>

using namespace std::chrono_literals;

int main() {
  auto comp = trimpot::load("ZamComp"), synth = trimpot::load("clap:TrimpotSynth");
  const trimpot::RenderOptions part{
      .loudness = -20, .truePeak = -1, .from = 250ms, .to = "bar 1.3", .outputRate = 44100};
  trimpot::write("array.wav", trimpot::render(comp, trimpot::read("in.wav"), part));
  for (const auto& file : trimpot::renderFile({comp}, "in.wav", {"file.wav", "file.mp3"}, part, {.bitrate = 192000}))
    std::cout << file.path << ' ' << file.lufs.value() << '\n';
  trimpot::open("song.json").renderFile({"opened.wav"});
  trimpot::renderFile(trimpot::Project{.tracks = {{.input = trimpot::read("in.wav")}}}, {"loop.wav"},
                      {.wrapTail = true});
  std::cout << trimpot::saveSfz({synth}, "synth.sfz", {.keys = {60}, .hold = 0.1s}).at(0) << '\n';
  try {
    trimpot::stream({comp}, 48000, {.truePeak = -1}).process(100);
  } catch (const trimpot::InputError& error) {
    std::cout << error.what() << '\n';
  }
}
