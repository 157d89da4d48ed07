#include "formats/lv2/world.h"

#include <algorithm>
#include <cmath>

#include "base/text.h"

namespace trimpot::lv2 {

std::string textOf(const LilvNode* node) { return node ? validUtf8(lilv_node_as_string(node)) : std::string(); }

std::optional<double> numberOf(const LilvNode* node) {
  if (node && lilv_node_is_bool(node)) return lilv_node_as_bool(node) ? 1 : 0;
  if (node && lilv_node_is_int(node)) return lilv_node_as_int(node);
  if (!node || !lilv_node_is_float(node) || !std::isfinite(lilv_node_as_float(node))) return {};
  return lilv_node_as_float(node);
}

std::string pathOf(const LilvNode* node) {
  if (!node || !lilv_node_is_uri(node) || !textOf(node).starts_with("file:")) return {};
  const Owned<char, lilv_free> path(lilv_node_get_path(node, nullptr));
  return path ? path.get() : "";
}

std::vector<Node> listOf(LilvNodes* nodes) {
  const Owned<LilvNodes, lilv_nodes_free> owned(nodes);
  std::vector<Node> list;
  if (!nodes) return list;
  LILV_FOREACH(nodes, i, nodes) list.emplace_back(lilv_node_duplicate(lilv_nodes_get(nodes, i)));
  // lilv's own order is that of addresses.
  std::ranges::sort(list, {}, [](const Node& node) { return textOf(node.get()); });
  return list;
}

bool contains(const std::vector<Node>& nodes, std::string_view text) {
  return std::ranges::any_of(nodes, [&](const Node& node) { return lilv_node_as_string(node.get()) == text; });
}

World::World(const std::string& bundle) : world_(lilv_world_new()) {
  const Node folder(lilv_new_file_uri(get(), nullptr, (bundle + '/').c_str()));
  lilv_world_load_bundle(get(), folder.get());
}

std::vector<Node> World::objects(const LilvNode* subject, const char* predicate) const {
  if (!subject || lilv_node_is_literal(subject)) return {};
  return listOf(lilv_world_find_nodes(get(), subject, uri(predicate).get(), nullptr));
}

Node World::object(const LilvNode* subject, const char* predicate) const {
  auto all = objects(subject, predicate);
  return all.empty() ? nullptr : std::move(all.front());
}

std::vector<Node> World::subjects(const char* predicate, const LilvNode* object) const {
  return listOf(lilv_world_find_nodes(get(), nullptr, uri(predicate).get(), object));
}

}  // namespace trimpot::lv2
