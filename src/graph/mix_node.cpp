#include "graph/mix_node.h"

#include "base/map_channels.h"

namespace trimpot {
namespace {

void addScaled(const float* __restrict from, float* __restrict to, Frames frames, float gain) {
  for (Frames i = 0; i < frames; ++i) to[i] += from[i] * gain;
}

void addScaled(const float* __restrict from, float* __restrict to, Frames frames, const float* __restrict gains) {
  for (Frames i = 0; i < frames; ++i) to[i] += from[i] * gains[i];
}

// The near side stays at 1.
float balance(float pan, int channel) { return std::min(channel == 0 ? 1 - pan : 1 + pan, 1.0F); }

// Multiplies as `MixNode::add` does for each sample, so that the result is the same wherever a stretch is cut.
std::optional<float> constantGain(const Signal& signal, Frames start, Frames frames) {
  float product = 1;
  for (const ControlCurve* gain : signal.gains) {
    const auto value = gain->constantIn(start, frames);
    if (!value) return {};
    product *= static_cast<float>(*value);
  }
  return signal.isRest ? 1 - product : product;
}

}  // namespace

MixNode::MixNode(std::vector<Signal> signals, Ring& sum) : signals_(std::move(signals)), sum_(sum) {
  for (const Signal& signal : signals_) inputs.push_back(&signal.ring->addReader());
  outputs.push_back(&sum);
}

Frames MixNode::runnable(Frames most) const {
  most = std::min({most, limit() - sum_.written(), sum_.room()});
  for (auto reader = inputs.begin(); most > 0 && reader != inputs.end(); ++reader)
    most = std::min(most, (*reader)->available());
  return most;
}

bool MixNode::run(Frames frames, Pulse& /*pulse*/) {
  frames = runnable(frames);
  if (frames <= 0) return false;
  sum_.restFrom(inputsRestFrom());
  mix(frames);
  return true;
}

void MixNode::playTo(Frames end, Pulse& /*pulse*/) { mix(end - sum_.written()); }

void MixNode::skipTo(Frames position) {
  if (sum_.written() >= position) return;
  sum_.padTo(position);
  for (Ring::Reader* reader : inputs) reader->skipTo(position);
}

void MixNode::mix(Frames frames) {
  for (; frames > 0; frames -= stretch) {
    sum_.write(std::min(frames, stretch), [&](Frames at, Frames, Frames count) {
      mapChannels({}, 0, sum_.channels(), at, count);
      for (std::size_t i = 0; i < signals_.size(); ++i) add(signals_[i], *inputs[i], at, count);
    });
  }
}

void MixNode::add(const Signal& signal, Ring::Reader& reader, Frames at, Frames frames) {
  const Frames time = reader.position();
  const auto gain = constantGain(signal, time, frames);
  const auto pan = signal.pan ? signal.pan->constantIn(time, frames) : 0.0;
  const bool moves = !gain || !pan;
  // NOLINTNEXTLINE(cppcoreguidelines-pro-type-member-init): they are filled only when something moves.
  std::array<Values, 2> gains;
  if (moves) {
    Values values;
    const auto part = std::span(values).first(frames);
    std::fill_n(gains[0].begin(), frames, 1.0F);
    for (const ControlCurve* curve : signal.gains) {
      curve->fill(time, part);
      for (Frames i = 0; i < frames; ++i) gains[0][i] *= values[i];
    }
    for (Frames i = 0; signal.isRest && i < frames; ++i) gains[0][i] = 1 - gains[0][i];
    if (signal.pan) {
      signal.pan->fill(time, part);
      for (Frames i = 0; i < frames; ++i) {
        gains[1][i] = gains[0][i] * balance(values[i], 1);
        gains[0][i] *= balance(values[i], 0);
      }
    }
  }

  const auto all = signal.ring->channels(), to = sum_.channels().subspan(signal.channel.value_or(0));
  const auto from = signal.source ? all.subspan(*signal.source, 1) : all;
  const bool doubles = from.size() == 1 && to.size() > 1 && !signal.channel;
  reader.read(frames, [&](Frames start, Frames done, Frames count) {
    for (int channel = 0; channel < (doubles ? 2 : std::ssize(from)); ++channel) {
      const float* in = from[doubles ? 0 : channel] + start;
      float* out = to[channel] + at + done;
      if (moves) {
        addScaled(in, out, count, &gains[signal.pan ? channel : 0][done]);
      } else {
        addScaled(in, out, count, *gain * balance(static_cast<float>(*pan), channel));
      }
    }
  });
}

}  // namespace trimpot
