#include "batch/written_job.h"

#include <cmath>
#include <filesystem>

#include "base/fail.h"
#include "base/quantity.h"
#include "base/text.h"
#include "batch/job_file.h"
#include "io/automation/automation_file.h"
#include "io/input_file.h"
#include "model/notes.h"
#include "platform/paths.h"
#include "plugin/format.h"
#include "project/job_words.h"

namespace trimpot {
namespace {

[[noreturn]] void failKind(const Json& value, const char* wanted) {
  fail("needs {}, not {}", wanted, value.is_string() ? quote(value.get<std::string>()) : quote(lineOf(value)));
}

std::string textOf(const Json& value) {
  if (!value.is_string() || value.get_ref<const std::string&>().empty()) failKind(value, "a text");
  return value;
}

double numberOf(const Json& value) {
  if (!value.is_number()) failKind(value, "a number");
  return value;
}

int wholeOf(const Json& value) {
  const double number = numberOf(value);
  if (number != std::floor(number) || std::abs(number) > INT32_MAX) failKind(value, "a whole number");
  return static_cast<int>(number);
}

bool flagOf(const Json& value) {
  if (!value.is_boolean()) failKind(value, "true or false");
  return value;
}

// A value for a parameter, as the command would be given it.
std::string wordsOf(const Json& value) {
  if (value.is_boolean()) return value ? "on" : "off";
  if (value.is_number()) return formatNumber(value.get<double>());
  if (!value.is_string()) failKind(value, "a number or a text");
  if (textOf(value).size() > limits::textBytes) fail("a value may be up to {} bytes long", limits::textBytes);
  return value;
}

template <class Take>
void forEachKey(const Json& object, Take take) {
  if (!object.is_object()) failKind(object, "an object");
  for (const auto& item : object.items())
    withPlace([&] { return quote(item.key()); }, [&] { take(item.key(), item.value()); });
}

// Hands out an object's values by key, and knows by the end which keys nobody asked for. Null is as good as absent.
class Fields {
 public:
  Fields(const Json& object, const char* kind) : object_(object), kind_(kind) {
    if (!object.is_object()) failKind(object, "an object");
  }

  template <class Take>
  bool with(const char* key, Take take) {
    known_.emplace_back(key);
    const auto found = object_.find(key);
    if (found == object_.end() || found->is_null()) return false;
    withPlace([&] { return quote(key); }, [&] { take(*found); });
    return true;
  }
  template <class Value, class Read>
  bool read(const char* key, Value& into, Read read) {
    return with(key, [&](const Json& value) { into = read(value); });
  }

  void refuseOthers() const {
    for (const auto& item : object_.items()) {
      if (std::ranges::count(known_, item.key()) > 0) continue;
      const auto near = closest(item.key(), known_);
      fail("{} is not a key of {}. {}", quote(item.key()), kind_,
           near.empty() ? "It takes " + quotedList(known_, known_.size()) : "Did you mean " + quotedList(near) + "?");
    }
  }

 private:
  const Json& object_;
  const char* kind_;
  std::vector<std::string> known_;
};

// Lanes that stand in the job have no file and no line of their own to name.
std::vector<WrittenLane> lanesOf(const Json& written) try {
  auto lanes = parseAutomation(lineOf(written), "");
  for (WrittenLane& lane : lanes) {
    for (WrittenPoint& point : lane.points) point.line = 0;
  }
  return lanes;
} catch (const InputError& error) {
  const std::string_view message = error.what();
  fail("{}", message.substr(message.find(' ') + 1));
}

Note noteOf(const Json& written) {
  Note note;
  Fields fields(written, "a note");
  const bool hasKey = fields.read("key", note.key, wholeOf);
  fields.read("start", note.start, numberOf);
  const bool hasDuration = fields.read("duration", note.duration, numberOf);
  fields.read("velocity", note.velocity, wholeOf);
  fields.read("channel", note.channel, wholeOf);
  fields.refuseOthers();
  if (!hasKey || !hasDuration) fail("{}", R"(a note needs a "key" and a "duration")");
  return note;
}

class Reader {
 public:
  explicit Reader(const std::string& folder) : folder_(folder) {}

  Job read(const Json& written) {
    const bool isChain = written.contains("chain");
    Fields fields(written, isChain ? "a job with a chain" : "a job");
    fields.with("chain", [&](const Json& list) { readChain(list); });
    if (!isChain) job_.chain.push_back(readPlugin(fields));
    readFiles(fields);
    readTime(fields);
    fields.with("meta", [](const Json&) {});
    fields.refuseOthers();
    if (std::ranges::any_of(job_.chain, [](const PluginJob& stage) { return stage.plugin.empty(); }))
      fail("{}", R"(there is no "plugin". Give its name or its path)");
    if (job_.output.empty()) fail("{}", R"(there is no "output". Give the file to write)");
    return std::move(job_);
  }

