#pragma once

#include <functional>
#include <map>
#include <set>

#include "project/habits.h"

namespace trimpot {

/// Remembers plugins' habits, so that takes whose settings differ need not each learn them. [main]
class HabitBook {
 public:
  /// How far a job moves one parameter from where it was.
  struct Move {
    ParamId id{};
    double distance = 0;
    std::string choice;  ///< The entry that it picks, if the parameter is a list or a switch.
  };
  using Learn = std::function<Habits(const HabitQuestion&)>;

  /// All that was tried of one plugin in one setup.
  struct Page {
    std::optional<Habits> habits;
    bool dependsOnValues = false;
    std::set<std::size_t> starts;
    std::map<ParamId, double> farthest;
    std::set<std::pair<ParamId, std::string>> choices;

    bool covers(std::size_t start, const std::vector<Move>& moves) const;
  };

  /// Without this, no plugin has any habit.
  Learn learn;
  std::map<std::string, Page> pages;

  /// `question` lacks its initial state, which `complete` adds if the answer must be learnt. `start` stands for the
  /// preset, the program and the files, and is 0 without any.
  Habits habitsOf(HabitQuestion question, std::size_t start, const std::vector<Move>& moves,
                  const std::function<void(HabitQuestion&)>& complete);
};

}  // namespace trimpot
