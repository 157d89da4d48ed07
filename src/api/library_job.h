#pragma once

#include "client/client.h"
#include "trimpot/device.h"

namespace trimpot {

/// The library's objects as a project and its arrays. The audio that it is given must outlive it.
struct LibraryJob {
  LibraryJob() = default;
  LibraryJob(const Devices& chain, const Audio& input, const RenderOptions& options);

  /// Nothing for audio with no channels.
  AudioInput add(const Audio& audio, const char* name);
  /// Comes last. An option at its default leaves the project's own.
  void apply(const RenderOptions& options);
  /// The mix under the master's name, and each stem under its track's.
  std::map<std::string, Audio> render(Client& client) const;
  /// In place of `render`.
  std::vector<WrittenFile> write(Engine& engine, const std::vector<std::string>& outputs, const RenderOptions& options,
                                 const WriteOptions& encoding);
  void apply(const WriteOptions& encoding);

  Project project;
  Arrays arrays;
  std::optional<Seconds> duration;
};

std::string textOf(const Moment& time);
MidiInput midiOf(const std::string& file, const Midi& midi, const MidiChoice& choice);
Supervision supervisionOf(const RenderOptions& options);
Audio fetch(Client& client, const SharedAudio& place);

}  // namespace trimpot