 private:
  std::string pathOf(const Json& value) const {
    const auto path = textOf(value);
    if (path == "-") fail("a job cannot use a pipe. Give a file");
    if (std::ranges::any_of(path, [](unsigned char c) { return c < ' '; }))
      fail("{} holds a control character. Write a backslash as \\\\, or use /", quote(path));
    const char* home = std::getenv("HOME");
    if (home && path.starts_with("~/")) return home + path.substr(1);
    return std::filesystem::path(folder_) / path;
  }

  std::string pluginOf(const Json& value) const {
    const auto plugin = textOf(value);
    return isPluginPath(plugin) ? pathOf(value) : plugin;
  }

  void readAutomation(const Json& value, PluginJob& plugin) const {
    if (value.is_object()) {
      plugin.recipe.lanes = lanesOf(value);
    } else if (value.is_array()) {
      for (const Json& file : value) plugin.automationFiles.push_back(pathOf(file));
    } else {
      plugin.automationFiles.push_back(pathOf(value));
    }
  }

  PluginJob readPlugin(Fields& fields) const {
    PluginJob plugin;
    Recipe& recipe = plugin.recipe;
    const auto eachOf = [&](const char* key, auto take) {
      fields.with(key, [&](const Json& object) { forEachKey(object, take); });
    };
    fields.read("plugin", plugin.plugin, [&](const Json& value) { return pluginOf(value); });
    fields.read("preset", plugin.presetFile, [&](const Json& value) { return pathOf(value); });
    fields.read("program", recipe.initial.program, textOf);
    eachOf("set", [&](auto& name, auto& value) { recipe.initial.settings.push_back({name, wordsOf(value)}); });
    fields.with("automation", [&](const Json& value) { readAutomation(value, plugin); });
    eachOf("mpe_map", [&](auto& name, auto& value) { recipe.mpeMaps.push_back(mpeMapOf(name, textOf(value))); });
    eachOf("buses", [&](auto& name, auto& value) { plugin.busFiles.push_back({name, pathOf(value)}); });
    fields.read("reuse", plugin.reuses, flagOf);
    return plugin;
  }

  void readChain(const Json& list) {
    if (!list.is_array()) failKind(list, "a list of objects");
    for (const Json& written : list) {
      Fields fields(written, "a plugin in a chain");
      job_.chain.push_back(readPlugin(fields));
      fields.refuseOthers();
    }
  }

  void readFiles(Fields& fields) {
    const auto path = [&](const Json& value) { return pathOf(value); };
    fields.read("input", job_.input.path, path);
    fields.read("sidechain", job_.sidechain.path, path);
    fields.with("midi", [&](const Json& value) {
      if (!value.is_array()) return void(job_.midiFile = pathOf(value));
      for (const Json& note : value) addNote(job_.midi, noteOf(note));
      putInOrder(job_.midi);
    });
    fields.with("mpe", [&](const Json& zone) {
      if (zone != false) job_.mpeZone = zone == true ? "" : textOf(zone);
    });
    fields.read("output", job_.output, path);
    fields.read("sample_format", job_.sampleFormat, [](const Json& name) { return sampleFormatOf(textOf(name)); });
    fields.read("plot", job_.plotFile, path);
    fields.read("meters", job_.metersFile, path);
  }

  void readTime(Fields& fields) {
    Timing& timing = job_.timing;
    fields.read("tail", job_.tail, [](const Json& value) { return tailOf(wordsOf(value)); });
    job_.fixesRate = fields.read("rate", timing.rate, wholeOf);
    fields.read("bpm", job_.bpm, numberOf);
    fields.read("block", timing.block, wholeOf);
    fields.read("resolution", timing.resolution, wholeOf);
    fields.read("split", timing.split, flagOf);
    fields.read("preroll", timing.preroll, numberOf);
    fields.read("load_wait", timing.loadWait, numberOf);
    fields.read("timeout", timing.timeout, numberOf);
  }

  const std::string& folder_;
  Job job_;
};

}  // namespace

Json parseJobLine(std::string_view text) {
  if (text.size() > limits::jobBytes)
    fail("a job may be up to {} MB long. Put its automation in a file", limits::jobBytes / limits::megabyte);
  return parseObject(text, limits::jobDepth);
}

Job jobOf(const Json& written, const std::string& folder) { return Reader(folder).read(written); }

}  // namespace trimpot
