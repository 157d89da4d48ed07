// An item's audio: its file, channels, speed, sections and fades.
#include <algorithm>
#include <cmath>

#include "base/text.h"
#include "interchange/reaper/context.h"
#include "io/audio/audio_file.h"
#include "io/input_file.h"
#include "platform/filesystem.h"

namespace trimpot::reaper {
namespace {

const Context::Media& mediaOf(Context& context, std::string_view written, bool needsLength) {
  const auto [known, isNew] = context.media.try_emplace(written);
  Context::Media& media = known->second;
  if (isNew) media.path = context.song.media.find(validUtf8(written));
  std::error_code error;
  if (!(isNew || (needsLength && !media.seconds)) || !fs::exists(media.path, error)) return media;
  try {
    if (!fs::is_regular_file(media.path, error)) fail("it is no file");
    const auto audio = openAudio(media.path, [](const Diagnostic&) {});
    auto frames = audio->length();
    if (!frames && needsLength) frames = countFrames(*audio);
    if (frames) media.seconds = static_cast<double>(*frames) / audio->format().rate;
    media.channels = audio->format().channels;
  } catch (const InputError&) {
    media.isUnreadable = true;
  }
  return media;
}

// What a take's channel mode makes of a file. Nothing if that is not one or two of its channels.
std::optional<ChannelMatrix> channelsInMode(int mode, int channels) {
  constexpr int swapped = 1, mean = 2, firstSingle = 3, firstPair = 67;
  if (mode <= 0 || (channels == 1 && mode <= firstSingle + 1))
    return channels <= 2 ? std::optional(ChannelMatrix()) : std::nullopt;
  if (mode == swapped && channels == 2) return {{{0, 1}, {1, 0}}};
  if (mode == mean && channels == 2) return ChannelMatrix(1, {0.5, 0.5});
  const int first = mode - (mode < firstPair ? firstSingle : firstPair), count = mode < firstPair ? 1 : 2;
  if (first < 0 || first + count > channels) return {};
  ChannelMatrix matrix(count, std::vector<double>(channels));
  for (int row = 0; row < count; ++row) matrix[row][first + row] = 1;
  return matrix;
}

class AudioTakeReader {
 public:
  AudioTakeReader(Context& context, std::size_t channel, const Line& item, std::span<const Line> take,
                  const Placement& placement)
      : context_(context), song_(context.song), channel_(channel), item_(item), take_(take), placement_(placement) {}

  void read(double gain) {
    constexpr int wholeFile = 1, backwards = 2;
    const Line& source = inTake("SOURCE");
    const bool isSection = source.text(0) == "SECTION";
    const Line &inner = isSection ? source["SOURCE"] : source, &file = inner["FILE"];
    if (inner.text(0).starts_with("_OFFLINE")) return;
    if (!file) return lacksClip(fmt::format("an item whose source is {}", quote(validUtf8(source.text(0)))));
    const int mode = isSection ? source["MODE"].whole(0) : wholeFile;
    const Context::Media& media = mediaOf(context_, file.text(0), (mode & backwards) != 0);
    auto matrix = channelsInMode(inTake("CHANMODE").whole(0), media.channels);
    if (media.isUnreadable || !matrix)
      return lacksClip(
          fmt::format("the file \"{}\", which cannot be read as mono or stereo audio", printable(media.path)));
    if (inner.text(0) == "MP3" && file.whole(1) == 0)
      lacks("an MP3 that REAPER plays with its encoder's delay", "it may play up to 52 ms early");

    clip_ = {.audio = {media.path},
             .gain = gain,
             .place = context_.placeOf(item_),
             .pitch = inTake("PLAYRATE").value(2),
             .reverses = (mode & backwards) != 0,
             .matrix = std::move(*matrix)};
    addPan(media.channels);
    if ((clip_.matrix.empty() ? media.channels : std::ssize(clip_.matrix)) > 1)
      song_.channels[channel_].hasStereoClips = true;
    std::tie(clip_.fadeIn, clip_.fadeInShape) = fadeOf(item_["FADEIN"]);
    std::tie(clip_.fadeOut, clip_.fadeOutShape) = fadeOf(item_["FADEOUT"]);
    for (const Span& span : spans()) {
      if ((mode & wholeFile) == 0) {
        addSection(span, daw::checkedTime(source["STARTPOS"].value(0)), daw::checkedTime(source["LENGTH"].value(0)),
                   source["OVERLAP"].value(0));
      } else if (clip_.reverses && media.seconds > 0) {
        addSection(span, 0, *media.seconds, 0);
      } else {
        addFile(span, media.seconds);
      }
    }
  }

 private:
  // Between `start` and `end`, the source plays from `offset` on at one speed.
  struct Span {
    double start, end, offset, speed;
    double sourceEnd() const { return offset + (end - start) * speed; }
  };

  const Line& inTake(std::string_view key) const { return lineIn(take_, key); }
  void lacks(const char* what, const char* instead = "") {
    song_.lacksEffect(channel_, context_.placeOf(item_), what, instead);
  }
  void lacksClip(std::string what) { song_.lacksSource(channel_, context_.placeOf(item_), std::move(what)); }

  void addPan(int channels) {
    const Line &later = inTake("TAKEVOLPAN"), &line = later ? later : inTake("VOLPAN");
    const double pan = line.value(later ? 0 : 1), law = line.value(later ? 2 : 3, -1);
    if (pan == 0 && (law <= 0 || law >= 1)) return;
    const auto sides =
        sidesAt(context_, channel_, item_, {.law = law > 0 ? law : 1, .flags = context_.panRule.flags}, pan);
    ChannelMatrix& matrix = clip_.matrix;
    if (matrix.empty())
      matrix = channels == 1 ? ChannelMatrix(1, std::vector<double>{1}) : ChannelMatrix{{1, 0}, {0, 1}};
    if (matrix.size() == 1) matrix.push_back(matrix.front());
    for (const int side : {0, 1}) {
      for (double& factor : matrix[side]) factor *= sides[side];
    }
  }

