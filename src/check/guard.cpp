#include "check/guard.h"

#include <bit>

#include "check/trial.h"

namespace trimpot::check {
namespace {

// Both are NaN, and arithmetic hands on the bits that tell them apart.
constexpr std::uint32_t pastInput = 0x7fc0beef, inOutput = 0x7fc0feed;

bool isMark(float sample, std::uint32_t mark) { return (std::bit_cast<std::uint32_t>(sample) & INT32_MAX) == mark; }

void forEachChannel(BusBuffers& buffers, const std::function<void(float*)>& visit) {
  for (int bus = 0; bus < std::ssize(buffers); ++bus) std::ranges::for_each(buffers[bus], visit);
}

// Leaves the whole of them silent.
bool isPaddingWhole(BusBuffers& buffers, int frames, std::uint32_t mark) {
  forEachChannel(buffers, [&](float* channel) { std::fill_n(channel, frames, std::bit_cast<float>(mark)); });
  const bool isWhole = std::ranges::all_of(buffers.memory(), [&](float sample) { return isMark(sample, mark); });
  std::ranges::fill(buffers.memory(), 0);
  return isWhole;
}

}  // namespace

Guard::Guard(Specimen& specimen) {
  specimen.instance().clearsOutputs = false;
  specimen.around = [this, &specimen](const Block& block, const Specimen::Process& process) {
    arm(specimen.processor(), block.frames);
    process();
    inspect(specimen.processor(), block.frames);
  };
}

void Guard::arm(Processor& processor, int frames) {
  const auto memory = processor.inputs.memory();
  inputs_.assign(memory.size(), std::bit_cast<float>(pastInput));
  forEachChannel(processor.inputs,
                 [&](float* channel) { std::copy_n(channel, frames, &inputs_[channel - memory.data()]); });
  std::ranges::copy(inputs_, memory.begin());
  std::ranges::fill(processor.outputs.memory(), std::bit_cast<float>(inOutput));
}

void Guard::inspect(Processor& processor, int frames) {
  const auto note = [&](const std::string& what) {
    if (fault.empty()) fault = fmt::format("{}, in a block of {}", what, counted(frames, "sample"));
  };
  forEachChannel(processor.inputs, [&](float* channel) {
    changesInput |= !std::equal(channel, channel + frames, &inputs_[channel - processor.inputs.memory().data()]);
  });
  const auto outputs = processor.outputs[processor.buses().mainOutput()];
  std::vector<float> heard;
  for (const float* channel : outputs) heard.insert(heard.end(), channel, channel + frames);
  if (!isPaddingWhole(processor.outputs, frames, inOutput)) note("writes outside its output buffers");
  if (!isPaddingWhole(processor.inputs, frames, pastInput)) note("writes outside its input buffers");

  for (std::size_t i = 0; i < heard.size(); ++i) {
    if (isMark(heard[i], pastInput)) {
      note("reads outside its input buffers");
    } else if (isMark(heard[i], inOutput)) {
      note(fmt::format("leaves sample {} of channel {} as it was, or adds to it", i % frames, i / frames + 1));
    } else {
      outputs[i / frames][i % frames] = heard[i];
    }
  }
}

}  // namespace trimpot::check
