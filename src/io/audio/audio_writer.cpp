#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <vector>
#include "io/audio/overs.h"

#include "base/input_limits.h"
#include "base/text.h"
#include "io/audio/aiff.h"
#include "io/audio/audio_file.h"
#include "io/audio/bitrate.h"
#include "io/audio/dither.h"
#include "io/audio/ffmpeg.h"
#include "io/audio/flac.h"
#include "io/audio/id3.h"
#include "io/audio/ogg.h"
#include "io/audio/pcm.h"
#include "io/audio/sound_file.h"
#include "io/audio/speakers.h"
#include "io/audio/vorbis_comment.h"
#include "io/audio/wav.h"
#include "io/audio/wav_metadata.h"

namespace trimpot {
namespace {

struct Container {
  std::string_view ending;
  int type;
  int codec = 0;  // Set if it is lossy.
  bool isMeantForVideo = false;
};

constexpr int throughFfmpeg = -1;

constexpr auto containers = std::to_array<Container>({
    {".wav", SF_FORMAT_WAV},
    {".flac", SF_FORMAT_FLAC},
    {".aiff", SF_FORMAT_AIFF},
    {".aif", SF_FORMAT_AIFF},
    {".ogg", SF_FORMAT_OGG, SF_FORMAT_VORBIS},
    {".opus", SF_FORMAT_OGG, SF_FORMAT_OPUS},
    {".mp3", SF_FORMAT_MPEG, SF_FORMAT_MPEG_LAYER_III},
    {".m4a", throughFfmpeg, throughFfmpeg},
    {".aac", throughFfmpeg, throughFfmpeg},
    {".webm", throughFfmpeg, throughFfmpeg},
    {".mp4", throughFfmpeg, throughFfmpeg, true},
    {".m4v", throughFfmpeg, throughFfmpeg, true},
    {".mov", throughFfmpeg, 0, true},
    {".mkv", throughFfmpeg, 0, true},
});

const Container* containerNamed(std::string_view path) {
  const auto name = fold(path);
  const auto found =
      std::ranges::find_if(containers, [&](const Container& each) { return name.ends_with(each.ending); });
  return found == containers.end() ? nullptr : &*found;
}

const Container& containerOf(const OutputFile& file) {
  if (const Container* container = containerNamed(file.path())) {
    if (container->type == throughFfmpeg) ffmpeg::checkCanWrite(file.path(), container->ending);
    return *container;
  }
  if (file.isStream()) return containers.front();
  fail(
      "{}: the name does not say which format to write. End it in .wav, .flac, .aiff, .ogg, .opus, .mp3, .m4a, .aac or "
      ".webm, or for a video in .mp4, .mov or .mkv",
      file.path());
}

class WavWriter final : public AudioWriter {
 public:
  WavWriter(OutputFile& file, AudioFormat format, std::string chunks)
      : file_(file), format_(format), chunks_(std::move(chunks)), start_(mendablePlace(file.descriptor())) {
    const auto header = wav::header({format}, chunks_);
    buffer_.resize(std::max(buffer_.size(), header.size()));
    filled_ = header.copy(buffer_.data(), header.size());
  }

  AudioFormat format() const override { return format_; }

  void write(std::span<const float* const> channels, std::size_t frames) override {
    const auto frameBytes = frameBytesOf(format_);
    for (std::size_t done = 0; done < frames;) {
      if (buffer_.size() - filled_ < frameBytes) flush();
      const auto count = std::min(frames - done, (buffer_.size() - filled_) / frameBytes);
      encodePcm(format_.samples, buffer_.data() + filled_, channels, done, count);
      filled_ += count * frameBytes;
      done += count;
    }
    dataBytes_ += frames * frameBytes;
  }

  void finish() override {
    flush();
    if (!start_) return;
    if (dataBytes_ % 2 != 0) file_.write(std::string(1, 0));
    if (const int error = writeAt(file_.descriptor(), wav::header({format_, dataBytes_}, chunks_), *start_)) {
      file_.failWriting(error);
    }
  }

 private:
  void flush() { file_.write({buffer_.data(), std::exchange(filled_, 0)}); }

