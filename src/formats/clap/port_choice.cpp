#include "formats/clap/port_choice.h"

#include <tuple>

#include "formats/clap/description.h"

namespace trimpot::clap {

void PortChoice::fit(const Callbacks& callbacks, const Setup& setup) {
  const auto* configs = callbacks.extension<PluginPortConfigs>(portConfigsId);
  if (!configs) return;
  const Buses buses = busesOf(callbacks);
  const auto widthOf = [](const std::vector<Bus>& ports, int index) { return index < 0 ? 0 : ports[index].channels; };
  const Widths present{widthOf(buses.inputs, buses.mainInput()), widthOf(buses.outputs, buses.mainOutput())};
  // What an earlier job asked of this instance must not show in this one.
  if (present != chosen_) own_ = present;

  // As in VST3, mono and stereo are spread over a wider input.
  const int input =
      own_.input == 0 || setup.inputChannels <= std::min(own_.input, 2) ? own_.input : setup.inputChannels;
  const int output = own_.output == own_.input || own_.output < input ? input : own_.output;
  const auto fitness = [&](const Widths& widths) {
    return std::tuple(widths.output == setup.channels && setup.channels > 0, widths.input == input, widths == own_,
                      widths.output == output);
  };
  Widths best = present;
  std::optional<clap_id> bestId;
  for (std::uint32_t i = 0, count = configs->count(callbacks.plugin); i < count; ++i) {
    PortConfig config{};
    if (!configs->get(callbacks.plugin, i, &config)) continue;
    const Widths widths{config.hasMainInput ? static_cast<int>(config.mainInputChannels) : 0,
                        config.hasMainOutput ? static_cast<int>(config.mainOutputChannels) : 0};
    if (fitness(widths) <= fitness(best)) continue;
    best = widths;
    bestId = config.id;
  }
  chosen_ = bestId && configs->select(callbacks.plugin, *bestId) ? best : present;
}

}  // namespace trimpot::clap
