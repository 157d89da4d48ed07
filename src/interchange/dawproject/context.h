// What the parts of the reader share.
#pragma once

#include <unordered_map>

#include "base/fail.h"
#include "interchange/daw/song.h"
#include "io/xml_document.h"

namespace trimpot::dawproject {

using daw::Polyline;
using Node = pugi::xml_node;

/// All that automates one parameter.
struct Automation {
  std::optional<Polyline> line;         ///< Along the track.
  std::vector<Polyline::Piece> pieces;  ///< Inside clips.
  std::string_view unit;
  Node source;
  std::size_t points = 0;
  bool isUsed = false;
};

struct Context {
  XmlDocument document;
  daw::Song song;
  std::unordered_map<std::string_view, Node> elements;         ///< By id.
  std::unordered_map<std::string_view, std::size_t> channels;  ///< By the id of a track or of its channel.
  std::map<std::string_view, Automation> automation;           ///< By the parameter's id.
  std::unordered_map<const void*, std::string> paths;          ///< Of each `Audio` so far.
  Node current;                                                ///< Where an error is reported.

  /// An attribute's number, with 1e12 for infinity. Throws `InputError` if it is there and is none.
  double number(Node node, const char* attribute, double otherwise = 0);
  double time(Node node, const char* attribute, double otherwise = 0) {
    return daw::checkedTime(number(node, attribute, otherwise));
  }
  int whole(Node node, const char* attribute, int low, int high, int otherwise = 0);
  /// The path of a `File` or a `State`. That of a member leads into the archive.
  std::string pathOf(Node reference);
  /// Throws `InputError` for a unit, or another word, that the format does not have.
  void checkWords(Node node);
};

inline std::string_view textOf(Node node, const char* attribute) { return node.attribute(attribute).value(); }
inline bool isNamed(Node node, std::string_view name) { return node.name() == name; }

/// The points of a timeline in order of time.
std::vector<std::pair<double, Node>> pointsOf(Context& context, Node points);

/// Gives the channels their clips and MIDI, and fills `Context::automation`.
void readArrangement(Context& context, Node lanes);

/// A fade's straight line: silent at `silent` seconds, and full at `full`.
struct Ramp {
  double silent, full;
};
/// Adds a clip whose times are in seconds, under the fades of all the clips around it.
void addFadedClip(daw::Song& song, std::size_t channel, const Clip& clip, std::span<const Ramp> ramps);

}  // namespace trimpot::dawproject
