#include <algorithm>
#include <cmath>

#include "base/text.h"
#include "interchange/daw/media_search.h"
#include "interchange/reaper/context.h"
#include "io/audio/audio_file.h"
#include "io/input_file.h"
#include "platform/filesystem.h"

namespace trimpot::reaper {
namespace {

// The first take's lines stand among the item's own, and each TAKE line starts another.
std::span<const Line> activeTake(const Line& item) {
  const auto isTake = [](const Line& line) { return line.key == "TAKE"; };
  const auto isChosen = [&](const Line& line) {
    return isTake(line) && line.rest.find("SEL") != std::string_view::npos;
  };
  auto first = std::ranges::find_if(item.lines, isChosen);
  first = first == item.lines.end() ? item.lines.begin() : first + 1;
  return {first, std::find_if(first, item.lines.end(), isTake)};
}

class ItemReader {
 public:
  ItemReader(Context& context, std::size_t channel, const Line& item)
      : context_(context), song_(context.song), channel_(channel), item_(item), take_(activeTake(item)) {}

  void read(bool isSilent) {
    const Line& source = inTake("SOURCE");
    const bool isMidi = source.text(0).starts_with("MIDI");
    Contents& contents = song_.channels[channel_].contents;
    ++contents.clips;
    if (isMidi) contents.notes += countNotes(context_, source);

    const double start = daw::checkedTime(item_["POSITION"].value(0));
    placement_ = {.start = start,
                  .end = start + daw::checkedTime(item_["LENGTH"].value(0)),
                  .offset = daw::checkedTime(inTake("SOFFS").value(0)),
                  .rate = std::clamp(inTake("PLAYRATE").value(0, 1), 1e-3, 1e3),
                  .loops = item_["LOOP"].whole(0) != 0};
    if (!inTake("SOFFS").text(1).empty()) placement_.offsetBeats = inTake("SOFFS").value(1);
    const Line& later = inTake("TAKEVOLPAN");
    gain_ = item_["VOLPAN"].value(0, 1) * (later ? later.value(1, 1) : inTake("VOLPAN").value(2, 1));
    if (isSilent || isMuted() || !source || source.text(0) == "EMPTY" || gain_ == 0) return;
    if (source.text(0) == "VIDEO" && source["AUDIO"].whole(0, 1) == 0) return;
    if (placement_.end <= std::max(start, 0.0)) return;
    song_.project.seconds = std::max(song_.project.seconds, placement_.end);

    if (item_["ALLTAKES"].whole(0) != 0 && item_["TAKE"])
      lacks("an item that plays all its takes", "the active one plays");
    if (std::ranges::any_of(take_, isActiveEnvelope)) lacks("a take's envelope");
    const auto isOn = [](const Line& line) { return line.key == "BYPASS" && line.whole(0) == 0 && line.whole(1) == 0; };
    if (std::ranges::any_of(inTake("TAKEFX").lines, isOn)) lacks("a take's own plugins");
    if (inTake("PLAYRATE").value(2) != 0) return lacksClip("an item whose pitch is shifted");
    if (inTake("SM")) return lacksClip("an item with stretch markers");
    if (isMidi) {
      if (gain_ != 1) lacks("the volume of a MIDI item");
      if (fadeLength(item_["FADEIN"]) > 0 || fadeLength(item_["FADEOUT"]) > 0) lacks("the fade of a MIDI item");
      if (source["OUTCH"].whole(0) != 0 || source["TRANSPOSE"].whole(0) != 0)
        lacks("the channel or transposition of a MIDI source");
      return readMidiSource(context_, channel_, source, placement_);
    }
    if (std::abs(placement_.rate - 1) * (placement_.end - start) > 1e-5) return lacksClip("a time-stretched item");
    if ((later ? later.value(0) : inTake("VOLPAN").value(1)) != 0) lacks("a take's pan");
    if (inTake("SPLS") && inTake("SAMPLEEDITS").whole(0, 1) != 0) lacks("a take's edited samples");
    if (inTake("SPECTRAL_EDIT")) lacks("a take's spectral edits");
    addAudio(source);
  }

