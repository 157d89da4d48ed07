#include "interchange/daw/feedback.h"

#include <set>

#include "base/fail.h"
#include "base/text.h"
#include "io/input_file.h"

namespace trimpot::daw {
namespace {

void forEachTarget(const Channel& channel, std::size_t index, const std::function<void(std::size_t)>& visit) {
  if (index > 0 && channel.to) visit(*channel.to);
  for (const Route& send : channel.sends) visit(send.to);
}

// The channels that lie on a loop, or after one.
std::vector<std::size_t> loopedChannels(const Song& song) {
  std::vector<std::size_t> inputs(song.channels.size()), open, looped;
  for (std::size_t i = 0; i < inputs.size(); ++i)
    forEachTarget(song.channels[i], i, [&](std::size_t to) { ++inputs[to]; });
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    if (inputs[i] == 0) open.push_back(i);
  }
  while (!open.empty()) {
    const std::size_t from = open.back();
    open.pop_back();
    forEachTarget(song.channels[from], from, [&](std::size_t to) {
      if (--inputs[to] == 0) open.push_back(to);
    });
  }
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    if (inputs[i] > 0) looped.push_back(i);
  }
  return looped;
}

bool reaches(Song& song, std::size_t start, std::size_t goal) {
  std::set<std::size_t> seen{start};
  for (std::vector<std::size_t> open{start}; !open.empty() && !seen.contains(goal);) {
    const std::size_t from = open.back();
    open.pop_back();
    song.countSteps(1 + song.channels[from].sends.size());
    forEachTarget(song.channels[from], from, [&](std::size_t to) {
      if (seen.insert(to).second) open.push_back(to);
    });
  }
  return seen.contains(goal);
}

}  // namespace

void cutFeedback(Song& song) {
  std::vector<std::pair<std::size_t, std::vector<Route>>> doubtful;
  for (const std::size_t i : loopedChannels(song)) doubtful.emplace_back(i, std::exchange(song.channels[i].sends, {}));
  for (auto& [from, sends] : doubtful) {
    Channel& source = song.channels[from];
    for (Route& send : sends) {
      if (reaches(song, send.to, from)) {
        song.add({.track = send.to,
                  .input = from,
                  .place = song.channels[send.to].place,
                  .what = fmt::format("a send from {} that feeds back", quote(validUtf8(source.name)))});
      } else {
        source.sends.push_back(std::move(send));
      }
    }
  }
}

}  // namespace trimpot::daw
