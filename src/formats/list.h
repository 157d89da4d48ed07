// The plugin formats. To add one, give it a line in this list, a folder here that defines NAME::format(), and one in
// check/formats that defines NAMERules().
#pragma once

// clang-format off
#if defined(TRIMPOT_WITHOUT_LV2)
#define TRIMPOT_LV2(X)
#else
#define TRIMPOT_LV2(X) X(lv2)
#endif
#define TRIMPOT_FORMATS(X) \
  X(vst3)                  \
  X(clap)                  \
  TRIMPOT_LV2(X)
// clang-format on
