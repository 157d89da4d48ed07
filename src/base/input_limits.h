#pragma once

#include <cstddef>

/// How large each input may be: far above real use, and low enough for a quick refusal. docs/files.md lists them.
namespace trimpot::limits {

constexpr std::size_t megabyte = std::size_t{1} << 20;

constexpr std::size_t automationBytes = 256 * megabyte;
constexpr std::size_t points = 5'000'000;
constexpr std::size_t lanes = 100'000;
constexpr std::size_t columns = 20'000;
constexpr std::size_t textBytes = 1024;  ///< Of one name, value or time.
constexpr int linesAboveHeader = 100;
constexpr double seconds = 1e6;
constexpr double samples = 1e12;
constexpr double beats = 1e7;

constexpr int audioChannels = 256;
constexpr int audioRate = 1'536'000;
constexpr int resamplingRatio = 256;
constexpr std::size_t spooledAudioBytes = 4096 * megabyte;
constexpr std::size_t audioMetadataBytes = 16 * megabyte;
constexpr std::size_t audioMetadataItems = 10'000;  ///< Of tags, of markers, of loops and of chunks.
constexpr std::size_t joinedAudioFiles = 10'000;

constexpr std::size_t midiBytes = 64 * megabyte;
constexpr std::size_t midiEvents = 5'000'000;
constexpr std::size_t midiTracks = 65'535;
constexpr int midiHours = 24;

constexpr std::size_t projectBytes = 256 * megabyte;
constexpr std::size_t jobKeys = 20'000;  ///< Of one object, in a job or a project.
constexpr int jobDepth = 16;
constexpr std::size_t tracks = 10'000;
constexpr std::size_t chainPlugins = 64;
constexpr std::size_t clips = 1'000'000;  ///< Of a whole project.
constexpr double clipSpeed = 16, clipSemitones = 48;
constexpr std::size_t tempoPoints = 100'000;
constexpr std::size_t signatures = 10'000;
constexpr std::size_t scenes = 1000, midiControls = 4096, passes = 1'000'000;

constexpr int projectLines = 10'000'000;
constexpr int projectDepth = 64;                    ///< Of chunks, of folders, and of clips within clips.
constexpr std::size_t expansionSteps = 20'000'000;  ///< Notes, points and clips visited while loops are unrolled.
constexpr std::size_t archiveMembers = 100'000;
constexpr std::size_t unpackedBytes = 32768 * megabyte;

constexpr std::size_t presetBytes = 512 * megabyte;
constexpr std::size_t presetTextBytes = 256 * megabyte;  ///< Also once it is unpacked.
constexpr std::size_t presetXmlTags = 10'000'000;
constexpr int presetDepth = 256;
constexpr std::size_t presetSounds = 10'000;
constexpr std::size_t presetValues = 100'000;  ///< Of one sound.
constexpr std::size_t sysexFileBytes = megabyte;

constexpr std::size_t layoutBytes = 32 * megabyte;  ///< Also of all its texts, templates expanded.
constexpr std::size_t layoutTextBytes = 16384;
constexpr std::size_t layoutCells = 100'000;  ///< Also of its pages.
constexpr std::size_t layoutLayers = 200'000;
constexpr std::size_t cellLayers = 16;
constexpr int xmlAttributes = 64;
constexpr std::size_t layoutSteps = 5'000'000;  ///< Elements and attributes read, templates expanded.

constexpr std::size_t snapshotBytes = 64 * megabyte;
constexpr std::size_t snapshotValues = 4'000'000;
constexpr int snapshotDepth = 16;
constexpr std::size_t snapshotStateBytes = megabyte;  ///< A larger state is left out of a snapshot.

}  // namespace trimpot::limits
