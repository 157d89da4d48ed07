#include "batch/batch.h"

#include "batch/job_runner.h"
#include "batch/local_run.h"
#include "bindings.h"
#include "platform/process.h"

namespace trimpot::python {

void bindBatch(nb::module_& module) {
  module.attr("usual_recycling") = usualRecycling;
  module.def("usable_cores", usableCores);
  module.def("manifest_for", [](const Path& jobs) { return Path(manifestFor(jobs)); });
  module.def("failed_outcome", [](const std::string& error) { return failedOutcome("system", error); });
  nb::class_<Batch>(module, "Batch")
      .def(
          "__init__",
          [](Batch* batch, const std::optional<Path>& source, std::vector<std::string> texts, const Path& folder,
             const Path& manifest, bool force) {
            std::vector<Line> jobs = source ? readJobFile(*source) : std::vector<Line>();
            for (auto& text : texts) jobs.push_back({static_cast<int>(jobs.size() + 1), std::move(text)});
            new (batch) Batch(std::move(jobs), {source.value_or(""), folder, manifest, force});
          },
          nb::arg().none(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), WithoutGil())
      .def("__len__", [](const Batch& self) { return self.jobs().size(); })
      .def("pending", [](const Batch& self) { return std::vector(self.pending().begin(), self.pending().end()); })
      .def("failed_count",
           [](const Batch& self) {
             return std::ranges::count(self.settled(), Verdict::Status::badInput, &Verdict::status);
           })
      .def("text", [](const Batch& self, std::size_t job) { return self.jobs()[job].text; })
      .def("record",
           [](Batch& self, std::size_t job, const std::string& outcome) {
             return self.record(job, outcome).status == Verdict::Status::done;
           })
      .def("record_of", &Batch::recordOf)
      .def("finish", &Batch::finish, WithoutGil());
}

}  // namespace trimpot::python
