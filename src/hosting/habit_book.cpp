#include "hosting/habit_book.h"

#include <fmt/core.h>

#include <algorithm>

namespace trimpot {

// A glide that one move leaves unheard is at most this much louder after another. A choice may bring anything.
bool HabitBook::Page::covers(std::size_t start, const std::vector<Move>& moves) const {
  constexpr double reach = 4;
  constexpr std::size_t startsEnough = 3;
  const auto isCovered = [&](const Move& move) {
    if (!move.choice.empty()) return choices.contains({move.id, move.choice});
    const auto tried = farthest.find(move.id);
    return tried != farthest.end() && move.distance <= reach * tried->second;
  };
  return habits && !dependsOnValues && (starts.contains(start) || starts.size() >= startsEnough) &&
         std::ranges::all_of(moves, isCovered);
}

Habits HabitBook::habitsOf(HabitQuestion question, std::size_t start, const std::vector<Move>& moves,
                           const std::function<void(HabitQuestion&)>& complete) {
  if (!learn) return {};
  const Timing& timing = question.timing;
  // A preset decides whether a synth listens to its input at all.
  Page& page = pages[fmt::format("{} {} {} {} {} {} {} {} {} {} {} {}", question.plugin, timing.rate, timing.resolution,
                                 timing.split, timing.preroll.value_or(-1), timing.loadWait, question.inputChannels,
                                 question.channels, question.feedsSidechain, question.asksOfRest, question.asksOfMpe,
                                 question.asksOfGrid ? start + 1 : 0)];
  if (page.covers(start, moves)) return *page.habits;

  complete(question);
  const Habits habits = learn(question);
  // The length of a glide depends on its distance, and a take's samples must not depend on the takes before it.
  page.dependsOnValues = page.dependsOnValues || habits.glide > 0 || habits != page.habits.value_or(habits);
  page.habits = habits;
  page.starts.insert(start);
  for (const auto& [id, distance, choice] : moves) {
    page.farthest[id] = std::max(page.farthest[id], distance);
    if (!choice.empty()) page.choices.emplace(id, choice);
  }
  return habits;
}

}  // namespace trimpot
