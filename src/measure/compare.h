// Whether two sounds are the same, and if not, where and how they differ.
#pragma once

#include "analysis/comparer.h"
#include "base/audio_stream.h"
#include "base/diagnostic.h"
#include "interchange/json_document.h"

namespace trimpot::measuring {

struct Tolerance {
  double decibels = -90;  ///< Of the residual; or, if it is spectral, between the levels of a band or a moment.
  bool isSpectral = false;
};
/// "-90dB", "spectral" or "spectral 1 dB". Throws `InputError`, with no place.
Tolerance toleranceOf(std::string_view text);

struct Contrast {
  struct Side {
    std::string name;
    int rate = 0, channels = 0;
    Frames frames = 0;  ///< At A's rate.
  };
  Side a, b;
  Tolerance tolerance;
  analysis::Comparison found;

  bool isSame() const;
  /// One line for each way in which they differ, or that they do not.
  std::vector<std::string> account() const;
  /// Figures that are not finite are null.
  Json json() const;
  std::string svg() const;
};

struct CompareOptions {
  Tolerance tolerance;
  std::string differenceFile;  ///< Gets B less A.
  Warn warn = [](const Diagnostic&) {};
  std::function<void()> tick = [] {};  ///< May throw.
};

/// B is brought to A's rate. What one of them lacks in length counts as silence, and what it lacks in width is left
/// out.
Contrast contrast(std::unique_ptr<AudioSource> a, std::string nameOfA, std::unique_ptr<AudioSource> b,
                  std::string nameOfB, const CompareOptions& options);
Contrast contrastFiles(const std::string& a, const std::string& b, const CompareOptions& options);

}  // namespace trimpot::measuring
