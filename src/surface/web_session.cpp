#include "surface/web_session.h"

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "base/fail.h"
#include "base/text.h"
#include "surface/web_desk.h"

namespace trimpot::surface {

using nlohmann::json;

namespace {

constexpr std::size_t mostRequestBytes = 4096, mostPages = 1000;
// In seconds. The page gives up on an answer after its patience, and asks several times within that.
constexpr double recordingPeriod = 0.2, deskPeriod = 0.1, pagePatience = 2;

std::string dumped(const json& value) { return value.dump(-1, ' ', false, json::error_handler_t::replace); }

std::size_t placeAt(const json& fields, const char* name) {
  return fields.at(name).is_number_unsigned() ? fields[name].get<std::size_t>() : SIZE_MAX;
}

}  // namespace

std::string farewellMessage(const std::string& text) { return dumped({{"ended", text}}); }

WebSession::WebSession(SurfaceModel& model, Receipts* receipts)
    : Watcher(model),
      model_(model),
      receipts_(receipts),
      tracker_(model),
      bank_(model, WebView::mostCells, [this] { hasBankChanged_ = true; }),
      view_(model) {
  if (const auto mixer = model.firstPageOf(Address::mixer)) bank_.show(*mixer, 0);
  hasBankChanged_ = false;
}

void WebSession::valueChanged(Address address) {
  if (!isViewStale_) view_.markStale(address);
}

void WebSession::viewChanged() {
  tracker_.letGoOfAll();
  view_.clear();
  ++serial_;
  isViewStale_ = true;
  hasBankChanged_ = false;
}

void WebSession::tick() {
  tracker_.expire();
  if (!page_.empty() && model_.now() - heardAt_ > 1.5 * pagePatience) tracker_.letGoOfAll();
}

// What a network has held back must not be played long after the page has given up on it, nor all that follows it.
bool WebSession::isInTime(const json& fields) {
  heardAt_ = model_.now();
  isLate_ = isLate_ || heardAt_ - fields.value("at", heardAt_) > pagePatience;
  if (isLate_ || !fields.contains("number")) return !isLate_;
  receipt_ = fields["number"].get<std::uint64_t>();
  if (receipts_ && !page_.empty()) (*receipts_)[page_] = *receipt_;
  return true;
}

void WebSession::greet(const std::string& page) {
  if (!receipts_) return;
  if (receipts_->size() >= mostPages && !receipts_->contains(page)) receipts_->erase(receipts_->begin());
  resumed_ = (*receipts_)[page_ = page];
}

void WebSession::receive(std::string_view text) {
  try {
    if (text.size() > mostRequestBytes) fail("a message may be up to {} bytes", mostRequestBytes);
    const json fields = json::parse(text);
    const auto verb = fields.at("do").get<std::string>();
    if (!isInTime(fields) || verb == "ping") return;
    if (verb == "hello") return greet(fields.at("page").get<std::string>());
    act(verb, fields);
    deskDue_ = 0;
    if (verb != "touch" && verb != "release" && std::exchange(hasError_, false)) error_ = "";
    return;
  } catch (const json::exception&) {
    error_ = "the page sent a message that trimpot does not understand. Load it again";
  } catch (const InputError& error) {
    error_ = error.what();
  }
  hasError_ = true;
}

bool WebSession::navigate(const std::string& verb, const json& fields) {
  if (verb == "search") {
    query_ = trim(fields.at("text").get<std::string>());
    viewChanged();
    return true;
  }
  if (verb != "open" && verb != "next" && verb != "previous" && verb != "back") return false;
  verb == "open"   ? bank_.open(placeAt(fields, "page"))
  : verb == "back" ? bank_.back()
                   : bank_.step(verb == "next" ? 1 : -1);
  if (!std::exchange(query_, "").empty() || hasBankChanged_) viewChanged();
  return true;
}

void WebSession::act(const std::string& verb, const json& fields) {
  if (navigate(verb, fields)) return;
  if (auto notice = workDesk(model_, verb, fields)) return void(notice_ = std::move(*notice));
  if (fields.at("view") != serial_) return;
  if (verb == "program" && bank_.sheet().plugin < model_.host().size())
    return model_.loadProgram(bank_.sheet().plugin, placeAt(fields, "index"));
  if (placeAt(fields, "control") >= view_.shown().size()) fail("there is no such control. Load the page again");
  work(verb, view_.shown()[placeAt(fields, "control")], fields);
}

void WebSession::work(const std::string& verb, WebView::Shown& shown, const json& fields) {
  const Control& control = shown.control;
  if (control.layer.type == LayerType::link) {
    if (verb == "press" && bank_.follow(control)) viewChanged();
  } else if (verb == "move") {
    tracker_.moveTo(control, fields.at("to").get<double>());
    if (shown.reading) shown.reading->position = readingOf(model_, control).position;
  } else if (verb == "turn") {
    tracker_.turn(control, fields.at("by").get<double>());
  } else if (verb == "type") {
    tracker_.type(control, fields.at("text").get<std::string>());
  } else if (verb == "choose" && placeAt(fields, "index") < shown.choices.size()) {
    tracker_.choose(control, shown.choices[placeAt(fields, "index")].value);
  } else if (verb == "touch") {
    tracker_.touch(control);
  } else if (verb == "press") {
    tracker_.press(control);
  } else if (verb == "reset") {
    tracker_.reset(control);
  } else if (verb == "learn") {
    model_.desk().learn(control.address());
  } else if (verb == "release") {
    tracker_.letGo(control.address());
    shown.reading.reset();  // The browser ignored other hands while it held the control.
    view_.markStale(control.address());
  } else {
    fail("there is no such action. Load the page again");
  }
}

void WebSession::addDesk(json& all) {
  const auto tell = [&](const char* part, json value) {
    auto text = dumped(value);
    if (!value.is_null() && (told_[part] != text || all.contains("view"))) all[part] = std::move(value);
    told_[part] = std::move(text);
  };
  const std::size_t plugin = bank_.sheet().plugin;
  if (plugin == Address::mixer && query_.empty()) {
    json decibels = json::array();
    for (const float level : model_.trackLevels())
      decibels.push_back(std::lround(20 * std::log10(std::max(level, 1e-3F))));
    tell("levels", std::move(decibels));
  }
  if (model_.now() < deskDue_ && !all.contains("view")) return;
  deskDue_ = model_.now() + deskPeriod;
  tell("desk", deskOf(model_));
  tell("transport", transportOf(model_));
  if (plugin >= model_.host().size()) return;
  const auto program = model_.desk().currentProgram(plugin);
  tell("program", program ? json(*program) : json(-1));
}

std::string WebSession::update(std::span<const float> peaks) {
  json all = json::object();
  // A drag goes on to its end, even if it makes the plugin rename its parameters or suggest a page.
  if (hasBankChanged_ && !tracker_.isHolding()) viewChanged();
  if (isViewStale_ && std::exchange(arePagesStale_, false)) all["chain"] = pagesOf(model_);
  if (std::exchange(isViewStale_, false)) {
    all["view"] = query_.empty() ? view_.page(bank_) : view_.found(query_);
    all["view"].update({{"serial", serial_}, {"page", bank_.page()}, {"query", query_}});
  }
  if (auto changes = view_.values(); !changes.empty()) all["values"] = std::move(changes);
  if (error_) all["error"] = *std::exchange(error_, {});
  if (!notice_.empty()) all["notice"] = std::exchange(notice_, "");
  if (resumed_) all["resumed"] = *std::exchange(resumed_, {});
  if (receipt_) all["receipt"] = *std::exchange(receipt_, {});
  if (all.contains("receipt") || all.contains("resumed")) all["now"] = model_.now();
  if (!std::ranges::equal(peaks, peaks_)) {
    peaks_.assign(peaks.begin(), peaks.end());
    all["peaks"] = peaks_;
  }
  if (model_.host().desk()) addDesk(all);
  if (model_.now() >= recordingDue_) {
    recordingDue_ = model_.now() + recordingPeriod;
    if (auto recording = recordingOf(model_); !recording.is_null()) all["recording"] = std::move(recording);
  }
  return all.empty() ? "" : dumped(all);
}

}  // namespace trimpot::surface
