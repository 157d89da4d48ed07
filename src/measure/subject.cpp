#include "measure/subject.h"

#include "model/notes.h"
#include "render/shared_audio.h"

namespace trimpot::measuring {

Subject::Subject(Client& client, Project job)
    : client_(client), job_(std::move(job)), listener_(client.supervision.warn) {
  job_.delivery.refuse("measure listens to the plugins' own output");
  // The renders say it all again.
  client.supervision.warn = {};
  try {
    const Description first = client.describe(job_.master().chain.front(), job_.timing, false);
    channels_ = first.buses.mainInput() < 0 ? 0 : std::min(first.buses.inputs[first.buses.mainInput()].channels, 2);
    takesNotes_ = first.noteInput.exists();
  } catch (...) {
    client.supervision.warn = listener_;
    throw;
  }
  job_.master().returnsAudio = job_.fixesRate = true;
  job_.tail = 0;
  client.supervision.warn = [this](const Diagnostic& warning) {
    if (warning.code == Code::silent || warning.code == Code::clipped) return;
    const auto kind = warning.code == Code::nonFinite ? "" : warning.in(FrontEnd::command);
    if (told_.insert(kind).second && listener_) listener_(warning);
  };
}

Subject::~Subject() { client_.supervision.warn = listener_; }

void Subject::render(Project job, const Samples& signal, int channels) {
  const Samples silence(channels < channels_ ? signal.size() : 0);
  std::vector<const float*> starts(channels_, silence.data());
  std::fill_n(starts.begin(), channels, signal.data());
  Arrays arrays;
  if (channels_ > 0) job.master().input = arrays.add(std::move(starts), signal.size(), rate(), "the test signal");
  if (channels_ == 0) job.seconds = static_cast<double>(signal.size()) / rate();
  report_ = client_.render(std::move(job), arrays);
}

std::vector<Samples> Subject::play(const Samples& signal, int channels) {
  render(job_, signal, channels);
  const SharedAudio& place = report_.shared.value();
  std::vector<Samples> heard;
  for (int i = 0; i < place.channels; ++i) {
    const float* channel = channelOf(client_.audio(), place, i);
    heard.emplace_back(channel, channel + place.frames).resize(signal.size());
  }
  if (heard.empty()) heard.emplace_back(signal.size());
  return heard;
}

std::vector<double> Subject::timeBlocks(const Samples& signal) {
  Project job = job_;
  job.timing.timedBlocks = static_cast<int>(signal.size() / block());
  std::vector<Note> chord;
  for (const int key : {48, 55, 60, 64}) chord.push_back({key, 0, static_cast<double>(signal.size()) / rate()});
  if (takesNotes_) addNotes(job.master().midi.messages, chord);
  render(std::move(job), signal, channels_);
  return report_.blockSeconds;
}

}  // namespace trimpot::measuring
