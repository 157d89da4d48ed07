#include "graph/graph.h"

namespace trimpot {

void Graph::compensate() {
  // A light plugin processes thousands of frames in the time that waking a thread takes, so rings are long. With many
  // tracks there is work enough in short ones, and all of them together should fit a cache.
  constexpr Frames allSamples = Frames{1} << 21, shortest = 8192, longest = 262144;
  Frames channels = 1;
  for (const Ring& ring : rings_) channels += ring.width();
  roomy_ = std::max<Frames>(std::clamp(allSamples / channels, shortest, hasShortRings_ ? shortest : longest), block_);

  std::unordered_map<const Ring*, Frames> leads;
  for (const auto& node : nodes_) {
    node->inputLag = node->inputDepth = 0;
    const auto follow = [&](const void* connection) {
      const auto writer = writers_.find(connection);
      if (writer == writers_.end()) return;
      node->inputLag = std::max(node->inputLag, writer->second->outputLag);
      node->inputDepth = std::max(node->inputDepth, writer->second->outputDepth);
    };
    for (const Ring::Reader* reader : node->inputs) follow(&reader->ring());
    for (const MidiQueue* queue : node->midiInputs) follow(queue);
    node->outputLag = node->inputLag + node->latency();
    node->outputDepth = node->inputDepth + node->latency() + node->lookahead();
    depth_ = std::max(depth_, node->outputDepth);

    // While the node waits for its slowest input, the others pile up.
    const auto leadOf = [&](const void* connection) {
      const auto writer = writers_.find(connection);
      return node->inputDepth - (writer == writers_.end() ? 0 : writer->second->outputDepth) + 4 * Frames{block_};
    };
    for (const Ring::Reader* reader : node->inputs)
      leads[&reader->ring()] = std::max(leads[&reader->ring()], leadOf(&reader->ring()));
    for (MidiQueue* queue : node->midiInputs) queue->setLead(leadOf(queue));
    for (const Ring* ring : node->outputs) {
      writers_[ring] = node.get();
      leads[ring] = node->latency() + 4 * Frames{block_};  // Should the latency vanish, silence fills its place.
    }
    for (const MidiQueue* queue : node->midiOutputs) writers_[queue] = node.get();
  }
  for (Ring& ring : rings_) ring.reserve(roomy_ + std::max(leads[&ring], 4 * Frames{block_}));
}

Frames Graph::lagOf(const Ring& ring) const {
  const auto writer = writers_.find(&ring);
  return writer == writers_.end() ? 0 : writer->second->outputLag;
}

Frames Graph::reportedTail() const {
  std::unordered_map<const void*, Frames> tails;
  Frames longest = 0;
  for (const auto& node : nodes_) {
    Frames tail = 0;
    for (const Ring::Reader* reader : node->inputs) tail = std::max(tail, tails[&reader->ring()]);
    for (const MidiQueue* queue : node->midiInputs) tail = std::max(tail, tails[queue]);
    tail += node->tail();
    for (const Ring* ring : node->outputs) tails[ring] = tail;
    for (const MidiQueue* queue : node->midiOutputs) tails[queue] = tail;
    longest = std::max(longest, tail);
  }
  return longest;
}

std::size_t Graph::lostMessages() const {
  std::size_t lost = 0;
  for (const MidiQueue& queue : queues_) lost += queue.lost();
  return lost;
}

bool Graph::allow(Frames frames) {
  bool isNews = false;
  for (const auto& node : nodes_) isNews = node->setLimit(frames + depth_ - node->outputDepth) || isNews;
  return isNews;
}

bool Graph::runOnce(Pulse& pulse, const std::function<bool()>& moved) {
  bool hasMoved = false;
  for (const auto& node : nodes_) {
    if (!node->claim()) continue;
    const bool ran = node->run(batchAt(node->outputs.empty() ? 0 : node->outputs.front()->written()), pulse);
    node->release();
    hasMoved = hasMoved || ran;
    if (ran && !moved()) break;
  }
  return hasMoved;
}

void Graph::play(std::size_t index, Frames start, Frames end, Pulse& pulse) {
  Node& node = *nodes_[index];
  if (!node.claim()) return node.fillGap(start - node.inputLag, end - node.inputLag);
  node.skipTo(start - node.inputLag);
  node.playTo(end - node.inputLag, pulse);
  node.release();
}

std::vector<std::vector<std::size_t>> Graph::followers() const {
  std::vector<std::vector<std::size_t>> all(nodes_.size());
  std::unordered_map<const Node*, std::size_t> indices;
  for (std::size_t i = 0; i < nodes_.size(); ++i) {
    indices[nodes_[i].get()] = i;
    const auto follow = [&](const void* connection) {
      if (const auto writer = writers_.find(connection); writer != writers_.end())
        all[indices.at(writer->second)].push_back(i);
    };
    for (const Ring::Reader* reader : nodes_[i]->inputs) follow(&reader->ring());
    for (const MidiQueue* queue : nodes_[i]->midiInputs) follow(queue);
  }
  return all;
}

}  // namespace trimpot
