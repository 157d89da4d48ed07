#include "formats/lv2/turtle.h"

#include <serd/serd.h>

#include <array>
#include <cstdio>
#include <filesystem>

#include "base/fail.h"
#include "base/text.h"
#include "formats/lv2/world.h"

namespace trimpot::lv2 {
namespace {

const std::uint8_t* serdBytes(const std::string& text) { return reinterpret_cast<const std::uint8_t*>(text.c_str()); }

std::string serdText(const SerdNode& node) {
  return node.buf ? std::string(reinterpret_cast<const char*>(node.buf), node.n_bytes) : std::string();
}

std::string takeText(SerdNode node) {
  auto text = serdText(node);
  serd_node_free(&node);
  return text;
}

struct TurtleReading {
  const std::function<void(const Statement&)>& take;
  Owned<SerdEnv, serd_env_free> names{serd_env_new(nullptr)};
  std::string fault;
  std::intptr_t stackTop = reinterpret_cast<std::intptr_t>(__builtin_frame_address(0));

  static TurtleReading& of(void* handle) { return *static_cast<TurtleReading*>(handle); }

  std::string expanded(const SerdNode* node) {
    if (node->type != SERD_URI && node->type != SERD_CURIE) return serdText(*node);
    auto text = takeText(serd_env_expand_node(names.get(), node));
    if (text.empty() && node->type == SERD_CURIE)
      fault = fmt::format("the prefix of {} is not declared", serdText(*node));
    return text;
  }

  SerdStatus state(const SerdNode* subject, const SerdNode* predicate, const SerdNode* object) {
    // serd recurses into each bracket, with no limit of its own.
    constexpr std::intptr_t mostStack = 128 << 10;
    if (std::abs(stackTop - reinterpret_cast<std::intptr_t>(__builtin_frame_address(0))) > mostStack) {
      fault = "its brackets are nested too deeply";
    }
    if (fault.empty()) take({expanded(subject), expanded(predicate), expanded(object)});
    return fault.empty() ? SERD_SUCCESS : SERD_ERR_BAD_SYNTAX;
  }
};

SerdStatus noteTurtleError(void* handle, const SerdError* error) {
  std::array<char, 200> cause{};
  // NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized)
  std::vsnprintf(cause.data(), cause.size(), error->fmt, *error->args);
  auto& fault = TurtleReading::of(handle).fault;
  if (fault.empty()) fault = fmt::format("line {}: {}", error->line, trim(cause.data()));
  return SERD_SUCCESS;
}

}  // namespace

void readTurtle(const std::string& text, const std::function<void(const Statement&)>& take) {
  TurtleReading reading{take};
  const Owned<SerdReader, serd_reader_free> reader(serd_reader_new(
      SERD_TURTLE, &reading, nullptr,
      [](void* self, const SerdNode* uri) { return serd_env_set_base_uri(TurtleReading::of(self).names.get(), uri); },
      [](void* self, const SerdNode* name, const SerdNode* uri) {
        return serd_env_set_prefix(TurtleReading::of(self).names.get(), name, uri);
      },
      [](void* self, SerdStatementFlags, const SerdNode*, const SerdNode* subject, const SerdNode* predicate,
         const SerdNode* object, const SerdNode*,
         const SerdNode*) { return TurtleReading::of(self).state(subject, predicate, object); },
      nullptr));
  serd_reader_set_strict(reader.get(), true);
  serd_reader_set_error_sink(reader.get(), noteTurtleError, &reading);
  if (text.find('\0') != std::string::npos) reading.fault = "it holds a zero byte";
  if (reading.fault.empty() && serd_reader_read_string(reader.get(), serdBytes(text)) > SERD_FAILURE &&
      reading.fault.empty()) {
    reading.fault = "it is cut short";
  }
  if (!reading.fault.empty()) {
    fail("this is damaged Turtle: {}. Mend it, or fetch another copy", printable(validUtf8(reading.fault)));
  }
}

bool startsLikeTurtle(std::string_view bytes) {
  for (bytes = trim(bytes); bytes.starts_with('#');)
    bytes = trim(bytes.substr(std::min(bytes.find('\n'), bytes.size())));
  for (const char* start : {"@prefix", "@base", "PREFIX ", "BASE ", "<>", "<http", "<urn:", "<file:"}) {
    if (bytes.starts_with(start)) return true;
  }
  return false;
}

std::string baseLineFor(const std::string& path) {
  std::error_code error;
  const std::string absolute = std::filesystem::absolute(path, error);
  // With no line end, so that lines keep their numbers.
  return fmt::format("@base <{}> . ", takeText(serd_node_new_file_uri(serdBytes(absolute), nullptr, nullptr, true)));
}

std::string pathInUri(const std::string& uri) {
  if (!uri.starts_with("file://")) return {};
  const Owned<std::uint8_t, serd_free> path(serd_file_uri_parse(serdBytes(uri), nullptr));
  return path ? reinterpret_cast<const char*>(path.get()) : "";
}

}  // namespace trimpot::lv2
