#pragma once

#include <array>

#include "client/crew.h"
#include "match/match.h"
#include "match/problem.h"

namespace trimpot::matching {

struct FreeAxis : Axis {
  std::size_t place = 0;
};

/// Renders and scores the points of a search, counts them, and keeps the best by each loss.
class Takes {
 public:
  struct Take {
    Trial trial;
    std::array<double, 4> errors{HUGE_VAL, HUGE_VAL, HUGE_VAL, HUGE_VAL};  ///< By loss; infinite if it is not known.
    analysis::Sound sound;
    std::vector<Diagnostic> warnings;
    std::optional<Diagnostic> failure;
    std::vector<Report::Plugin> plugins;
    double glide = 0;

    double error(Loss loss) const { return errors.at(static_cast<int>(loss)); }
  };

  /// All but the job must outlive it.
  Takes(Project job, const Arrays& arrays, const std::vector<FreeAxis>& axes, const std::string& program,
        const Options& options, int most);

  /// Unscored and uncounted, until `score` has them.
  std::vector<Take> render(const Matrix& points) { return play(points, {}); }
  std::vector<Trial> score(std::vector<Take> takes, Loss loss);
  /// Throws `SearchOver` once `limit` takes have been made.
  std::vector<Trial> evaluate(const Matrix& points, Loss loss);
  /// Another take of a point, as the user would get it. The search is over then.
  Take repeat(const Vector& point, Loss loss);

  /// The best so far are scored anew.
  void judgeBy(Judge judge);
  const Judge& judge() const { return judge_.value(); }
  /// Finding out how long a plugin's values glide costs many takes, so the search allows what these needed, twice over.
  void fixPreroll(std::span<const Take> takes);
  void setLength(double seconds) { job_.seconds = seconds; }

  const Take& best(Loss loss) const { return best_.at(static_cast<int>(loss)); }
  std::vector<double> history(Loss loss) const;
  int count() const { return static_cast<int>(errors_.size()); }
  const std::vector<Diagnostic>& failures() const { return failures_; }
  Setting settingAt(std::size_t axis, double place) const;

  int limit;
  Loss shown = Loss::spectral;  ///< The one that progress is told by.

 private:
  std::vector<Take> play(const Matrix& points, std::optional<Loss> loss);
  Take renderOne(Client& client, const Vector& point) const;
  void scoreOne(Take& take, Loss loss) const;
  void askOwnLoss(Take& take) const;
  Trial record(Take take);
  void tell() const;

  Project job_;
  const Arrays& arrays_;
  const std::vector<FreeAxis>& axes_;
  const Options& options_;
  int most_;
  bool hasFixedPreroll_ = false;
  std::optional<Judge> judge_;
  std::array<Take, 4> best_;
  std::vector<std::array<double, 4>> errors_;
  std::vector<Diagnostic> failures_;
  Engine engine_;
  std::size_t width_;
  Crew crew_;  // Last, so that its threads end before what they use.
};

}  // namespace trimpot::matching
