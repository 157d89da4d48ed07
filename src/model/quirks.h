// What trimpot cannot observe, and so must know of a plugin or a framework by name. quirks.cpp holds the table.
#pragma once

#include <span>
#include <string_view>

#include "model/parameter.h"
#include "model/ports.h"

namespace trimpot {

enum class Quirk {
  skipsShortBlocks,
  needsWholeBlocks,
  readsOneValueABlock,
  refreshesOnEmptyState,
  framesSysexWithOldSdk,
  readsOnlyMainBus,
  declaresShortUris,
  tellsLatencyFromOwnThread,
  servesMessageQueue,
};

/// Where a quirk's mark is found.
enum class Clue { pluginName, pluginId, parameterName, propertyUri, state, threadName };

/// Judges by the plugin's name and id, and by the names of its parameters.
bool hasQuirk(Quirk quirk, const PluginInfo& plugin, std::span<const Parameter> parameters = {});
/// Judges by one text.
bool hasQuirk(Quirk quirk, Clue clue, std::string_view text);

/// Who has it, and what they do. It is written without a last full stop, so that a message can quote it.
const char* reasonFor(Quirk quirk);

}  // namespace trimpot
