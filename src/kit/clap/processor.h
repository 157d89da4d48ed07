#pragma once

#include "kit/clap/edit_queue.h"
#include "kit/midi_input.h"
#include "model/moved_controllers.h"
#include "sdk/clap.h"

namespace trimpot::kit {

/// CLAP's events, in and out. All is [audio] unless marked; `flush` is [main] while the plugin is not active.
class ClapProcessor {
 public:
  explicit ClapProcessor(Instance& instance) : instance_(instance), engine_(instance.engine), midi_(instance) {}

  clap_process_status process(const clap_process_t& process);
  void flush(const clap_input_events_t* in, const clap_output_events_t* out);

  /// [main] The host gets all that was queued with the first block or flush after `publish`.
  void queue(const Edit& edit);
  void publish() { published_.store(queued_, std::memory_order_release); }

  /// [main] For a host that knows no note events of CLAP's own.
  void sendNotesAsMidi(bool wanted) { sendsNotesAsMidi_ = wanted; }

  void noteEnded(const Voice& address);
  HostTransport transport(std::size_t frame) const;
  bool deliver(const Outgoing& event);

 private:
  clap_process_status play(const clap_process_t& process);
  clap_process_status playWithoutDenormals(const clap_process_t& process);
  bool connect(const clap_process_t& process);
  void sendMeters();
  std::uint32_t playCloseValues(std::uint32_t index, std::uint32_t count);
  void applyInFull(const clap_event_header_t& header);
  template <class Event>
  Slot* slotOf(const Event& event) const;
  void sendEdits();
  bool sendValue(const Slot& slot, double position, std::uint32_t flags);
  template <class Event>
  bool send(Event event, std::uint16_t type, std::uint32_t flags = 0);
  template <class Event>
  bool sendAt(std::size_t frame, Event event, std::uint16_t type, std::uint32_t flags = 0);

  Instance& instance_;
  Engine& engine_;
  const bool flushesDenormals_ = instance_.entry.descriptor.flushDenormals;
  const clap_process_t* process_ = nullptr;
  const clap_event_transport_t* laterTransport_ = nullptr;  // One that came within the block.
  std::atomic<std::size_t> published_{0};
  std::size_t sent_ = 0, queued_ = 0;
  clap_process_t flush_{};  // A flush is a block of no frames.
  MovedControllers moved_;
  MidiInput midi_;
  EditQueue edits_;
  bool sendsNotesAsMidi_ = false;
};

}  // namespace trimpot::kit
