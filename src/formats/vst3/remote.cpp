// IXmlRepresentationController.
#include "formats/vst3/stream.h"
#include "formats/vst3/vst3_plugin.h"

namespace trimpot::vst3 {

std::string Vst3Plugin::representation(const std::string& remoteName) {
  const auto guard = busy("describing its pages");
  const auto controller = query<vst::IXmlRepresentationController>(instance_->controller);
  if (!controller) return {};
  vst::RepresentationInfo remote;  // Its other constructor copies without a limit.
  remoteName.copy(remote.name, sizeof remote.name - 1);
  std::string_view("1.0").copy(remote.version, sizeof remote.version - 1);
  const auto stream = make<Stream>();
  if (controller->getXmlRepresentationStream(remote, stream) != sb::kResultOk) return {};
  const auto& bytes = stream->bytes();
  const bool isWide = bytes.find('\0') < 4;
  return isWide ? bytes : bytes.substr(0, bytes.find('\0'));  // A C string may be written with its terminator.
}

}  // namespace trimpot::vst3
