#include "audio_support.h"
#include "io/audio/fields.h"
#include "io/audio/metadata.h"

namespace trimpot {
namespace {

using Metadata = std::shared_ptr<const AudioMetadata>;

AudioMetadata richMetadata() {
  AudioMetadata metadata{.rate = 48000, .channels = 1};
  metadata.addTag("TITLE", "Тема");
  metadata.addTag("ARTIST", "Someone");
  metadata.addTag("MOOD", "calm");
  metadata.pictures = {{3, "image/png", "Front", std::string(200'000, '\xff')}};
  metadata.timecode = 172'800'000;
  metadata.markers = {{0, 480, 0, "Verse"}, {0, 960, 0, "Chorus"}};
  metadata.loops = {{100, 1000}};
  return metadata;
}

std::string tagged(std::string_view name, const Metadata& metadata, Warnings& warnings, int rate = 48000) {
  const TemporaryFile file(name);
  writeAll(OutputFile(file.path), {sine(440, rate, 4801)}, SampleFormat::int24, rate, 0, metadata, warnings.sink());
  return bytesIn(file);
}

TEST(AudioMetadata, PassesFromEachFormatToEachOtherAtAnyRate) {
  const auto names = {"o.wav", "o.aiff", "o.flac", "o.ogg", "o.opus", "o.mp3"};
  const auto wanted = richMetadata();
  for (const auto* from : names) {
    Warnings warnings;
    const auto first =
        openAudioBytes(tagged(from, std::make_shared<AudioMetadata>(wanted), warnings), from, warnings.sink());
    EXPECT_EQ(readAll(*first), decoded(tagged(from, {}, warnings), warnings)) << from;
    for (const auto* to : names) {
      SCOPED_TRACE(fmt::format("{} to {}", from, to));
      const auto got = openAudioBytes(tagged(to, first->metadata(), warnings, 24000), to, warnings.sink())->metadata();
      ASSERT_TRUE(got);
      EXPECT_EQ(got->tags.size(), 3);
      for (const auto& [key, value] : wanted.tags) EXPECT_EQ(got->tag(key), value);
      EXPECT_TRUE(got->pictures == wanted.pictures);
      EXPECT_EQ(got->timecode, 86'400'000);
      ASSERT_EQ(got->markers.size(), 2);
      EXPECT_EQ(got->markers[1].start, 480);
      EXPECT_EQ(got->markers[1].name, "Chorus");
      EXPECT_EQ(got->loops, (std::vector<AudioMetadata::Loop>{{50, 500}}));
    }
    EXPECT_EQ(warnings.text, "");
  }
}

TEST(AudioMetadata, NamesWhatAFormatCannotHold) {
  auto metadata = std::make_shared<AudioMetadata>(AudioMetadata{.rate = 48000, .channels = 1});
  metadata->wavChunks = {{"iXML", "<BWFXML/>"}};
  metadata->loops = {{0, 10, AudioMetadata::Loop::backward}};
  Warnings warnings;
  EXPECT_NE(tagged("o.wav", metadata, warnings).find("<BWFXML/>"), std::string::npos);
  EXPECT_EQ(warnings.text, "");
  tagged("o.flac", metadata, warnings);
  EXPECT_TRUE(warnings.has("without some of the input's metadata: loops, the iXML chunk"));
}

TEST(AudioMetadata, DropsWhatMeasuredTheOldSamples) {
  AudioMetadata metadata;
  for (const auto* key : {"replaygain_track_gain", "R128_TRACK_GAIN", "iTunSMPB", "encoder"}) metadata.addTag(key, "1");
  EXPECT_TRUE(metadata.empty());
}

TEST(AudioMetadata, WarnsOfWhatAPipeDeliversTooLate) {
  const auto bytes = encoded("o.wav", {{0.5F}}) + "iXML" + littleBytes(4) + "<a/>";
  Warnings warnings;
  EXPECT_EQ(openAudioBytes(bytes, "in", warnings.sink())->metadata()->wavChunks.size(), 1);
  EXPECT_EQ(warnings.text, "");
  decoded(bytes, warnings, true);
  EXPECT_TRUE(warnings.has("too late"));
}

TEST(AudioMetadata, KeepsChannelMasks) {
  for (const auto* name : {"o.wav", "o.aiff", "o.flac", "o.ogg"}) {
    for (const std::uint32_t mask : {0x33, 0x107, 0xf}) {
      const TemporaryFile file(name);
      Warnings warnings;
      writeAll(OutputFile(file.path), Channels(4, sine(440, 48000, 100)), SampleFormat::int16, 48000, mask, {},
               warnings.sink());
      EXPECT_EQ(openAudio(file.path, {})->format().mask, mask) << name;
      EXPECT_EQ(warnings.has("cannot name these speakers"), file.path.ends_with("ogg") && mask != 0x33);
    }
  }
}

}  // namespace
}  // namespace trimpot
