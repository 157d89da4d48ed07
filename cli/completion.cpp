#include <fmt/core.h>

#include "base/table.h"
#include "outline.h"

namespace trimpot::cli {
namespace {

// Names from plugins are only ever compared and quoted: compgen -W would expand them.
constexpr const char* script = R"bash(
_trimpot_offer_names() {
  local name
  while IFS= read -r name; do
    printf -v name %q "$name"
    [[ ${name,,} == "${current,,}"* ]] && COMPREPLY+=("$name$1")
  done < <(sed -n 's/^ *"name": "\([^\\]*\)",$/\1/p' | sort -u)
}

_trimpot() {
  local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
  local path=trimpot plugin= words= subcommands= positional= i
  COMPREPLY=()
  _trimpot_describe
  for ((i = 1; i < COMP_CWORD; ++i)); do
    if [[ " $subcommands " == *" ${COMP_WORDS[i]} "* ]]; then
      path+=" ${COMP_WORDS[i]}"
      _trimpot_describe
    elif [[ ${COMP_WORDS[i - 1]} =~ ^(-p|--plugin|info)$ ]]; then
      read plugin <<<"${COMP_WORDS[i]}"
    fi
  done
  if [[ $current == -* || -n $subcommands ]]; then
    mapfile -t COMPREPLY < <(compgen -W "$words $subcommands" -- "$current")
  elif [[ $previous == --set && -n $plugin ]]; then
    compopt -o nospace 2>/dev/null
    _trimpot_offer_names = < <("$1" info "$plugin" --json 2>/dev/null | sed -n '/^  "parameters"/,$p')
  elif [[ $previous =~ ^(-p|--plugin)$ || ($positional == PLUGIN && $path == *" $previous") ]]; then
    _trimpot_offer_names < <("$1" scan --json 2>/dev/null)
  fi
}

complete -o default -F _trimpot trimpot
)bash";

}  // namespace

std::string bashCompletion(const std::vector<Outline>& commands) {
  std::string cases;
  for (const Outline& command : commands) {
    std::vector<std::string> words{"--help"};
    std::string positional;
    for (const auto& option : command.options) {
      words.insert(words.end(), option.names.begin(), option.names.end());
      if (option.names.empty()) positional = option.value;
    }
    cases += fmt::format("    '{}') words='{}' subcommands='{}' positional='{}' ;;\n", command.path, joined(words, " "),
                         joined(command.subcommands, " "), positional);
  }
  return "_trimpot_describe() {\n  case $path in\n" + cases + "  esac\n}\n" + script;
}

}  // namespace trimpot::cli
