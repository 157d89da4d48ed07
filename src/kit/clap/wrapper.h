#pragma once

#include "kit/clap/factory.h"
#include "kit/clap/processor.h"
#include "kit/editor_window.h"

namespace trimpot::kit {

/// A kit plugin as CLAP sees it. All is [main] unless marked.
class ClapWrapper final : public Format {
 public:
  ClapWrapper(const ClapFactory& factory, const clap_host_t& host);
  ~ClapWrapper() { closeEditor(); }

  static ClapWrapper& of(const clap_plugin_t* plugin) { return *static_cast<ClapWrapper*>(plugin->plugin_data); }

  void wake() override { host.request_callback(&host); }
  void announce(News news) override;
  void send(const Edit& edit) override;
  void group(bool open) override;
  bool requestEditor() override;
  void clear(std::uint32_t id, References which) override;
  HostTransport transport(std::size_t frame) const override { return processor->transport(frame); }
  bool deliver(const Outgoing& event) override { return processor->deliver(event); }
  void tailChanged() override {
    if (hostTail_ && instance->isActive()) hostTail_->changed(&host);  // Hosts ask after activating anyway.
  }
  void noteEnded(const Voice& address) override { processor->noteEnded(address); }

  template <class Extension>
  const Extension* hostHas(const char* id) const {
    return static_cast<const Extension*>(host.get_extension(&host, id));
  }
  bool openEditor();
  void closeEditor();

  clap_plugin_t plugin;
  const clap_host_t& host;
  const Entry& entry;
  std::optional<Instance> instance;  ///< From `init` on, as is the processor.
  std::optional<ClapProcessor> processor;
  std::unique_ptr<EditorWindow> editor;
  bool offline = false;
  std::uint32_t knownLatency = 0;  ///< What the host last read.

 private:
  bool init();
  bool activate(double sampleRate, std::uint32_t largestBlock);
  void publishEdits();
  void announcePorts(News news);

  const clap::HostTail* hostTail_ = nullptr;
  clap_id timer_ = CLAP_INVALID_ID;
  std::shared_ptr<void> ownTimer_;
  bool grouping_ = false;
};

}  // namespace trimpot::kit
