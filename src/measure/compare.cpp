#include "measure/compare.h"

#include "analysis/decibels.h"
#include "base/quantity.h"
#include "base/text.h"
#include "io/audio/audio_file.h"
#include "io/input_file.h"
#include "measure/pieces.h"
#include "report/chart.h"

namespace trimpot::measuring {
namespace {

std::string clockOf(Frames frame, int rate) {
  return fmt::format("{} (sample {})", formatClock(static_cast<double>(frame) / rate), frame);
}

std::string louderBy(double decibels) {
  return fmt::format("{:.2f} dB {}", std::abs(decibels), decibels > 0 ? "louder" : "quieter");
}

// A change of level would make every band and every moment stand out, so it is taken away first.
std::optional<analysis::Comparison::Levels> standingOut(const analysis::Comparison::Levels& levels, double gain) {
  return std::abs(levels.b - levels.a - gain) > 0.3 && std::abs(levels.b - levels.a) > 0.3 ? std::optional(levels)
                                                                                           : std::nullopt;
}

void addHow(const Contrast& contrast, std::vector<std::string>& lines) {
  const auto& found = contrast.found;
  const auto& [offset, likeness] = found.alignment;
  if (!std::isfinite(found.gain))
    return lines.push_back(fmt::format("level: {} is silent", found.gain > 0 ? "A" : "B"));
  if (std::abs(found.gain) >= 0.005) lines.push_back("level: B is " + louderBy(found.gain));
  if (offset != 0)
    lines.push_back(
        fmt::format("delay: B is {} sample{} ({:.2f} ms) {}", std::abs(offset), std::abs(offset) == 1 ? "" : "s",
                    1000.0 * static_cast<double>(std::abs(offset)) / contrast.a.rate, offset > 0 ? "late" : "early"));
  if (likeness < -0.9) lines.emplace_back("polarity: B is inverted");
  if (const auto band = standingOut(found.worstBand, found.gain))
    lines.push_back(fmt::format("spectrum: around {:.0f} Hz, B is {}", band->at, louderBy(band->b - band->a)));
  if (const auto time = standingOut(found.worstTime, found.gain); time && offset == 0)
    lines.push_back(fmt::format("envelope: from {}, B is {}", formatClock(time->at), louderBy(time->b - time->a)));
}

}  // namespace

Tolerance toleranceOf(std::string_view text) {
  constexpr std::string_view spectral = "spectral";
  constexpr double usualSpectral = 2;
  const std::string folded = fold(text);
  const bool isSpectral = folded.starts_with(spectral);
  auto amount = trim(std::string_view(folded).substr(isSpectral ? spectral.size() : 0));
  if (isSpectral && amount.empty()) return {usualSpectral, true};
  if (isSpectral && amount.starts_with(':')) amount.remove_prefix(1);
  const auto quantity = parseQuantity(amount);
  if (!quantity || !(quantity->unit.empty() || quantity->unit == "db") ||
      (isSpectral ? !(quantity->number > 0 && std::isfinite(quantity->number)) : quantity->number >= 0))
    fail("{} is no tolerance. Give a level below 0 such as -90dB, or \"spectral\", or one such as \"spectral 1dB\"",
         quote(text));
  return {quantity->number, isSpectral};
}

bool Contrast::isSame() const {
  if (a.rate != b.rate || a.channels != b.channels || std::isnan(found.residual)) return false;
  // A random plugin's tail ends where it will.
  return tolerance.isSpectral ? found.spectral() <= tolerance.decibels
                              : a.frames == b.frames && found.residual <= tolerance.decibels;
}

std::vector<std::string> Contrast::account() const {
  std::vector<std::string> lines;
  if (a.rate != b.rate)
    lines.push_back(fmt::format("rate: A is at {} Hz, and B at {}. It was compared at A's", a.rate, b.rate));
  if (a.channels != b.channels)
    lines.push_back(
        fmt::format("width: A has {} and B {} channels. Those that both have were compared", a.channels, b.channels));
  if (a.frames != b.frames && (a.rate == b.rate || std::abs(a.frames - b.frames) > 1))
    lines.push_back(
        fmt::format("length: A ends at {}, and B at {}", clockOf(a.frames, a.rate), clockOf(b.frames, a.rate)));
  if (!found.firstDifference) {
    lines.emplace_back(lines.empty() ? "every sample is the same" : "otherwise, every sample is the same");
  } else if (std::isnan(found.residual)) {
    lines.push_back("there are samples that are not finite, and they differ from " +
                    clockOf(*found.firstDifference, a.rate));
  } else if (tolerance.isSpectral) {
    lines.push_back(fmt::format("levels in bands and over time differ by up to {:.2f} dB, and may by {}",
                                found.spectral(), tolerance.decibels));
  } else {
    lines.push_back(
        fmt::format("the difference is at {:.1f} dB, and may be at {}. It starts at {}, and peaks at {:.1f} dBFS at {}",
                    found.residual, tolerance.decibels, clockOf(*found.firstDifference, a.rate), found.peak,
                    clockOf(found.worstFrame, a.rate)));
  }
  if (found.firstDifference && !isSame() && !std::isnan(found.residual)) addHow(*this, lines);
  return lines;
}

Json Contrast::json() const {
  const auto rounded = [](double value) { return std::round(value * 1000) / 1000 + 0.0; };
  return {{"a", a.name},
          {"b", b.name},
          {"same", isSame()},
          {"residual_db", rounded(found.residual)},
          {"peak_db", rounded(found.peak)},
          {"first_difference", found.firstDifference ? Json(*found.firstDifference) : Json()},
          {"offset", found.alignment.offset},
          {"gain_db", rounded(found.gain)},
          {"spectral_db", rounded(found.spectral())},
          {"rates", {a.rate, b.rate}},
          {"channels", {a.channels, b.channels}},
          {"frames", {a.frames, b.frames}},
          {"differences", account()}};
}

std::string Contrast::svg() const {
  using Levels = analysis::Comparison::Levels;
  const auto lineOf = [](const char* name, const std::vector<Levels>& all,
                         const std::function<double(const Levels&)>& level) {
    Chart::Line line{name};
    for (const Levels& levels : all) {
      line.x.push_back(levels.at);
      line.y.push_back(level(levels));
    }
    return line;
  };
  std::vector<Chart> charts{{{"Level over time", "s", "dBFS", false, false, 12, 120},
                             {lineOf("A", found.times, &Levels::a), lineOf("B", found.times, &Levels::b),
                              lineOf("B less A", found.times, &Levels::residual)}}};
  if (!found.bands.empty()) {
    charts.push_back({{"Spectrum", "Hz", "dBFS in each band", true, false, 12, 100},
                      {lineOf("A", found.bands, &Levels::a), lineOf("B", found.bands, &Levels::b)}});
    charts.push_back({{"B against A", "Hz", "dB", true, false, 2},
                      {lineOf("", found.bands, [](const Levels& band) { return band.b - band.a; })}});
  }
  return toSvg(charts);
}

Contrast contrast(std::unique_ptr<AudioSource> a, std::string nameOfA, std::unique_ptr<AudioSource> b,
                  std::string nameOfB, const CompareOptions& options) {
  Contrast result{{std::move(nameOfA), a->format().rate, a->format().channels},
                  {std::move(nameOfB), b->format().rate, b->format().channels},
                  options.tolerance};
  const int rate = result.a.rate, channels = std::min(result.a.channels, result.b.channels);
  if (result.b.rate != rate) b = resampled(std::move(b), rate);
  std::optional<OutputFile> file;
  if (!options.differenceFile.empty()) file.emplace(options.differenceFile);
  const auto writer = file ? createAudio(*file, {channels, rate}, {}, {}, options.warn) : nullptr;

  constexpr std::size_t pieceFrames = 1 << 16;
  Pieces first(*a, pieceFrames), second(*b, pieceFrames);
  const Tolerance& tolerance = options.tolerance;
  analysis::Comparer comparer(rate, tolerance.isSpectral ? 0 : analysis::amplitudeOf(tolerance.decibels),
                              tolerance.isSpectral);
  for (std::size_t frames = pieceFrames; frames == pieceFrames;) {
    options.tick();
    const std::size_t ofA = first.next(), ofB = second.next();
    result.a.frames += static_cast<Frames>(ofA);
    result.b.frames += static_cast<Frames>(ofB);
    frames = std::max(ofA, ofB);
    for (analysis::Sound* sound : {&first.sound, &second.sound}) {
      sound->channels.resize(channels);
      for (auto& channel : sound->channels) channel.resize(frames);
    }
    if (frames > 0) comparer.add(first.sound, second.sound);
    if (!writer) continue;
    for (int i = 0; i < channels; ++i)
      std::ranges::transform(second.sound.channels[i], first.sound.channels[i], second.sound.channels[i].begin(),
                             std::minus());
    writer->write(second.starts().first(channels), frames);
  }
  result.found = comparer.finish();
  if (writer) writer->finish();
  if (file) file->commit();
  return result;
}

Contrast contrastFiles(const std::string& a, const std::string& b, const CompareOptions& options) {
  auto first = openAudio(a, options.warn);
  return contrast(std::move(first), a, openAudio(b, options.warn), b, options);
}

}  // namespace trimpot::measuring
