#include "verify/verify.h"

#include <bit>
#include <thread>

#include "analysis/difference.h"
#include "base/quantity.h"
#include "render/output_collector.h"
#include "verify/comparison.h"
#include "verify/excerpt.h"
#include "verify/variants.h"

namespace trimpot::verify {
namespace {

double decibelsOf(double share) { return 20 * std::log10(share); }

Answer answerOf(const Comparison& found) {
  return {.holds = found.isSame, .decibels = decibelsOf(found.difference), .allowsForSpread = found.allowsForSpread};
}

// An option with its value, as it is typed.
Phrase typed(const char* key, const std::string& value) {
  return phrase({.command = option(key).in(FrontEnd::command) + ' ' + value,
                 .file = fmt::format("\"{}\": {}", key, value),
                 .python = fmt::format("{}={}", key, value)});
}

Phrase typed(const char* key, double value) { return typed(key, formatNumber(value)); }

Phrase together(const Phrase& one, const Phrase& other) {
  return say("{}{}{}", one, phrase({.command = " ", .file = ", ", .python = ", "}), other);
}

// A change to a job that may cure it.
struct Remedy {
  Project job;
  Phrase options;
};

class Examination {
 public:
  Examination(Bench& bench, ChosenExcerpt excerpt)
      : bench_(bench),
        job_(std::move(excerpt.job)),
        given_([this, first = std::move(excerpt.firstTake)](std::size_t number) {
          // Some plugins seed themselves with the time in whole seconds.
          if (number == 1)
            std::this_thread::sleep_until(std::chrono::ceil<std::chrono::seconds>(std::chrono::system_clock::now()) +
                                          std::chrono::milliseconds(20));
          return number == 0 && first ? *first : renderAlone(job_);
        }),
        heldJob_(withLanesHeld(job_)),
        held_(takesOf(heldJob_)) {}

  bool isSilent() { return !analysis::onsetOf(given_.sound(0), Tail::threshold); }

  Answer repeatable() {
    given_.sound(1);
    Answer answer = answerOf({given_.spread() <= tolerance, given_.spread()});
    answer.isInformation = true;
    if (answer.holds) return answer;
    answer.advice =
        say("The samples change from render to render. Over {} takes, the loudness varies by {:.2f} dB. {}",
            given_.count(), decibelsOf(loudnessSpread(given_)),
            racesClock_        ? "That is at least partly the fault below."
            : job_.timing.pace ? "The plugin is random, or follows the clock. The other answers allow for that."
                               : "The plugin is random, and the other answers allow for that.");
    return answer;
  }

  Answer settled() {
    const Project& job = calmJob();
    Takes& given = calmTakes();
    const double wait = longWait(job);
    Takes rolled = takesAfterLongPreroll(job), waited = takesAfterLongPreroll(withWait(job, wait));
    // Waiting is slow, so it is done again only if the pre-roll does not explain a difference.
    if (const auto same = findSame(given, waited, 1)) return answerOf(*same);
    const Comparison rolling = compare(given, rolled);
    const bool needsWait = !waitingChangesNothing(rolled, waited);
    if (rolling.isSame && !needsWait) return answerOf(rolling);

    Takes& careful = needsWait ? waited : rolled;
    Answer answer = answerOf(needsWait ? compare(given, waited) : rolling);
    if (answer.holds) return answer;
    // A pre-roll takes time too, but how much depends on the machine.
    const bool isRace = needsWait || (given.spread() > tolerance && careful.spread() <= tolerance);
    racesClock_ = racesClock_ || isRace;
    answer.cure = firstCure(waysToSettle(job, isRace), careful);
    answer.advice =
        say("The plugin is still {} when the render starts. {}", isRace ? "at work" : "gliding",
            answer.cure.empty() ? say("No {} or {} that was tried is enough.", option("preroll"), option("load_wait"))
                                : say("Give {}.", answer.cure));
    return answer;
  }

  Answer timely() {
    if (job_.timing.pace.value_or(2) <= 1) return {.advice = "The job runs no faster than real time as it is."};
    Takes paced = takesOf(withPace(job_, 1));
    Answer answer = answerOf(compare(given_, paced));
    if (answer.holds) return answer;
    racesClock_ = true;
    answer.cure = typed("pace", 1);
    answer.advice = say("The plugin works by the clock, and a fast render outruns it. Give {}.", answer.cure);
    return answer;
  }

