// What a recorded project and a saved one have in common.
#pragma once

#include "interchange/project_writer.h"
#include "io/audio/sound_file.h"
#include "platform/shared_memory.h"

namespace trimpot::live {

/// Makes its paths absolute. Call it before any plugin is loaded, since one may change the working folder.
void anchor(Project& project);

/// Throws `InputError` if no project could be written there.
void requireWritableProject(const std::string& path);

/// A path in the folder beside `path` that none of `taken` names. It is added to those.
std::string pathBeside(const std::string& path, const std::string& stem, std::string_view ending,
                       std::vector<std::string>& taken);

/// Writes the project's arrays into files beside `path`, and has it refer to those.
void writeArrays(Project& project, SharedMemory& arrays, const std::string& path);

/// Writes the files that differ from `before`, and the project last.
void writeTexts(const ProjectTexts& texts, const std::string& path, const ProjectTexts& before = {});

/// A file of float samples that is whole after each `append`. Each throws `InputError`.
class GrowingAudio {
 public:
  GrowingAudio(const std::string& path, int channels, int rate);

  void append(std::span<const float> interleaved);

 private:
  OutputFile place_;
  Descriptor file_;
  SF_INFO info_;
  SoundFile sound_;
};

}  // namespace trimpot::live
