// For the one file of each protocol that lists its messages. Others need only base/messages.h.
#pragma once

#include <cereal/archives/binary.hpp>
#include <cereal/types/array.hpp>
#include <cereal/types/optional.hpp>
#include <cereal/types/string.hpp>
#include <cereal/types/utility.hpp>
#include <cereal/types/variant.hpp>
#include <cereal/types/vector.hpp>
#include <sstream>

#include "base/diagnostic.h"
#include "base/messages.h"

// NOLINTBEGIN(bugprone-macro-parentheses)
/// Goes in the type's own namespace. The binding fails to compile unless every field is listed. `visitFields` gives the
/// names too, as one text with commas.
#define TRIMPOT_FIELDS(Type, ...)                 \
  template <class Archive>                        \
  void serialize(Archive& archive, Type& whole) { \
    auto& [__VA_ARGS__] = whole;                  \
    archive(__VA_ARGS__);                         \
  }                                               \
  template <class Visit>                          \
  void visitFields(Type& whole, Visit visit) {    \
    auto& [__VA_ARGS__] = whole;                  \
    visit(#__VA_ARGS__, __VA_ARGS__);             \
  }

/// Makes `encode` and `decode` for a type. Goes in the namespace `trimpot`, once in the program.
#define TRIMPOT_MESSAGE(Type)               \
  template std::string encode(const Type&); \
  template Type decode(const std::string&);
// NOLINTEND(bugprone-macro-parentheses)

namespace trimpot {

TRIMPOT_FIELDS(Phrase, texts, field)
TRIMPOT_FIELDS(Diagnostic, code, places, text)

template <class Message>
std::string encode(const Message& message) {
  std::ostringstream stream;
  cereal::BinaryOutputArchive{stream}(message);
  return std::move(stream).str();
}

template <class Message>
Message decode(const std::string& bytes) {
  std::istringstream stream(bytes);
  Message message;
  cereal::BinaryInputArchive{stream}(message);
  return message;
}

}  // namespace trimpot
