#pragma once

#include "client/client.h"
#include "interchange/import.h"

namespace trimpot {

/// Plugins are looked for, and warnings given, through the client, which must outlive the options.
ReadOptions readOptions(Client& client, bool skipsUnsupported);

/// A project in the terms that a DAWproject has.
struct DawExport {
  Project project;
  TempoMap tempo;
};

/// Reads the project's lanes and MIDI, and has each plugin that needs it turn names and displayed values into a state
/// and normalised lanes. What the format cannot hold is reported as `options` say.
DawExport prepareDawExport(Project project, Client& client, const ReadOptions& options);

}  // namespace trimpot
