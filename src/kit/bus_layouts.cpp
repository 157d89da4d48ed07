#include "kit/bus_layouts.h"

#include <algorithm>

#include "base/fail.h"

namespace trimpot::kit {
namespace {

std::vector<std::size_t> widthsOf(const std::vector<Bus>& buses) {
  std::vector<std::size_t> widths(buses.size());
  std::ranges::transform(buses, widths.begin(), &Bus::channels);
  return widths;
}

void checkWidths(const std::vector<std::size_t>& widths, const std::vector<Bus>& buses) {
  if (widths.size() != buses.size())
    fail<Code::system>("Each of otherLayouts() must give one width for each of buses().");
  const bool fit = std::ranges::all_of(widths, [](std::size_t width) { return width >= 1 && width <= 32; });
  if (!fit || widths.size() > Block::mostBuses)
    fail<Code::system>("There can be up to {} buses each way, with 1 to 32 channels each.", Block::mostBuses);
}

}  // namespace

BusLayouts::BusLayouts(Buses declared, const std::vector<BusLayout>& others)
    : buses_(std::move(declared)), all_{{widthsOf(buses_.inputs), widthsOf(buses_.outputs)}} {
  for (const auto& layout : others) {
    if (std::ranges::count(all_, layout) == 0) all_.push_back(layout);
  }
  for (const auto& [inputs, outputs] : all_) {
    checkWidths(inputs, buses_.inputs);
    checkWidths(outputs, buses_.outputs);
  }
}

bool BusLayouts::choose(const BusLayout& layout) {
  const auto found = std::ranges::find(all_, layout);
  if (found == all_.end()) return false;
  chosen_ = found - all_.begin();
  for (std::size_t i = 0; i < layout.inputs.size(); ++i) buses_.inputs[i].channels = layout.inputs[i];
  for (std::size_t i = 0; i < layout.outputs.size(); ++i) buses_.outputs[i].channels = layout.outputs[i];
  return true;
}

}  // namespace trimpot::kit
