// The parts of `FormatRules` that change what a CLAP plugin is handed.
#pragma once

#include "check/format_rules.h"
#include "formats/clap/clap_plugin.h"

namespace trimpot::check {

inline clap::Callbacks& callbacksOf(Plugin& plugin) { return static_cast<clap::ClapPlugin&>(plugin).callbacks(); }

bool takeClapLiberty(Specimen& specimen, Liberty liberty);
void auditClap(Specimen& specimen, const char*& breach);
std::vector<Offer> clapLayoutsOf(Plugin& plugin);

/// From now on, `change` gets a copy of the list of each block's events. What it adds must outlast the block.
using ClapEvents = std::vector<const clap_event_header_t*>;
void alterEvents(Specimen& specimen, std::function<void(const clap_process_t&, ClapEvents&)> change);

}  // namespace trimpot::check
