// A probe whose XML representation is the file that TRIMPOT_PROBE_XML names, for the remote TRIMPOT_PROBE_REMOTE.
#include <cstdlib>
#include <fstream>

#include "probes/vst3/base.h"

namespace trimpot::probes {
namespace {

struct Pages : Vst3Probe {
  struct Representation final : vst3::Member<vst::IXmlRepresentationController> {
    explicit Representation(Pages& owner) : owner(owner) {}

    tresult getXmlRepresentationStream(vst::RepresentationInfo& remote, sb::IBStream* stream) override {
      owner.expect(owner.onMainThread(), "getXmlRepresentationStream", "on the main thread");
      owner.trace("getXmlRepresentationStream\tremote=%s", remote.name);
      const char *path = std::getenv("TRIMPOT_PROBE_XML"), *name = std::getenv("TRIMPOT_PROBE_REMOTE");
      if (!path || (name && std::string_view(name) != remote.name)) return kResultFalse;
      std::string xml;
      std::getline(std::ifstream(path), xml, '\0');
      return stream->write(xml.data(), static_cast<int32>(xml.size() + 1), nullptr);  // With its terminator.
    }
    Pages& owner;
  } representation{*this};

  Pages() {
    add({.id = 1, .name = "First"});
    add({.id = 0xfffffffe, .name = "Last"});
  }

  tresult queryInterface(const sb::TUID id, void** object) override {
    const bool isOwn = vst3::sameId(id, vst3::idOf<vst::IXmlRepresentationController>());
    return isOwn ? representation.queryInterface(id, object) : Vst3Probe::queryInterface(id, object);
  }
};

const Add pages("Pages", create<Pages>);

}  // namespace
}  // namespace trimpot::probes
