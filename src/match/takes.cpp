#include "match/takes.h"

#include <algorithm>

#include "hosting/settings.h"
#include "render/shared_audio.h"

namespace trimpot::matching {

Takes::Takes(Project job, const Arrays& arrays, const std::vector<FreeAxis>& axes, const std::string& program,
             const Options& options, int most)
    : limit(most),
      job_(std::move(job)),
      arrays_(arrays),
      axes_(axes),
      options_(options),
      most_(most),
      engine_(program),
      width_(options.workers > 0 ? options.workers : usableCores()),
      crew_(engine_, static_cast<int>(width_)) {}

Setting Takes::settingAt(std::size_t axis, double place) const {
  return settingOf(axes_[axis].id, axes_[axis].valueAt(place));
}

Takes::Take Takes::renderOne(Client& client, const Vector& point) const {
  Take take{.trial = {point}};
  Project job = job_;
  for (std::size_t i = 0; i < axes_.size(); ++i)
    job.master().chain[axes_[i].place].initial.settings.push_back(settingAt(i, point[i]));
  client.supervision.warn = [&](const Diagnostic& warning) {
    take.warnings.push_back(warning);
    if (warning.code == Code::nonFinite) take.failure = warning;
  };
  try {
    Report report = client.render(std::move(job), arrays_);
    const SharedAudio& place = report.shared.value();
    take.sound.rate = place.rate;
    for (int i = 0; i < place.channels; ++i) {
      const float* channel = channelOf(client.audio(), place, i);
      take.sound.channels.emplace_back(channel, channel + place.frames);
    }
    take.glide = report.glide;
    take.plugins = std::move(report.plugins);
  } catch (const Error& error) {
    take.failure = diagnosticOf(error);
  }
  client.supervision.warn = {};
  return take;
}

void Takes::scoreOne(Take& take, Loss loss) const {
  if (take.failure || loss == Loss::own) return;
  auto [errorDb, residual] = judge().score(take.sound, loss);
  if (!std::isfinite(errorDb)) return;
  take.errors.at(static_cast<int>(loss)) = errorDb;
  if (loss == Loss::spectral) take.errors.front() = judge().residualDb(take.sound);
  take.trial.cost = dot(residual, residual);
  take.trial.residual = std::move(residual);
}

void Takes::askOwnLoss(Take& take) const {
  if (take.failure) return;
  const double loss =
      options_.ownLoss(options_.loss == "style" ? take.sound : judge().fitted(take.sound), judge().target());
  if (std::isfinite(loss)) take.trial.cost = take.errors.back() = loss;
  if (!std::isfinite(loss))
    take.failure = {Code::badInput, say("{} gave {}. Give a finite number", option("loss"), loss)};
}

void Takes::tell() const {
  if (options_.progress) options_.progress(count(), most_, best(shown).error(shown));
}

// With a loss, each is recorded as it comes, so that only a few takes' audio is held at once.
std::vector<Takes::Take> Takes::play(const Matrix& points, std::optional<Loss> loss) {
  std::deque<std::future<Take>> waiting;
  std::vector<Take> takes;
  for (std::size_t next = 0; takes.size() < points.size(); waiting.pop_front()) {
    for (; next < points.size() && waiting.size() < 2 * width_; ++next) {
      waiting.push_back(crew_.submit([this, point = points[next], loss](Client& client) {
        Take take = renderOne(client, point);
        if (loss) scoreOne(take, *loss);
        return take;
      }));
    }
    crew_.await(waiting.front(), [this] { tell(); });
    Take take = waiting.front().get();
    if (loss == Loss::own) askOwnLoss(take);
    takes.push_back(loss ? Take{record(std::move(take))} : std::move(take));
    tell();
  }
  return takes;
}

Trial Takes::record(Take take) {
  errors_.push_back(take.errors);
  if (take.failure) failures_.push_back(*take.failure);
  for (std::size_t i = 0; i < best_.size(); ++i) {
    if (take.errors[i] < best_[i].errors[i]) best_[i] = take;
  }
  return std::move(take.trial);
}

std::vector<Trial> Takes::score(std::vector<Take> takes, Loss loss) {
  std::vector<Trial> trials;
  for (Take& take : takes) {
    loss == Loss::own ? askOwnLoss(take) : scoreOne(take, loss);
    trials.push_back(record(std::move(take)));
  }
  return trials;
}

std::vector<Trial> Takes::evaluate(const Matrix& points, Loss loss) {
  const auto room = static_cast<std::ptrdiff_t>(std::max(limit - count(), 0));
  std::vector<Trial> trials;
  for (Take& take : play({points.begin(), points.begin() + std::min(room, std::ssize(points))}, loss))
    trials.push_back(std::move(take.trial));
  if (trials.size() < points.size()) throw SearchOver();
  return trials;
}

void Takes::fixPreroll(std::span<const Take> takes) {
  const double glide = std::ranges::max_element(takes, {}, &Take::glide)->glide;
  hasFixedPreroll_ = glide > 0;
  if (hasFixedPreroll_) job_.timing.preroll = Timing::usualPreroll + 2 * glide;
}

Takes::Take Takes::repeat(const Vector& point, Loss loss) {
  if (hasFixedPreroll_) job_.timing.preroll.reset();
  Take take = std::move(render({point}).front());
  loss == Loss::own ? askOwnLoss(take) : scoreOne(take, loss);
  errors_.push_back(take.errors);
  return take;
}

void Takes::judgeBy(Judge judge) {
  judge_.emplace(std::move(judge));
  for (const Loss loss : {Loss::waveform, Loss::spectral}) {
    const int i = static_cast<int>(loss);
    if (!std::isfinite(best_.at(i).error(loss))) continue;
    scoreOne(best_.at(i), loss);
    for (auto& errors : errors_) errors.at(i) = std::max(errors.at(i), best_.at(i).error(loss));
  }
}

std::vector<double> Takes::history(Loss loss) const {
  std::vector<double> least;
  least.reserve(errors_.size());
  for (const auto& errors : errors_)
    least.push_back(std::min(errors.at(static_cast<int>(loss)), least.empty() ? HUGE_VAL : least.back()));
  return least;
}

}  // namespace trimpot::matching
