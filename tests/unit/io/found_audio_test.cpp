// Files that were joined, padded, cut or given a wrong header.
#include <rapidcheck.h>
#include <sndfile.h>

#include <random>

#include "audio_support.h"
#include "io/audio/fields.h"
#include "io/audio/wav.h"

// libvorbisenc loses one table whenever it is set up for 5.1.
extern "C" [[gnu::visibility("default")]] const char* __lsan_default_suppressions() {
  return "leak:vorbis_encode_setup_init";
}

namespace trimpot {
namespace {

using namespace std::string_literals;

const std::string id3v1 = "TAGTitle" + std::string(120, 0);
const std::string id3v2 = "ID3\3\0\0\0\0\0\x20TIT2\0\0\0\2\0\0\0a"s + std::string(20, 0);

Channels plainly(std::string_view bytes) {
  Warnings warnings;
  auto channels = decoded(bytes, warnings);
  EXPECT_EQ(warnings.text, "");
  return channels;
}

std::string randomBytes(std::size_t count) {
  std::mt19937 generator(1);
  std::string bytes(count, 0);
  for (char& byte : bytes) byte = static_cast<char>(generator());
  return bytes;
}

// An MP3 that states no length.
std::string withoutXing(const std::string& mp3) { return mp3.substr(mp3.find("\xff\xfb", mp3.find("LAME") + 36)); }

// Checks a file and a pipe. An empty `warning` allows none.
void expectSound(const std::string& bytes, const Channels& wanted, std::string_view warning = {}) {
  for (const bool piped : {false, true}) {
    Warnings warnings;
    const auto got = decoded(bytes, warnings, piped);
    EXPECT_EQ(got[0].size(), wanted[0].size()) << "piped: " << piped;
    EXPECT_TRUE(got == wanted) << "piped: " << piped;
    EXPECT_TRUE(warning.empty() ? warnings.text.empty() : warnings.has(warning)) << piped << warnings.text;
  }
}

TEST(FoundAudio, PlaysJoinedFilesOneAfterAnother) {
  for (const auto* name : {"o.wav", "o.flac", "o.aiff", "o.ogg", "o.opus", "o.mp3"}) {
    SCOPED_TRACE(name);
    std::string joined;
    Channel wanted;
    for (const std::size_t frames : {4001, 9000, 2500}) {
      const auto bytes = encoded(name, {sine(double(frames) / 10, 48000, frames)}, SampleFormat::int24);
      joined += name == "o.mp3"s ? id3v2 + bytes + id3v1 : bytes;
      std::ranges::copy(plainly(bytes)[0], std::back_inserter(wanted));
    }
    expectSound(joined, {wanted});
    EXPECT_EQ(openAudioBytes(joined, "in", {})->length(), 15501);
  }
}

TEST(FoundAudio, PlaysJoinedWavsOfAnyLengthAndHeader) {
  EXPECT_TRUE(rc::check([] {
    std::string joined;
    Channel wanted;
    for (int part = *rc::gen::inRange(1, 4); part > 0; --part) {
      const auto samples = *rc::gen::element(SampleFormat::int16, SampleFormat::int24, SampleFormat::float32);
      auto bytes = encoded("o.wav", {sine(300, 48000, *rc::gen::inRange(0, 2000))}, samples);
      std::ranges::copy(plainly(bytes)[0], std::back_inserter(wanted));
      if (*rc::gen::arbitrary<bool>()) {
        for (const auto at : {std::size_t{4}, bytes.find("data") + 4}) setField(bytes, at, "\xff\xff\xff\xff");
      }
      joined += bytes + (*rc::gen::arbitrary<bool>() ? "LIST\4\0\0\0INFO"s : "");
    }
    expectSound(joined, {wanted});
  }));
}

TEST(FoundAudio, ConvertsJoinedFilesThatDiffer) {
  const auto tone = sine(440, 48000, 9600);
  Warnings warnings;
  const auto got =
      decoded(encoded("o.mp3", {sine(440, 24000, 4800)}, {}, 24000) + encoded("o.mp3", {tone, tone}), warnings);
  ASSERT_EQ(got.size(), 2);
  ASSERT_EQ(got[1].size(), 9600);
  for (const auto at : {2010, 6810}) EXPECT_NEAR(got[1][at], sine(440, 24000, 4800)[2010], 0.03);
  EXPECT_TRUE(warnings.has("converted to 24000 Hz and 2 channels"));
  EXPECT_TRUE(refuses([&] { decoded(encoded("o.wav", {tone}) + encoded("o.wav", {tone, tone}), warnings, true); },
                      "Give a file"));
}

TEST(FoundAudio, UsesSoundPastTheStatedLength) {
  const Channels sound{sine(440, 48000, 30000)};
  const auto wav = encoded("o.wav", sound);
  for (const auto stated : {2, 1001, 40000}) {
    auto bytes = wav;
    setField(bytes, bytes.find("data") + 4, littleBytes(stated));
    expectSound(bytes + "LIST\4\0\0\0INFO"s, plainly(wav), "more sound than its header says");
    setField(bytes, 4, littleBytes(bytes.find("data") + stated));
    expectSound(bytes, plainly(wav), "more sound than its header says");
  }
  auto flac = encoded("o.flac", sound);
  setField(flac, 22, bigBytes(4096));
  expectSound(flac, plainly(wav), "more sound than its header says");

  const auto mp3 = encoded("o.mp3", sound);
  auto shortMp3 = mp3;
  setField(shortMp3, mp3.find("Xing") + 8, bigBytes(9));
  Warnings warnings;
  EXPECT_GE(decoded(shortMp3, warnings)[0].size(), 28000);
  EXPECT_GE(plainly(mp3 + withoutXing(mp3))[0].size(), 60000);

  auto aiff = encoded("o.aiff", sound);
  setField(aiff, aiff.find("SSND") + 4, bigBytes(1008));
  expectSound(aiff, plainly(wav), "more sound than its header says");
}

TEST(FoundAudio, WarnsOfBytesThatAreNotSound) {
  for (const auto* name : {"o.wav", "o.aiff", "o.flac", "o.ogg", "o.mp3"}) {
    SCOPED_TRACE(name);
    const auto bytes = encoded(name, {sine(440, 48000, 5000)});
    const auto sound = plainly(bytes);
    expectSound(bytes + randomBytes(3000), sound, "bytes");
    expectSound(bytes + "<html>" + std::string(300, 'a'), sound, "bytes");
    EXPECT_TRUE(plainly(bytes + id3v1) == sound);
    expectSound(id3v2 + bytes, sound);
    if (name != "o.flac"s) expectSound(bytes + std::string(700, 0), sound);
  }
}

TEST(FoundAudio, FindsTheFramesOfAnMp3) {
  const auto mp3 = encoded("o.mp3", {sine(440, 48000, 30000)}), bare = withoutXing(mp3);
  const auto sound = plainly(mp3);
  expectSound(std::string(333, 0) + mp3, sound);
  expectSound(id3v2 + std::string(70000, 0) + id3v2 + mp3, sound);
  expectSound(randomBytes(5000) + mp3, sound, "bytes");
  const auto second = bare.find("\xff\xfb", 4);
  expectSound(bare.substr(0, second) + id3v2 + bare.substr(second), plainly(bare));
  for (const std::size_t cut : {1, 2, 50, 700}) {
    Warnings warnings;
    const auto got = decoded(bare.substr(cut), warnings)[0];
    EXPECT_NEAR(got.at(got.size() - 5000), plainly(bare)[0].rbegin()[4999], 1e-4);
    EXPECT_TRUE(warnings.has("bytes")) << cut;
  }
  Warnings warnings;
  const auto got = decoded(mp3.substr(0, mp3.size() / 2) + mp3, warnings)[0];
  EXPECT_TRUE(std::equal(sound[0].rbegin(), sound[0].rend(), got.rbegin()));
  EXPECT_TRUE(warnings.has("cut short"));
}

TEST(FoundAudio, FindsNarrowSamplesInFourBytes) {
  const auto fileOf = [](std::uint32_t scale, std::uint32_t mask, std::uint32_t extra = 0) {
    std::string samples(400'000, 0);
    for (const int sample : {0x200000, -0x100000, 1}) samples += littleBytes((sample * scale & mask) + extra);
    auto header = wav::header({{1, 8000, SampleFormat::int32}, samples.size()});
    setField(header, header.find("fmt ") + 22, littleBytes(24, 2));
    return header + samples;
  };
  Channel wanted(100'000);
  wanted.insert(wanted.end(), {0.25F, -0.125F, 0x1p-23F});
  expectSound(fileOf(1, ~0U), {wanted});
  expectSound(fileOf(1, 0xffffff), {wanted});
  expectSound(fileOf(256, ~0U), {wanted});
  EXPECT_TRUE(refuses([&] { plainly(fileOf(256, ~0U, 1)); }, "24 bits in 4 bytes"));
}

TEST(FoundAudio, PutsSurroundOggInItsOwnOrder) {
  // For each of WAV's channels, where the Vorbis specification puts it.
  const std::vector<std::vector<int>> places{{0, 2, 1},          {0, 1, 2, 3},          {0, 2, 1, 3, 4},
                                             {0, 2, 1, 5, 3, 4}, {0, 2, 1, 6, 5, 3, 4}, {0, 2, 1, 7, 5, 6, 3, 4}};
  for (const auto* name : {"o.ogg", "o.opus"}) {
    for (const auto& place : places) {
      Channels sound;
      for (std::size_t c = 0; c < place.size(); ++c) sound.push_back(sine(30 + 10 * double(c), 48000, 9600));
      const TemporaryFile file("in", encoded(name, sound));
      SF_INFO info{};
      auto* stored = sf_open(file.path.c_str(), SFM_READ, &info);
      Channel raw(9600 * place.size());
      sf_readf_float(stored, raw.data(), 9600);
      sf_close(stored);
      const auto source = openAudio(file.path, {});
      EXPECT_EQ(std::popcount(source->format().mask), place.size());
      const auto got = readAll(*source);
      for (std::size_t c = 0; c < place.size(); ++c) {
        for (std::size_t i = 2000; i < 7000; i += 501) {
          EXPECT_NEAR(raw[i * place.size() + place[c]], sound[c][i], 0.15) << name << place.size();
          EXPECT_EQ(got[c][i], raw[i * place.size() + place[c]]);
        }
      }
    }
  }
}

TEST(FoundAudio, RefusesTooManyParts) {
  std::string joined;
  for (std::size_t i = 0; i <= limits::joinedAudioFiles; ++i) joined += wav::header({{1, 8000}, 0});
  EXPECT_TRUE(refuses([&] { plainly(joined); }, "more than 10000 files joined"));
}

}  // namespace
}  // namespace trimpot
