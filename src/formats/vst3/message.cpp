#include "formats/vst3/message.h"

#include <map>
#include <string>
#include <variant>

#include "sdk/vst3_text.h"

namespace trimpot::vst3 {
namespace {

class AttributeList final : public Object<vst::IAttributeList> {
 public:
  sb::tresult PLUGIN_API setInt(AttrID id, sb::int64 value) override { return set(id, value); }
  sb::tresult PLUGIN_API setFloat(AttrID id, double value) override { return set(id, value); }
  sb::tresult PLUGIN_API setString(AttrID id, const vst::TChar* text) override {
    return text ? set(id, WideText(text)) : sb::kInvalidArgument;
  }
  sb::tresult PLUGIN_API setBinary(AttrID id, const void* data, sb::uint32 size) override {
    return set(id, data ? std::string(static_cast<const char*>(data), size) : std::string());
  }

  sb::tresult PLUGIN_API getInt(AttrID id, sb::int64& value) override {
    return get<sb::int64>(id, [&](sb::int64 stored) { value = stored; });
  }
  sb::tresult PLUGIN_API getFloat(AttrID id, double& value) override {
    return get<double>(id, [&](double stored) { value = stored; });
  }
  sb::tresult PLUGIN_API getString(AttrID id, vst::TChar* text, sb::uint32 bytes) override {
    if (!text || bytes < sizeof(vst::TChar)) return sb::kInvalidArgument;
    return get<WideText>(id, [&](const auto& stored) { text[stored.copy(text, bytes / sizeof *text - 1)] = 0; });
  }
  sb::tresult PLUGIN_API getBinary(AttrID id, const void*& data, sb::uint32& size) override {
    return get<std::string>(id, [&](const std::string& stored) {
      data = stored.data();
      size = static_cast<sb::uint32>(stored.size());
    });
  }

 private:
  using Value = std::variant<sb::int64, double, WideText, std::string>;

  sb::tresult set(AttrID id, Value value) {
    if (!id) return sb::kInvalidArgument;
    values_.insert_or_assign(id, std::move(value));
    return sb::kResultOk;
  }

  template <class Type, class Use>
  sb::tresult get(AttrID id, Use use) {
    const auto found = id ? values_.find(id) : values_.end();
    const auto* stored = found == values_.end() ? nullptr : std::get_if<Type>(&found->second);
    if (!stored) return sb::kResultFalse;
    use(*stored);
    return sb::kResultOk;
  }

  std::map<std::string, Value, std::less<>> values_;
};

class Message final : public Object<vst::IMessage> {
 public:
  sb::FIDString PLUGIN_API getMessageID() override { return id_.c_str(); }
  void PLUGIN_API setMessageID(sb::FIDString id) override { id_ = id ? id : ""; }
  vst::IAttributeList* PLUGIN_API getAttributes() override { return attributes_; }

 private:
  std::string id_;
  sb::IPtr<vst::IAttributeList> attributes_ = makeAttributeList();
};

}  // namespace

sb::IPtr<vst::IMessage> makeMessage() { return make<Message>().get(); }
sb::IPtr<vst::IAttributeList> makeAttributeList() { return make<AttributeList>().get(); }

}  // namespace trimpot::vst3
