#include <set>

#include "base/fail.h"
#include "base/text.h"
#include "kit/instance.h"

namespace trimpot::kit {
namespace {

using Kind = Slot::Kind;

bool isStepped(Kind kind) { return kind != Kind::number && kind != Kind::meter; }

// What is wrong with a declaration, or null.
const char* faultOf(Kind kind, const Info& info) {
  const auto [min, max, taper, middle] = info.range;
  const bool curved = taper == Range::Taper::logarithmic || taper == Range::Taper::skewed;
  std::set<std::string> labels;
  for (const auto& choice : info.choices) labels.insert(fold(choice));

  if (info.name.empty()) return "it needs a name";
  if (info.id >= 1U << 31) return "VST3 keeps ids from 2147483648 up for hosts; choose a smaller one";
  if (isStepped(kind) && kind != Kind::integer && info.choices.size() < 2) return "it needs at least two choices";
  if ((kind == Kind::toggle || kind == Kind::bypass) && info.choices.size() > 2) return "a switch has two labels";
  if (labels.size() < info.choices.size()) return "two of its choices read the same; rename one";
  if (!(min < max) || !std::isfinite(max - min)) return "its range must be finite, with the minimum first";
  if (taper == Range::Taper::logarithmic && min <= 0) return "a logarithmic range must start above 0; try skewed()";
  if (taper == Range::Taper::skewed && !(min < middle && middle < max)) return "its middle must lie within its range";
  if (isStepped(kind) && (curved || min != std::trunc(min) || max != std::trunc(max) || min < -1e9 || max > 1e9)) {
    return "its range must be straight, between whole numbers within a billion of 0";
  }
  if (info.initial && !(*info.initial >= min && *info.initial <= max)) return "its initial value is outside its range";
  if (!(info.smoothing >= 0 && info.smoothing <= 60)) return "smoothing takes from 0 to 60 seconds";
  if (info.smoothing > 0 && kind != Kind::number && kind != Kind::bypass) return "only a Number can be smoothed";
  if (info.readAsGain && kind != Kind::number) return "only a Number can be read as a gain";
  if (info.perVoice && (kind != Kind::number || !info.automatable))
    return "only an automatable Number can be per voice";
  if (info.controller && (*info.controller < 0 || *info.controller > pitchBend || kind == Kind::meter)) {
    return "a controller is 0 to 127, channelPressure or pitchBend, and cannot move a Meter";
  }
  if (!info.toText != !info.fromText) return "give both toText and fromText, so that text goes both ways";
  return nullptr;
}

Info completed(Kind kind, Info info) {
  if (kind == Kind::bypass && info.name.empty()) info.name = "Bypass";
  if ((kind == Kind::toggle || kind == Kind::bypass) && info.choices.empty()) info.choices = {"Off", "On"};
  if (isStepped(kind) && kind != Kind::integer) info.range = {0, static_cast<double>(info.choices.size()) - 1};
  if (const auto* fault = faultOf(kind, info))
    fail<Code::system>("Parameter \"{}\" (id {}): {}.", info.name, info.id, fault);
  if (!info.initial)
    info.initial = kind == Kind::meter ? info.range.min : std::clamp(0.0, info.range.min, info.range.max);
  return info;
}

Info withPatchNames(Info info, const std::vector<Patch>& patches) {
  info.choices.clear();
  for (const auto& patch : patches) info.choices.push_back(patch.name);
  return info;
}

}  // namespace

Slot::Slot(Parameter& face, Instance& instance, Kind kind, Info declared)
    : face(face),
      kind(kind),
      hasEffects(kind == Kind::program || declared.onChange),
      readAsGain(declared.readAsGain),
      silence(declared.silentAtMinimum ? Scale(declared.range, false).low() : unset),
      scale(declared.range, isStepped(kind)),
      instance(instance),
      info(std::move(declared)),
      initial(scale.fromPlain(*info.initial)),
      modulatable(kind == Kind::number && info.automatable && info.modulatable),
      noticed(initial) {
  shown = target = initial;
}

Signal Slot::trace(std::vector<float>& into, std::size_t frames, double offset) const {
  const int count = static_cast<int>(frames);
  const int jumps = isJump(ramp.step) ? std::min(ramp.left, count) : 0;
  auto running = glide;
  for (int i = 0; i < jumps; ++i, running.advance(1)) {
    running = glideAfter(running, ramp.step);
    into[i] = heard(target + ramp.at(i) + running.at(0) + offset);
  }
  for (int i = jumps; i < count; ++i) into[i] = heard(target + ramp.at(i) + running.at(i - jumps) + offset);
  return {into.data(), ~std::size_t{0}};
}

void Slot::advance(int frames) {
  const int jumps = isJump(ramp.step) ? std::min(ramp.left, frames) : 0;
  for (int i = 0; i < jumps; ++i, glide.advance(1)) glide = glideAfter(glide, ramp.step);
  glide.advance(frames - jumps);
  ramp.advance(frames);
  isMoving = ramp.left > 0 || glide.left > 0;
  if (!isMoving) holdStill();
}

Parameter::Parameter(Kind kind, Info info)
    : slot_(std::make_unique<Slot>(*this, Instance::declaring(), kind, completed(kind, std::move(info)))) {
  slot_->holdStill();
  slot_->instance.registry.add(*slot_);
}

Parameter::~Parameter() { slot_->instance.registry.remove(*slot_); }

const Info& Parameter::info() const { return slot_->info; }

double Parameter::get() const { return slot_->scale.toPlain(slot_->position()); }

void Parameter::assign(double plain) { slot_->instance.assign(*slot_, slot_->scale.fromPlain(plain)); }

std::string Parameter::toText(double plain) const { return slot_->toText(slot_->scale.fromPlain(plain)); }

std::optional<double> Parameter::fromText(std::string_view text) const {
  const auto position = slot_->fromText(text);
  return position ? std::optional(slot_->scale.toPlain(*position)) : std::nullopt;
}

void Parameter::rename(std::string name, std::string shortName) {
  slot_->info.name = std::move(name);
  slot_->info.shortName = std::move(shortName);
}

void Parameter::setHidden(bool hidden) { slot_->info.hidden = hidden; }

std::span<const float> Number::values() const {
  const auto frames = slot_->instance.engine.block().size();
  if (!moves() && slot_->filled < frames) {
    std::fill_n(slot_->buffer.begin(), frames, still_);
    slot_->filled = frames;
  }
  return {slot_->buffer.data(), frames};
}

Signal Number::of(const Note& note) const {
  if (!slot_->info.perVoice) return signal_;
  const auto& engine = slot_->instance.engine;
  const auto [value, ownOffset] = engine.voices.overrideOf(note, *slot_);
  if (std::isnan(value) && std::isnan(ownOffset)) return signal_;
  const double offset = std::isnan(ownOffset) ? slot_->modulation : ownOffset;
  if (std::isnan(value) && moves()) return slot_->trace(slot_->voiceBuffer, engine.block().size(), offset);
  slot_->voiceBuffer[0] = slot_->heard((std::isnan(value) ? slot_->target : value) + offset);
  return {slot_->voiceBuffer.data(), 0};
}

void Meter::show(double plain) { slot_->shown.store(slot_->scale.fromPlain(plain), std::memory_order_relaxed); }

Program::Program(Info info, std::vector<Patch> patches)
    : Parameter(Kind::program, withPatchNames(std::move(info), patches)) {
  slot_->patches = std::move(patches);
}

}  // namespace trimpot::kit
