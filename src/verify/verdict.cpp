#include "verify/verdict.h"

#include <algorithm>
#include <nlohmann/json.hpp>
#include <sstream>

#include "base/quantity.h"
#include "base/table.h"
#include "base/text.h"

namespace trimpot::verify {
namespace {

const char* meaningOf(const std::string& question) {
  return question == "repeatable"    ? "in a second process"
         : question == "settled"     ? "after a long pre-roll and wait"
         : question == "timely"      ? "in real time"
         : question == "uncut"       ? "with blocks cut elsewhere"
         : question == "independent" ? "after other takes"
                                     : "on an instance that was used";
}

std::string differenceOf(const Answer& answer) {
  if (std::isfinite(answer.decibels)) return fmt::format("{} dB", std::lround(answer.decibels));
  return !answer.holds ? "" : answer.allowsForSpread ? "within the spread" : "none";
}

// Lines after the first are indented.
std::string paragraph(const std::string& text, std::size_t columns) {
  std::string lines, line;
  std::istringstream words(printable(text));
  for (std::string word; words >> word;) {
    if (line.empty()) {
      line = word;
    } else if (displayWidth(line) + 1 + displayWidth(word) <= columns) {
      line += ' ' + word;
    } else {
      lines += std::exchange(line, "  " + word) + '\n';
    }
  }
  return lines + line + '\n';
}

std::string conclusionOf(const Verdict& verdict) {
  const auto part = verdict.isWhole && verdict.from == 0
                        ? "all of it"
                        : fmt::format("{} to {}", formatClock(verdict.from), formatClock(verdict.to));
  return fmt::format("Compared {}, in {} renders.\nThis render {}.\n", part, verdict.renders,
                     !verdict.isTrusted() ? "cannot be trusted as it is"
                     : verdict.isSilent   ? "is silent in every way, which shows little"
                                          : "can be trusted");
}

}  // namespace

bool Verdict::isTrusted() const { return std::ranges::none_of(answers, &Answer::isFault); }

std::string toText(const Verdict& verdict, FrontEnd frontEnd, std::size_t columns) {
  Table table;
  table.add({"Question", "Is it the same", "Answer", "Difference"});
  std::string advice;
  for (const Answer& answer : verdict.answers) {
    table.add({answer.question, meaningOf(answer.question),
               answer.holds       ? "yes"
               : answer.isFault() ? "NO"
                                  : "no",
               differenceOf(answer)});
    if (!answer.advice.empty()) advice += paragraph(answer.question + ": " + answer.advice.in(frontEnd), columns);
  }
  return table.text() + '\n' + advice + (advice.empty() ? "" : "\n") + conclusionOf(verdict);
}

std::string toJson(const Verdict& verdict, FrontEnd frontEnd, std::span<const std::string> warnings) {
  using Json = nlohmann::ordered_json;
  Json answers = Json::array();
  for (const Answer& answer : verdict.answers) {
    Json& json = answers.emplace_back();
    json["question"] = answer.question;
    json["holds"] = answer.holds;
    json["difference_db"] = std::round(answer.decibels * 10) / 10;  // What is not finite is written as null.
    json["advice"] = answer.advice.in(frontEnd);
    json["cure"] = answer.cure.in(frontEnd);
    json["fault"] = answer.isFault();
  }
  Json json;
  json["trusted"] = verdict.isTrusted();
  json["answers"] = std::move(answers);
  json["from"] = verdict.from;
  json["to"] = verdict.to;
  json["renders"] = verdict.renders;
  json["warnings"] = std::vector(warnings.begin(), warnings.end());
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace trimpot::verify
