// All that the rest of trimpot knows of a plugin format. Each folder of src/formats implements one.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "model/ports.h"

namespace trimpot {

class Module;
class PluginFormat;
struct HostContext;

/// What a format lets a host do with its plugins.
struct Capabilities {
  bool ramps = false;       ///< A block may hold the points of a line (`Event::Kind::point`), and not only jumps.
  bool modulation = false;  ///< An offset may be sent apart from the value, and either may be for single voices.
  /// A controller holds the values apart from the processor. The host carries each edit from the one to the other, and
  /// tells the controller what the blocks have played.
  bool separateController = false;
  /// The host holds plain values, so a state has them all. A range may follow the sample rate, and with it the plain
  /// value that a normalised one stands for.
  bool hostHoldsValues = false;
};

/// A file or bundle that holds plugins.
struct ModulePath {
  const PluginFormat* format = nullptr;
  std::string path;    ///< Absolute; the bundle, if the binary is in one.
  std::string binary;  ///< The file that changes when the module does. Empty if a bundle has none for this machine.

  /// The file's name without its ending.
  std::string stem() const;
  std::string fileName() const;
};

class PluginFormat {
 public:
  struct Traits {
    std::string name;          ///< "vst3": the prefix before a plugin's name, and what JSON says.
    std::string title;         ///< "VST3"
    std::string moduleEnding;  ///< ".vst3"
    std::string presetEnding;  ///< ".vstpreset"
    std::string pathVariable;  ///< "VST3_PATH"
    Capabilities capabilities;
    /// Its modules are looked into only for a name that no plugin of another format has. They may be hundreds.
    bool isSearchedLast = false;
    bool prefersNewest = false;  ///< Of two copies of a plugin. Otherwise the first that is found is taken.
  };

  explicit PluginFormat(Traits traits) : traits(std::move(traits)) {}
  virtual ~PluginFormat() = default;

  /// Where its plugins are installed. They are searched after the folders in `pathVariable`.
  virtual std::vector<std::string> standardFolders() const;
  /// The module at an absolute path, which may be a bundle or the binary inside one. Nothing if it is not named like
  /// one of this format's. The path need not exist.
  virtual std::optional<ModulePath> moduleAt(const std::string& path) const = 0;
  /// Whether a folder that is named like a module is only a folder of modules.
  virtual bool holdsModules(const ModulePath&) const { return false; }
  /// A text that changes whenever the list of the module's plugins may have.
  virtual std::string identityOf(const ModulePath& module) const;
  /// Whether a file beside the binary of a bundle changes when the plugin is built again.
  virtual bool isPartOfBuild(const std::string& file, const ModulePath& module) const { return file == module.binary; }

  /// [main] Throws `InputError` if it is no module after all, and `PluginError` if it refuses to start.
  virtual std::unique_ptr<Module> open(const ModulePath& module, HostContext& context) const = 0;

  /// Nothing if the bytes are not a preset of this format. Throws `InputError` if they are a damaged one.
  virtual std::optional<Preset> parsePreset(std::string_view bytes) const = 0;
  /// The bytes of a preset file. A `portable` one is for other hosts to read, even where it then holds less.
  virtual std::string encodePreset(const Preset& preset, bool portable) const = 0;
  /// Where presets may be bundles: the file that holds the preset in this folder; empty if it is no such bundle.
  virtual std::string presetInBundle(const std::string& /*folder*/) const { return {}; }
  /// The same: writes a bundle and gives true, if `path` is named like one.
  virtual bool writePresetBundle(const Preset&, const std::string& /*path*/) const { return false; }
  /// Where presets may name files relative to themselves: makes bytes of this format mean the same away from `path`.
  virtual void anchorPreset(std::string& /*bytes*/, const std::string& /*path*/) const {}

  const Traits traits;
};

/// The formats, in the order in which a bare name prefers them. formats/list.h holds the list.
std::span<const PluginFormat* const> pluginFormats();
/// Throws `InputError` if what a user calls a plugin is of a format that this build leaves out.
void refuseFormatLeftOut(const std::string& plugin);

/// Null if there is none of that name.
const PluginFormat* findFormat(std::string_view name);
/// For a name that a plugin or a preset carries. Throws `InputError` if there is none.
const PluginFormat& formatNamed(std::string_view name);
/// The format whose prefix, such as "vst3:", begins what a user calls a plugin; or null.
const PluginFormat* formatInPrefix(std::string_view plugin);

/// One trait of every format for a sentence, each with `after` behind it: "VST3 and CLAP", "vst3: or clap:".
std::string everyFormat(std::string PluginFormat::Traits::* trait, std::string_view conjunction = "or",
                        std::string_view after = {});

/// The module of any format at `path`; nothing if its name is not a module's.
std::optional<ModulePath> moduleAt(const std::string& path);
/// Whether what a user calls a plugin is written as `PATH` or `PATH#NAME`, and not as a name or a URI.
bool isPluginPath(const std::string& plugin);

}  // namespace trimpot