  Answer uncut() {
    Takes& given = hasLanes(job_) ? held_ : given_;
    Takes recut = takesOf(withOtherCuts(heldJob_));
    const int block = static_cast<int>(std::bit_ceil(static_cast<unsigned>(job_.timing.block)));
    const bool isRound = block == job_.timing.block;
    Comparison elsewhere = compare(given, recut);
    if (elsewhere.isSame && (hasLanes(job_) || !isRound)) {
      // All odd cuts may do the same harm.
      Takes fewer = takesOf(withoutLaneCuts(job_, block));
      elsewhere = compare(given, fewer);
    }
    if (elsewhere.isSame) return answerOf(elsewhere);

    // The plugin minds where blocks are cut. What counts is whether this job's cuts do harm.
    Takes whole = takesOf(withWholeBlocks(heldJob_, block));
    Answer answer = answerOf(isRound && !mayCutBlocks(job_) ? Comparison{} : compare(given, whole));
    if (answer.holds) {
      answer.advice =
          say("This job sounds as it does in whole blocks. Other cuts change it by {} dB, so verify again "
              "if its automation, its notes or its {} change.",
              std::lround(decibelsOf(elsewhere.difference)), option("block"));
      return answer;
    }
    answer.cure = firstCure(waysToCut(block), whole);
    if (answer.cure.empty()) answer.cure = isRound ? noSplit() : together(noSplit(), typed("block", block));
    answer.advice = say("The plugin's sound depends on where blocks are cut. Give {}.{}", answer.cure,
                        mayCutBlocks(job_) ? " A change may then be heard up to a block early." : "");
    return answer;
  }

  Answer independent() {
    Takes later = takesAfterOthers(withReuse(calmJob(), false));
    Answer answer = answerOf(compare(calmTakes(), later));
    if (answer.holds) return answer;
    answer.advice =
        say("Something of a take outlives its instance, so only a process's first take is like this one. {}",
            phrase({.command = "A lone render is that. Give a batch --recycle 1.",
                    .python = "Call restart() before each take, or give a batch recycle=1."}));
    return answer;
  }

  Answer reusable() {
    Takes reused = takesAfterOthers(withReuse(calmJob(), true));
    Answer answer = answerOf(compare(calmTakes(), reused));
    const Phrase reuse = phrase({.command = "\"reuse\"", .python = "reuse=True"});
    if (!answer.holds) {
      answer.advice = say("A used instance does not sound like a new one. {} {}.",
                          reuses(job_) ? "Leave out" : "Do not give", reuse);
    } else if (!reuses(job_)) {
      answer.advice = say("For many takes, {} is safe, and is the quickest mode.", reuse);
    }
    return answer;
  }

 private:
  analysis::Sound renderAlone(const Project& job) {
    bench_.endProcess();
    return bench_.render(job);
  }

  Takes takesOf(Project job) {
    return Takes([this, job = std::move(job)](std::size_t) { return renderAlone(job); });
  }

  Takes takesAfterLongPreroll(Project job) {
    return Takes([this, job = std::move(job)](
                     std::size_t number) { return renderAlone(withPreroll(job, longPreroll(job, number))); },
                 Takes::Kind::varied);
  }

  // One take has other settings. The next leaves voices and echoes of these.
  Takes takesAfterOthers(Project job) {
    return Takes([this, job = std::move(job)](std::size_t) {
      bench_.endProcess();
      try {
        bench_.render(brokenOff(withoutSettings(job)));
      } catch (const Error&) {  // NOLINT(bugprone-empty-catch): its buses may need its settings. One take will do.
      }
      bench_.render(brokenOff(job));
      return bench_.render(job);
    });
  }

  // A paced job's lanes land by the clock, a little differently each time, which would blur the other questions.
  bool isBlurred() const { return job_.timing.pace && hasLanes(job_); }
  const Project& calmJob() const { return isBlurred() ? heldJob_ : job_; }
  Takes& calmTakes() { return isBlurred() ? held_ : given_; }

  // The first waited take is set beside the many rolled ones, as the job itself was.
  static bool waitingChangesNothing(Takes& rolled, Takes& waited) {
    Takes first([&](std::size_t) { return waited.sound(0); });
    return compare(first, rolled).isSame;
  }