  OutputFile& file_;
  AudioFormat format_;
  std::string chunks_;
  std::optional<std::uint64_t> start_;
  std::vector<char> buffer_ = std::vector<char>(1 << 18);
  std::size_t filled_ = 0;
  std::uint64_t dataBytes_ = 0;
};

AudioFormat nearest(AudioFormat format, const Container& container) {
  if (container.codec != 0) format.samples = SampleFormat::float32;
  if (container.type == SF_FORMAT_FLAC) format.samples = std::min(format.samples, SampleFormat::int24);
  return format;
}

SF_INFO infoOf(AudioFormat format, const Container& container) {
  constexpr std::array codecs{SF_FORMAT_PCM_S8, SF_FORMAT_PCM_16, SF_FORMAT_PCM_24,
                              SF_FORMAT_PCM_32, SF_FORMAT_FLOAT,  SF_FORMAT_DOUBLE};
  const int codec = container.codec != 0 ? container.codec : codecs.at(static_cast<std::size_t>(format.samples));
  return {.samplerate = format.rate, .channels = format.channels, .format = container.type | codec};
}

// Takes out of `metadata` what the container can hold, in the container's own form.
std::string takeMetadata(AudioMetadata& metadata, AudioFormat format, const Container& container) {
  if (container.type == SF_FORMAT_AIFF) return aiff::writeChunks(metadata, format);
  if (container.type == SF_FORMAT_FLAC) return flac::writeBlocks(metadata, format);
  if (container.type == SF_FORMAT_OGG) {
    if (!isImpliedMask(format.mask, format.channels)) maskToTag(metadata, format.mask);
    return vorbis::writeComments(metadata);
  }
  timecodeToTag(metadata);
  loopToTags(metadata);
  return id3::write(metadata);
}

class LibraryWriter final : public AudioWriter {
 public:
  LibraryWriter(OutputFile& file, AudioFormat format, const Container& container, const Encoding& encoding,
                std::string metadata)
      : file_(file),
        container_(container),
        format_(nearest(format, container)),
        info_(infoOf(format_, container)),
        metadata_(std::move(metadata)),
        order_(vorbisOrder(format.channels)),
        scratch_(file.isStream() || isOgg() ? scratchFile(file.path()) : Descriptor()),
        sound_(descriptor(), isOgg() || container.type == SF_FORMAT_AIFF ? 0 : metadata_.size(), info_) {
    if (!isOgg()) std::ranges::sort(order_);
    if (sound_.get()) {
      sf_command(sound_.get(), SFC_SET_ADD_PEAK_CHUNK, nullptr, SF_FALSE);  // It holds the time of writing.
      if (container_.codec != 0) setSize(encoding);
      // Vorbis would start again at its first samples, and leak all that it had set up.
      if (!isOgg()) startEncoder();
    }
    check();
  }

  AudioFormat format() const override { return format_; }

  void write(std::span<const float* const> channels, std::size_t frames) override {
    constexpr std::size_t mostAtOnce = 4096;  // The Vorbis encoder keeps a call's samples on the stack.
    const auto bits = 8 * bytesOf(format_.samples);
    for (std::size_t first = 0; first < frames; first += mostAtOnce) {
      const auto count = std::min(mostAtOnce, frames - first);
      const auto interleave = [&](auto& buffer, auto convert) {
        buffer.resize(count * channels.size());
        for (std::size_t c = 0; c < channels.size(); ++c) {
          for (std::size_t i = 0; i < count; ++i)
            buffer[i * channels.size() + c] = convert(channels[order_[c]][first + i]);
        }
        return buffer.data();
      };
      // libsndfile would scale floats by one step less than it does on reading, so it gets integers.
      const auto toInteger = [&](float sample) { return quantize(sample, bits) << (32 - bits); };
      const auto toFloat = [&](float sample) {
        return container_.codec == 0 ? sample : std::isnan(sample) ? 0 : std::clamp(sample, -4.0F, 4.0F);
      };
      const auto wanted = static_cast<sf_count_t>(count);
      const auto written = isFloat(format_.samples)
                               ? sf_writef_float(sound_.get(), interleave(floats_, toFloat), wanted)
                               : sf_writef_int(sound_.get(), interleave(integers_, toInteger), wanted);
      check(written == wanted);
    }
    dataBytes_ += frames * frameBytesOf(format_);
    if (container_.type == SF_FORMAT_AIFF && dataBytes_ + metadata_.size() > 0xffff0000) {
      fail("{}: AIFF holds up to 4 GB, and this is longer. Write a .wav or a .flac", file_.path());
    }
  }

