#include "platform/output_file.h"

namespace trimpot {

OutputFile::OutputFile(Descriptor stream, std::string name) : path_(std::move(name)), file_(std::move(stream)) {}

OutputFile::OutputFile(OutputFile&& other) noexcept
    : path_(std::move(other.path_)),
      target_(std::move(other.target_)),
      temporary_(std::exchange(other.temporary_, {})),
      file_(std::move(other.file_)) {}

}  // namespace trimpot
