// A program of a user's, which holds each way of rendering against a plain render. It prints those that differ.
#include <trimpot/trimpot.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <iostream>

using namespace std::chrono_literals;

namespace {

int failures = 0;

void expect(bool holds, const std::string& what) {
  if (!holds) std::cout << "not so: " << what << '\n';
  failures += !holds;
}

template <class Thrown>
void expectThrown(const std::string& words, const std::function<void()>& work) {
  try {
    work();
    expect(false, "throws " + words);
  } catch (const Thrown& error) {
    expect(std::string(error.what()).find(words) != std::string::npos, error.what() + (" has " + words));
  }
}

void append(trimpot::Audio& whole, const trimpot::Audio& piece) {
  whole.channels.resize(piece.channels.size());
  for (std::size_t i = 0; i < piece.channels.size(); ++i)
    whole.channels[i].insert(whole.channels[i].end(), piece.channels[i].begin(), piece.channels[i].end());
}

void stream(const trimpot::Chain& chain, const trimpot::Audio& input) {
  auto stream = trimpot::stream(chain, input.rate);
  trimpot::Audio joined;
  for (std::size_t at = 0, size = input.channels[0].size(); at < size; at += 7001) {
    trimpot::Audio chunk{input.rate};
    for (const auto& channel : input.channels)
      chunk.channels.emplace_back(channel.data() + at, channel.data() + std::min(at + 7001, size));
    append(joined, stream.process(chunk));
  }
  append(joined, stream.finish());
  expect(joined.channels == trimpot::render(chain, input).channels, "a stream is one render");
  expectThrown<trimpot::InputError>("has ended", [&] { stream.process(input); });
  expectThrown<trimpot::InputError>("44100 Hz", [&] { trimpot::stream(chain, 48000).process({44100, {{0}}}); });
}

void map(trimpot::Plugin& comp, const trimpot::Audio& input) {
  std::vector<trimpot::Take> takes;
  for (const char* level : {"-40", "-30", "-20", "-10", "0"})
    takes.push_back({input, {.tail = 0s, .set = {{"Threshold", level}}}});
  std::size_t done = 0;
  const auto outputs = trimpot::map({comp}, takes, {.workers = 2, .progress = [&](std::size_t now) { done = now; }});
  expect(done == takes.size() && outputs.front().channels != outputs.back().channels, "each take has its own values");
  for (std::size_t i = 0; i < takes.size(); ++i)
    expect(outputs.at(i).channels == trimpot::render(comp, input, takes[i].options).channels, "a take is a render");
  takes[3].options.set[0].value = "99";
  expectThrown<trimpot::InputError>("take 3: ", [&] { trimpot::map({comp}, takes); });
}

void cancel(trimpot::Plugin& comp, const trimpot::Audio& input) {
  std::stop_source stop;
  const auto stopOnceBegun = [&](double fraction) { fraction > 0 && stop.request_stop(); };
  const trimpot::RenderOptions slow{.pace = 1, .duration = 600s, .progress = stopOnceBegun, .stop = stop.get_token()};
  expectThrown<trimpot::Cancelled>("cancelled", [&] { trimpot::render(comp, input, slow); });
  expectThrown<trimpot::Cancelled>("cancelled", [&] { trimpot::map({comp}, {{input, slow}}, {.stop = slow.stop}); });
  expect(trimpot::render(comp, input, {.duration = 0.5s}).channels[0].size() == 24000, "it renders afterwards");
}

// The test holds what this writes against the command's renders.
void project(const trimpot::Audio& input) {
  auto synth = trimpot::load("clap:TrimpotSynth");
  const trimpot::Midi midi{.notes = {trimpot::Note{.key = 60, .start = 0s, .duration = 0.25s, .channel = 2}},
                           .messages = {{0.125s, {0xe1, 0, 80}}}};
  const trimpot::Clip clip{.audio = input, .fadeIn = 0.5s, .fadeInShape = "equal_power"};
  const trimpot::Project song{
      .tracks = {{.name = "voice", .clips = {clip}}, {.name = "lead", .chain = {{synth}}, .midi = midi, .mpe = ""}}};
  trimpot::write("made.wav", trimpot::render(song, {.tail = 0s}));
  const auto lead = trimpot::render(synth, {}, {.midi = midi, .mpe = "", .duration = 1s});
  expect(lead.channels == trimpot::stems(song, {.tail = 0s}).at("lead").channels, "MIDI in memory plays alike");
  expect(lead.channels != trimpot::render(synth, {}, {.midi = midi, .duration = 1s}).channels, "MPE bends further");

  auto opened = trimpot::open("song.json");
  expect(opened.tracks() == std::vector<std::string>{"master", "voice", "lead"}, "it has the file's tracks");
  trimpot::write("opened.wav", opened.render());
  opened.setInput("voice", input);
  expect(opened.stems().at("voice").channels == input.channels, "an input replaces the clips");
  opened.set("lead", {"Nothing", "1"});
  expectThrown<trimpot::InputError>("\"Nothing\"", [&] { opened.render(); });
}

void listen(trimpot::Plugin& comp, const trimpot::Audio& input, const std::string& probes) {
  const auto measured = trimpot::measure({comp}, {.only = {"dynamics"}, .sweep = {{"Attack", "5"}, {"Attack", "20"}}});
  expect(std::abs(measured.parts.at(1).figures.at("attack_ms") - 20) < 1, "the attack is as it was set");
  const auto output = trimpot::render(comp, input);
  const auto peakOf = [](const trimpot::Audio& audio) {
    return trimpot::measure(audio).parts.at(0).figures.at("peak_db");
  };
  expect(peakOf(output) != peakOf(input) && !trimpot::compare(input, output).same, "the compressor is heard");
  expect(trimpot::compareFiles("in.wav", "in.wav").same, "a file is like itself");
  std::ofstream("golden.jsonl") << R"({"plugin": "ZamCompX2", "input": "in.wav", "expect": "golden.wav"})";
  expect(!trimpot::testJobs("golden.jsonl").passed && trimpot::testJobs("golden.jsonl", {.update = true}).passed,
         "a test needs its reference");
  expect(!trimpot::checkPlugin(probes + "/Probes.clap#Crash in render", {.only = {"crash"}}).passed,
         "a crash is found");
}

void match(trimpot::Plugin& comp, const trimpot::Audio& input) {
  const auto target = trimpot::render(comp, input, {.tail = 0s, .set = {{"Threshold", "-27 dB"}}});
  const auto found = trimpot::match({comp}, target, input, {.free = {{"Threshold", "-40", "-10"}}, .takes = 40});
  expect(found.errorDb < -70 && std::abs(std::stod(found.shown.at(0).value) + 27) < 0.01, "the threshold is found");
  expect(trimpot::render(comp, input, {.tail = 0s, .set = found.set}).channels == found.audio.channels,
         "its settings make its audio");
}

void run(const std::string& probes) {
  const auto found = trimpot::scan({probes});
  expect(std::ranges::count(found, "Gain", &trimpot::ScannedPlugin::name) == 2, "Gain is there in both formats");

  const auto input = trimpot::read("in.wav");
  auto comp = trimpot::load("ZamCompX2"), limiter = trimpot::load("ZaMaximX2"), twin = trimpot::load("ZamCompX2");
  comp.loadProgram(comp.programs().back());
  comp.set("Ratio", "8");
  twin.setState(comp.state());
  expect(trimpot::render(twin, input).channels == trimpot::render(comp, input).channels, "a state holds all");
  stream({limiter, comp}, input);
  map(comp, input);
  cancel(comp, input);
  project(input);
  listen(comp, input, probes);
  match(comp, input);
}

}  // namespace

int main(int, char** arguments) {
  try {
    run(arguments[1]);
  } catch (const std::exception& error) {
    expect(false, error.what());
  }
  return failures;
}