  void finish() override {
    if (isOgg() && dataBytes_ == 0) {
      startEncoder();
      check();
    }
    sound_.close();
    if (sound_.systemError() != 0) file_.failWriting(sound_.systemError());
    if (const int error = addMetadata()) file_.failWriting(error);
    if (!scratch_) return;
    ByteReader encoded(std::move(scratch_), file_.path());
    if (isOgg()) return ogg::copy(std::move(encoded), metadata_, file_);
    encoded.copyTo(file_);
  }

 private:
  bool isOgg() const { return container_.type == SF_FORMAT_OGG; }
  int descriptor() const { return scratch_ ? scratch_.get() : file_.descriptor(); }

  // Gives the `errno`, or 0.
  int addMetadata() const {
    if (container_.type == SF_FORMAT_AIFF)
      return aiff::complete(descriptor(), dataBytes_, frameBytesOf(format_), metadata_);
    if (metadata_.empty() || isOgg()) return 0;
    return container_.type == SF_FORMAT_FLAC ? flac::insertBlocks(descriptor(), metadata_)
                                             : writeAt(descriptor(), metadata_, 0);
  }

  void setSize(const Encoding& encoding) {
    if (!encoding.quality && !encoding.bitrate) return;
    if (int mode = SF_BITRATE_MODE_CONSTANT; encoding.bitrate && !isOgg())
      sf_command(sound_.get(), SFC_SET_BITRATE_MODE, &mode, sizeof mode);
    double level =
        encoding.bitrate ? compressionFor(container_.ending, format_, *encoding.bitrate) : 1 - *encoding.quality;
    level = std::min(level, 0.999);  // LAME's scale stops short of 1.
    sf_command(sound_.get(), SFC_SET_COMPRESSION_LEVEL, &level, sizeof level);
  }

  // Encoders start with their header, and only then say what they cannot take.
  void startEncoder() { sf_command(sound_.get(), SFC_UPDATE_HEADER_NOW, nullptr, 0); }

  void check(bool isComplete = true) const {
    if (sound_.systemError() != 0) file_.failWriting(sound_.systemError());
    if (isComplete && sound_.get() && sf_error(sound_.get()) == SF_ERR_NO_ERROR) return;
    fail("{}: a {} file cannot hold {} channel{} at {} Hz ({}). Write a .wav{}", file_.path(), container_.ending,
         format_.channels, format_.channels == 1 ? "" : "s", format_.rate, sound_.problem(),
         container_.codec != 0 && format_.rate != 48000 ? say(", or give {} 48000", option("output_rate")) : Phrase());
  }

