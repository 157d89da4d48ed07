#include "live/period_crew.h"

#include <gtest/gtest.h>

#include <set>

#include "platform/process.h"

namespace trimpot::live {
namespace {

constexpr int crewPeriod = 480, crewRate = 48000;

// Takes a fifth of a period, and notes whether all that feeds it had played.
struct SlowNode final : Node {
  SlowNode(Ring& output, const std::vector<Ring*>& feeders) {
    outputs.push_back(&output);
    std::ranges::transform(feeders, std::back_inserter(inputs), [](Ring* ring) { return &ring->addReader(); });
  }

  bool run(Frames, Pulse&) override { return false; }
  bool mayRun() const override { return false; }
  void skipTo(Frames) override {}
  void playTo(Frames end, Pulse&) override {
    isInOrder =
        isInOrder && outputs[0]->written() == end - crewPeriod &&
        std::ranges::all_of(inputs, [&](const Ring::Reader* reader) { return reader->ring().written() == end; });
    threads.insert(std::this_thread::get_id());
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
    outputs[0]->padTo(end);
  }

  bool isInOrder = true;
  std::set<std::thread::id> threads;
};

TEST(PeriodCrew, SharesHeavyTracksAmongCoresAndKeepsTheirOrder) {
  Graph graph(crewPeriod);
  std::vector<SlowNode*> nodes;
  const auto add = [&](const std::vector<Ring*>& feeders) {
    return nodes.emplace_back(&graph.add<SlowNode>(graph.addRing(1), feeders))->outputs[0];
  };
  add({add({add({})}), add({add({})}), add({})});
  graph.compensate();
  const auto vitals = std::make_unique<Vitals>();
  PeriodCrew crew(graph, *vitals, nodes.size(), crewRate);
  constexpr Frames end = Frames{40} * crewPeriod;
  for (Frames start = 0; start < end; start += crewPeriod) crew.play(start, start + crewPeriod, vitals->audio(1));

  std::set<std::thread::id> threads;
  for (SlowNode* node : nodes) {
    EXPECT_TRUE(node->isInOrder && node->outputs[0]->written() == end);
    threads.merge(node->threads);
  }
  EXPECT_EQ(threads.size() > 1, usableCores() > 1);
}

}  // namespace
}  // namespace trimpot::live
