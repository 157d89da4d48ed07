// What a plugin can make of the MIDI that it is given.
#include <gtest/gtest.h>
#include <rapidcheck.h>

#include "formats/vst3/parameter_changes.h"
#include "model/notes.h"
#include "timeline/midi_translator.h"

namespace trimpot {
namespace {

TEST(StandIns, QueuesReadOneAfterAnotherKeepTheOrderOfEachSample) {
  using Message = std::tuple<int, unsigned, double>;  // The offset, the parameter and the value.
  EXPECT_TRUE(rc::check([] {
    std::vector<Message> sent, read;
    vst3::ParameterChanges changes(200, 200);
    for (int i = 0, offset = 0, count = *rc::gen::inRange(0, 200); i < count; ++i) {
      offset += *rc::gen::element(0, 0, 0, 1);
      const unsigned id = *rc::gen::element(6U, 38U, 100U, 101U);
      sent.emplace_back(offset, id, i / 200.0);
      changes.addMessage(id, offset, i / 200.0);
    }
    for (auto& queue : changes.queues()) {
      for (int point = 0, last = 0; point < queue.getPointCount(); ++point) {
        auto& [offset, id, value] = read.emplace_back(0, queue.getParameterId(), 0);
        queue.getPoint(point, offset, value);
        const int before = std::exchange(last, offset);
        RC_ASSERT(before <= last);
      }
    }
    std::ranges::stable_sort(read, {}, [](const Message& message) { return std::get<0>(message); });
    RC_ASSERT(read == sent);
  }));
}

TEST(NestedNotes, KeepTheirOwnLengthsWhereThePluginHasIds) {
  std::vector<MidiMessage> messages;
  addNote(messages, {.start = 0, .duration = 3});
  addNote(messages, {.start = 1, .duration = 1});
  putInOrder(messages);
  for (const bool hasIds : {true, false}) {
    MidiTranslator translator(48000);
    translator.setRoutes({NoteInput{.takesNotes = hasIds, .takesMidi = true}, {}});
    EventBuffer out(8);
    for (const auto& message : messages) translator.play(message, std::llround(message.seconds), out);
    EXPECT_EQ(translator.takeNestedNotes(), hasIds ? 0U : 1U);
    if (!hasIds) continue;
    std::vector<int> ids;
    for (const Event& event : out.events()) ids.push_back(event.voice.note);
    EXPECT_EQ(ids, (std::vector{0, 1, 1, 0}));
  }
}

}  // namespace
}  // namespace trimpot
