// A model on a plugin that makes no sound, with a clock that tests move.
#pragma once

#include <gtest/gtest.h>

#include <set>

#include "io/layout/layout_file.h"
#include "surface/surface_model.h"

namespace trimpot::surface {

enum Id : std::uint32_t { gain = 1, mode, onOff, phase, meter, secret, other };

class FakePlugin final : public Plugin {
 public:
  explicit FakePlugin(HostContext& context) : Plugin({.format = "vst3", .name = "Fake"}, context) {
    refreshParameters();
  }

  std::string toText(ParamId id, Normalized value) override {
    return raw(id) == mode ? std::string(1, static_cast<char>('A' + 3.5 * value.value))
                           : fmt::format("{:.2f}", 100 * value.value);
  }
  std::optional<Normalized> fromText(ParamId, const std::string&) override { return {}; }
  double toPlain(ParamId, Normalized value) override { return value.value; }
  Normalized fromPlain(ParamId, double plain) override { return {plain}; }
  Normalized value(ParamId id) override { return values[id]; }
  void setValue(ParamId id, Normalized value) override { values[id] = value; }
  Buses buses() override { return {}; }
  NoteInput noteInput() override { return {}; }
  bool hasNoteOutput() override { return false; }
  std::optional<State> saveState() override { return {}; }
  bool loadState(const State&) override { return false; }
  std::unique_ptr<Processor> activate(const Setup&) override { return nullptr; }

  std::map<ParamId, Normalized> values;

 private:
  void serve() override {}
  std::vector<Parameter> readParameters() override {
    return {{.id = ParamId{gain}, .name = "Gain", .units = "%", .initial = {0.25}},
            {.id = ParamId{mode}, .name = "Mode", .steps = 3},
            {.id = ParamId{onOff}, .name = "Power", .steps = 1},
            {.id = ParamId{phase}, .name = "Phase", .flags = {.periodic = true}},
            {.id = ParamId{meter}, .name = "Meter", .flags = {.readOnly = true}},
            {.id = ParamId{secret}, .name = "Secret", .flags = {.hidden = true}},
            {.id = ParamId{other}, .name = "Other"}};
  }
};

/// Fails the test if a surface breaks what `SurfaceHost` promises.
struct Bench final : SurfaceHost {
  /// `pages` is XML.
  explicit Bench(const std::string& pages = "")
      : model(
            *this,
            [=](std::size_t) {
              return parseLayout("<vstXML><representation>" + pages + "</representation></vstXML>", "test").pages;
            },
            [this] { return now; }) {}
  ~Bench() override { EXPECT_TRUE(open.empty()); }

  std::size_t size() const override { return 1; }
  Plugin& plugin(std::size_t) override { return fake; }
  Normalized value(Address address) override { return fake.value(address.id); }
  void begin(Address address) override {
    EXPECT_TRUE(model.canSet(address) && open.insert(address).second);
    log += '(';
  }
  void set(Address address, Normalized value) override {
    EXPECT_TRUE(open.contains(address) && value.value >= 0 && value.value <= 1);
    fake.setValue(address.id, value);
    log += fmt::format(" {:.3g} ", value.value);
  }
  void end(Address address) override {
    EXPECT_EQ(open.erase(address), 1U);
    log += ')';
  }

  double operator[](Id id) { return fake.value(ParamId{id}).value; }
  /// As the plugin would of its own accord.
  void change(Id id, double value) {
    fake.setValue(ParamId{id}, {value});
    model.valueChanged({0, ParamId{id}});
  }

  Vitals vitals;
  HostContext context{vitals};
  FakePlugin fake{context};
  double now = 1;
  std::set<Address> open;
  std::string log;  ///< Each gesture in brackets.
  SurfaceModel model;
};

}  // namespace trimpot::surface
