// What the parts of the VST3 wrapper have in common.
#pragma once

#include "kit/instance.h"
#include "kit/system_timer.h"
#include "sdk/vst3.h"

namespace trimpot::kit {

namespace sb = Steinberg;
namespace vst = Steinberg::Vst;
using sb::int16, sb::int32, sb::uint32, sb::tresult;
using sb::kInvalidArgument, sb::kResultFalse, sb::kResultOk;

inline tresult resultOf(bool done) { return done ? kResultOk : kResultFalse; }

template <class List>
bool hasIndex(const List& list, int32 index) {
  return index >= 0 && static_cast<std::size_t>(index) < list.size();
}

/// Projects find a plugin by it, so it can never change.
inline std::array<char, 16> classIdOf(const Descriptor& descriptor) {
  const std::array halves{stableHash(descriptor.id), stableHash("VST3 " + descriptor.id)};
  std::array<char, 16> id{};
  for (std::size_t i = 0; i < id.size(); ++i) id[i] = static_cast<char>(halves[i / 8] >> (56 - i % 8 * 8));
  return vst3::swappedForSystem(id.data());
}

inline vst::UnitID unitIdOf(std::string_view group) { return group.empty() ? vst::kRootUnitId : stableId(group); }

/// Some interfaces of a larger object, which hosts see as one.
template <class... Interfaces>
class Part : public vst3::Member<Interfaces...> {
 public:
  Part(sb::FUnknown& whole, Instance& instance) : whole_(whole), instance_(instance) {}

  /// Looks among this part's interfaces only.
  bool offers(const sb::TUID id, void** object) {
    return vst3::Member<Interfaces...>::queryInterface(id, object) == kResultOk;
  }
  tresult queryInterface(const sb::TUID id, void** object) override { return whole_.queryInterface(id, object); }
  uint32 addRef() override { return whole_.addRef(); }
  uint32 release() override { return whole_.release(); }

 protected:
  sb::FUnknown& whole_;
  Instance& instance_;
};

/// Calls a function from the host's run loop for as long as it lives.
class Timer {
 public:
  Timer(const sb::IPtr<vst3::IRunLoop>& loop, int milliseconds, std::function<void()> tick)
      : loop_(loop), handler_(vst3::make<Handler>()) {
    if (!loop_) {
      own_ = startSystemTimer(milliseconds, std::move(tick));
      return;
    }
    handler_->tick = std::move(tick);
    loop_->registerTimer(handler_, milliseconds);
  }
  ~Timer() {
    handler_->stopped = true;
    if (loop_) loop_->unregisterTimer(handler_);
  }
  Timer(const Timer&) = delete;

  /// Without a run loop from the host, only some systems have timers.
  bool isRunning() const { return loop_ || own_; }

 private:
  struct Handler : vst3::Object<vst3::ITimerHandler> {
    void onTimer() override {
      const sb::IPtr<Handler> alive(this);  // The tick may end the timer.
      if (!stopped) tick();
    }
    std::function<void()> tick;
    bool stopped = false;
  };
  sb::IPtr<vst3::IRunLoop> loop_;
  sb::IPtr<Handler> handler_;
  std::shared_ptr<void> own_;
};

}  // namespace trimpot::kit
