// The bytes of what passes between processes. Both ends are one build, so the bytes need no version.
#pragma once

#include <string>

namespace trimpot {

/// Both exist for each type that a `TRIMPOT_MESSAGE` of base/serialiser.h names.
template <class Message>
std::string encode(const Message& message);
template <class Message>
Message decode(const std::string& bytes);

}  // namespace trimpot
