#include "render/adjuster.h"

#include "engine/patch.h"
#include "render/describe.h"
#include "render/job_inputs.h"

namespace trimpot {

void Adjuster::load(const Request::Adjust& request) {
  driver_.reset();
  Driver& driver = driver_.emplace(host_.load(request.plugin.plugin), 0, request.timing);
  applyPatch(driver, readRecipe(request.plugin, host_.context().warn).patch);
}

Adjusted Adjuster::adjust(const Request::Adjust& request) {
  const bool isThere = !revision_.empty() && revision_ == request.before;
  revision_.clear();
  if (!isThere) load(request);
  Driver& driver = *driver_;
  driver.deactivate();
  driver.setPreroll(request.timing.preroll);

  Adjusted answer;
  std::vector<Mailbox::Setting> applied;
  for (const Setting& setting : request.more) {
    applied.push_back(applyPatch(driver, {.settings = {setting}}).back());
    answer.values.emplace_back(applied.back().id, applied.back().value);
  }
  if (!request.withParameters) driver.setPreroll(0);  // One block carries the values.
  driver.preroll();
  if (request.withParameters) readBack(driver.plugin(), applied);
  answer.description = describe(driver, request.withParameters);
  revision_ = request.after;
  return answer;
}

}  // namespace trimpot