  static std::vector<Remedy> waysToSettle(const Project& job, bool isRace) {
    std::vector<Remedy> remedies;
    const double roll = std::ceil(longPreroll(job, 0)), wait = longWait(job);
    for (int power = -1; !isRace && std::exp2(power) < 2 * roll; ++power) {
      const double seconds = std::exp2(power);
      if (seconds > job.timing.preroll.value_or(0) && seconds < 3600)
        remedies.push_back({withPreroll(job, seconds), typed("preroll", seconds)});
    }
    // Twice what was enough here, since the machine may be busier next time.
    for (const double seconds : {wait / 4, wait / 2, wait}) {
      if (seconds > job.timing.loadWait) remedies.push_back({withWait(job, seconds), typed("load_wait", 2 * seconds)});
    }
    remedies.push_back(
        {withWait(withPreroll(job, roll), wait), together(typed("preroll", roll), typed("load_wait", wait))});
    return remedies;
  }

  static Phrase noSplit() {
    return phrase({.command = "--no-split", .file = "\"split\": false", .python = "split=False"});
  }

  // The finest grid comes first, as it costs least in timing.
  std::vector<Remedy> waysToCut(int block) const {
    std::vector<Remedy> remedies;
    if (block != job_.timing.block) {
      Project round = heldJob_;
      round.timing.block = block;
      remedies.push_back({std::move(round), typed("block", block)});
    }
    for (int grid = 32; grid < block && grid <= 128; grid *= 2)
      remedies.push_back({withWholeBlocks(heldJob_, grid), together(noSplit(), typed("block", grid))});
    return remedies;
  }

  // The options of the first that sounds as the careful render does, twice over.
  Phrase firstCure(const std::vector<Remedy>& remedies, Takes& careful) {
    for (const Remedy& remedy : remedies) {
      Takes cured = takesOf(remedy.job);
      cured.sound(1);
      if (compare(cured, careful).isSame) return remedy.options;
    }
    return {};
  }

  Bench& bench_;
  Project job_;
  Takes given_;
  Project heldJob_;
  Takes held_;
  bool racesClock_ = false;
};

struct Question {
  const char* name;
  Answer (Examination::*ask)();
};
constexpr std::array<Question, 5> doubts{{{"settled", &Examination::settled},
                                          {"timely", &Examination::timely},
                                          {"uncut", &Examination::uncut},
                                          {"independent", &Examination::independent},
                                          {"reusable", &Examination::reusable}}};

// The job as given has rendered, so a plugin that fails now does so because of the question.
Answer answerTo(const Question& question, Examination& examination) {
  Answer answer;
  try {
    answer = (examination.*question.ask)();
  } catch (const PluginError& error) {
    answer = {.holds = false, .advice = say("When this was tried, {}.", diagnosticOf(error).whole())};
  }
  answer.question = question.name;
  return answer;
}

}  // namespace

Verdict examine(Project job, Client& client, const Options& options, const Arrays& arrays) {
  constexpr double shortestSpan = 0.1, longestSpan = 600;
  // Each take of a paced job lasts as long as it sounds.
  const double span = options.span.value_or(job.timing.pace.value_or(4) < 4 ? usualSpan / 2 : usualSpan);
  if (!(span >= shortestSpan && span <= longestSpan)) {
    fail<Code::outOfRange>("{} goes from {} to {}; {} is outside that", option("span"), shortestSpan, longestSpan,
                           formatNumber(span));
  }
  const bool isReused = reuses(job);
  Verdict verdict{.answers = std::vector<Answer>(1)};
  const auto takeUp = [&](const char* question, std::size_t done) {
    if (options.progress) options.progress(question, static_cast<double>(done) / (doubts.size() + 1));
  };

  takeUp("repeatable", 0);
  Bench bench(client, arrays);
  ChosenExcerpt excerpt = chooseExcerpt(bench.prepared(std::move(job)), span, bench);
  verdict.from = excerpt.job.timing.excerpt.value().from;
  verdict.to = excerpt.job.timing.excerpt.value().to;
  verdict.isWhole = excerpt.isWhole;
  Examination examination(bench, std::move(excerpt));
  examination.repeatable();
  for (const Question& question : doubts) {
    takeUp(question.name, verdict.answers.size());
    verdict.answers.push_back(answerTo(question, examination));
  }
  verdict.answers.back().isInformation = !isReused;
  // Once more, now that the other questions have made more takes.
  verdict.answers.front() = examination.repeatable();
  verdict.answers.front().question = "repeatable";
  verdict.isSilent = examination.isSilent();
  verdict.renders = bench.renders();
  bench.endProcess();
  return verdict;
}

}  // namespace trimpot::verify
