#pragma once

#include <functional>
#include <memory>
#include <string>

#include "outline.h"

namespace CLI {
class App;
}

namespace trimpot::cli {

/// Declares a subcommand. It keeps CLI11, which is slow to compile, in one file, and it hands over options in the order
/// in which they were typed, which is how they find their `-p`.
class Command {
 public:
  using Setter = std::function<void(const std::string& value)>;
  enum class Count { optional, required, repeated, requiredRepeated };
  /// An option as it was typed, by its long name.
  struct Given {
    std::string name, value;
  };

  Command(const std::string& name, const std::string& summary);
  Command(const Command&) = delete;
  Command& operator=(const Command&) = delete;
  ~Command();

  Command& add(const std::string& name, const std::string& summary);
  /// Options that are added from now on are listed under this heading.
  Command& section(const std::string& heading);

  /// `names` is "-o,--output", or a name without dashes for a positional argument.
  Command& option(const std::string& names, const std::string& valueName, const std::string& help, Setter take,
                  Count count = Count::optional);
  /// A positional argument that may be left out. A word that it does not `accept` is a slip.
  Command& optionalWord(const std::string& name, const std::string& help, bool (*accept)(const std::string&),
                        Setter take);
  /// `take` gets an empty text if the option is given without its value.
  Command& optionalValue(const std::string& names, const std::string& valueName, const std::string& help, Setter take);
  Command& flag(const std::string& names, const std::string& help, std::function<void()> take);
  Command& examples(const std::string& text);
  /// For a subcommand of the root: `adjust` may change the command line before it is parsed.
  Command& beforeParsing(std::function<void(std::vector<std::string>& words)> adjust);
  /// While it runs: its options, in their order.
  const std::vector<Given>& given() const;
  /// `run` gives the exit status.
  void onRun(std::function<int()> run);

  /// This command, then all below it.
  std::vector<Outline> outline(const std::string& parent = "") const;

  /// For the root: parses, and runs the subcommand that was chosen.
  int run(int count, char** arguments);

 private:
  struct Inside;
  explicit Command(std::shared_ptr<CLI::App> app);
  int runParsed();

  std::unique_ptr<Inside> inside_;
};

/// Takers for the usual kinds of value. What they refer to must outlive the command.
Command::Setter into(std::string& text);
Command::Setter into(double& number);
Command::Setter into(int& whole);
/// Adds the words between the commas, in lower case.
Command::Setter intoList(std::vector<std::string>& words);
std::function<void()> sets(bool& flag, bool value = true);

}  // namespace trimpot::cli
