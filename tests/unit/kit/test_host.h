// A host that does just what a test says, through one format's real interfaces, and notes what the plugin tells it.
#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <utility>

#include "trimpot/kit.h"

namespace trimpot::kit::tests {

using Log = std::vector<std::string>;
using Samples = std::vector<float>;

/// True while this thread is within a plugin's `process`.
inline thread_local bool inProcess = false;

class TestHost {
 public:
  static constexpr int rate = 48000, largestBlock = 512;
  virtual ~TestHost() = default;

  /// False if the plugin could not be made.
  virtual bool loaded() const = 0;
  virtual void activate() = 0;
  virtual void deactivate() = 0;
  /// Runs the plugin's timers and callbacks.
  virtual void idle() = 0;

  // These wait for the next block, and must come in the order of their frames. Values are normalised.
  virtual void jump(int frame, std::uint32_t id, double value) = 0;
  virtual void note(int frame, bool on, int key, int noteId = -1, int channel = 0) = 0;
  /// Both channels of the input are `input`, over and over. Gives the left output.
  Samples process(int frames) {
    left.resize(frames);
    right.resize(frames);
    for (int i = 0; i < frames; ++i) left[i] = right[i] = input[i % input.size()];
    std::array channels{left.data(), right.data()};
    processInPlace(channels.data(), frames);
    return left;
  }

  virtual std::vector<std::uint32_t> ids() = 0;
  virtual std::string name(int index) = 0;
  virtual double value(std::uint32_t id) = 0;
  virtual std::string text(std::uint32_t id, double value) = 0;
  virtual std::optional<double> parse(std::uint32_t id, const std::string& text) = 0;
  virtual std::string save() = 0;
  virtual bool load(const std::string& state) = 0;
  virtual bool openEditor(std::uint32_t window, double scale) = 0;
  virtual void closeEditor() = 0;

  /// What the plugin has said since this was last asked, such as "begin 1", "value 1 0.5" or "rescan values".
  Log said() {
    auto all = std::exchange(log_, {});
    std::ranges::move(std::exchange(audioLog_, {}), std::back_inserter(all));
    return all;
  }

  Samples input{1}, left, right;
  bool hasRoom = true;  ///< For events from the plugin.

 protected:
  virtual void processInPlace(float** channels, int frames) = 0;

  template <class... Words>
  void hear(const Words&... words) {
    const bool was = std::exchange(inProcess, false);
    {
      std::ostringstream line;
      ((line << (line.tellp() > 0 ? " " : "") << words), ...);
      (was ? audioLog_ : log_).push_back(line.str());
    }
    inProcess = was;
  }

  /// The names of the bits that are set.
  static std::string bits(unsigned flags, std::initializer_list<const char*> names) {
    std::string text;
    for (const auto* name : names) {
      if (std::exchange(flags, flags >> 1) & 1) text += (text.empty() ? "" : "+") + std::string(name);
    }
    return text;
  }

 private:
  Log log_, audioLog_;  // A lock here would order the two threads, and hide races.
};

/// The latest plugin made of `entryFor<Class>()`.
template <class Class>
inline Class* latest = nullptr;

template <class Class>
const Entry& entryFor() {
  struct Noted : Class {
    Noted() { latest<Class> = this; }
  };
  static const auto entry = entryOf<Noted>({.name = "Test", .vendor = "A & B", .help = "Help", .stateVersion = 2});
  return entry;
}

/// Passes its input on.
struct Through : Effect {
  void process(Block& block) override {
    for (auto frame : block) frame.scale(1);
  }
};

std::unique_ptr<TestHost> hostIn(std::string_view format, const Entry& entry);
/// Loads one of the built examples.
std::unique_ptr<TestHost> hostOfExample(std::string_view format, const std::string& name);

/// For tests that run once in each format.
struct InBothFormats : testing::TestWithParam<const char*> {
  template <class Class>
  Class& load(bool active = true) {
    host = hostIn(GetParam(), entryFor<Class>());
    if (active) host->activate();
    host->said();
    return *latest<Class>;
  }
  bool isClap() const { return std::string_view(GetParam()) == "clap"; }

  std::unique_ptr<TestHost> host;
};

#define IN_BOTH_FORMATS(Suite) \
  INSTANTIATE_TEST_SUITE_P(Kit, Suite, testing::Values("vst3", "clap"), [](const auto& test) { return test.param; })

/// Runs a program to its end. False if it fails.
bool run(const std::vector<std::string>& command);
/// Gives the process's id.
int start(const std::vector<std::string>& command);

}  // namespace trimpot::kit::tests