 private:
  // The second field is -1 for a soloed item, and 1 for one that another's solo silences.
  bool isMuted() const {
    const Line& mute = item_["MUTE"];
    return mute.whole(1) != 0 ? mute.whole(1) > 0 : mute.whole(0) != 0;
  }

  const Line& inTake(std::string_view key) const {
    const auto found = std::ranges::find(take_, key, &Line::key);
    return found == take_.end() ? Line::absent() : *found;
  }

  void lacks(const char* what, const char* instead = "") {
    song_.lacksEffect(channel_, context_.placeOf(item_), what, instead);
  }
  void lacksClip(std::string what) { song_.lacksSource(channel_, context_.placeOf(item_), std::move(what)); }

  const Context::Media& mediaOf(std::string_view written) {
    const auto [known, isNew] = context_.media.try_emplace(written);
    Context::Media& media = known->second;
    if (!isNew) return media;
    media.path = daw::findMedia(validUtf8(written), song_.project.file);
    std::error_code error;
    if (!fs::exists(media.path, error)) return media;
    try {
      if (!fs::is_regular_file(media.path, error)) fail("it is no file");
      const auto audio = openAudio(media.path, [](const Diagnostic&) {});
      if (const auto frames = audio->length()) media.seconds = static_cast<double>(*frames) / audio->format().rate;
      media.isUnreadable = audio->format().channels > 2;
      media.isMono = audio->format().channels == 1;
    } catch (const InputError&) {
      media.isUnreadable = true;
    }
    return media;
  }

  // A fade that REAPER made for an overlap wins over the one that was drawn.
  static double fadeLength(const Line& fade) {
    return daw::checkedTime(fade.value(2) > 0 ? fade.value(2) : fade.value(1));
  }

  std::pair<Time, FadeShape> fadeOf(const Line& fade) {
    const double length = fadeLength(fade), shape = fade.value(0);
    if (length <= 0) return {};
    const bool isKnown = shape == 0 || shape == 1 || shape == 1.1;
    if (!isKnown || fade.value(5) != 0) lacks("a fade with a curve of its own", "a plain one takes its place");
    return {{length}, shape == 1 ? FadeShape::fast : shape == 1.1 ? FadeShape::equalPower : FadeShape::linear};
  }

  void addAudio(const Line& source) {
    const bool isSection = source.text(0) == "SECTION";
    const Line& inner = isSection ? source["SOURCE"] : source;
    const Line& file = inner["FILE"];
    if (inner.text(0).starts_with("_OFFLINE")) return;
    if (!file) return lacksClip(fmt::format("an item whose source is {}", quote(validUtf8(source.text(0)))));
    const int mode = isSection ? source["MODE"].whole(0) : 0;
    if ((mode & 2) != 0) return lacksClip("a reversed item");
    const Context::Media& media = mediaOf(file.text(0));
    if (media.isUnreadable)
      return lacksClip(
          fmt::format("the file \"{}\", which cannot be read as mono or stereo audio", printable(media.path)));
    constexpr int lastModeOfPair = 4;
    if (inTake("CHANMODE").whole(0) > (media.isMono ? lastModeOfPair : 0)) lacks("a take's channel mode");
    if (inner.text(0) == "MP3" && file.whole(1) == 0)
      lacks("an MP3 that REAPER plays with its encoder's delay", "it may play up to 52 ms early");
    if (!media.isMono) song_.channels[channel_].hasStereoClips = true;

    Clip clip{.audio = {media.path}, .gain = gain_, .loops = placement_.loops, .place = context_.placeOf(item_)};
    std::tie(clip.fadeIn, clip.fadeInShape) = fadeOf(item_["FADEIN"]);
    std::tie(clip.fadeOut, clip.fadeOutShape) = fadeOf(item_["FADEOUT"]);
    double start = placement_.start, offset = placement_.offset;
    if (isSection && (mode & 1) == 0) return addSection(clip, source);
    if (clip.loops && offset < 0 && media.seconds > 0) offset -= std::floor(offset / *media.seconds) * *media.seconds;
    if (const double silent = std::max(-offset, -start); silent > 0) {
      start += silent;
      offset += silent;
      if (clip.fadeIn.amount > silent) lacks("a fade that begins before its audio", "it begins with the audio");
      clip.fadeIn.amount = std::max(clip.fadeIn.amount - silent, 0.0);
    }
    if (start >= placement_.end || media.seconds == 0 || (!clip.loops && media.seconds && offset >= *media.seconds))
      return;
    if (media.seconds && offset + placement_.end - start <= *media.seconds) clip.loops = false;
    add(std::move(clip), start, placement_.end, offset);
  }

