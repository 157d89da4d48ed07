// The descriptions of bundles, as lilv reads them.
#pragma once

#include <lilv/lilv.h>

#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace trimpot::lv2 {

template <auto release>
struct Releaser {
  void operator()(auto* object) const { release(object); }
};
/// Owns what a C library made.
template <class Object, auto release>
using Owned = std::unique_ptr<Object, Releaser<release>>;

using Node = Owned<LilvNode, lilv_node_free>;
using LoadedState = Owned<LilvState, lilv_state_free>;

/// A URI, or a literal's text; empty for null.
std::string textOf(const LilvNode* node);
/// Of a finite number or a boolean.
std::optional<double> numberOf(const LilvNode* node);
/// Of a `file:` URI; otherwise empty.
std::string pathOf(const LilvNode* node);
/// Takes the collection, which may be null.
std::vector<Node> listOf(LilvNodes* nodes);
bool contains(const std::vector<Node>& nodes, std::string_view text);

/// One bundle's statements. lilv reads a plugin's own files when it is first asked about that plugin. It must outlive
/// all that it gives. [main]
class World {
 public:
  explicit World(const std::string& bundle);

  LilvWorld* get() const { return world_.get(); }
  Node uri(const std::string& text) const { return Node(lilv_new_uri(get(), text.c_str())); }

  std::vector<Node> objects(const LilvNode* subject, const char* predicate) const;
  /// Null if there is none.
  Node object(const LilvNode* subject, const char* predicate) const;
  std::vector<Node> subjects(const char* predicate, const LilvNode* object) const;

 private:
  Owned<LilvWorld, lilv_world_free> world_;
};

constexpr const char* rdfType = LILV_NS_RDF "type";
constexpr const char* rdfsLabel = LILV_NS_RDFS "label";

}  // namespace trimpot::lv2
