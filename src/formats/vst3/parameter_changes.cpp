#include "formats/vst3/parameter_changes.h"

#include <algorithm>

namespace trimpot::vst3 {

sb::tresult ParameterChanges::Queue::getPoint(sb::int32 index, sb::int32& offset, vst::ParamValue& value) {
  if (index < 0 || index >= count_) return sb::kInvalidArgument;
  // Plugins read points in order, or only the last: both take one step.
  if (index == count_ - 1 || index == 0 || index < readIndex_) {
    readIndex_ = index == count_ - 1 ? index : 0;
    read_ = index == count_ - 1 ? last_ : first_;
  }
  for (; readIndex_ < index; ++readIndex_) read_ = owner_->points_[read_].next;
  offset = owner_->points_[read_].offset;
  value = owner_->points_[read_].value;
  return sb::kResultOk;
}

sb::tresult ParameterChanges::Queue::addPoint(sb::int32 offset, vst::ParamValue value, sb::int32& index) {
  if (count_ == 0 || offset > lastOffset()) append(offset, value);
  if (count_ == 0) return sb::kResultFalse;
  owner_->points_[last_].value = value;
  index = count_ - 1;
  return sb::kResultOk;
}

void ParameterChanges::Queue::append(sb::int32 offset, vst::ParamValue value) {
  if (owner_->pointsUsed_ == owner_->pointCapacity_) return;
  const auto fresh = static_cast<std::uint32_t>(owner_->pointsUsed_++);
  if (count_++ == 0) {
    first_ = read_ = fresh;
  } else {
    owner_->points_[last_].next = fresh;
  }
  last_ = fresh;
  owner_->points_[last_] = {offset, 0, value};
}

// Queues are made as they are first needed, since most of them never are.
ParameterChanges::ParameterChanges(std::size_t queues, std::size_t points)
    : points_(std::make_unique_for_overwrite<Point[]>(points)), pointCapacity_(points) {
  queues_.reserve(queues);
}

ParameterChanges::Queue* ParameterChanges::open(vst::ParamID id) {
  if (queuesUsed_ == queues_.capacity()) return nullptr;
  if (queuesUsed_ == queues_.size()) queues_.emplace_back();
  Queue& queue = queues_[queuesUsed_++];
  queue.owner_ = this;
  queue.id_ = id;
  queue.count_ = queue.readIndex_ = 0;
  return &queue;
}

void ParameterChanges::addMessage(vst::ParamID id, sb::int32 offset, vst::ParamValue value) {
  const auto usable = queues().subspan(offset == messageOffset_ ? messageQueue_ : 0);
  const auto found = std::find_if(usable.rbegin(), usable.rend(), [&](const Queue& queue) { return queue.id_ == id; });
  Queue* queue = found == usable.rend() ? open(id) : &*found;
  if (!queue) return;
  queue->append(offset, value);
  messageOffset_ = offset;
  messageQueue_ = static_cast<std::size_t>(queue - queues_.data());
}

vst::IParamValueQueue* ParameterChanges::getParameterData(sb::int32 index) {
  return index >= 0 && index < getParameterCount() ? &queues_[index] : nullptr;
}

vst::IParamValueQueue* ParameterChanges::addParameterData(const vst::ParamID& id, sb::int32& index) {
  const auto used = queues();
  const auto found = std::ranges::find(used, id, &Queue::id_);
  index = static_cast<sb::int32>(found - used.begin());
  return found == used.end() ? open(id) : &*found;
}

}  // namespace trimpot::vst3
