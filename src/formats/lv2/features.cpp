#include "formats/lv2/features.h"

#include <lv2/buf-size/buf-size.h>
#include <lv2/parameters/parameters.h>
#include <lv2/port-props/port-props.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "base/text.h"

namespace trimpot::lv2 {
namespace {

constexpr const char* coarseBlocks = LV2_BUF_SIZE_PREFIX "coarseBlockLength";

// Features that only say how the host behaves. Buffers are never shared, values never leave their bounds, and a state
// is restored only between blocks.
constexpr std::array promises{LV2_BUF_SIZE__boundedBlockLength,
                              LV2_STATE__loadDefaultState,
                              LV2_STATE__threadSafeRestore,
                              LV2_CORE__inPlaceBroken,
                              LV2_CORE__hardRTCapable,
                              LV2_CORE__isLive,
                              LV2_PORT_PROPS__supportsStrictBounds};
constexpr std::array blockPromises{LV2_BUF_SIZE__fixedBlockLength, LV2_BUF_SIZE__powerOf2BlockLength, coarseBlocks};
constexpr std::array services{LV2_URID__map,        LV2_URID__unmap,    LV2_OPTIONS__options, LV2_LOG__log,
                              LV2_WORKER__schedule, LV2_STATE__mapPath, LV2_STATE__freePath};

// Paths stay absolute. Older plugins release the copy with free().
char* copyOfPath(void*, const char* path) {
  const std::size_t size = std::strlen(path) + 1;
  auto* copy = static_cast<char*>(std::malloc(size));  // NOLINT(*-no-malloc)
  return copy ? static_cast<char*>(std::memcpy(copy, path, size)) : nullptr;
}

}  // namespace

Features::Features(std::string pluginName, Urids& urids, const Conditions& conditions, LV2_Worker_Schedule& schedule,
                   const std::vector<Node>* only)
    : pluginName_(std::move(pluginName)),
      error_(urids.of(LV2_LOG__Error)),
      warning_(urids.of(LV2_LOG__Warning)),
      rate_(static_cast<float>(conditions.rate)),
      leastFrames_(conditions.isFixed ? conditions.maxFrames : 1),
      mostFrames_(conditions.maxFrames),
      mapPath_{nullptr, copyOfPath, copyOfPath},
      freePath_{nullptr, [](void*, char* path) { std::free(path); }} {  // NOLINT(*-no-malloc)
  const auto addOption = [&](const char* key, LV2_URID type, const auto& value) {
    options_.push_back({LV2_OPTIONS_INSTANCE, 0, urids.of(key), sizeof value, type, &value});
  };
  addOption(LV2_PARAMETERS__sampleRate, urids.types.Float, rate_);
  addOption(LV2_BUF_SIZE__minBlockLength, urids.types.Int, leastFrames_);
  addOption(LV2_BUF_SIZE__maxBlockLength, urids.types.Int, mostFrames_);
  addOption(LV2_BUF_SIZE__nominalBlockLength, urids.types.Int, mostFrames_);
  addOption(LV2_BUF_SIZE__sequenceSize, urids.types.Int, sequenceBytes);
  options_.emplace_back();

  struct Variadic {
    static int print(void* self, LV2_URID type, const char* format, ...) {  // NOLINT(cert-dcl50-cpp)
      va_list arguments;
      va_start(arguments, format);
      const int length = static_cast<Features*>(self)->print(type, format, arguments);
      va_end(arguments);
      return length;
    }
  };
  log_ = {this, Variadic::print, [](void* self, LV2_URID type, const char* format, va_list arguments) {
            return static_cast<Features*>(self)->print(type, format, arguments);
          }};

  const std::array<void*, services.size()> data{&urids.map, &urids.unmap, options_.data(), &log_,
                                                &schedule,  &mapPath_,    &freePath_};
  for (std::size_t i = 0; i < services.size(); ++i) features_.push_back({services.at(i), data.at(i)});
  for (const char* promise : promises) features_.push_back({promise, nullptr});
  for (const char* promise : blockPromises) {
    const bool holds = std::string_view(promise) != LV2_BUF_SIZE__powerOf2BlockLength ||
                       std::has_single_bit(static_cast<unsigned>(mostFrames_));
    if (conditions.isFixed && holds) features_.push_back({promise, nullptr});
  }
  for (const LV2_Feature& feature : features_) {
    forSaving_.push_back(&feature);
    if (only && !contains(*only, feature.URI)) continue;
    all_.push_back(&feature);
    if (feature.data != &mapPath_ && feature.data != &freePath_) withoutPaths_.push_back(&feature);
  }
  for (auto* list : {&all_, &withoutPaths_, &forSaving_}) list->push_back(nullptr);
}

std::vector<std::string> Features::lacking(const std::vector<Node>& required) {
  std::vector<std::string> uris;
  for (const Node& feature : required) {
    auto uri = textOf(feature.get());
    const auto isIn = [&](const auto& list) { return std::ranges::find(list, uri) != list.end(); };
    if (!isIn(services) && !isIn(promises) && !isIn(blockPromises)) uris.push_back(std::move(uri));
  }
  return uris;
}

int Features::print(LV2_URID type, const char* format, va_list arguments) const {
  if (type != error_ && type != warning_) return 0;
  std::array<char, 1024> text{};
  // NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized)
  const int length = std::vsnprintf(text.data(), text.size(), format, arguments);
  std::fprintf(stderr, "%s: %s\n", printable(pluginName_).c_str(), printable(trim(text.data())).c_str());
  return length;
}

}  // namespace trimpot::lv2