  std::pair<Time, FadeShape> fadeOf(const Line& fade) {
    const double length = fadeLength(fade), shape = fade.value(0);
    if (length <= 0) return {};
    const bool isKnown = shape == 0 || shape == 1 || shape == 1.1;
    if (!isKnown || fade.value(5) != 0) lacks("a fade with a curve of its own", "a plain one takes its place");
    return {{length}, shape == 1 ? FadeShape::fast : shape == 1.1 ? FadeShape::equalPower : FadeShape::linear};
  }

  // Each ties a second of the project to one of the source. They replace the take's offset.
  std::vector<Polyline::Vertex> stretchMarkers() {
    std::vector<Polyline::Vertex> markers;
    for (const Line& line : take_) {
      for (auto rest = line.key == "SM" ? line.rest : ""; !rest.empty();) {
        const Line marker{line.key, rest.substr(0, rest.find(" + ")), line.number};
        rest.remove_prefix(std::min(marker.rest.size() + 3, rest.size()));
        if (marker.value(2) != 0) lacks("a speed that ramps between stretch markers", "it is even");
        markers.push_back({placement_.start + daw::checkedTime(marker.value(0)) / placement_.rate,
                           daw::checkedTime(marker.value(1))});
      }
    }
    std::ranges::stable_sort(markers, {}, &Polyline::Vertex::time);
    return markers;
  }

  std::vector<Span> spans() {
    auto markers = stretchMarkers();
    if (markers.empty()) markers.push_back({placement_.start, placement_.offset});
    std::vector<Span> found;
    for (std::size_t next = 0; next <= markers.size(); ++next) {
      const bool isFirst = next == 0, isLast = next == markers.size();
      const auto [time, offset] = markers[isFirst ? 0 : next - 1];
      const double start = std::max({placement_.start, 0.0, isFirst ? 0 : time});
      const double end = isLast ? placement_.end : std::min(markers[next].time, placement_.end);
      if (end <= start) continue;
      double speed = isFirst || isLast ? placement_.rate : (markers[next].value - offset) / (markers[next].time - time);
      if (std::abs(speed - 1) * (end - start) <= 1e-5) speed = 1;
      if (speed > 0) found.push_back({start, end, offset + (start - time) * speed, speed});
      if (speed <= 0) lacksClip("stretch markers that stop the audio or turn it back");
    }
    return found;
  }

  void addFile(Span span, std::optional<double> seconds) {
    if (placement_.loops && span.offset < 0 && seconds > 0)
      span.offset -= std::floor(span.offset / *seconds) * *seconds;
    if (span.offset < 0) span.start -= std::exchange(span.offset, 0) / span.speed;
    if (span.start >= span.end || seconds == 0 || (!placement_.loops && seconds && span.offset >= *seconds)) return;
    add(span, placement_.loops && !(seconds && span.sourceEnd() <= *seconds));
  }

  // A section is cut from its file, and then reversed.
  void addSection(const Span& span, double from, double length, double overlap) {
    if (length <= 1e-6 || from < 0) return lacksClip("a section that begins before its file");
    const double first = placement_.loops ? std::floor(span.offset / length) : 0;
    const double passes = placement_.loops ? std::ceil(span.sourceEnd() / length - 1e-9) - first : 1;
    song_.countPasses(passes);
    if (passes > 1 && overlap > 0) lacks("the crossfade in a section's loop");
    for (int pass = 0; pass < passes; ++pass) {
      const double zero = span.start + ((first + pass) * length - span.offset) / span.speed;
      const double start = std::max(zero, span.start), end = std::min(zero + length / span.speed, span.end);
      const double within =
          clip_.reverses ? std::max(length - (end - zero) * span.speed, 0.0) : (start - zero) * span.speed;
      if (end > start + 1e-9) add({start, end, from + within, span.speed}, false);
    }
  }

  void add(const Span& span, bool loops) {
    constexpr double slack = 1e-9;
    Clip clip = clip_;
    const double late = span.start - placement_.start, early = placement_.end - span.end;
    if ((late > slack && clip.fadeIn.amount > late) || (early > slack && clip.fadeOut.amount > early))
      lacks("a fade across a stretch marker, or the edge of a file or a section", "it is cut there");
    if (late > slack) clip.fadeIn.amount = std::max(clip.fadeIn.amount - late, 0.0);
    if (early > slack) clip.fadeOut = {};
    clip.start = {span.start};
    clip.duration = {span.end - span.start};
    clip.offset = {span.offset};
    clip.loops = loops;
    const bool keepsPitch = inTake("PLAYRATE").whole(1, 1) != 0;
    (keepsPitch ? clip.stretch : clip.rate) = keepsPitch ? 1 / span.speed : span.speed;
    song_.addClip(channel_, std::move(clip));
  }

  Context& context_;
  daw::Song& song_;
  std::size_t channel_;
  const Line& item_;
  std::span<const Line> take_;
  const Placement& placement_;
  Clip clip_;
};

}  // namespace

void readAudioTake(Context& context, std::size_t channel, const Line& item, std::span<const Line> take,
                   const Placement& placement, double gain) {
  AudioTakeReader(context, channel, item, take, placement).read(gain);
}

}  // namespace trimpot::reaper
