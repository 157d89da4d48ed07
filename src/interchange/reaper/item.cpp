#include <algorithm>
#include <cmath>

#include "interchange/reaper/context.h"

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
    if (isMidi) {
      constexpr double usualFade = 0.011;
      if (inTake("PLAYRATE").value(2) != 0) return lacksClip("a MIDI item whose pitch is shifted");
      if (inTake("SM")) return lacksClip("a MIDI item with stretch markers");
      if (gain_ != 1) lacks("the volume of a MIDI item");
      if (std::max(fadeLength(item_["FADEIN"]), fadeLength(item_["FADEOUT"])) > usualFade)
        song_.remark(Code::approximated, context_.placeOf(item_), "the fades of MIDI items do not change their notes");
      if (source["OUTCH"].whole(0) != 0 || source["TRANSPOSE"].whole(0) != 0)
        lacks("the channel or transposition of a MIDI source");
      return readMidiSource(context_, channel_, source, placement_);
    }
    if (inTake("SPLS") && inTake("SAMPLEEDITS").whole(0, 1) != 0) lacks("a take's edited samples");
    if (inTake("SPECTRAL_EDIT")) lacks("a take's spectral edits");
    readAudioTake(context_, channel_, item_, take_, placement_, gain_);
  }

 private:
  // The second field is -1 for a soloed item, and 1 for one that another's solo silences.
  bool isMuted() const {
    const Line& mute = item_["MUTE"];
    return mute.whole(1) != 0 ? mute.whole(1) > 0 : mute.whole(0) != 0;
  }

  const Line& inTake(std::string_view key) const { return lineIn(take_, key); }

  void lacks(const char* what, const char* instead = "") {
    song_.lacksEffect(channel_, context_.placeOf(item_), what, instead);
  }
  void lacksClip(std::string what) { song_.lacksSource(channel_, context_.placeOf(item_), std::move(what)); }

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

const Line& lineIn(std::span<const Line> take, std::string_view key) {
  const auto found = std::ranges::find(take, key, &Line::key);
  return found == take.end() ? Line::absent() : *found;
}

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
