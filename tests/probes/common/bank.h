#pragma once

#include "probes/common/probe.h"

namespace trimpot::probes {

/// Takes system exclusive messages of the maker 7D. The next byte picks a parameter, and the last is its value in
/// 128ths.
inline void describeBank(Probe& p) {
  p.takesNotes = true;
  p.add({.id = 1, .name = "First"});
  p.add({.id = 2, .name = "Second"});
  p.heardSysex = [&p](const std::uint8_t* bytes, std::uint32_t size) {
    if (size < 5 || bytes[1] != 0x7d || !p.find(bytes[2])) return;
    Parameter& parameter = *p.find(bytes[2]);
    parameter.value = bytes[size - 2] / 128.0;
    p.report(parameter);
  };
}

}  // namespace trimpot::probes