  OutputFile& file_;
  const Container& container_;
  AudioFormat format_;
  SF_INFO info_;
  std::string metadata_;
  std::vector<std::size_t> order_;  // For each of the file's channels, ours.
  Descriptor scratch_;
  SoundFile sound_;
  std::vector<float> floats_;
  std::vector<int> integers_;
  std::uint64_t dataBytes_ = 0;
};

void warnOfRest(const AudioMetadata& metadata, const std::string& path, const Warn& warn) {
  constexpr std::size_t mostNamed = 8;
  const auto rest = describeRest(metadata);
  if (rest.empty() || !warn) return;
  std::string list;
  std::size_t count = 0;
  for (const auto& item : rest) {
    if (count++ < mostNamed) list += (list.empty() ? "" : ", ") + item;
  }
  if (count > mostNamed) list += fmt::format(" and {} more", count - mostNamed);
  warn({Code::metadataLost, fmt::format("{} is written without some of the input's metadata: {}", path, list)});
}

}  // namespace

bool isWritableAudioName(std::string_view path) {
  const Container* container = containerNamed(path);
  return container && !container->isMeantForVideo;
}

bool isVideoName(std::string_view path) {
  const Container* container = containerNamed(path);
  return container && (container->isMeantForVideo || container->ending == ".webm");
}

bool isLossyName(std::string_view path) {
  const Container* container = containerNamed(path);
  return container && container->codec != 0;
}

void warnOfOtherSamples(const AudioWriter& writer, SampleFormat chosen, const std::string& path, const Warn& warn) {
  if (isLossyName(path)) {
    warn({Code::optionUnused, say("{} has no effect on {}, which is lossy. Set its size with {}",
                                  option("sample_format"), path, option("quality"))});
  } else if (writer.format().samples > chosen) {
    warn({Code::optionUnused,
          say("{} holds samples from 16 bits up, so {} is taken as int16", path, option("sample_format"))});
  } else if (writer.format().samples != chosen) {
    warn({Code::optionUnused, say("{} holds samples of up to 24 bits, so {} is taken as int24. A .wav holds any", path,
                                  option("sample_format"))});
  }
}

void checkEncoding(const Encoding& encoding) {
  if (encoding.quality && encoding.bitrate)
    fail("{} and {} both set a lossy file's size. Give one of them", option("bitrate"), option("quality"));
}

void checkAudioName(const OutputFile& file) { containerOf(file); }

std::unique_ptr<AudioWriter> createAudio(OutputFile& file, AudioFormat format, const Encoding& encoding,
                                         std::shared_ptr<const AudioMetadata> metadata, const Warn& warn,
                                         const ffmpeg::Video* video) {
  const auto& container = containerOf(file);
  if (format.channels < 1 || format.channels > limits::audioChannels || format.rate < 1) {
    fail("{}: audio of {} channels at {} Hz cannot be written", file.path(), format.channels, format.rate);
  }
  if (encoding.quality && !(*encoding.quality >= 0 && *encoding.quality <= 1)) {
    fail<Code::outOfRange>("{} goes from 0 (smallest) to 1 (best); {} is outside that", option("quality"),
                           *encoding.quality);
  }
  const auto object = [&](const Phrase& text) {
    warn ? warn({Code::optionUnused, text}) : raise({Code::badInput, text});
  };
  checkEncoding(encoding);
  if (encoding.bitrate && container.codec != 0) checkBitrate(file.path(), container.ending, format, *encoding.bitrate);
  if ((encoding.quality || encoding.bitrate) && container.codec == 0) {
    object(say("{} has no effect on {}, which is lossless. It is for a lossy format, such as .ogg or .mp3",
               option(encoding.quality ? "quality" : "bitrate"), file.path()));
  }
  if (std::popcount(format.mask) != format.channels) format.mask = 0;
  if (container.codec != 0 && !isImpliedMask(format.mask, format.channels) && warn) {
    warn({Code::speakersChanged,
          fmt::format("{} cannot name these speakers (mask 0x{:x}), so players will take others. A .wav or a .flac can",
                      file.path(), format.mask)});
  }
  const int formerRate = metadata ? metadata->rate : format.rate;
  auto rest = atRate(metadata ? *metadata : AudioMetadata{.rate = format.rate}, format.rate);
  metadata.reset();
  std::unique_ptr<AudioWriter> writer;
  if (container.type == SF_FORMAT_WAV) {
    writer = std::make_unique<WavWriter>(file, format, wav::writeChunks(rest, format, formerRate));
  } else if (container.type == throughFfmpeg) {
    writer = ffmpeg::create(file, container.ending, format, encoding, rest, video, warn);
  } else {
    writer = std::make_unique<LibraryWriter>(file, format, container, encoding, takeMetadata(rest, format, container));
  }
  warnOfRest(rest, file.path(), warn);
  if (container.codec != 0 && warn && !file.isStream()) writer = watchedForOvers(std::move(writer), file, warn);
  if (!encoding.dither) return writer;
  if (writer->format().samples <= SampleFormat::int24) return dithered(std::move(writer), encoding.seed);
  object(say("{} has no effect on {}, whose samples are not rounded. Write WAV, FLAC or AIFF with int16 or int24 as {}",
             option("dither"), file.path(), option("sample_format")));
  return writer;
}

}  // namespace trimpot
