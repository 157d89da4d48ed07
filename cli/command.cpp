#include "command.h"

#include <CLI/CLI.hpp>
#include <cmath>
#include <map>

#include "base/fail.h"
#include "base/quantity.h"
#include "base/text.h"
#include "platform/process.h"
#include "slips.h"

namespace trimpot::cli {
namespace {

// CLI11 would print each option's inner workings beside it.
class PlainFormatter final : public CLI::Formatter {
 public:
  PlainFormatter() { column_width(32); }
  std::string make_option_opts(const CLI::Option* option) const override {
    return option->nonpositional() && option->get_type_size() != 0 ? ' ' + option->get_type_name() : "";
  }
};

}  // namespace

struct Command::Inside {
  std::shared_ptr<CLI::App> app;
  std::string section = "Options";
  std::map<const CLI::Option*, Setter> takers;
  std::vector<std::unique_ptr<Command>> children;
  std::function<int()> run;
  std::function<void(std::vector<std::string>&)> adjust;
  std::vector<Given> given;
};

Command::Command(std::shared_ptr<CLI::App> app) : inside_(std::make_unique<Inside>(Inside{std::move(app)})) {
  inside_->app->allow_windows_style_options(false);  // Or a path that starts with a slash would be an option.
  inside_->app->formatter(std::make_shared<PlainFormatter>());
  inside_->app->set_help_flag("-h,--help", "Show this help");
}

Command::Command(const std::string& name, const std::string& summary)
    : Command(std::make_shared<CLI::App>(summary, name)) {
  inside_->app->set_version_flag("--version", "trimpot " TRIMPOT_VERSION, "Show the version");
}

Command::~Command() = default;

Command& Command::add(const std::string& name, const std::string& summary) {
  auto app = std::make_shared<CLI::App>(summary, name);
  inside_->app->add_subcommand(app);
  inside_->app->require_subcommand(0, 1);
  return *inside_->children.emplace_back(new Command(std::move(app)));
}

Command& Command::section(const std::string& heading) {
  inside_->section = heading;
  return *this;
}

Command& Command::option(const std::string& names, const std::string& valueName, const std::string& help, Setter take,
                         Count count) {
  auto* option =
      inside_->app->add_option(names, CLI::callback_t{}, help)->type_name(valueName)->group(inside_->section);
  option->required(count == Count::required || count == Count::requiredRepeated);
  const bool repeats = count == Count::repeated || count == Count::requiredRepeated;
  if (repeats && !option->nonpositional())
    option->expected(0, CLI::detail::expected_max_vector_size)->allow_extra_args();
  option->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  inside_->takers[option] = [take = std::move(take), repeats, isTaken = false](const std::string& value) mutable {
    if (!repeats && std::exchange(isTaken, true)) fail("is given twice. Give it once");
    if (value.empty()) fail("is given an empty value");
    take(value);
  };
  return *this;
}

Command& Command::optionalWord(const std::string& name, const std::string& help, bool (*accept)(const std::string&),
                               Setter take) {
  option(name, "", help, std::move(take));
  inside_->app->validate_positionals()->get_option(name)->check(
      [accept](const std::string& word) { return std::string(accept(word) ? "" : "no"); });
  return *this;
}

Command& Command::optionalValue(const std::string& names, const std::string& valueName, const std::string& help,
                                Setter take) {
  auto* option = inside_->app->add_option(names, CLI::callback_t{}, help)->type_name('[' + valueName + ']');
  option->group(inside_->section)->expected(0, 1);
  inside_->takers[option] = std::move(take);
  return *this;
}

Command& Command::flag(const std::string& names, const std::string& help, std::function<void()> take) {
  auto* option = inside_->app->add_flag(names)->description(help)->group(inside_->section)->disable_flag_override();
  inside_->takers[option] = [take = std::move(take)](const std::string&) { take(); };
  return *this;
}

Command& Command::examples(const std::string& text) {
  inside_->app->footer("Examples:\n" + text);
  return *this;
}

Command& Command::beforeParsing(std::function<void(std::vector<std::string>&)> adjust) {
  inside_->adjust = std::move(adjust);
  return *this;
}

const std::vector<Command::Given>& Command::given() const { return inside_->given; }

void Command::onRun(std::function<int()> run) { inside_->run = std::move(run); }

std::vector<Outline> Command::outline(const std::string& parent) const {
  const CLI::App& app = *inside_->app;
  std::vector<Outline> all{{parent + app.get_name(), app.get_description(), app.get_footer()}};
  for (const CLI::Option* option : app.get_options()) {
    if (option == app.get_help_ptr()) continue;
    Outline::Option described{.help = option->get_description()};
    for (const auto& name : option->get_snames()) described.names.push_back('-' + name);
    for (const auto& name : option->get_lnames()) described.names.push_back("--" + name);
    if (option->get_type_size() != 0)
      described.value = option->nonpositional() ? option->get_type_name() : option->get_name();
    all.front().options.push_back(std::move(described));
  }
  for (const auto& child : inside_->children) {
    all.front().subcommands.push_back(child->inside_->app->get_name());
    std::ranges::move(child->outline(all.front().path + ' '), std::back_inserter(all));
  }
  return all;
}

int Command::runParsed() {
  for (const auto& child : inside_->children) {
    if (child->inside_->app->parsed()) return child->runParsed();
  }
  if (!inside_->run) {
    std::cerr << inside_->app->help();
    return 2;
  }
  std::map<const CLI::Option*, std::size_t> used;
  for (const CLI::Option* option : inside_->app->parse_order()) {
    const auto index = used[option]++;
    const auto value = index < option->results().size() ? option->results()[index] : "";
    inside_->given.push_back({option->get_name(), value});
    withPlace([&] { return option->get_name(); }, [&] { inside_->takers.at(option)(value); });
  }
  return inside_->run();
}

int Command::run(int count, char** arguments) {
  CLI::App& app = *inside_->app;
  const auto commands = outline();
  auto words = withHelpAsOption(programArguments(count, arguments), commands);
  for (const auto& child : inside_->children) {
    const Inside& own = *child->inside_;
    if (own.adjust && !words.empty() && words.front() == own.app->get_name()) own.adjust(words);
  }
  try {
    app.parse(std::vector(words.rbegin(), words.rend()));
  } catch (const CLI::Success& success) {
    return app.exit(success);
  } catch (const CLI::ParseError& error) {
    const CLI::App* deepest = &app;
    std::string path = app.get_name();
    for (; !deepest->get_subcommands().empty(); path += ' ' + deepest->get_name())
      deepest = deepest->get_subcommands().front();
    const auto stray = deepest->remaining();
    if (stray.empty()) fail("{}. See `{} --help`", error.what(), path);
    fail("{}", explainSlip(commands, path, words, stray));
  }
  return runParsed();
}

Command::Setter into(std::string& text) {
  return [&text](const std::string& value) { text = value; };
}

Command::Setter into(double& number) {
  return [&number](const std::string& value) {
    const auto read = parseNumber(value);
    if (!read) fail("\"{}\" is not a number", value);
    number = *read;
  };
}

Command::Setter into(int& whole) {
  return [&whole](const std::string& value) {
    const auto read = parseNumber(value);
    if (!read || *read != std::floor(*read) || std::abs(*read) > INT32_MAX) fail("\"{}\" is not a whole number", value);
    whole = static_cast<int>(*read);
  };
}

Command::Setter intoList(std::vector<std::string>& words) {
  return [&words](const std::string& text) {
    for (std::size_t start = 0, end = 0; end != std::string::npos; start = end + 1) {
      end = text.find(',', start);
      words.push_back(fold(text.substr(start, end - start)));
    }
  };
}

std::function<void()> sets(bool& flag, bool value) {
  return [&flag, value] { flag = value; };
}

}  // namespace trimpot::cli
