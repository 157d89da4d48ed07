#include <fcntl.h>
#include <rapidcheck.h>
#include <sndfile.h>

#include <algorithm>
#include <cmath>
#include <cstring>

#include "audio_support.h"
#include "io/audio/pcm.h"
#include "io/audio/wav.h"

namespace trimpot {
namespace {

using enum SampleFormat;

// The file's samples as libsndfile alone reads them.
std::vector<int> integersIn(const TemporaryFile& file) {
  SF_INFO info{};
  auto* sound = sf_open(file.path.c_str(), SFM_READ, &info);
  EXPECT_NE(sound, nullptr);
  std::vector<int> samples(info.frames * info.channels);
  sf_readf_int(sound, samples.data(), info.frames);
  sf_close(sound);
  return samples;
}

TEST(Audio, KeepsIntegerSamplesBitForBit) {
  EXPECT_TRUE(rc::check([] {
    const auto samples = *rc::gen::element(int8, int16, int24, int32);
    const int channels = *rc::gen::inRange(1, 6), frames = *rc::gen::inRange(1, 300);
    // A float has 24 significant bits.
    const int mask = int(~0U << (32 - 8 * std::min<std::size_t>(bytesOf(samples), 3)));
    auto wanted =
        *rc::gen::container<std::vector<int>>(frames * channels, rc::gen::resize(100, rc::gen::arbitrary<int>()));
    wanted.front() = INT32_MAX;
    wanted.back() = INT32_MIN;
    for (auto& sample : wanted) sample &= mask;

    const TemporaryFile in("in"), out(samples == int32 ? "o.wav" : *rc::gen::element("o.wav", "o.FLAC", "o.aiff"));
    const int codec = std::array{SF_FORMAT_PCM_U8, SF_FORMAT_PCM_16, SF_FORMAT_PCM_24, SF_FORMAT_PCM_32}[int(samples)];
    const int type = *rc::gen::element<int>(SF_FORMAT_WAV, SF_FORMAT_WAVEX, SF_FORMAT_RF64, SF_FORMAT_W64);
    SF_INFO info{.samplerate = 44100, .channels = channels, .format = type | codec};
    auto* sound = sf_open(in.path.c_str(), SFM_WRITE, &info);
    sf_writef_int(sound, wanted.data(), frames);
    sf_close(sound);

    Warnings warnings;
    const auto source = openAudio(in.path, warnings.sink());
    RC_ASSERT(source->format().samples == samples && source->format().rate == 44100 && source->length() == frames);
    writeAll(OutputFile(out.path), readAll(*source), samples);
    RC_ASSERT(integersIn(out) == wanted);
    RC_ASSERT(warnings.text.empty());
  }));
}

TEST(Audio, RoundsClipsAndWritesNanAsZero) {
  const Channel samples{0.6F / 32768, 0.4F / 32768, -0.6F / 32768, 1, -7, INFINITY, NAN};
  for (const auto* name : {"o.wav", "o.flac", "o.aif"}) {
    EXPECT_EQ(integersIn(TemporaryFile("in", encoded(name, {samples}))),
              (std::vector{65536, 0, -65536, 32767 * 65536, INT32_MIN, 32767 * 65536, 0}));
  }
  EXPECT_EQ(quantize(1, 32), INT32_MAX);
}

TEST(Audio, KeepsFloatsOfAnyLengthAndLevel) {
  for (const auto& samples : {Channel{}, Channel{-3.5F}, sine(440, 48000, 70001)}) {
    for (const auto format : {float32, float64}) {
      for (const auto* name : {"o.wav", "o.aiff"}) {
        Warnings warnings;
        const auto bytes = encoded(name, {samples, samples}, format);
        EXPECT_EQ(decoded(bytes, warnings), (Channels{samples, samples})) << name;
        EXPECT_EQ(bytes.find("PEAK"), std::string::npos);
        EXPECT_EQ(warnings.text, "");
      }
    }
  }
}

TEST(Audio, ReadsEveryFormatWholePipedAndCutShort) {
  const Channels sound{sine(440, 48000, 100'000), sine(1000, 48000, 100'000)};
  for (const auto* name : {"o.wav", "o.flac", "o.aiff", "o.ogg", "o.opus", "o.mp3"}) {
    SCOPED_TRACE(name);
    const auto bytes = encoded(name, sound, int24);
    EXPECT_TRUE(bytes == encoded(name, sound, int24));
    for (const bool piped : {false, true}) {
      Warnings warnings;
      const auto whole = decoded(bytes, warnings, piped);
      ASSERT_EQ(whole[1].size(), sound[1].size());
      EXPECT_NEAR(whole[1][50'004], sound[1][50'004], 0.03);
      EXPECT_EQ(warnings.text, "");
      EXPECT_LT(decoded(bytes.substr(0, bytes.size() * 4 / 5), warnings, piped)[0].size(), sound[0].size());
      EXPECT_TRUE(warnings.has("cut short"));
      EXPECT_EQ(std::ranges::count(warnings.text, '\n'), 1);
    }
  }
}

TEST(Audio, ReadsAllOfAnMp3ThatStatesNoLength) {
  // Noise makes the first frames the largest, so a length guessed from them is far too short.
  Channel samples(200'000);
  for (std::size_t i = 0; i < 10'000; ++i) samples[i] = 0.5 * std::sin(double(i) * double(i));
  const auto bytes = encoded("o.mp3", {samples});
  const auto afterLength = bytes.find("\xff\xfb", bytes.find("LAME") + 36);
  Warnings warnings;
  EXPECT_GE(decoded(bytes.substr(afterLength) + "TAG" + std::string(125, 0), warnings)[0].size(), samples.size());
  EXPECT_EQ(warnings.text, "");
}

TEST(Audio, ReadsWavWhoseLengthIsLeftOpen) {
  const Channels sound{{0.5F, -0.25F, 0}};
  const auto whole = encoded("o.wav", sound);
  const auto withSizes = [](std::string bytes, std::uint32_t riff, std::uint32_t data) {
    std::memcpy(&bytes[4], &riff, 4);
    std::memcpy(&bytes[bytes.find("data") + 4], &data, 4);
    return bytes;
  };
  const std::string tail("LIST\4\0\0\0INFO", 12);
  Warnings warnings;
  for (const bool piped : {false, true}) {
    for (const auto& [riff, data] : {std::pair(0U, 0U), {36U, 0U}, {~0U, ~0U}, {0x7ffff024U, 0x7ffff000U}}) {
      EXPECT_EQ(decoded(withSizes(whole, riff, data), warnings, piped), sound) << riff;
    }
    EXPECT_EQ(decoded(whole + tail, warnings, piped), sound);
    EXPECT_EQ(decoded(withSizes(encoded("o.wav", {{}}) + tail, 84, 0), warnings, piped), Channels{{}});
  }
  EXPECT_EQ(warnings.text, "");
}

TEST(Audio, WritesToStreams) {
  const Channels sound{{0.5F, -0.25F, 0}};
  Warnings warnings;
  for (const auto* name : {"standard output", "pipe.flac"}) {
    auto [out, in] = makePipe();
    writeAll(OutputFile(std::move(in), name), sound, int24);
    EXPECT_EQ(readAll(*openAudio(std::move(out), "pipe", warnings.sink())), sound);
  }
  for (const int append : {0, O_APPEND}) {
    const TemporaryFile file("redirected", "ahead");
    Descriptor stream(::open(file.path.c_str(), O_WRONLY | append));
    ::lseek(stream.get(), 0, SEEK_END);
    writeAll(OutputFile(std::move(stream), "standard output"), sound, int16);
    const auto bytes = bytesIn(file).substr(5);
    EXPECT_EQ(bytes == encoded("o.wav", sound), append == 0);
    EXPECT_EQ(decoded(bytes, warnings), sound);
  }
  EXPECT_EQ(warnings.text, "");
}

TEST(Audio, TurnsToRf64PastFourGigabytes) {
  constexpr Frames frames = 700'000'000;
  const auto header = wav::header({{2, 48000, float32}, frames * 8});
  EXPECT_TRUE(header.starts_with("RF64"));
  EXPECT_EQ(header.size(), wav::header({{2, 48000, float32}}).size());
  const TemporaryFile file("sparse.wav", header);
  ASSERT_EQ(::truncate(file.path.c_str(), header.size() + frames * 8), 0);
  EXPECT_EQ(openAudio(file.path, {})->length(), frames);
  SF_INFO info{};
  sf_close(sf_open(file.path.c_str(), SFM_READ, &info));
  EXPECT_EQ(info.frames, frames);
}

TEST(Audio, NamesWhatCannotBeReadOrWritten) {
  Warnings warnings;
  for (const bool piped : {false, true}) {
    EXPECT_TRUE(refuses([&] { decoded("", warnings, piped); }, "it is empty"));
    EXPECT_TRUE(refuses([&] { decoded("time,parameter,value\n", warnings, piped); }, "not audio"));
    EXPECT_TRUE(refuses([&] { decoded(encoded("o.wav", {{0}}).substr(0, 60), warnings, piped); }, "not audio"));
    EXPECT_TRUE(refuses([&] { decoded(wav::header({{300, 48000}}), warnings, piped); }, "300 channels"));
    EXPECT_TRUE(refuses([&] { decoded(wav::header({{1, 0}}), warnings, piped); }, "its rate is 0 Hz"));
  }
  EXPECT_TRUE(refuses([] { checkAudioName(OutputFile(TemporaryFile("o.xyz").path)); }, "End it in .wav"));
  EXPECT_TRUE(refuses([] { encoded("o.mp3", {{0}, {0}, {0}}); }, "cannot hold 3 channels"));
  EXPECT_TRUE(
      refuses([] { writeAll(OutputFile(TemporaryFile("o.ogg").path), {{0}}, int16, 1'000'000); }, "at 1000000 Hz"));
  for (const auto* name : {"o.wav", "o.flac"}) {
    const auto full = [&] { return OutputFile(Descriptor(::open("/dev/full", O_WRONLY)), name); };
    EXPECT_TRUE(refuses([&] { writeAll(full(), {{0}}, int16); }, "the disk is full"));
  }
  Descriptor unread = makePipe().second;
  EXPECT_TRUE(refuses([&] { writeAll(OutputFile(std::move(unread), "-"), {{0}}, int16); }, "closed the pipe"));
}

TEST(Audio, ResamplesWithNoDelay) {
  const TemporaryFile file("in", encoded("o.wav", {sine(440, 48000, 24576), sine(1000, 48000, 24576)}, float32));
  for (const int rate : {8000, 44100, 48000, 192000}) {
    const auto source = resampled(openAudio(file.path, {}), rate);
    const auto sound = readAll(*source);
    EXPECT_EQ(source->format().rate, rate);
    EXPECT_EQ(source->length(), sound[1].size());
    const auto wanted = sine(1000, rate, std::lround(0.512 * rate));
    ASSERT_EQ(sound[1].size(), wanted.size());
    for (auto i = wanted.size() / 4; i < wanted.size() * 3 / 4; ++i) ASSERT_NEAR(sound[1][i], wanted[i], 1e-5) << rate;
  }
  EXPECT_TRUE(refuses([&] { resampled(openAudio(file.path, {}), 10); }, "cannot be resampled"));
}

}  // namespace
}  // namespace trimpot