  void addSection(Clip clip, const Line& section) {
    const double length = daw::checkedTime(section["LENGTH"].value(0)),
                 from = daw::checkedTime(section["STARTPOS"].value(0));
    if (length <= 1e-6 || from < 0 || placement_.offset < 0 || placement_.start < 0)
      return lacksClip("a section that begins before its file");
    const double offset = clip.loops ? std::fmod(placement_.offset, length) : placement_.offset;
    const double passes =
        std::exchange(clip.loops, false) ? std::ceil((placement_.end - placement_.start + offset) / length - 1e-9) : 1;
    song_.countPasses(passes);
    if (passes > 1 && section["OVERLAP"].value(0) > 0) lacks("the crossfade in a section's loop");
    for (int pass = 0; pass < passes; ++pass) {
      const double zero = placement_.start - offset + pass * length;
      const double start = std::max(zero, placement_.start), end = std::min(zero + length, placement_.end);
      Clip part = clip;
      if (start > placement_.start) part.fadeIn = {};
      if (end < placement_.end) part.fadeOut = {};
      if ((start > placement_.start && start < placement_.start + clip.fadeIn.amount) ||
          (end < placement_.end && end > placement_.end - clip.fadeOut.amount))
        lacks("a fade across the end of a section", "it stops there");
      if (end > start) add(std::move(part), start, end, from + start - zero);
    }
  }

  void add(Clip clip, double start, double end, double offset) {
    clip.start = {start};
    clip.duration = {end - start};
    clip.offset = {offset};
    song_.addClip(channel_, std::move(clip));
  }

  Context& context_;
  daw::Song& song_;
  std::size_t channel_;
  const Line& item_;
  std::span<const Line> take_;
  Placement placement_{};
  double gain_ = 1;
};

// By the project's ITEMMIX, an item is mixed with the others (1), hides one that encloses it (0), or any earlier one.
bool hasHiddenItems(std::vector<Clip> clips, int mixing) {
  constexpr double slack = 1e-6;
  std::ranges::sort(clips, {}, [](const Clip& clip) { return clip.start.amount; });
  double reach = 0;
  for (const Clip& clip : clips) {
    const double end = clip.start.amount + clip.duration->amount;
    if (mixing != 1 && (mixing == 0 ? end : clip.start.amount + clip.fadeIn.amount) < reach - slack) return true;
    reach = std::max(reach, end);
  }
  return false;
}

// With fixed lanes, LANESOLO has a bit for each lane that plays. An item's place and height are parts of the track's.
bool isOnSilentLane(const Line& item, const Line& playing) {
  constexpr int fieldBits = 32;
  const Line& place = item["YPOS"];
  if (!playing || !(place.value(1) > 0)) return false;
  const auto lane = static_cast<std::size_t>(std::clamp(std::round(place.value(0) / place.value(1)), 0.0, 255.0));
  return (static_cast<std::int64_t>(playing.value(lane / fieldBits)) >> lane % fieldBits & 1) == 0;
}

}  // namespace

void readItems(Context& context, std::size_t channel, const Line& track) {
  constexpr int fixedLanes = 2;
  const int layout = track["FREEMODE"].whole(0);
  const Line& playing = layout == fixedLanes ? track["LANESOLO"] : Line::absent();
  int mixing = layout == 0 ? context.itemMixing : 1;
  if (layout == fixedLanes && track["FIXEDLANES"].whole(3) != 0) mixing = 2;
  for (const Line& line : track.lines) {
    if (line.key != "ITEM" || !line.isChunk) continue;
    ItemReader(context, channel, line).read(isOnSilentLane(line, playing));
    if (line["MIXFLAG"].whole(0, 1) != 1) mixing = 2;  // The item's own setting.
  }
  if (hasHiddenItems(context.song.channels[channel].clips, mixing))
    context.song.lacksEffect(channel, context.placeOf(track), "items that hide the ones below them", "they are mixed");
}

}  // namespace trimpot::reaper
