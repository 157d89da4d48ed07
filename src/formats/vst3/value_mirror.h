#pragma once

#include "formats/vst3/parameter_changes.h"
#include "plugin/plugin.h"

namespace trimpot::vst3 {

/// The value that the processor last had of each parameter. It keeps the controller in step: however often a value
/// changes between two looks, the main thread is told once.
class ValueMirror {
 public:
  struct Slot {
    ParamId id{};
    bool isStepped = false;
    std::atomic<double> value{0};
    std::atomic<bool> isUnseen{false};
    ParameterChanges::Queue* queue = nullptr;  ///< [audio] In the block that is being built.
    bool isNewToController = false;            ///< [audio] Of the last value in that queue.
  };

  /// [main]
  explicit ValueMirror(Plugin& plugin)
      : slots_(plugin.parameters().size()), index_(plugin.parameters()), unseen_(slots_.size()) {
    auto slot = slots_.begin();
    for (const auto& parameter : plugin.parameters()) {
      slot->id = parameter.id;
      slot->isStepped = parameter.steps > 0;
      slot->value = plugin.value(parameter.id).value;
      ++slot;
    }
  }

  std::size_t size() const { return slots_.size(); }
  Slot* find(ParamId id) {
    const auto place = index_.find(id);
    return place ? &slots_[*place] : nullptr;
  }

  /// [main] Takes the controller's word for the values that it is not behind on.
  void refresh(Plugin& plugin) {
    for (Slot& slot : slots_) {
      if (!slot.isUnseen) slot.value = plugin.value(slot.id).value;
    }
  }

  /// [audio] Notes that the controller does not know the slot's value.
  void announce(Slot& slot) {
    if (!slot.isUnseen.exchange(true)) unseen_.try_enqueue(&slot);
  }

  /// [main]
  bool hasUnseen() const { return unseen_.size_approx() > 0; }
  template <class Tell>
  void forEachUnseen(Tell tell) {
    Slot* slot = nullptr;
    for (auto count = unseen_.size_approx(); count > 0 && unseen_.try_dequeue(slot); --count) {
      slot->isUnseen.exchange(false);
      tell(slot->id, Normalized{slot->value});
    }
  }

 private:
  std::vector<Slot> slots_;
  IdIndex index_;
  moodycamel::ReaderWriterQueue<Slot*, 32768> unseen_;
};

}  // namespace trimpot::vst3
